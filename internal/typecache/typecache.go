// Package typecache keeps what is worked out once for each type.
package typecache

import (
	"reflect"
	"sync"
	"sync/atomic"
)

// A Cache is safe for use from any goroutine, and forgets nothing. The zero Cache is empty.
type Cache[V any] struct {
	all sync.Map // reflect.Type → *entry[V]
	// recent goes by the type's address. A look there costs a fifth of one in the map, which hashes an interface.
	recent [256]atomic.Pointer[entry[V]]
}

type entry[V any] struct {
	key   reflect.Type
	value V
}

// Get returns the value for t, and calls describe if there is none yet. describe may use the cache. Goroutines that
// race may each call it, but all get one value.
func (c *Cache[V]) Get(t reflect.Type, describe func(reflect.Type) V) V {
	const smallestType = 32 // in bytes
	place := &c.recent[0]
	if v := reflect.ValueOf(t); v.Kind() == reflect.Pointer {
		place = &c.recent[v.Pointer()/smallestType%uintptr(len(c.recent))]
	}
	if e := place.Load(); e != nil && e.key == t {
		return e.value
	}
	known, ok := c.all.Load(t)
	if !ok {
		known, _ = c.all.LoadOrStore(t, &entry[V]{t, describe(t)})
	}
	e := known.(*entry[V])
	place.Store(e)
	return e.value
}
