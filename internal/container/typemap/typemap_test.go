package typemap_test

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/container/typemap"
)

// The map grows past the size at which it takes an index, and past the number of its marks.
func TestEachTypeKeepsItsPlaceAndItsValue(t *testing.T) {
	types := []reflect.Type{nil}
	for n := range 100 {
		types = append(types, reflect.ArrayOf(n, reflect.TypeFor[int]()))
	}
	var m typemap.Map[[]int]
	for added, next := range types {
		for i, typ := range types {
			if i < added {
				require.Equal(t, []int{i}, m.Get(typ))
				require.Same(t, m.Find(typ), m.At(typ))
				require.Equal(t, typ, m.Entries[i].Key)
			} else {
				require.Nil(t, m.Find(typ))
			}
		}
		require.Len(t, m.Entries, added)
		typemap.Append(&m, next, added)
	}
	typemap.Append(&m, nil, 7)
	require.Equal(t, []int{0, 7}, m.Get(nil))
}
