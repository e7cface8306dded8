package lazy

import (
	"sync"
	"sync/atomic"
)

// A Map is a [sync.Map] that is made when it is first needed. The zero Map is empty.
//
// A sync.Map is some hundred generic funcs, which are compiled, and read by the linker, once more for each package
// that can reach the type. So no field or method here names it, and no method that leads to it is inlined.
type Map struct{ made atomic.Value }

func inner(m *Map) *sync.Map {
	if m.made.Load() == nil {
		m.made.CompareAndSwap(nil, new(sync.Map))
	}
	return m.made.Load().(*sync.Map)
}

// Load is [sync.Map.Load].
//
//go:noinline
func (m *Map) Load(key any) (value any, ok bool) {
	if made, ok := m.made.Load().(*sync.Map); ok {
		return made.Load(key)
	}
	return nil, false
}

// Store is [sync.Map.Store].
func (m *Map) Store(key, value any) { m.Swap(key, value) }

// Swap is [sync.Map.Swap].
//
//go:noinline
func (m *Map) Swap(key, value any) (previous any, loaded bool) { return inner(m).Swap(key, value) }

// LoadOrStore is [sync.Map.LoadOrStore].
//
//go:noinline
func (m *Map) LoadOrStore(key, value any) (actual any, loaded bool) {
	return inner(m).LoadOrStore(key, value)
}

// Delete is [sync.Map.Delete].
//
//go:noinline
func (m *Map) Delete(key any) { inner(m).Delete(key) }

// Range is [sync.Map.Range].
//
//go:noinline
func (m *Map) Range(f func(key, value any) bool) { inner(m).Range(f) }
