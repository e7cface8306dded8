package explain

import (
	"bytes"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/typo"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// unreachable explains why who, which addresses the mocks of t in a scope, finds none.
func (x *Explainer) unreachable(who string, t reflect.Type, c *registry.Scope) *report.Failure {
	slots := x.Plan.PossibleSlots()
	if f := unnamed(who, c, slots); f != nil {
		x.misspelt = append(x.misspelt, c)
		return f
	}
	if i := slices.IndexFunc(slots, func(s *plan.Slot) bool { return s.Type == t && s.IsReal() && s.Touches(c) }); i >= 0 {
		return x.notSpied(who, slots[i])
	}
	f := untaken(who, t, c, slots)
	events := x.Journal.Events()
	for _, call := range dropped.Calls(x.Journal, events) {
		if takes(call.Method, t) {
			cause := dropped.Cause(call)
			return report.Misusef("%s has no effect: no %s was handed out", who, method.TypeName(t)).Linef("Likely cause: %s\n%s", cause[0], cause[1])
		}
	}
	for _, m := range x.Plan.ReachedAt(nil, c) {
		if len(m.Serves()) > 0 && plan.Serves(m.Type, t) {
			return f.Linef("The mock of %s implements it: name that in its place.", method.TypeName(m.Type))
		}
	}
	related := func(other reflect.Type) string {
		switch {
		case plan.IsCollection(other) && other.Elem() == t:
			return "name its members with automock.Members"
		case !method.Mockable(other) || other.Kind() != t.Kind():
		case t.Kind() == reflect.Func && other.ConvertibleTo(t):
			return "name it as automock.Func[" + method.TypeName(other) + "]()"
		case t.Kind() == reflect.Interface && (other.Implements(t) || t.Implements(other) || method.BaseName(other) == method.BaseName(t)):
			advice := "if that is the one meant, name it in place of " + method.TypeName(t)
			if t.Implements(other) {
				advice += ", or add automock.Mocked[" + method.TypeName(t) + "]()"
			}
			return advice + firstCall(events, other, t)
		}
		return ""
	}
	return advise(f, slots, c, t, related, "Name a type that the subject depends on. If the test hands the mock over itself, take it from automock.Get.")
}

// takes reports whether a func that m is given leads to a t: it takes one, or something with a method that returns one.
func takes(m *method.Method, t reflect.Type) bool {
	return slices.ContainsFunc(m.Funcs, func(i int) bool {
		return slices.ContainsFunc(method.Params(m.Param(i)), func(param reflect.Type) bool {
			return param == t || method.Mockable(param) &&
				slices.ContainsFunc(method.SetOf(param).Methods, func(m *method.Method) bool { return slices.Contains(m.Out, t) })
		})
	})
}

// firstCall ends a sentence with the first call through an interface to a method that t has too, if there was one.
func firstCall(events []journal.Event, through, t reflect.Type) string {
	for _, e := range events {
		if call, ok := e.(*journal.Call); ok && call.Method.Owner == through && method.SetOf(t).Named(call.Method.Name) != nil {
			return ". The code called " + call.Method.String() + " at " + call.Site.String()
		}
	}
	return ""
}

// untaken starts the failure for a type that no slot in the scope takes.
func untaken(who string, t reflect.Type, c *registry.Scope, slots []*plan.Slot) *report.Failure {
	if c == nil {
		return report.Misusef("%s has no effect: nothing that was built takes %s, and no mock returns one, so it is not reachable",
			who, method.TypeName(t))
	}
	var there []string
	for _, s := range slots {
		if s.Role >= plan.Param && s.In(c) {
			there = append(there, declared(s))
		}
	}
	f := report.Misusef("%s has no effect: no slot at %s takes %s", who, c, method.TypeName(t))
	for _, s := range slots {
		if s.Type == t && s.Role == plan.Field && s.InStandIn() && s.Under(c) {
			return f.Linef("That is a stand-in, and the %s is a field inside it. Name the field: %q.", method.TypeName(t), s.FullName())
		}
	}
	return f.Section("The slots there are:", report.Shorten(slices.Compact(there), 12)...)
}

// advise adds a line for each of the first few slot types that related has advice on, or else the general remedy.
func advise(f *report.Failure, slots []*plan.Slot, c *registry.Scope, t reflect.Type, related func(reflect.Type) string, remedy string) *report.Failure {
	const most = 4
	seen := []reflect.Type{t}
	for _, s := range slots {
		if s.ByTest() || slices.Contains(seen, s.Type) || !s.In(c) || len(seen) > most {
			continue
		}
		if advice := related(s.Type); advice != "" {
			if s.Source == plan.Kept {
				advice = "it was already set, and Fill keeps that"
			}
			seen = append(seen, s.Type)
			f.Linef("%s takes %s: %s.", owner(s), method.TypeName(s.Type), advice)
		}
	}
	if len(seen) == 1 {
		f.Linef("%s", remedy)
	}
	return f
}

func (x *Explainer) notSpied(who string, s *plan.Slot) *report.Failure {
	name := method.TypeName(s.Type)
	f := report.Misusef("%s has no effect: %s is real and is not spied on", who, name)
	if s.ByTest() {
		f.Linef("It is: %s.", x.describe(s))
	} else {
		f.Linef("%s", x.got(s))
	}
	switch {
	case s.Role == plan.Subject:
		return f.Linef("It is the subject. Name a method of one of its dependencies.")
	case s.Source == plan.Kept || s.Source == plan.FactoryArgument:
		return f.Linef("The container had no part in it. Put a value from automock.Get there.")
	}
	return f.Linef("Add automock.Spy[%s]() to the options to record its calls, or automock.Mocked[%[1]s]() to replace it.", name)
}

func namesAny(c *registry.Scope, slots []*plan.Slot) bool {
	return c == nil || slices.ContainsFunc(slots, func(s *plan.Slot) bool { return s.NamedBy(c) })
}

// unnamed returns the failure for a scope that stands for none of the slots, or nil.
func unnamed(who string, c *registry.Scope, slots []*plan.Slot) *report.Failure {
	if namesAny(c, slots) {
		return nil
	}
	if f := unnamed(who, c.Outer, slots); f != nil {
		return f
	}
	f := report.Misusef("%s has no effect: no slot is named %s", who, c)
	if near, s := nearestSlot(c, slots); s != nil {
		return f.Linef("Did you mean %q? That is %s.", near, listed(s))
	}
	var lines, sourceless []string
	for _, s := range slots {
		if s.FullName() == "" || !s.Under(c.Outer) {
			continue
		}
		if lines = append(lines, listed(s)); s.Role == plan.Param && s.Index == 0 && s.Consumer.Entry.Func().Params() == nil {
			sourceless = append(sourceless, s.Consumer.Entry.Func().String())
		}
	}
	if len(sourceless) > 0 {
		f.Linef("The source of %s cannot be found, so its parameters go by position.", strings.Join(report.Shorten(sourceless, 5), ", "))
	}
	if len(lines) == 0 {
		return f.Linef("Nothing that was built has a slot. Remove the name, or build what has it.")
	}
	if lines = distinct(lines); !report.Verbose() {
		lines = report.Shorten(lines, 15)
	}
	return f.Section("The slots are:", lines...)
}

func listed(s *plan.Slot) string {
	return strconv.Quote(s.FullName()) + " " + method.TypeName(s.Type) + digLabel(s)
}

// nearestSlot returns the name that looks most like a misspelling of the scope's, and its slot; or "" and nil.
func nearestSlot(c *registry.Scope, slots []*plan.Slot) (best string, slot *plan.Slot) {
	least := len(c.Name)/3 + 1
	for _, s := range slots {
		if s.FullName() == "" || !s.Under(c.Outer) {
			continue
		}
		names := []string{s.ShortName(), s.FullName()}
		if s.Role == plan.Param {
			fn := s.Consumer.Entry.Func()
			names = append(names, fn.Name+"."+strconv.Itoa(s.Index), fn.Name)
		}
		for _, name := range names {
			if d := distance(c.Name, name); d < least && name != c.Name {
				best, slot, least = name, s, d
			}
		}
	}
	return best, slot
}

// distance takes two letters that changed places, or a name that is only begun, for one slip.
func distance(written, name string) int {
	d, a, b := typo.Distance(written, name), []byte(strings.ToLower(written)), []byte(strings.ToLower(name))
	begun := min(len(a), len(b)) >= 3 && !bytes.Contains(slices.Concat(a, b), []byte(".")) && (bytes.HasPrefix(a, b) || bytes.HasPrefix(b, a))
	slices.Sort(a)
	slices.Sort(b)
	if begun || d == 2 && bytes.Equal(a, b) {
		return min(d, 1)
	}
	return d
}
