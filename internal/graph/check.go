package graph

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// Select implements journal.Mocks.
func (g *Graph) Select(m *method.Method) (func(journal.Mock) bool, error) { return g.View().Select(m) }

// Select implements journal.Mocks.
func (v View) Select(called *method.Method) (func(journal.Mock) bool, error) {
	if f := v.whyUncheckable(called); f != nil {
		return nil, f
	}
	g, t := v.graph, called.Owner
	var known map[*mock]bool
	return func(label journal.Mock) bool {
		m, ok := label.(*mock)
		if !ok || m.typ == t && v.scope == nil {
			return ok
		}
		g.mu.Lock()
		defer g.mu.Unlock()
		if v.scope == nil {
			return m.standsFor(t)
		}
		selected, ok := known[m]
		if !ok {
			if known == nil {
				known = map[*mock]bool{}
			}
			selected = m.standsFor(t) && m.touches(v.scope)
			known[m] = selected
		}
		return selected
	}, nil
}

func (v View) whyUncheckable(called *method.Method) *report.Failure {
	g := v.graph
	g.mu.Lock()
	defer g.mu.Unlock()
	who := "the check on " + called.String()
	mocks := g.reachable(called.Owner, v.scope)
	if len(mocks) == 0 {
		return g.unreachable(who, called.Owner, v.scope)
	}
	for _, m := range mocks {
		if m.why != nil {
			return noShell(who, m)
		}
	}
	return sharedBeyond(mocks, v.scope, who)
}

// Unseen implements journal.Mocks.
func (g *Graph) Unseen(m *method.Method) error { return g.View().Unseen(m) }

// Unseen implements journal.Mocks.
func (v View) Unseen(called *method.Method) error {
	g, t := v.graph, called.Owner
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, s := range slices.Concat(g.slotsOf(t), g.kept) {
		if some, _ := v.scope.behind(s); some && s.typ == t && g.hidesCalls(s) {
			return report.Misusef("the check cannot tell that %s was not called: one %s is real and is not spied on", called, method.TypeName(t)).
				Linef("%s got: %s.", s.owner(), s.describe()).
				Linef("Narrow the check to the mock with c.At, or add automock.Spy[%s]() to the options.", method.TypeName(t))
		}
	}
	for _, f := range g.foreigns {
		at, direct := f.CalledDirectly(called.Name)
		if direct && slices.Contains(f.fits, t) && (f.scope == nil || v.scope == nil || f.scope.equal(v.scope)) {
			return report.Misusef("the check cannot tell that %s was not called: the call at %s went straight to %s, and was not recorded",
				called, at, method.TypeName(f.typ)).
				Linef("Keep that mock for its EXPECT, and give the code automock.Get[%s](c).", method.TypeName(t))
		}
	}
	return nil
}

// hidesCalls reports whether a dependency got a value whose calls are not recorded.
func (g *Graph) hidesCalls(s *slot) bool {
	switch {
	case s.byTest() || !s.isReal() || s.how == byArgument || s.offer.reg != nil && s.offer.reg == g.subject:
		return false
	case s.how == byKept:
		return s.keptReal
	}
	return s.node == nil || !s.node.reg.drawsOn(s.typ)
}

// Reached implements journal.Mocks.
func (v View) Reached() map[reflect.Type]bool { return v.graph.Reached() }

// Reached implements journal.Mocks.
func (g *Graph) Reached() map[reflect.Type]bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	reached := map[reflect.Type]bool{}
	for t, e := range g.entries.all() {
		for s := e.slots; s != nil; s = s.next {
			if !s.quiet && s.how != byNothing {
				reached[t] = reached[t] || s.how == byMock
			}
		}
	}
	return reached
}
