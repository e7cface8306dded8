// Package planned compares plain data quickly, by a plan that is made once for each type. It is a short cut:
// it explains nothing, and at whatever is not plain data it gives up and leaves the answer to package match.
package planned

import (
	"reflect"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/typecache"
	"github.com/mockrig/mockrig/internal/value/shape"
)

// A Comparer holds the plans. The zero Comparer is ready, and it is safe for use from any goroutine.
type Comparer struct {
	// Except, if it is not nil, names more types to give up at: those that the caller has its own rule for.
	Except func(*shape.Type) bool

	plans typecache.Cache[*plan]
}

// A plan says how two values of one type are compared.
type plan struct {
	*shape.Type
	step   step
	fields []field
	// private is set if some field can only be read through the struct's address.
	private bool
	// elem is made when it is first needed, so that planning ends on a recursive type.
	elem atomic.Pointer[plan]
}

type field struct {
	*plan
	index   int
	private bool
}

type step uint8

const (
	giveUp step = iota
	asBool
	asInt
	asUint
	asFloat
	asString
	asTime // from here on, reflect must be free to hand the value out
	asBytes
	byFields
	byElements
	byPointer
	byEntries
	byContent // of an interface
)

func (c *Comparer) planOf(t reflect.Type) *plan { return c.plans.Get(t, c.newPlan) }

func (c *Comparer) newPlan(t reflect.Type) *plan {
	p := &plan{Type: shape.Of(t)}
	if c.Except == nil || !c.Except(p.Type) {
		p.step = stepFor(p.Type)
	}
	if p.step == byFields {
		for _, from := range p.Fields {
			f := field{plan: c.planOf(from.Type.Go), index: from.Index}
			f.private = f.step >= asTime && !t.Field(f.index).IsExported()
			p.fields, p.private = append(p.fields, f), p.private || f.private
		}
	}
	return p
}

func (c *Comparer) elemOf(p *plan) *plan {
	elem := p.elem.Load()
	if elem == nil {
		elem = c.planOf(p.Go.Elem())
		p.elem.Store(elem)
	}
	return elem
}

func stepFor(t *shape.Type) step {
	switch {
	case t.Time && t.Class == shape.Fixed:
		return asTime
	case t.Class != shape.Plain, t.Equal != nil:
		return giveUp
	case shape.IsBytes(t.Go):
		return asBytes
	}
	switch t.Kind {
	case reflect.Struct:
		return byFields
	case reflect.Array, reflect.Slice:
		return byElements
	case reflect.Pointer:
		return byPointer
	case reflect.Interface:
		return byContent
	case reflect.Map:
		// Other keys may hold a NaN, whose entry cannot be looked up.
		if key := scalarStep(t.Go.Key().Kind()); key != giveUp && key != asFloat {
			return byEntries
		}
	}
	return scalarStep(t.Kind)
}

func scalarStep(k reflect.Kind) step {
	switch {
	case k == reflect.Bool:
		return asBool
	case k >= reflect.Int && k <= reflect.Int64:
		return asInt
	case k >= reflect.Uint && k <= reflect.Uintptr:
		return asUint
	case k == reflect.Float32, k == reflect.Float64:
		return asFloat
	case k == reflect.String:
		return asString
	}
	return giveUp
}
