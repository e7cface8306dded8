package graph

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// foresee plans, without building it, everything that the reachable mocks could return.
func (g *Graph) foresee() *plan {
	if g.foreseen != nil {
		return g.foreseen
	}
	dry := &plan{registry: g.registry, graph: g}
	var methods []*method.Method
	seen := map[*method.Method]bool{}
	follow := func(m *mock) {
		for _, called := range method.SetOf(m.typ).Methods {
			if !m.reached || seen[called] || !g.answersItself(m, called) {
				continue
			}
			seen[called], methods = true, append(methods, called)
			for i, t := range called.Out {
				if t != m.typ && double.Supplied(called, t) {
					dry.planResult(called, i)
				}
			}
		}
	}
	for _, m := range g.mocks {
		follow(m)
	}
	for next, grown := 0, true; grown; {
		for ; next < len(dry.mocks); next++ {
			follow(dry.mocks[next])
		}
		for _, t := range carried(methods) {
			if g.isHeld(t) {
				dry.methodResult(t)
			}
		}
		grown = next < len(dry.mocks)
	}
	g.foreseen = dry
	return dry
}

// answersItself is false for a method that a spy can only pass on to the real value.
func (g *Graph) answersItself(m *mock, called *method.Method) bool {
	return !m.target.isSet || m.held || m.expected || slices.ContainsFunc(g.rulesOf.get(m.typ), func(r *rule) bool {
		return r.kind == stubRule && r.stub.Method == called
	})
}

// isHeld reports whether the test has a mock of t that it could have a stub hand over.
func (g *Graph) isHeld(t reflect.Type) bool {
	return slices.ContainsFunc(g.mocksAt(t, nil), func(m *mock) bool { return m.held }) ||
		slices.ContainsFunc(g.foreigns, func(f *foreign) bool { return likeness(f.typ, t) > implementsOnly })
}

// carried returns the interfaces that only a stub could pass to the callers of these methods: inside a
// result, such as a slice, or as the argument of a callback.
func carried(methods []*method.Method) (found []reflect.Type) {
	seen := map[reflect.Type]bool{}
	var look func(reflect.Type)
	look = func(t reflect.Type) {
		if seen[t] {
			return
		}
		seen[t] = true
		switch t.Kind() {
		case reflect.Interface, reflect.Func:
			if method.Mockable(t) {
				found = append(found, t)
			}
		case reflect.Slice, reflect.Array, reflect.Map, reflect.Chan, reflect.Pointer:
			look(t.Elem())
		case reflect.Struct:
			for f := range t.Fields() {
				if f.IsExported() {
					look(f.Type)
				}
			}
		default:
		}
	}
	for _, m := range methods {
		for _, t := range m.Out {
			look(t)
		}
		for _, t := range m.In {
			if t.Kind() == reflect.Func {
				for in := range t.Ins() {
					look(in)
				}
			}
		}
	}
	return found
}

// reachable returns the mocks of t in the scope that the code under test has, or else those it may come to have.
func (g *Graph) reachable(t reflect.Type, c *scope) []*mock {
	if mocks := reachedOf(g.mocksAt(t, c)); len(mocks) > 0 {
		return mocks
	}
	return reachedOf(g.foresee().mocksAt(t, c))
}

func reachedOf(mocks []*mock) []*mock {
	unreached := func(m *mock) bool { return !m.reached }
	if slices.ContainsFunc(mocks, unreached) {
		return slices.DeleteFunc(slices.Clone(mocks), unreached)
	}
	return mocks
}

// allSlots returns the slots that there are and that there may come to be, less the test's quiet requests.
func (g *Graph) allSlots() (slots []*slot) {
	for _, p := range [...]*plan{&g.plan, g.foresee()} {
		p.eachSlot(func(s *slot) {
			if !s.quiet {
				slots = append(slots, s)
			}
		})
	}
	return slots
}

func (g *Graph) allSlotsOf(t reflect.Type) []*slot {
	return slices.DeleteFunc(slices.Concat(g.slotsOf(t), g.foresee().slotsOf(t)), func(s *slot) bool { return s.quiet })
}
