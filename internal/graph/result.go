package graph

import (
	"maps"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A factory is a mocked func whose arguments go to a constructor.
type factory struct {
	params []reflect.Type
	taken  []bool
}

// A productKey names one result of a func type.
type productKey struct {
	fn     reflect.Type
	result int
}

// Result implements double.Container.
func (g *Graph) Result(d *double.Double, m *method.Method, i int, args []any) (any, error) {
	t := m.Out[i]
	if t == d.Type() {
		return d.Value(), nil // a chain of calls stays on the mock that it began on
	}
	s := g.resultSlot(m, i)
	if s.how == byNothing && s.problem == nil {
		return nil, nil
	}
	e := evaluation{from: g.View()}
	if s.node != nil && s.node.factory != nil {
		e.args = m.Values(args)
	}
	v, p := e.of(s)
	switch {
	case p == nil:
		if t.Kind() != reflect.Interface {
			v = v.Convert(t)
		}
		return v.Interface(), nil
	case p.err != nil && m.Name == "" && m.Error >= 0:
		return nil, p.err
	case p.kind != cycleProblem || m.Name == "":
		// A method's answer is only a courtesy, so there a value still being built is no fault.
		at := site.Outside()
		g.rig.Fail(func() *report.Failure {
			return g.explain(p, "make the "+method.TypeName(t)+" that "+m.String()+" returns").Blame(at)
		})
	}
	return g.standIn(t), nil
}

func (g *Graph) resultSlot(m *method.Method, i int) *slot {
	g.mu.Lock()
	defer g.mu.Unlock()
	roots := len(g.roots)
	s := g.planResult(m, i)
	if len(g.roots) > roots {
		g.settle()
	}
	return s
}

// standIn returns a mock of t, or nil, so that the code under test carries on without the real value.
func (g *Graph) standIn(t reflect.Type) any {
	if !method.Mockable(t) {
		return nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	m := g.standIns.get(t)
	if m == nil {
		// It is kept out of the plan, where it would make checks on the real value look sound.
		m = &mock{graph: g, typ: t}
		m.double, _ = g.rig.New(t, m)
		g.setRules(m)
		g.standIns.add(t, m)
	}
	if m.double == nil {
		return nil
	}
	return m.double.Value()
}

// planResult returns the slot that serves every default answer for one result of m.
func (p *plan) planResult(m *method.Method, i int) *slot {
	if m.Name != "" {
		return p.methodResult(m.Out[i])
	}
	key := productKey{m.Owner, i}
	if s := p.products[key]; s != nil {
		return s
	}
	s := &slot{typ: m.Out[i], role: resultRole}
	if !p.planProduct(s, m.In) {
		p.planSlot(s)
	}
	if p.products == nil {
		p.products = map[productKey]*slot{}
	}
	p.products[key] = s
	return p.keepResult(s)
}

// planProduct plans s to be built at each call of a factory, if its constructor, or one that it decorates,
// takes any of the factory's arguments.
func (p *plan) planProduct(s *slot, params []reflect.Type) bool {
	takesOne := func(r *reg) bool {
		return r.constructs() && slices.ContainsFunc(r.sig.needs, func(t reflect.Type) bool {
			return slices.ContainsFunc(params, func(arg reflect.Type) bool { return serves(arg, t) })
		})
	}
	behind := func(r *reg) bool {
		return r != p.subject && takesOne(r) && slices.ContainsFunc(r.outs, func(out output) bool { return serves(out.typ, s.typ) })
	}
	c := p.choose(s)
	if c.reg == nil || !c.constructs() {
		return false
	}
	if decorates := slices.Contains(c.sig.needs, s.typ); !takesOne(c.reg) && (!decorates || !slices.ContainsFunc(p.regs, behind)) {
		return false
	}
	s.offer, p.stateOf(c.reg).used = c.offer, true
	p.planConstructor(s, &factory{params: params, taken: make([]bool, len(params))})
	p.note(s)
	return true
}

func (p *plan) methodResult(t reflect.Type) *slot {
	e := p.entryOf(t)
	if e.result == nil {
		e.result = &slot{typ: t, role: resultRole, ofMethod: true}
		p.planSlot(e.result)
		p.keepResult(e.result)
	}
	return e.result
}

func (p *plan) keepResult(s *slot) *slot {
	if s.how != byNothing {
		p.roots = append(p.roots, s)
	}
	return s
}

// forgetEmptyResults lets a new registration serve results that the container had nothing for.
func (p *plan) forgetEmptyResults() {
	for _, e := range p.entries.all() {
		if e.result != nil && e.result.how == byNothing {
			e.result = nil
		}
	}
	maps.DeleteFunc(p.products, func(_ productKey, s *slot) bool { return s.how == byNothing })
}

// serves reports whether a factory's argument can fill a slot of type t.
func serves(arg, t reflect.Type) bool {
	return arg == t || t.Kind() == reflect.Interface && t.NumMethod() > 0 && arg.Implements(t)
}

// takeArgument gives s the first of its factory's arguments that fits and is still free.
func (p *plan) takeArgument(s *slot) bool {
	f, found := s.consumer.factory, -1
	for i, arg := range slices.Backward(f.params) {
		exact := found >= 0 && f.params[found] == s.typ
		if !f.taken[i] && (arg == s.typ || !exact && serves(arg, s.typ) && !slices.Contains(s.consumer.reg.sig.needs, arg)) {
			found = i
		}
	}
	if found < 0 {
		return false
	}
	s.how, s.argument, f.taken[found] = byArgument, uint8(found), true //nolint:gosec // reflect allows a func 128 parameters
	return true
}
