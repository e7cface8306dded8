// Package typecache keeps what is worked out once for each type.
package typecache

import (
	"reflect"
	"sync"
	"sync/atomic"
)

// A Cache is safe for use from any goroutine, and forgets nothing. The zero Cache is empty.
//
// It has no sync.Map, whose generic code is compiled, and read by the linker, once more for each package that
// uses one.
type Cache[V any] struct{ table table }

// Get returns the value for t, and calls describe if there is none yet. describe may use the cache. Goroutines that
// race may each call it, but all get one value.
func (c *Cache[V]) Get(t reflect.Type, describe func(reflect.Type) V) V {
	e := c.table.find(t)
	if e == nil {
		e = c.table.add(t, describe(t))
	}
	return e.value.(V)
}

type table struct {
	// recent needs no lock, and a look there costs a fifth of one in the map, which hashes an interface.
	recent [256]atomic.Pointer[entry]

	mu  sync.RWMutex
	all map[reflect.Type]*entry
}

type entry struct {
	key   reflect.Type
	value any
}

// Hash returns a number that is cheap to get, and that differs between most types.
func Hash(t reflect.Type) uint {
	const smallestType = 32 // in bytes
	if v := reflect.ValueOf(t); v.Kind() == reflect.Pointer {
		return uint(v.Pointer() / smallestType)
	}
	return 0
}

func (c *table) find(t reflect.Type) *entry {
	place := &c.recent[Hash(t)%uint(len(c.recent))]
	e := place.Load()
	if e != nil && e.key == t {
		return e
	}
	c.mu.RLock()
	e = c.all[t]
	c.mu.RUnlock()
	if e != nil {
		place.Store(e)
	}
	return e
}

//go:noinline
func (c *table) add(t reflect.Type, value any) *entry {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.all == nil {
		c.all = map[reflect.Type]*entry{}
	}
	if c.all[t] == nil {
		c.all[t] = &entry{t, value}
	}
	return c.all[t]
}
