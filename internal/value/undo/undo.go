// Package undo puts plain data back as it was, in place, so that an act can be repeated on values that it changes.
package undo

import (
	"reflect"
	"sync"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// A Log holds what some variables were. The zero Log is ready, and it is safe for use from any goroutine.
type Log struct {
	mu    sync.Mutex
	seen  map[shape.Ref]bool
	cells []cell
}

// A cell is a variable, a slice's elements or a map's entries, with a shallow copy of them.
type cell struct {
	target, old reflect.Value
	contents    bool
}

// Save notes all the plain data that v refers to, unless it is noted already.
func (l *Log) Save(v any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.seen == nil {
		l.seen = map[shape.Ref]bool{}
	}
	// The work waits in a list, so that a long chain costs no call frames.
	for todo := []reflect.Value{reflect.ValueOf(v)}; len(todo) > 0; {
		within := l.visit(todo[len(todo)-1])
		todo = append(todo[:len(todo)-1], within...)
	}
}

// visit notes what v refers to directly, and returns the values within.
func (l *Log) visit(v reflect.Value) (within []reflect.Value) {
	if v = shape.Held(v); shape.IsNil(v) {
		return nil
	}
	t := shape.Of(v.Type())
	if !t.Data() || t.Class == shape.Fixed {
		return nil
	}
	switch t.Kind {
	case reflect.Pointer, reflect.Slice, reflect.Map:
		if l.seen[t.Ref(v)] {
			return nil
		}
		l.seen[t.Ref(v)] = true
	}
	switch t.Kind {
	case reflect.Pointer:
		l.variable(v.Elem())
		return []reflect.Value{v.Elem()}
	case reflect.Struct:
		v = shape.Addressable(v)
		for _, f := range t.Fields {
			if !f.State && !f.Hidden && !f.Shared {
				within = append(within, shape.FieldOf(v, f.Index))
			}
		}
	case reflect.Map:
		l.cells = append(l.cells, newCell(v, true))
		for it := v.MapRange(); it.Next(); {
			within = append(within, it.Value())
		}
	case reflect.Slice, reflect.Array:
		if t.Kind == reflect.Slice {
			l.cells = append(l.cells, newCell(v, true))
		}
		for i := 0; i < v.Len() && t.Elem().Kind > reflect.Complex128; i++ {
			within = append(within, v.Index(i))
		}
	}
	return within
}

// variable notes a struct by its fields, so that those which belong to a library are left alone.
func (l *Log) variable(v reflect.Value) {
	t := shape.Of(v.Type())
	if t.Kind != reflect.Struct || t.Class == shape.Fixed || !t.Data() {
		l.cells = append(l.cells, newCell(v, false))
		return
	}
	for _, f := range t.Fields {
		if !f.State {
			l.variable(shape.FieldOf(v, f.Index))
		}
	}
}

func newCell(v reflect.Value, contents bool) cell {
	c := cell{target: v, old: reflect.New(v.Type()).Elem(), contents: contents}
	if !contents {
		c.old.Set(v)
		return c
	}
	// v may be a variable, which could come to refer to something else.
	c.target = reflect.ValueOf(v.Interface())
	if v.Kind() == reflect.Slice {
		c.old = reflect.AppendSlice(c.old, v)
		return c
	}
	c.old = reflect.MakeMap(v.Type())
	copyEntries(c.old, v)
	return c
}

func copyEntries(to, from reflect.Value) {
	for it := from.MapRange(); it.Next(); {
		to.SetMapIndex(it.Key(), it.Value())
	}
}

// Now returns a log of the same variables, as they are now.
func (l *Log) Now() *Log {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := new(Log)
	for _, c := range l.cells {
		now.cells = append(now.cells, newCell(c.target, c.contents))
	}
	return now
}

// Restore writes only to what has changed, since other tests may be reading the rest.
func (l *Log) Restore() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, c := range l.cells {
		switch {
		case !c.contents:
			if !same(c.target, c.old) {
				c.target.Set(c.old)
			}
		case c.target.Kind() == reflect.Slice:
			if !sameElements(c.target, c.old) {
				reflect.Copy(c.target, c.old)
			}
		case !sameEntries(c.target, c.old):
			c.target.Clear()
			copyEntries(c.target, c.old)
		}
	}
}

// same compares without following a reference.
func same(a, b reflect.Value) bool {
	if a, b = shape.Held(a), shape.Held(b); !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return a.IsValid() == b.IsValid() && !a.IsValid()
	}
	switch a.Kind() {
	case reflect.Struct:
		a, b = shape.Addressable(a), shape.Addressable(b)
		for i := range a.NumField() {
			if !same(shape.FieldOf(a, i), shape.FieldOf(b, i)) {
				return false
			}
		}
		return true
	case reflect.Array:
		return sameElements(a, b)
	case reflect.Slice:
		return a.Pointer() == b.Pointer() && a.Len() == b.Len()
	case reflect.Map:
		return a.Pointer() == b.Pointer()
	case reflect.Func:
		return shape.Closure(a) == shape.Closure(b)
	case reflect.Float32, reflect.Float64, reflect.Complex64, reflect.Complex128:
		return a.Equal(b) || !a.Equal(a) && !b.Equal(b) //nolint:gocritic // NaN differs from itself
	}
	return a.Equal(b)
}

func sameElements(a, b reflect.Value) bool {
	if shape.IsBytes(a.Type()) {
		return string(a.Bytes()) == string(b.Bytes())
	}
	for i := range a.Len() {
		if !same(a.Index(i), b.Index(i)) {
			return false
		}
	}
	return true
}

func sameEntries(a, b reflect.Value) bool {
	for it := a.MapRange(); it.Next(); {
		if other := b.MapIndex(it.Key()); !other.IsValid() || !same(it.Value(), other) {
			return false
		}
	}
	return a.Len() == b.Len()
}
