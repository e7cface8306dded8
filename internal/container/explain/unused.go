package explain

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/adopt"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Unused returns a failure for each thing that the test said outside Defaults, and that had no effect.
func (x *Explainer) Unused() (failures []*report.Failure) {
	add := func(by registry.Given, check func() *report.Failure) {
		for c := by.Scope; c != nil; c = c.Outer {
			if slices.ContainsFunc(x.misspelt, c.Equal) {
				return // the name is the fault, and was reported
			}
		}
		if !by.Default {
			if f := check(); f != nil {
				failures = append(failures, f.Blame(by.Site))
			}
		}
	}
	for _, at := range x.Plan.Scopes {
		add(at, func() *report.Failure { return x.misnamed(at) })
	}
	for _, e := range x.Plan.Entries {
		add(e.Given, func() *report.Failure { return x.unusedEntry(e) })
	}
	for _, r := range x.Plan.Rules {
		add(r.Given, func() *report.Failure { return x.unusedRule(r) })
	}
	for _, r := range x.Plan.Requests {
		add(r.Given, func() *report.Failure {
			if f := x.Ambiguous(r); f != nil || x.Plan.Heard(r) {
				return f
			}
			return x.unreachable("automock."+r.Verb, r.Type, r.Scope)
		})
	}
	for _, m := range x.Adopted.Mocks {
		by := m.Given
		if m.Holder != nil && !m.Holder.Default {
			by = *m.Holder
		}
		add(by, func() *report.Failure { return x.unusedAdopted(m, "automock."+by.Verb) })
	}
	return failures
}

func (x *Explainer) misnamed(at registry.Given) *report.Failure {
	if namesAny(at.Scope, x.Plan.Slots()) {
		return nil // without the cost of a forecast
	}
	who := at.Verb
	if who == "At" {
		who = "automock.At"
	}
	f := unnamed(who, at.Scope, x.Plan.PossibleSlots())
	if f != nil {
		x.misspelt = append(x.misspelt, at.Scope)
	}
	return f
}

func (x *Explainer) unusedEntry(e *registry.Entry) *report.Failure {
	if e.Kind == registry.Mockgen || !x.Plan.Unused(e) {
		return nil
	}
	who, out, slots := "automock."+e.Verb, e.Outs[0], x.Plan.PossibleSlots()
	if e.Constructs() {
		who += "(" + e.Func().String() + ")"
	}
	switch name := method.TypeName(out.Type); {
	case e.Kind == registry.Members:
		return untaken(who, reflect.SliceOf(out.Type), e.Scope, slots).
			Linef("Members fills slices, variadic parameters and maps with string keys, whose elements are exactly %s.", name)
	case !out.Plain():
		return report.Misusef("%s has no effect: no slot of type %s has the dig name or group %q", who, name, out.Name+out.Group).
			Linef("Give the field that needs it the same tag, or register the value in automock.At.")
	case slices.ContainsFunc(slots, func(s *plan.Slot) bool { return s.Type == out.Type && s.Source == plan.Kept }):
		return untaken(who, out.Type, e.Scope, slots).Linef("A field of that type was already set, and Fill keeps that.")
	}
	return advise(untaken(who, out.Type, e.Scope, slots), slots, e.Scope, out.Type, func(want reflect.Type) (advice string) {
		for i := 0; advice == "" && i < len(e.Outs); i++ {
			advice = nearMiss(e.Outs[i].Type, want)
		}
		return advice
	}, "Register it under the type that the code takes, or remove it. Options in automock.Defaults may go unused.")
}

func (x *Explainer) unusedRule(r *registry.Rule) *report.Failure {
	p := x.Plan
	if r.Type == nil {
		mocks := p.MocksAt(nil, r.Scope)
		if r.Scope != nil && len(mocks)+len(p.Forecast().MocksAt(nil, r.Scope)) == 0 {
			return report.Misusef("automock.StrictAll has no effect: no slot at %s has a mock or a spy", r.Scope).
				Linef("For a real value, use automock.Strict with its interface, which spies on it.")
		}
		return x.Given(r.Given, plan.Unshared(mocks, r.Scope))
	}
	problem := p.Recorded(r.Type, r.Scope)
	if problem != nil && problem.Kind == plan.NoMock && r.Kind == registry.Strict {
		problem = plan.Unshared(p.Reachable(r.Type, r.Scope), r.Scope) // an adopted mock that goes in bare is strict
	}
	// A mock that Mocked put in the place of the real value satisfies Spy too.
	spied := func(m *plan.Mock) bool {
		return m.IsSpy() || slices.ContainsFunc(m.Slots, func(s *plan.Slot) bool { return s.Offer.Entry != nil })
	}
	switch {
	case r.Kind == registry.Spy && (problem == nil || problem.Kind == plan.Shared) &&
		!slices.ContainsFunc(append(p.ReachedAt(r.Type, r.Scope), p.Forecast().ReachedAt(r.Type, r.Scope)...), spied):
		return report.Misusef("automock.Spy has no effect: %s has no real value to spy on", method.TypeName(r.Type)).
			Linef("Register one with automock.Use or automock.Provide, or remove the option: a mock's calls are always recorded.")
	case r.Kind == registry.Stub && problem != nil:
		return x.Problem("the stub of "+r.Method.String(), problem)
	}
	return x.Given(r.Given, problem)
}

func (x *Explainer) unusedAdopted(m *adopt.Mock, who string) *report.Failure {
	if m.Reachable() {
		return x.Misbound(m)
	}
	slots := x.Plan.PossibleSlots()
	f := report.Misusef("%s has no effect: %s implements no interface that is reachable", who, method.TypeName(m.Type))
	if m.Scope != nil {
		f = untaken(who, m.Type, m.Scope, slots)
	}
	return advise(f, slots, m.Scope, m.Type, func(want reflect.Type) string { return nearMiss(m.Type, want) },
		"Name the mock of a type that the subject depends on. If the interface has changed, generate the mock again.")
}
