package explain

import (
	"reflect"
	"time"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/show"
)

// This file words what goes wrong while a container runs. Those that show a value call its Error or String,
// which is the user's code, so the container's lock must not be held.

const (
	stubIt   = "If a mock's default answer is the cause, stub the call with automock.When."
	generate = "Generate mocks: run go tool automock in the test's package."
)

// Returned is for a constructor that returned an error.
func Returned(e *registry.Entry, err error) *report.Failure {
	return report.Failf("%s returned an error: %s", located(e), show.Message(err)).Linef(stubIt)
}

// Panicked is for a constructor that panicked. Call it from the deferred func that recovers.
func Panicked(e *registry.Entry, value any) *report.Failure {
	return report.Failf("%s %s", located(e), panicked(value)).
		Linef("If a zero value is the cause, register one with automock.Use.").Linef(stubIt)
}

// CleanupPanicked is for a constructor's clean-up. Call it from the deferred func that recovers.
func CleanupPanicked(e *registry.Entry, value any) *report.Failure {
	return report.Failf("the clean-up of %s %s", located(e), panicked(value)).Blame(e.Site)
}

func panicked(value any) string {
	if at := site.OfPanic(); at != (site.Location{}) {
		return "panicked at " + at.String() + ": " + show.Message(value)
	}
	return "panicked: " + show.Message(value) // in a func of the standard library's
}

// Exited is for a constructor that ended its goroutine.
func Exited(e *registry.Entry) *report.Failure {
	return report.Failf("%s never returned: it ended its goroutine, as FailNow does", located(e))
}

// Reentered is for a constructor whose result is needed while it runs.
func Reentered(e *registry.Entry) *report.Failure {
	return report.Failf("there is a dependency cycle: %s is needed while it is still running", located(e)).
		Linef("It, or a constructor that it needs, calls a factory or automock.Get that leads back to it.").
		Linef("Make that call after the constructor has returned.")
}

// Stuck is for a constructor that another goroutine did not finish in time.
func Stuck(e *registry.Entry, waited time.Duration) *report.Failure {
	return report.Failf("%s has been running on another goroutine for %s", located(e), waited).
		Linef("If it waits for this goroutine, that is a cycle. Let it return first.")
}

// Unmockable is for a mock that cannot be made.
func Unmockable(m *plan.Mock) *report.Failure {
	return report.Failf("there is no mock of %s: %v", method.TypeName(m.Type), m.Err).Linef(generate)
}

// NilSpied is for a spy whose real value turned out to be nil.
func NilSpied(s *plan.Slot) *report.Failure {
	return report.Failf("the real %s is nil, so there is nothing to spy on or stub", method.TypeName(s.Type)).
		Linef("It comes from %s. Register a value, or use automock.Mocked.", s.Offer.Given)
}

// WrongSubject is for a constructor, given to who, that makes no t.
func WrongSubject(who string, e *registry.Entry, t reflect.Type) *report.Failure {
	var types []reflect.Type
	for _, out := range e.Outs {
		types = append(types, out.Type)
	}
	return report.Misusef("%s: %s returns %s, not %s", who, e.Func(), typeNames(types), method.TypeName(t)).
		Linef("Ask for %s, or pass a constructor of %s.", method.TypeName(types[0]), method.TypeName(t))
}

// NotFillable is for an argument of Fill that points to no struct.
func NotFillable(t reflect.Type) *report.Failure {
	if t != nil && t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct {
		return report.Misusef("automock.Fill: the %s is nil; point it to a struct first", method.TypeName(t))
	}
	return report.Misusef("automock.Fill: %s is not a pointer to a struct; pass one, as in &Handler{}", method.TypeName(t))
}

// NotAMaker is for an argument of Mock that makes no gomock mock.
func NotAMaker(fn reflect.Value) *report.Failure {
	if fn.IsNil() {
		return report.Misusef("automock.Mock: the func is nil; pass a mock's constructor, such as NewMockRepo")
	}
	return report.Misusef("automock.Mock: %s is not a gomock mock", method.TypeName(fn.Type().Out(0))).
		Linef("Pass a constructor that automock or mockgen generated, such as NewMockRepo. Give other doubles to automock.Use.")
}

// NilMock is for a mock's constructor that returned nil.
func NilMock(by registry.Given) *report.Failure {
	return report.Misusef("automock.%s: the mock's constructor returned nil", by.Verb).Blame(by.Site)
}

// NilOption is for a nil among the options.
func NilOption() *report.Failure {
	return report.Misusef("an option is nil; leave it out, or pass automock.Options(), which does nothing")
}

// NoRoom is for a limit below one.
func NoRoom(events int) *report.Failure {
	return report.Misusef("automock.Limit: a limit of %d leaves room for no call; give at least 1, or use automock.NoRecording", events)
}

// InAt is for an option that cannot be confined to slots.
func InAt(by registry.Given) *report.Failure {
	return report.Misusef("automock.%s: it is for the whole container; move it out of At", by.Verb).Blame(by.Site)
}

// BareShared says that the test asked for an adopted mock too late: the slot has another, with no double in front.
func BareShared(by registry.Given, front *plan.Mock) *report.Failure {
	return report.Misusef("automock.%s comes too late: the slot was given the mockgen mock of %s itself, which serves every slot of that type",
		by.Verb, method.TypeName(front.Type)).
		Linef("Ask for the slot's own before the build, in automock.Setup, or run go tool automock.").Blame(by.Site)
}
