package typecache_test

import (
	"reflect"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/typecache"
)

// There are more types than places for recent ones, so some share a place.
func TestEachTypeHasOneValue(t *testing.T) {
	var cache typecache.Cache[*int]
	length := func(t reflect.Type) *int { return backport.New(t.Len()) }
	var got [4][1000]*int
	var wg sync.WaitGroup
	for g := range got {
		backport.Go(&wg, func() {
			for n := range got[g] {
				got[g][n] = cache.Get(reflect.ArrayOf(n, reflect.TypeFor[int]()), length)
			}
		})
	}
	wg.Wait()
	for n, first := range got[0] {
		assert.Equal(t, n, *first)
		assert.Same(t, first, cache.Get(reflect.ArrayOf(n, reflect.TypeFor[int]()), nil))
		for g := range got {
			assert.Same(t, first, got[g][n])
		}
	}
}
