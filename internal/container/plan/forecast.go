package plan

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Forecast returns a plan of everything that the reachable mocks could come to return. Nothing in it is built.
func (p *Plan) Forecast() *Plan {
	if p.forecast != nil && p.forecastSize == p.Size() {
		return p.forecast
	}
	future := p.blank()
	var methods []*method.Method
	seen := map[*method.Method]bool{}
	follow := func(m *Mock) {
		for _, r := range p.Rules {
			for _, t := range r.Supplies {
				if m.Reached && m.Obeys(r) && t != m.Type {
					future.MethodResult(t)
				}
			}
		}
		for _, called := range method.SetOf(m.Type).Methods {
			if !m.Reached || seen[called] || !p.answersItself(m, called) {
				continue
			}
			seen[called], methods = true, append(methods, called)
			for i, t := range called.Out {
				if t != m.Type && p.Types.Supplies(called, t) {
					future.ResultOf(called, i)
				}
			}
		}
	}
	for _, m := range p.Mocks {
		follow(m)
	}
	for next, grown := 0, true; grown; grown = next < len(future.Mocks) {
		for ; next < len(future.Mocks); next++ {
			follow(future.Mocks[next])
		}
		for _, t := range Carried(methods...) {
			// The test has such a mock, and could have a stub hand it over.
			if slices.ContainsFunc(p.MocksAt(t, nil), func(m *Mock) bool { return m.held }) || p.Types.HasMockFor(t) {
				future.MethodResult(t)
			}
		}
	}
	p.forecast, p.forecastSize = future, p.Size()
	return future
}

func (p *Plan) blank() *Plan { return &Plan{Registry: p.Registry, Types: p.Types} }

// Trial returns a plan of the subject alone, as it would be made now. Nothing in it is built.
func (p *Plan) Trial() *Plan {
	trial := p.blank()
	if p.Subject != nil {
		trial.planRoot(p.Subject.Offer(0))
	}
	return trial
}

// answersItself is false for a method that a spy can only pass on to the real value.
func (p *Plan) answersItself(m *Mock, called *method.Method) bool {
	return !m.IsSpy() || m.held || m.Expected || slices.ContainsFunc(p.RulesOf(m.Type), func(r *registry.Rule) bool { return r.Method == called })
}

// Carried returns the interfaces and funcs that a stub could pass to the callers of these methods: as a result,
// inside one such as a slice, or as the argument of a callback.
func Carried(methods ...*method.Method) (found []reflect.Type) {
	seen := map[reflect.Type]bool{}
	var look func(reflect.Type)
	look = func(t reflect.Type) {
		if seen[t] {
			return
		}
		seen[t] = true
		switch t.Kind() {
		case reflect.Slice, reflect.Array, reflect.Map, reflect.Chan, reflect.Pointer:
			look(t.Elem())
		case reflect.Struct:
			for i := range t.NumField() {
				if f := t.Field(i); f.IsExported() {
					look(f.Type)
				}
			}
		default:
			if method.Mockable(t) {
				found = append(found, t)
			}
		}
	}
	for _, m := range methods {
		for _, t := range m.Out {
			look(t)
		}
		for _, t := range m.In {
			for i := 0; t.Kind() == reflect.Func && i < t.NumIn(); i++ {
				look(t.In(i))
			}
		}
	}
	return found
}

// ReachedAt returns the mocks of t in the scope that the code under test has.
func (p *Plan) ReachedAt(t reflect.Type, c *registry.Scope) []*Mock {
	return only(p.MocksAt(t, c), func(m *Mock) bool { return m.Reached })
}

// Reachable returns the mocks of t in the scope that the code under test has, or else those it may come to have.
func (p *Plan) Reachable(t reflect.Type, c *registry.Scope) []*Mock {
	if mocks := p.ReachedAt(t, c); len(mocks) > 0 {
		return mocks
	}
	return p.Forecast().ReachedAt(t, c)
}

// PossibleSlots returns the slots that there are and that there may come to be, less the quiet ones.
func (p *Plan) PossibleSlots() []*Slot { return append(p.Slots(), p.Forecast().Slots()...) }

// Reached returns each type that a slot or Get was given, and whether it was given a mock.
func (p *Plan) Reached() map[reflect.Type]bool {
	reached := map[reflect.Type]bool{}
	for _, e := range p.types.Entries {
		for s := e.Value.latest; s != nil; s = s.earlier {
			if !s.Quiet && s.Source != Zero {
				reached[s.Type] = reached[s.Type] || s.Source == MockValue
			}
		}
	}
	return reached
}

// Unused reports whether e fills no slot, and never could, other than because a later registration beat it.
func (p *Plan) Unused(e *registry.Entry) bool {
	if e == p.Subject || p.stateOf(e).used || p.Forecast().stateOf(e).used {
		return false
	}
	slots := p.PossibleSlots()
	for i := range e.Outs {
		for _, s := range slots {
			// An implementation that lost to an earlier registration was not overridden: its author expects it to win.
			if winner := s.Offer.Entry; winner != nil && couldFill(e.Offer(i), s) &&
				(e.Outs[i].Type == s.Type || winner.Seq > e.Seq || winner.Scope != nil && e.Scope == nil) {
				return false
			}
		}
	}
	return e.Scope != nil || e.Kind == registry.Members || p.inForce(e)
}

// couldFill reports whether o would fill s if nothing else were registered.
func couldFill(o registry.Offer, s *Slot) bool {
	return (o.Out.Name == "" || o.Out.Name == s.DigName()) && suits(o, s.Type, s.fit(o.Scope))
}

// inForce reports whether any of e's outputs is the one that a slot would get.
func (p *Plan) inForce(e *registry.Entry) bool {
	return slices.ContainsFunc(e.Outs, func(out registry.Output) bool {
		return out.Group != "" || p.Best(out.Type, out.Name, registry.NoLimit).Entry == e
	})
}
