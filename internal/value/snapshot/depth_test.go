package snapshot

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
)

// Work is put off at one depth, so each kind of holder is tried at every depth around it.
func TestACopySharesNothingAtAnyDepth(t *testing.T) {
	type box struct{ A, B any }
	holders := []func(a, b any) any{
		func(a, b any) any { return box{a, b} },
		func(a, b any) any { return &box{a, b} },
		func(a, b any) any { return []any{a, b} },
		func(a, b any) any { return [2]any{a, b} },
		func(a, b any) any { return map[int]any{0: a, 1: b} },
		func(a, b any) any { return map[string]box{"a": {A: a}, "b": {B: b}} },
	}
	for depth := range 2*deepest + 3 {
		for outer := range holders {
			for inner := range holders {
				build := func() (v any) {
					for level := range depth {
						v = holders[[]int{outer, inner}[level%2]](v, holders[inner]([]int{level}, map[string]string{"k": "v"}))
					}
					return v
				}
				original := build()
				copied := new(Budget).Copy(original)
				scribble(reflect.ValueOf(original))
				require.True(t, reflect.DeepEqual(build(), copied), "holders %d and %d, %d deep", outer, inner, depth)
			}
		}
	}
}

func TestAliasesAreKeptAmongManyReferences(t *testing.T) {
	items := make([]*st.Item, 40)
	for i := range 20 {
		items[i] = &st.Item{N: i}
		items[20+i] = items[i]
	}
	copied := copyOf(items)
	for i := range 20 {
		assert.Same(t, copied[i], copied[20+i])
		assert.NotSame(t, items[i], copied[i])
	}
}

func TestACopyAllocatesLittleBeyondItself(t *testing.T) {
	var b Budget
	order := &st.Order{ID: "7", Items: []st.Item{{SKU: "a"}, {SKU: "b"}}, Tags: map[string]string{"k": "v"}}
	// One for the order, and two each for the slice and the map.
	assert.LessOrEqual(t, testing.AllocsPerRun(10, func() { b.Copy(order) }), 5.0)
}
