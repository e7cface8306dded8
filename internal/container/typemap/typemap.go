// Package typemap is a map from types that keeps its order, so that a container's messages do too.
package typemap

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/typecache"
)

// A Map keeps its keys in the order added. Most tests have few types, and searching those is faster than
// hashing. The zero Map is empty.
type Map[V any] struct {
	Entries []Entry[V]
	marks   uint64               // a bit for each key, which spares most searches for a type that is not there
	index   map[reflect.Type]int // from 1; nil while there are few
}

// An Entry is a type and its value.
type Entry[V any] struct {
	Key   reflect.Type
	Value V
}

func mark(t reflect.Type) uint64 { return 1 << (typecache.Hash(t) % 64) }

// Find returns the place of the value for t, or nil. The place is good until the next type is added.
func (m *Map[V]) Find(t reflect.Type) *V {
	switch last := len(m.Entries) - 1; {
	case last >= 0 && m.Entries[last].Key == t: // the type that is wanted is most often the one just added
		return &m.Entries[last].Value
	case last <= 0 || m.marks&mark(t) == 0:
		return nil
	}
	return m.search(t)
}

func (m *Map[V]) search(t reflect.Type) *V {
	if i := m.index[t]; i > 0 {
		return &m.Entries[i-1].Value
	}
	for i := 0; m.index == nil && i < len(m.Entries); i++ {
		if m.Entries[i].Key == t {
			return &m.Entries[i].Value
		}
	}
	return nil
}

// Get returns the value for t, or the zero value.
func (m *Map[V]) Get(t reflect.Type) (value V) {
	if m.marks != 0 {
		if place := m.Find(t); place != nil {
			value = *place
		}
	}
	return value
}

// At is [Map.Find], but adds t with the zero value if it is not there.
func (m *Map[V]) At(t reflect.Type) *V {
	const few = 16
	n := len(m.Entries)
	if n > 0 && m.Entries[n-1].Key == t {
		return &m.Entries[n-1].Value
	}
	bit := mark(t)
	if m.marks&bit != 0 {
		if place := m.search(t); place != nil {
			return place
		}
	}
	m.Entries, m.marks = append(m.Entries, Entry[V]{Key: t}), m.marks|bit
	if n == few {
		m.index = map[reflect.Type]int{}
	}
	for m.index != nil && len(m.index) <= n {
		next := len(m.index)
		m.index[m.Entries[next].Key] = next + 1
	}
	return &m.Entries[n].Value
}

// Append adds value to the list for t.
func Append[V any](m *Map[[]V], t reflect.Type, value V) {
	list := m.At(t)
	*list = append(*list, value)
}
