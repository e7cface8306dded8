package graph

import (
	"math"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// unheard returns a failure for each thing that the test said outside Defaults, and that had no effect.
func (g *Graph) unheard() (failures []*report.Failure) {
	g.mu.Lock()
	defer g.mu.Unlock()
	add := func(by given, check func() *report.Failure) {
		if by.isDefault {
			return
		}
		for c := by.scope; c != nil; c = c.outer {
			if slices.ContainsFunc(g.misspelt, c.equal) {
				return // the name is the fault, and was reported
			}
		}
		if f := check(); f != nil {
			failures = append(failures, f.Blame(by.site))
		}
	}
	for _, at := range g.scopes {
		add(at, func() *report.Failure {
			f := g.misnamed(at)
			if f != nil {
				g.misspelt = append(g.misspelt, at.scope)
			}
			return f
		})
	}
	for _, r := range g.regs {
		add(r.given, func() *report.Failure { return g.unusedReg(r) })
	}
	for _, r := range g.rules {
		add(r.given, func() *report.Failure { return g.unusedRule(r) })
	}
	for _, r := range g.requests {
		add(r.given, func() *report.Failure { return g.unusedRequest(r) })
	}
	for _, f := range g.foreigns {
		by := f.given
		if f.holder != nil && !f.holder.isDefault {
			by = *f.holder
		}
		add(by, func() *report.Failure { return g.unusedForeign(f, by) })
	}
	return failures
}

func (g *Graph) misnamed(at given) *report.Failure {
	named := false
	g.eachSlot(func(s *slot) { named = named || !s.quiet && at.scope.names(s) })
	if named {
		return nil
	}
	who := "automock.At"
	if at.verb != "At" {
		who = at.verb
	}
	return unnamed(who, at.scope, g.allSlots())
}

func (g *Graph) unusedReg(r *reg) *report.Failure {
	if r == g.subject || r.kind == foreignReg || g.stateOf(r).used || g.foresee().stateOf(r).used {
		return nil
	}
	slots := g.allSlots()
	if g.isOverridden(r, slots) {
		return nil
	}
	who, t := "automock."+r.verb, r.outs[0].typ
	if r.constructs() {
		who += "(" + r.fn().String() + ")"
	}
	if r.kind == membersReg {
		return untaken(who, reflect.SliceOf(t), r.scope, slots).
			Linef("Members fills slices, variadic parameters and maps with string keys, whose elements are exactly %s.", method.TypeName(t))
	}
	if out := r.outs[0]; !out.plain() {
		return report.Misusef("%s has no effect: no slot of type %s has the dig name or group %q", who, method.TypeName(t), out.name+out.group).
			Linef("Give the field that needs it the same tag, or register the value in automock.At.")
	}
	f := untaken(who, t, r.scope, slots)
	if slices.ContainsFunc(slots, func(s *slot) bool { return s.typ == t && s.how == byKept }) {
		return f.Linef("A field of that type was already set, and Fill keeps that.")
	}
	hinted := hint(f, slots, r.scope, t, func(want reflect.Type) string {
		for _, out := range r.outs {
			if advice := nearMiss(out.typ, want); advice != "" {
				return advice
			}
		}
		return ""
	})
	if !hinted {
		f.Linef("Register it under the type that the code takes, or remove it. Options in automock.Defaults may go unused.")
	}
	return f
}

// isOverridden reports whether r went unused only because other registrations beat it.
func (g *Graph) isOverridden(r *reg, slots []*slot) bool {
	replaced := r.scope == nil && r.kind != membersReg
	for i := range r.outs {
		o := offer{r, &r.outs[i]}
		replaced = replaced && o.out.group == "" && g.exact(o.out.typ, o.out.name, math.MaxInt).reg != r
		for _, s := range slots {
			fit, winner := r.scope.fit(s), s.offer.reg
			if winner == nil || fit == noFit || !o.suits(s.typ, fit) || o.out.name != "" && o.out.name != s.digName() {
				continue
			}
			// An implementation that lost to an earlier registration was not overridden: its author expects it to win.
			if o.out.typ == s.typ || winner.seq > r.seq || winner.scope != nil && r.scope == nil {
				return true
			}
		}
	}
	return replaced
}

func (g *Graph) unusedRule(r *rule) *report.Failure {
	if r.typ == nil {
		return g.unusedStrictAll(r.scope)
	}
	mocks := g.reachable(r.typ, r.scope)
	who := func() string {
		if r.kind == stubRule {
			return "the stub of " + r.stub.Method.String()
		}
		return "automock." + r.verb
	}
	if len(mocks) == 0 {
		return g.unreachable(who(), r.typ, r.scope)
	}
	if i := slices.IndexFunc(mocks, func(m *mock) bool { return m.why != nil }); i >= 0 && r.kind != strictRule {
		return noShell(who(), mocks[i])
	}
	if r.kind == spyRule && !slices.ContainsFunc(slices.Concat(mocks, g.foreseenSpies(r)), (*mock).satisfiesSpy) {
		return report.Misusef("automock.Spy has no effect: %s has no real value to spy on", method.TypeName(r.typ)).
			Linef("Register one with automock.Use or automock.Provide, or remove the option: a mock's calls are always recorded.")
	}
	if r.scope != nil {
		return sharedBeyond(mocks, r.scope, who())
	}
	return nil
}

func (g *Graph) unusedStrictAll(c *scope) *report.Failure {
	if c == nil {
		return nil
	}
	outside := func(m *mock) bool { return !m.touches(c) }
	mocks := slices.DeleteFunc(slices.Clone(g.mocks), outside)
	if len(mocks) == 0 && len(slices.DeleteFunc(slices.Clone(g.foresee().mocks), outside)) == 0 {
		return report.Misusef("automock.StrictAll has no effect: no slot at %s has a mock or a spy", c).
			Linef("For a real value, use automock.Strict with its interface, which spies on it.")
	}
	return sharedBeyond(mocks, c, "automock.StrictAll")
}

func (g *Graph) foreseenSpies(r *rule) []*mock { return reachedOf(g.foresee().mocksAt(r.typ, r.scope)) }

// satisfiesSpy holds for a spy, and for a mock that Mocked put in the place of one.
func (m *mock) satisfiesSpy() bool {
	return m.target.isSet || slices.ContainsFunc(m.slots, func(s *slot) bool { return s.offer.reg != nil })
}

func (g *Graph) unusedRequest(r *request) *report.Failure {
	if f := g.ambiguity(r); f != nil {
		return f
	}
	if g.isReachable(r) {
		return nil
	}
	return g.unreachable("automock."+r.verb, r.typ, r.scope)
}

func (g *Graph) isReachable(r *request) bool {
	return r.mock.reached || len(reachedOf(g.foresee().mocksAt(r.typ, r.scope))) > 0
}

func (f *foreign) isReachable() bool { return f.pinned != nil || f.reached || len(f.fits) > 0 }

func (g *Graph) unusedForeign(f *foreign, by given) *report.Failure {
	if f.isReachable() {
		return g.misbound(f)
	}
	slots := g.allSlots()
	failure := report.Misusef("automock.%s has no effect: %s implements no interface that is reachable", by.verb, method.TypeName(f.typ))
	if f.scope != nil {
		failure = untaken("automock."+by.verb, f.typ, f.scope, slots)
	}
	if !hint(failure, slots, f.scope, f.typ, func(want reflect.Type) string { return nearMiss(f.typ, want) }) {
		failure.Linef("Name the mock of a type that the subject depends on. If the interface has changed, generate the mock again.")
	}
	return failure
}
