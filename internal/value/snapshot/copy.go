package snapshot

import (
	"maps"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// deepest is how many references and interfaces the copier follows by calling itself.
const deepest = 16

// A copier makes one copy. Each block is first copied shallowly, and then the references in it are replaced,
// by the plan in its [shape.Type]. Work that lies too deep waits on a stack, so that depth costs no call frames.
type copier struct {
	budget   *Budget
	reserved int64 // towards copyLimit
	charged  int64 // towards keepLimit
	small    int64 // bytes of short strings, which are counted as if they were copied

	depth int
	todo  []task
	made  copies
}

// A task is put off until the copier is less deep. It deepens v, or if into is valid, stores v there.
type task struct {
	v    reflect.Value
	t    *shape.Type
	into place
}

// A place has no address: it is an interface's content, or a map's under a key. What goes there is copied
// in, so its references must have been replaced first.
type place struct{ in, key reflect.Value }

func (p place) store(v reflect.Value) {
	if p.key.IsValid() {
		p.in.SetMapIndex(p.key, v)
	} else {
		p.in.Set(v)
	}
}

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
		if next.into.in.IsValid() {
			next.into.store(next.v)
		} else {
			c.deepen(next.v, next.t)
		}
	}
	if c.small > 0 && !c.reserve(c.small) {
		c.budget.copied.Store(copyLimit)
	}
	return copied.Interface()
}

func (c *copier) reserve(size int64) bool {
	c.reserved += size
	return c.budget.reserve(size)
}

func isReference(t *shape.Type) bool {
	return t.Kind == reflect.Pointer || t.Kind == reflect.Slice || t.Kind == reflect.Map
}

// descend deepens v, which lies one reference or interface further down: now, or later if that is too deep.
func (c *copier) descend(v reflect.Value, t *shape.Type) {
	if c.depth == deepest {
		c.todo = append(c.todo, task{v: v, t: t})
		return
	}
	c.depth++
	c.deepen(v, t)
	c.depth--
}

// descendInto is descend for a value that is then stored. It reports whether the store was put off, in which
// case v and the place's key are still in use.
func (c *copier) descendInto(into place, v reflect.Value, t *shape.Type) (putOff bool) {
	before := len(c.todo)
	if c.descend(v, t); len(c.todo) == before {
		into.store(v)
		return false
	}
	c.todo = slices.Insert(c.todo, before, task{v: v, into: into})
	return true
}

// deepen replaces the references in v, which is a shallow copy.
func (c *copier) deepen(v reflect.Value, t *shape.Type) {
	switch {
	case t.Flat:
		c.settled(v, t, 0)
	case t.Kind == reflect.Struct:
		for i := range t.Copied {
			switch f := &t.Copied[i]; {
			case f.State:
				shape.FieldOf(v, f.Index).SetZero()
			case f.Type.Flat:
				c.settled(v.Field(f.Index), f.Type, 0)
			default:
				c.deepen(shape.FieldOf(v, f.Index), f.Type)
			}
		}
	case t.Kind == reflect.Array:
		for i := range v.Len() {
			c.deepen(v.Index(i), t.Elem())
		}
	case v.IsNil():
	case t.Kind != reflect.Interface:
		v.Set(c.reference(v, t))
	case !c.settled(v, t, 0):
		held := v.Elem()
		if t = shape.Of(held.Type()); isReference(t) {
			v.Set(c.reference(held, t))
		} else if held = c.box(held, t); held.CanAddr() {
			c.descendInto(place{in: v}, held, t)
		}
	}
}

// box returns an addressable shallow copy of an interface's content, or v if there is no room.
func (c *copier) box(v reflect.Value, t *shape.Type) reflect.Value {
	if !c.reserve(t.Size) {
		c.keep(nil, t.Size)
		c.measure(v)
		return v
	}
	return shape.Addressable(v)
}

// reference returns the copy of a pointer, slice or map that is not nil. Its content may be finished later.
func (c *copier) reference(v reflect.Value, t *shape.Type) reflect.Value {
	ref := t.Ref(v)
	if copied, ok := c.made.find(ref); ok {
		return copied
	}
	if !c.reserve(blockSize(v, t)) {
		c.measure(v)
		return v
	}
	switch t.Kind {
	case reflect.Pointer:
		return c.pointer(v, t, ref)
	case reflect.Slice:
		return c.slice(v, t, ref)
	}
	return c.entries(v, t, ref)
}

func (c *copier) pointer(v reflect.Value, t *shape.Type, ref shape.Ref) reflect.Value {
	elem := t.Elem()
	copied := reflect.New(elem.Go)
	from, to := v.Elem(), copied.Elem()
	if elem.Class != shape.Proto {
		to.Set(from)
	}
	for i := 0; i < len(elem.Fields) && (elem.Class == shape.Proto || elem.HoldsRing); i++ {
		f := &elem.Fields[i]
		// A message's state changes whenever any goroutine marshals it, so it is not even read.
		if elem.Class == shape.Proto && !f.State {
			shape.FieldOf(to, f.Index).Set(shape.FieldOf(from, f.Index))
		}
		// A list's sentinel is a field that its nodes point back at.
		if f.Type.Ring {
			inner := shape.FieldOf(from, f.Index).Addr()
			c.made.add(shape.Of(inner.Type()).Ref(inner), shape.FieldOf(to, f.Index).Addr())
		}
	}
	if copied.Type() != t.Go {
		copied = copied.Convert(t.Go)
	}
	c.made.add(ref, copied)
	c.descend(to, elem)
	return copied
}

func (c *copier) slice(v reflect.Value, t *shape.Type, ref shape.Ref) reflect.Value {
	copied := reflect.MakeSlice(t.Go, ref.Len, ref.Len)
	reflect.Copy(copied, v)
	c.made.add(ref, copied)
	if elem := t.Elem(); !elem.Flat || elem.Strings {
		for i := range ref.Len {
			c.descend(copied.Index(i), elem)
		}
	}
	return copied
}

func (c *copier) entries(v reflect.Value, t *shape.Type, ref shape.Ref) reflect.Value {
	// reflect is slow to fill a map, so the commonest one goes without it.
	if texts, ok := v.Interface().(map[string]string); ok {
		for key, text := range texts {
			c.keepString(key)
			c.keepString(text)
		}
		copied := reflect.ValueOf(maps.Clone(texts))
		c.made.add(ref, copied)
		return copied
	}
	copied := reflect.MakeMapWithSize(t.Go, v.Len())
	c.made.add(ref, copied)
	keyType, elem := shape.Of(t.Go.Key()), t.Elem()
	var key, value reflect.Value
	inUse := true
	for it := v.MapRange(); it.Next(); {
		if inUse {
			key, value = reflect.New(keyType.Go).Elem(), reflect.New(elem.Go).Elem()
		}
		key.SetIterKey(it)
		value.SetIterValue(it)
		c.settled(key, keyType, 0)
		inUse = c.descendInto(place{copied, key}, value, elem)
	}
	return copied
}
