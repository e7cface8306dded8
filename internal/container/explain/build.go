package explain

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Cannot says that a goal, such as "build *Service", failed for a cause, and walks the path down to the slot
// where it did. The slot is nil for a set-up.
func Cannot(goal string, s *plan.Slot, cause *report.Failure) *report.Failure {
	what, remedy, _ := strings.Cut(cause.Error(), "\n")
	f := report.Failf("cannot %s: %s", goal, what)
	var steps []string
	for ; s != nil && s.Parent != nil; s = s.Parent {
		steps = append(steps, step(s))
	}
	slices.Reverse(steps)
	for _, line := range append(report.Shorten(steps, 21), remedy) {
		if line != "" {
			f.Linef("%s", line)
		}
	}
	return f
}

func step(s *plan.Slot) string {
	switch s.Role {
	case plan.Param:
		return located(s.Consumer.Entry) + " needs " + declared(s)
	case plan.Field:
		return method.TypeName(s.Struct()) + " has the field " + declared(s)
	default:
		return method.TypeName(s.Parent.Type) + " has the member " + declared(s)
	}
}

// nameOf returns a constructor's name.
func nameOf(e *registry.Entry) string {
	switch {
	case e.Kind == registry.StandIn:
		return "the stand-in for " + method.TypeName(e.Outs[0].Type)
	case e.Struct:
		return "automock.Struct[" + method.TypeName(e.Outs[0].Type.Elem()) + "]"
	}
	return e.Func().String()
}

// located returns a constructor's name and line.
func located(e *registry.Entry) string {
	if e.Struct {
		return nameOf(e)
	}
	if at := e.Func().At; at != (site.Location{}) {
		return fmt.Sprintf("%s (%s)", e.Func(), at)
	}
	return fmt.Sprintf("%s (%s)", e.Func(), e.Given)
}

// Unbuildable words a problem of a slot that the goal needed.
func (x *Explainer) Unbuildable(goal string, p *plan.Problem) *report.Failure {
	name := method.TypeName(p.Slot.Type)
	switch p.Kind {
	case plan.Missing:
		return Cannot(goal, p.Slot, x.missing(p.Slot))
	case plan.Ambiguous:
		var lines []string
		for _, o := range p.Offers {
			lines = append(lines, fmt.Sprintf("%s (%s)", method.TypeName(o.Out.Type), o.Given))
		}
		return Cannot(goal, p.Slot, report.Failf("%d registered types implement %s", len(lines), name).
			Section("They are:", report.Shorten(lines, 10)...).Linef("Choose one: register it as %s itself, or in automock.At.", name))
	case plan.Cycle:
		remedy := "have one of them take a func that returns the other, or give one an automock.Mocked or automock.Use"
		if x.Plan.Production {
			remedy = "move what they share into a type of its own, or hand one to the other after both are built"
		}
		return Cannot(goal, p.Slot, report.Failf("there is a dependency cycle: %s needs its own result", nameOf(p.Offers[0].Entry)).
			Linef("Break the cycle: %s.", remedy))
	default:
		return x.Problem(goal, p)
	}
}

func (x *Explainer) missing(s *plan.Slot) *report.Failure {
	name := method.TypeName(s.Type)
	f := report.Failf("nothing provides %s%s", name, digLabel(s))
	for _, hint := range report.Shorten(x.nearOffers(s), 5) {
		f.Linef("%s", hint)
	}
	switch {
	case x.Plan.Production:
		return f
	case HowToProvide(s.Type) != "":
		return f.Linef("%s", HowToProvide(s.Type))
	case len(x.Plan.RulesOf(nil)) > 0:
		f.Linef("Under automock.StrictAll no stand-in is made.")
	}
	value := s.OwnName()
	if value == "" || s.Role != plan.Param {
		value = "a value"
	}
	return f.Linef("Only interfaces and funcs can be mocked. Add automock.Use(%s) or automock.Provide(a constructor),", value).
		Linef("or automock.Use[%s](nil) if the test never touches it.", name)
}

// nearOffers describes the registrations that look as if they were meant for s.
func (x *Explainer) nearOffers(s *plan.Slot) (hints []string) {
	for _, e := range x.Plan.Entries {
		for _, out := range e.Outs {
			if e.Kind == registry.Members || e == x.Plan.Subject && out.Type != s.Type || s.Consumer != nil && e == s.Consumer.Entry {
				continue
			}
			gives := fmt.Sprintf("%s gives %s", e.Given, method.TypeName(out.Type))
			switch hint := nearMiss(out.Type, s.Type); {
			case out.Type == s.Type && e.Scope != nil,
				s.Type.Kind() == reflect.Interface && hint != "" && out.Type.Implements(s.Type) && !s.In(e.Scope):
				hints = append(hints, fmt.Sprintf("%s, but only at %s.", gives, e.Scope))
			case out.Type == s.Type && out.Group != "":
				hints = append(hints, fmt.Sprintf("%s, but only to the group %q.", gives, out.Group))
			case out.Type == s.Type && out.Name != s.DigName():
				hints = append(hints, fmt.Sprintf("%s, but under the name %q.", gives, out.Name))
			case hint != "":
				hints = append(hints, gives+": "+hint+".")
			}
		}
	}
	return hints
}

// NotProduction refuses the options that mean nothing to a check of production wiring, or returns nil.
func (x *Explainer) NotProduction() *report.Failure {
	if i := slices.IndexFunc(x.Plan.Rules, func(r *registry.Rule) bool { return !r.Default }); i >= 0 {
		r := x.Plan.Rules[i]
		return report.Misusef("testkit.VerifyWiring builds nothing, so automock.%s has no effect; remove it", r.Verb).Blame(r.Site)
	}
	if i := slices.IndexFunc(x.Plan.Entries, (*registry.Entry).Mocks); i >= 0 {
		e := x.Plan.Entries[i]
		return report.Misusef("testkit.VerifyWiring checks production wiring, where the mock from automock.%s would hide a gap", e.Verb).
			Linef("Provide the real constructor, or if main supplies the value, give a nil one to automock.Use.").Blame(e.Site)
	}
	return nil
}

// Gaps returns one failure for each type of a production plan that is missing or ambiguous, for each cycle, and
// for each name that fits nothing.
func (x *Explainer) Gaps() (failures []*report.Failure) {
	if len(x.Plan.Roots) == 0 {
		return append(failures, report.Misusef("testkit.VerifyWiring was given no constructor, so it could never fail; pass automock.Provide(...)"))
	}
	for rest := slices.Clone(x.Plan.Problems); len(rest) > 0; {
		first, others := rest[0], []string(nil)
		rest = slices.DeleteFunc(rest[1:], func(p *plan.Problem) bool {
			same := p.Kind == first.Kind && p.Slot.Type == first.Slot.Type && p.Slot.DigName() == first.Slot.DigName()
			if same {
				others = append(others, step(p.Slot))
			}
			return same
		})
		f := x.Unbuildable("build "+method.TypeName(first.Slot.Root().Type), first).Section("Also:", report.Shorten(distinct(others), 10)...)
		if first.Kind == plan.Missing {
			f.Linef("Add its constructor to automock.Provide, or a value to automock.Use.")
		}
		failures = append(failures, f)
	}
	for _, at := range x.Plan.Scopes {
		if f := x.misnamed(at); f != nil && !at.Default {
			failures = append(failures, f.Blame(at.Site))
		}
	}
	return failures
}
