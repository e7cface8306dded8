package container

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// Result implements double.Container.
func (c *Container) Result(d *double.Double, m *method.Method, i int, args []any) (any, error) {
	t := m.Out[i]
	if t == d.Type() {
		return d.Value(), nil // a chain of calls stays on the mock that it began on
	}
	var s *plan.Slot
	if c.locked(func() { s = c.plan.ResultOf(m, i) }); s.Source == plan.Zero && s.Problem == nil {
		return nil, nil
	}
	e := evaluation{from: c.View}
	if s.Node != nil && s.Node.Factory != nil {
		e.args = m.Values(args)
	}
	switch v, f := e.of(s); {
	case f == nil && t.Kind() == reflect.Interface:
		return v.Interface(), nil
	case f == nil:
		return v.Convert(t).Interface(), nil
	case f.err != nil && m.Error >= 0 && (m.Name == "" || c.journal.Faulted()):
		// Under a sweep the constructor stands for the method's own work, so its fault is the method's.
		return nil, f.err
	case !f.cyclic || m.Name == "":
		// A method's answer is only a courtesy, so there a value still being built is no fault.
		at := site.Outside()
		c.group.Fail(func() *report.Failure {
			return c.cannot("make the "+method.TypeName(t)+" that "+m.String()+" returns", f).Blame(at)
		})
	}
	return c.substitute(t), nil
}

// substitute returns a mock of t, or nil, so that the code under test carries on without the real value. It is
// kept out of the plan, where it would make checks on the real value look sound.
func (c *Container) substitute(t reflect.Type) any {
	if !method.Mockable(t) {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.substitutes, func(m *mock) bool { return m.Type == t })
	if i < 0 {
		i, c.substitutes = len(c.substitutes), append(c.substitutes, c.make(new(mock), &plan.Mock{Type: t}))
		c.setRules(c.substitutes[i])
	}
	if d := c.substitutes[i].double; d != nil {
		return d.Value()
	}
	return nil
}
