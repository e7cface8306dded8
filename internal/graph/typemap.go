package graph

import (
	"iter"
	"reflect"
)

// A typeMap keeps its keys in the order added. Most tests have few types, and searching those is faster than
// hashing. The zero typeMap is empty.
type typeMap[V any] struct {
	keys   []reflect.Type
	values []V
	index  map[reflect.Type]int // nil while there are few
}

func (m *typeMap[V]) find(t reflect.Type) int {
	if m.index != nil {
		return m.index[t] - 1
	}
	for i, key := range m.keys {
		if key == t {
			return i
		}
	}
	return -1
}

func (m *typeMap[V]) get(t reflect.Type) (value V) {
	if i := m.find(t); i >= 0 {
		return m.values[i]
	}
	return value
}

// add is for a type that is not there.
func (m *typeMap[V]) add(t reflect.Type, value V) {
	const few = 16
	m.keys, m.values = append(m.keys, t), append(m.values, value)
	if m.index == nil && len(m.keys) > few {
		m.index = map[reflect.Type]int{}
	}
	for m.index != nil && len(m.index) < len(m.keys) {
		n := len(m.index)
		m.index[m.keys[n]] = n + 1
	}
}

func (m *typeMap[V]) all() iter.Seq2[reflect.Type, V] {
	return func(yield func(reflect.Type, V) bool) {
		for i, t := range m.keys {
			if !yield(t, m.values[i]) {
				return
			}
		}
	}
}

func appendTo[V any](m *typeMap[[]V], t reflect.Type, value V) {
	if i := m.find(t); i >= 0 {
		m.values[i] = append(m.values[i], value)
	} else {
		m.add(t, []V{value})
	}
}
