package explain

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/mockid"
)

const cannotTell = "the check cannot tell that %s was not called: "

// Unseen says why a call to a method of the scope's mocks could have gone unrecorded, or returns nil.
func (x *Explainer) Unseen(called *method.Method, c *registry.Scope) *report.Failure {
	name := method.TypeName
	if s := x.Plan.Unrecorded(called.Owner, c); s != nil {
		return report.Misusef(cannotTell+"one %s is real and is not spied on", called, name(s.Type)).Linef("%s", x.got(s)).
			Linef("Narrow the check to the mock with c.At, or add automock.Spy[%s]() to the options.", name(s.Type))
	}
	for _, m := range x.Adopted.Mocks {
		if at, direct := m.CalledDirectly(called.Name); direct && slices.Contains(m.Fits, called.Owner) && (m.Scope == nil || c == nil || m.Scope.Equal(c)) {
			return report.Misusef(cannotTell+"the call at %s went straight to %s, and was not recorded", called, at, name(m.Type)).
				Linef("Keep that mock for its EXPECT, and give the code automock.Get[%s](c).", name(called.Owner))
		}
	}
	return nil
}

// PastTheSpy is [Explainer.Unseen] for a slot that has the value behind a spy under another type.
func (x *Explainer) PastTheSpy(called *method.Method, s *plan.Slot) *report.Failure {
	return report.Misusef(cannotTell+"the value behind the spy is also used as %s", called, method.TypeName(s.Type)).Linef("%s", x.got(s)).
		Linef("Narrow the check to the spy's slot with c.At, or give this slot a value of its own with automock.At.")
}

// ReturnedReal is [Explainer.Unseen] for a value of type t that a call handed to the code under test.
func ReturnedReal(called *method.Method, by *journal.Call, t reflect.Type) *report.Failure {
	name, from := method.TypeName(called.Owner), by.Site.String()
	if stub := by.Outcome().Stub; stub != nil {
		from += ", by the stub at " + stub.String()
	}
	what := "Its type is " + method.TypeName(t) + ", and calls to it are not recorded."
	if mockid.Is(t) {
		what = "It is a mock from elsewhere, and calls to it are not recorded here."
	}
	return report.Misusef(cannotTell+"one %s that the code was given is not the container's mock", called, name).
		Linef("%s returned it at %s. %s", by.Method, from, what).
		Linef("Return automock.Get[%s](c) in its place. To keep the real one, register it with automock.Use and automock.Spy[%[1]s]().", name)
}
