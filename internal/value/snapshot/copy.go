package snapshot

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// A copier makes one copy. Each block is first copied shallowly, and then the references in it are
// replaced. The work waits on a stack of its own, so that depth costs no call frames.
type copier struct {
	budget  *Budget
	charged int64 // towards keepLimit
	small   int64 // bytes of short strings, which are counted as if they were copied

	todo []task
	// The first reference is kept out of the map, which most copies then never need.
	firstRef  shape.Ref
	firstCopy reflect.Value
	copies    map[shape.Ref]reflect.Value
}

type task struct {
	do    action
	v     reflect.Value
	t     *shape.Type
	next  int
	entry *entry
}

type action uint8

const (
	deepen   action = iota // replace the references in v
	elements               // deepen v's elements, from next on
	store                  // put the finished v where entry says
)

// An entry is a place that has no address: an interface's content, or a map's. What goes there must be
// finished first.
type entry struct{ into, key reflect.Value }

func (c *copier) copyAll(v reflect.Value, t *shape.Type) any {
	c.small = 0
	var copied reflect.Value
	if isReference(t) {
		copied = c.reference(v, t)
	} else if copied = c.box(v, t); copied.CanAddr() {
		c.deepen(copied, t)
	}
	for len(c.todo) > 0 {
		next := c.todo[len(c.todo)-1]
		c.todo = c.todo[:len(c.todo)-1]
		c.run(next)
	}
	if c.small > 0 && !c.budget.reserve(c.small) {
		c.budget.copied.Store(copyLimit)
	}
	return copied.Interface()
}

func isReference(t *shape.Type) bool {
	return t.Kind == reflect.Pointer || t.Kind == reflect.Slice || t.Kind == reflect.Map
}

func (c *copier) run(k task) {
	switch k.do {
	case deepen:
		c.deepen(k.v, k.t)
	case elements:
		if k.next+1 < k.v.Len() {
			c.todo = append(c.todo, task{do: elements, v: k.v, t: k.t, next: k.next + 1})
		}
		c.deepen(k.v.Index(k.next), k.t)
	case store:
		if k.entry.key.IsValid() {
			k.entry.into.SetMapIndex(k.entry.key, k.v)
		} else {
			k.entry.into.Set(k.v)
		}
	}
}

// later puts off a task on values of type t, unless there is nothing in them to copy or count.
func (c *copier) later(do action, v reflect.Value, t *shape.Type) {
	if (!t.Flat || t.Strings) && (do == deepen || v.Len() > 0) {
		c.todo = append(c.todo, task{do: do, v: v, t: t})
	}
}

// deepen replaces the references in v, which is a shallow copy.
func (c *copier) deepen(v reflect.Value, t *shape.Type) {
	switch {
	case t.Flat:
		c.settled(v, t, 0)
	case t.Kind == reflect.Struct:
		for i := range t.Fields {
			switch f := &t.Fields[i]; {
			case f.State:
				shape.FieldOf(v, f.Index).SetZero()
			case f.Type.Flat:
				c.settled(v.Field(f.Index), f.Type, 0)
			case !f.Shared:
				c.deepen(shape.FieldOf(v, f.Index), f.Type)
			}
		}
	case t.Kind == reflect.Array:
		c.later(elements, v, t.Elem())
	case c.settled(v, t, 0):
	case t.Kind == reflect.Interface:
		held := v.Elem()
		if t = shape.Of(held.Type()); isReference(t) {
			v.Set(c.reference(held, t))
		} else if held = c.box(held, t); held.CanAddr() {
			c.todo = append(c.todo, task{do: store, v: held, entry: &entry{into: v}})
			c.later(deepen, held, t)
		}
	default:
		v.Set(c.reference(v, t))
	}
}

// box returns an addressable shallow copy of an interface's content, or v if there is no room.
func (c *copier) box(v reflect.Value, t *shape.Type) reflect.Value {
	if size := sizeOf(t, 1); !c.budget.reserve(size) {
		c.keep(nil, size)
		c.measure(v)
		return v
	}
	return shape.Addressable(v)
}

// reference returns the copy of a pointer, slice or map that is not nil. Its content is finished later.
func (c *copier) reference(v reflect.Value, t *shape.Type) reflect.Value {
	ref := t.Ref(v)
	if ref == c.firstRef {
		return c.firstCopy
	}
	if copied, ok := c.copies[ref]; ok {
		return copied
	}
	if !c.budget.reserve(blockSize(v, t)) {
		c.measure(v)
		return v
	}
	var copied reflect.Value
	switch t.Kind {
	case reflect.Pointer:
		copied = c.pointer(v, t)
	case reflect.Slice:
		copied = reflect.MakeSlice(t.Go, v.Len(), v.Len())
		reflect.Copy(copied, v)
		c.later(elements, copied, t.Elem())
	default:
		copied = c.entries(v, t)
	}
	c.remember(ref, copied)
	return copied
}

func (c *copier) remember(ref shape.Ref, copied reflect.Value) {
	if c.firstRef.Type == nil {
		c.firstRef, c.firstCopy = ref, copied
		return
	}
	if c.copies == nil {
		c.copies = map[shape.Ref]reflect.Value{}
	}
	c.copies[ref] = copied
}

func (c *copier) pointer(v reflect.Value, t *shape.Type) reflect.Value {
	elem := t.Elem()
	copied := reflect.New(elem.Go)
	from, to := v.Elem(), copied.Elem()
	if elem.Class != shape.Proto {
		to.Set(from)
	}
	for i := range elem.Fields {
		f := &elem.Fields[i]
		// A message's state changes whenever any goroutine marshals it, so it is not even read.
		if elem.Class == shape.Proto && !f.State {
			shape.FieldOf(to, f.Index).Set(shape.FieldOf(from, f.Index))
		}
		// A list's sentinel is a field that its nodes point back at.
		if f.Type.Ring {
			inner := shape.FieldOf(from, f.Index).Addr()
			c.remember(shape.Of(inner.Type()).Ref(inner), shape.FieldOf(to, f.Index).Addr())
		}
	}
	c.later(deepen, to, elem)
	if copied.Type() != t.Go {
		return copied.Convert(t.Go)
	}
	return copied
}

func (c *copier) entries(v reflect.Value, t *shape.Type) reflect.Value {
	copied := reflect.MakeMapWithSize(t.Go, v.Len())
	keyType, elem := shape.Of(t.Go.Key()), t.Elem()
	key, value := reflect.New(keyType.Go).Elem(), reflect.New(elem.Go).Elem()
	for it := v.MapRange(); it.Next(); {
		key.SetIterKey(it)
		value.SetIterValue(it)
		c.settled(key, keyType, 0)
		if c.settled(value, elem, 0) {
			copied.SetMapIndex(key, value)
			continue
		}
		c.todo = append(c.todo, task{do: store, v: value, entry: &entry{into: copied, key: it.Key()}})
		c.later(deepen, value, elem)
		value = reflect.New(elem.Go).Elem()
	}
	return copied
}
