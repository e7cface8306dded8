package graph

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Build takes in opts, and returns the t that the constructor makes.
func Build[O Option](g *Graph, t reflect.Type, constructor any, opts []O) (reflect.Value, *report.Failure) {
	subject, f := subjectOf("automock.Build", t, constructor, g.at)
	if f != nil {
		return reflect.Value{}, f
	}
	a := &applier{Graph: g}
	takeAll(a, opts, given{})
	// No user's code has run yet, so no other goroutine knows of g.
	g.subject, subject.site = subject.reg, g.at
	g.add(subject.reg)
	if f := a.finish(); f != nil {
		return reflect.Value{}, f
	}
	s, f := g.planSubject(t, subject)
	if f != nil {
		return reflect.Value{}, f
	}
	v, f := g.valueOf(s, false, "build", g.View())
	g.mu.Lock()
	defer g.mu.Unlock()
	g.built = f == nil
	return v, f
}

func subjectOf(who string, t reflect.Type, constructor any, at site.Site) (offer, *report.Failure) {
	sig, err := constructorOf(constructor)
	if err != nil {
		return offer{}, report.Misuse(who, err)
	}
	r := &reg{given: given{verb: "Build", site: at}, kind: onceReg, value: reflect.ValueOf(constructor), sig: sig, outs: sig.outs}
	i := slices.IndexFunc(r.outs, func(out output) bool { return out.typ == t })
	if i < 0 {
		i = slices.IndexFunc(r.outs, func(out output) bool { return out.typ.AssignableTo(t) })
	}
	if i >= 0 {
		return offer{r, &r.outs[i]}, nil
	}
	if i = slices.Index(slices.Collect(r.value.Type().Outs()), t); i >= 0 && embedsMarker(t, "Out") {
		return offer{r, &output{typ: t, result: i}}, nil
	}
	var names []string
	for _, out := range r.outs {
		names = append(names, method.TypeName(out.typ))
	}
	return offer{}, report.Misusef("%s: %s returns %s, not %s", who, r.fn(), strings.Join(names, " and "), method.TypeName(t)).
		Linef("Ask for %s, or pass a constructor of %s.", names[0], method.TypeName(t))
}

func (g *Graph) planSubject(t reflect.Type, subject offer) (*slot, *report.Failure) {
	g.mu.Lock()
	defer g.mu.Unlock()
	s := &slot{typ: t, role: subjectRole}
	g.roots = append(g.roots, s)
	g.accept(s, subject)
	g.note(s)
	g.settle()
	if s.problem != nil {
		return s, nil
	}
	// The end of the test would find these too, but only after the confusion that they cause.
	for _, r := range g.requests {
		if f := g.ambiguity(r); f != nil {
			return nil, f
		}
	}
	for _, f := range g.foreigns {
		if failure := g.misbound(f); failure != nil {
			return nil, failure
		}
	}
	return s, nil
}

// Get returns the container's t.
func (v View) Get(t reflect.Type, at site.Site) (reflect.Value, *report.Failure) {
	s, f := v.graph.ask(t, v.by("Get", at), false)
	if f != nil {
		return reflect.Value{}, f
	}
	return v.graph.valueOf(s, s.role != askedRole, "get", v)
}

// ask returns the slot that answers a request of the test's: one that the scope names, or else a new root.
func (g *Graph) ask(t reflect.Type, by given, quiet bool) (*slot, *report.Failure) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if by.scope != nil {
		if s, f := g.namedSlot(t, by); s != nil || f != nil {
			return s, f
		}
	}
	e := g.entryOf(t)
	reusable := by.scope == nil && !quiet
	if s := e.asked; reusable && s != nil && s.problem == nil && (s.mock == nil || len(e.mocks) == 1) {
		return s, nil
	}
	s := &slot{typ: t, role: askedRole, asked: by.scope, quiet: quiet}
	g.planRoot(s)
	if s.mock != nil {
		s.mock.held = true
		g.remember(by, t, s.mock)
	}
	g.settle()
	if !quiet && by.scope != nil && g.built && s.offer.reg == nil && s.how != byOwnType && !g.isTaken(t, by.scope) {
		return nil, g.unreachable("automock.Get", t, by.scope)
	}
	if reusable {
		e.asked = s
	}
	return s, nil
}

// isTaken reports whether one of the scope's slots takes a t, or may come to.
func (g *Graph) isTaken(t reflect.Type, c *scope) bool {
	return slices.ContainsFunc(g.allSlotsOf(t), func(s *slot) bool { return !s.byTest() && c.has(s) })
}

// namedSlot returns the slot of type t that the scope names, if there is one yet.
func (g *Graph) namedSlot(t reflect.Type, by given) (*slot, *report.Failure) {
	var found []*slot
	for _, s := range g.slotsOf(t) {
		same := func(other *slot) bool { return other.mock == s.mock && other.offer == s.offer && other.node == s.node }
		if outer := s.decorated(); !s.byTest() && by.scope.has(s) && !slices.ContainsFunc(found, same) &&
			(outer == nil || outer.byTest() || !by.scope.has(outer)) {
			found = append(found, s)
		}
	}
	switch len(found) {
	case 0:
		return nil, nil
	case 1:
		return found[0], nil
	}
	f := report.Misusef("automock.%s: %s stands for %d slots of type %s", by.verb, by.scope, len(found), method.TypeName(t))
	for _, s := range found {
		f.Linef("c.At(%q) picks one.", s.fullName())
	}
	return nil, f
}

// valueOf evaluates a slot for the test. again asks for the value that the slot got before.
func (g *Graph) valueOf(s *slot, again bool, verb string, from View) (reflect.Value, *report.Failure) {
	if again {
		g.mu.Lock()
		last := s.value
		g.mu.Unlock()
		if last != nil {
			return *last, nil
		}
	}
	v, p := evaluation{from: from}.of(s)
	if p != nil {
		return v, g.explain(p, verb+" "+method.TypeName(s.typ))
	}
	return v, nil
}

// setUp calls the func of a Setup.
func (g *Graph) setUp(r *reg) *report.Failure {
	const goal = "run the set-up"
	e := evaluation{from: g.viewOf(r.given), setup: r}
	in := make([]reflect.Value, len(r.sig.params))
	for i, t := range r.sig.params {
		s, f := g.ask(t, r.given, true)
		if f != nil {
			return f.Blame(r.site)
		}
		var p *problem
		if in[i], p = e.of(s); p != nil {
			return g.explain(p, goal).Blame(r.site)
		}
	}
	if r.isDefault {
		defer g.rig.AsDefaults()()
	}
	if _, p := g.call(r, in, nil); p != nil {
		return g.explain(p, goal).Blame(r.site)
	}
	return nil
}
