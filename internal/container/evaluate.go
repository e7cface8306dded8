package container

import (
	"cmp"
	"reflect"

	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/suspect"
)

// A fault is why a slot has no value: a problem of the plan, or else what went wrong in carrying it out.
type fault struct {
	problem *plan.Problem
	slot    *plan.Slot // nil for a set-up
	cause   *report.Failure
	symptom suspect.Symptom
	whole   bool  // the cause needs no path to the slot
	cyclic  bool  // the value is still being built
	err     error // what a constructor returned
}

// cannot returns the failure for a goal that a fault cut short, or nil if there was none.
func (c *Container) cannot(goal string, why *fault) (f *report.Failure) {
	switch {
	case why == nil:
	case why.whole:
		f = why.cause
	case why.problem != nil:
		c.locked(func() { f = c.explain.Unbuildable(goal, why.problem) })
	default:
		f = explain.Cannot(goal, why.slot, why.cause)
		if why.symptom.Kind != suspect.Unknown {
			_ = suspect.Explain(f, c.journal, why.symptom)
		}
	}
	return f
}

// An evaluation turns planned slots into values. It holds the lock only for moments.
type evaluation struct {
	from  View
	setup *registry.Entry // the Setup whose parameters these are
	args  []reflect.Value // of the factory that was called
}

// of returns a value that can be assigned to the slot.
func (e evaluation) of(s *plan.Slot) (reflect.Value, *fault) {
	if s.Problem != nil {
		return reflect.Value{}, &fault{problem: s.Problem, cyclic: s.Problem.Kind == plan.Cycle}
	}
	c := e.from.c
	v, f := e.unspied(s)
	if f == nil && s.Mock != nil {
		v, f = c.mockOf(s, v)
	}
	if f == nil && s.Role >= plan.Param && (s.Source == plan.NewStruct || s.Source == plan.Collection || s.Node != nil && s.Node.Fresh) {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.latest == nil {
			c.latest = map[*plan.Slot]reflect.Value{}
		}
		c.latest[s] = v
	}
	return v, f
}

func (e evaluation) unspied(s *plan.Slot) (reflect.Value, *fault) {
	switch s.Source {
	case plan.Value:
		return s.Offer.Value, nil
	case plan.Constructor, plan.StandIn:
		results, f := e.from.c.construct(s, e.args)
		if f != nil {
			return reflect.Value{}, f
		}
		return cmp.Or(s.Offer.Out, &s.Node.Entry.Outs[0]).From(results), nil
	case plan.Wrapper:
		return e.wrapper(s)
	case plan.BuiltIn:
		return reflect.ValueOf(e.from.c.host.BuiltIn(s.Type, e.from)), nil
	case plan.MockType:
		mock, f := e.mockType(s)
		if f != nil {
			return reflect.Value{}, &fault{cause: f, whole: true}
		}
		return reflect.ValueOf(mock), nil
	case plan.NewStruct:
		return e.fill(reflect.New(s.Type).Elem(), s.Parts)
	case plan.InPlace:
		return e.fill(*s.Target, s.Parts)
	case plan.Collection:
		return e.collection(s)
	case plan.FactoryArgument:
		return e.args[s.Argument], nil
	case plan.MockValue:
		return reflect.Value{}, nil
	case plan.Zero, plan.Kept:
	}
	return reflect.Zero(s.Type), nil
}

// mockOf returns the slot's mock, or its spy around the real value.
func (c *Container) mockOf(s *plan.Slot, real reflect.Value) (reflect.Value, *fault) {
	c.mu.Lock()
	defer c.mu.Unlock()
	m := c.mocks[s.Mock.ID]
	switch bare := c.adopted.Bare[s.Mock]; {
	case s.Source == plan.MockValue && bare != nil:
		m.extra().bare = bare
		return reflect.ValueOf(bare), nil
	case m.double == nil && s.Source == plan.MockValue && s.InStandIn():
		return reflect.Zero(s.Type), nil // the test may never need it, and a stub or check on it says what to do
	case m.double == nil:
		return real, &fault{slot: s, cause: explain.Unmockable(s.Mock)}
	case s.Source == plan.MockValue:
		return m.double.Typed(), nil
	}
	target := reflect.New(s.Type).Elem()
	if target.Set(real); target.IsNil() {
		return real, &fault{slot: s, cause: explain.NilSpied(s)}
	}
	if m.extra().spy == nil || s.Node != nil && s.Node.Fresh {
		m.extra().spy = m.double.Spy(target)
	}
	return reflect.ValueOf(m.extra().spy), nil
}

// fill sets the fields of v: a struct, or a pointer to one, which it makes if v is nil.
func (e evaluation) fill(v reflect.Value, fields []plan.Slot) (reflect.Value, *fault) {
	if v.Kind() == reflect.Pointer && v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	for i := range fields {
		field := &fields[i]
		if field.Source == plan.Kept || field.Source == plan.Zero {
			continue
		}
		value, f := e.of(field)
		if f != nil {
			return v, f
		}
		if field.Source != plan.InPlace {
			plan.FieldOf(reflect.Indirect(v), field.Index).Set(value)
		}
	}
	return v, nil
}

func (e evaluation) collection(s *plan.Slot) (v reflect.Value, _ *fault) {
	if s.Type.Kind() == reflect.Map {
		v = reflect.MakeMap(s.Type)
	} else {
		v = reflect.MakeSlice(s.Type, 0, len(s.Parts))
	}
	for i := range s.Parts {
		member := &s.Parts[i]
		switch value, f := e.of(member); {
		case f != nil:
			return v, f
		case s.Type.Kind() == reflect.Map:
			v.SetMapIndex(reflect.ValueOf(member.Name).Convert(s.Type.Key()), value)
		case member.Type != s.Type.Elem():
			v = reflect.AppendSlice(v, value) // dig's "flatten"
		default:
			v = reflect.Append(v, value)
		}
	}
	return v, nil
}
