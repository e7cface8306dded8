package container

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// RealValues implements journal.RealValuer.
func (v View) RealValues() (values []journal.RealValue) {
	c := v.c
	var slots []*plan.Slot
	c.locked(func() {
		origins := origins{isApart: map[*plan.Node]bool{}}
		for _, root := range c.plan.Roots {
			origins.testHasFakes = origins.testHasFakes ||
				root.Role == plan.Asked && !root.Quiet && root.Source != plan.MockValue && !origins.apart(root)
		}
		clear(origins.isApart)
		for _, s := range c.plan.Slots() {
			if value, ok := c.realValue(s); ok {
				real := journal.RealValue{Type: s.Type, Value: value, ByTest: s.ByTest(), Apart: origins.apart(s)}
				if s.Offer.Entry != nil {
					real.Site = s.Offer.Site
				}
				values, slots = append(values, real), append(slots, s)
			}
		}
	})
	for i, s := range slots {
		if s.Source == plan.BuiltIn {
			values[i].Value = reflect.ValueOf(c.host.BuiltIn(s.Type, v)) // which may need the lock
		}
	}
	return values
}

// realValue returns what a slot got, without running anything. The value of a built-in is left to the caller.
func (c *Container) realValue(s *plan.Slot) (_ reflect.Value, ok bool) {
	switch {
	case s.Problem != nil || s.Role == plan.Subject:
	case s.Source == plan.BuiltIn:
		return reflect.Value{}, true
	case s.Source == plan.Value:
		return s.Offer.Value, true
	case s.Source == plan.Kept && s.Parent != nil && s.Parent.Target != nil:
		return reflect.Indirect(*s.Parent.Target).Field(s.Index), true
	case s.Source != plan.Constructor:
	case s.Node.Fresh:
		return c.latest[s], c.latest[s].IsValid()
	case s.Node.ID < len(c.builds) && c.builds[s.Node.ID] != nil && c.builds[s.Node.ID].results != nil:
		return s.Offer.Out.From(c.builds[s.Node.ID].results), true
	}
	return reflect.Value{}, false
}

// origins tells which values were made with no way to the journal.
type origins struct {
	testHasFakes bool // so that a value of the test's own may be made from them
	isApart      map[*plan.Node]bool
}

func (o origins) apart(s *plan.Slot) bool {
	switch s.Source {
	case plan.BuiltIn:
		return s.Type.PkgPath() == "context" || plan.Indirect(s.Type).PkgPath() == "testing"
	case plan.Value, plan.Kept, plan.FactoryArgument:
		return !o.testHasFakes
	case plan.Constructor:
		apart, known := o.isApart[s.Node]
		if !known {
			o.isApart[s.Node] = false // a factory's product may need the factory
			apart = !o.testHasFakes && o.allApart(s.Node.Params)
			o.isApart[s.Node] = apart
		}
		return apart
	default:
		return s.Source != plan.MockValue && o.allApart(s.Parts) // a mock may answer with a fake
	}
}

func (o origins) allApart(slots []plan.Slot) bool {
	for i := range slots {
		if !o.apart(&slots[i]) {
			return false
		}
	}
	return true
}
