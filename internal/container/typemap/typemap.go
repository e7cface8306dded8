// Package typemap is a map from types that keeps its order, so that a container's messages do too.
package typemap

import "reflect"

// A Map keeps its keys in the order added. Most tests have few types, and searching those is faster than
// hashing. The zero Map is empty.
type Map[V any] struct {
	Keys   []reflect.Type
	Values []V
	index  map[reflect.Type]int // from 1; nil while there are few
}

func (m *Map[V]) find(t reflect.Type) int {
	if m.index != nil {
		return m.index[t] - 1
	}
	// The type that is wanted is most often the one just added.
	i := len(m.Keys) - 1
	for i >= 0 && m.Keys[i] != t {
		i--
	}
	return i
}

// Get returns the value for t, or the zero value.
func (m *Map[V]) Get(t reflect.Type) (value V) {
	if i := m.find(t); i >= 0 {
		return m.Values[i]
	}
	return value
}

// Add is for a type that is not there.
func (m *Map[V]) Add(t reflect.Type, value V) {
	const few = 16
	m.Keys, m.Values = append(m.Keys, t), append(m.Values, value)
	if m.index == nil && len(m.Keys) > few {
		m.index = map[reflect.Type]int{}
	}
	for m.index != nil && len(m.index) < len(m.Keys) {
		n := len(m.index)
		m.index[m.Keys[n]] = n + 1
	}
}

// Append adds value to the list for t.
func Append[V any](m *Map[[]V], t reflect.Type, value V) {
	if i := m.find(t); i >= 0 {
		m.Values[i] = append(m.Values[i], value)
	} else {
		m.Add(t, []V{value})
	}
}
