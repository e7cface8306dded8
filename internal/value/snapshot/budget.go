// Package snapshot copies plain data, so that a later change to a value does not rewrite the record of
// it. Package shape says what is plain data.
package snapshot

import (
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/mockrig/mockrig/internal/value/shape"
)

const (
	copyLimit = 256 << 20
	keepLimit = 320 << 20
	// maxCharge is the most that one value counts towards keepLimit: a few huge values are no runaway.
	maxCharge = 32 << 20
	// large is the size from which something that needs no copy is still counted. A million smaller
	// ones stay under keepLimit.
	large = 256
	// entryCost is roughly what a map spends on an entry, beyond its key and value.
	entryCost = 32
)

// A Budget is the memory that one container may spend on what it records. The zero Budget is ready,
// and it is safe for use from any goroutine.
type Budget struct {
	copied    atomic.Int64
	spent     atomic.Bool
	overdrawn atomic.Bool
	sources   [8]source

	mu   sync.Mutex
	kept int64
	// blocks has the size of each block that is kept by reference, under the addresses of its first and
	// last bytes, so that a slice of one that is already counted is not counted again.
	blocks map[uintptr]int64
}

// Spent reports whether something was kept by reference because its copy would have passed 256 MiB.
func (b *Budget) Spent() bool { return b.spent.Load() }

// Overdrawn reports whether what is kept by reference has passed a further 320 MiB.
func (b *Budget) Overdrawn() bool { return b.overdrawn.Load() }

// Copy returns v as it is now, with the same dynamic type. What needs no copy is returned as it is.
// Map keys are never copied, since a pointer key is an identity.
func (b *Budget) Copy(v any) any {
	copied, _ := b.take(v)
	return copied
}

// A cost is what one value took from a budget.
type cost struct{ copied, kept int64 }

func (b *Budget) take(v any) (any, cost) {
	switch s := v.(type) {
	case nil, bool, int, int32, int64, uint, uint32, uint64, float64:
		return v, cost{}
	case string:
		if len(s) < large {
			return v, cost{}
		}
	}
	value := reflect.ValueOf(v)
	t := shape.Of(value.Type())
	if !t.Data() {
		return v, cost{}
	}
	c := copier{budget: b}
	if !c.settled(value, t, 0) {
		v = c.copyAll(value, t)
	} else if t.Size >= large {
		c.keep(nil, t.Size)
	}
	return v, cost{c.reserved, c.charged}
}

// reserve takes size bytes for a copy, if there are that many left.
func (b *Budget) reserve(size int64) bool {
	for {
		used := b.copied.Load()
		if used+size > copyLimit {
			b.spent.Store(true)
			return false
		}
		if b.copied.CompareAndSwap(used, used+size) {
			return true
		}
	}
}

// keep counts a block that stays alive by reference, and reports whether it is new. A block with no
// address is always new.
func (c *copier) keep(at unsafe.Pointer, size int64) bool {
	b := c.budget
	if size == 0 || c.charged >= maxCharge || b.Overdrawn() {
		return false
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if at != nil {
		first, last := uintptr(at), uintptr(at)+uintptr(size)-1
		counted := max(b.blocks[first], b.blocks[last])
		if counted >= size {
			return false
		}
		if b.blocks == nil {
			b.blocks = map[uintptr]int64{}
		}
		b.blocks[first], b.blocks[last] = size, size
		size += 2*entryCost - counted
	}
	size = min(size, maxCharge-c.charged)
	c.charged += size
	if b.kept += size; b.kept > keepLimit {
		b.overdrawn.Store(true)
		b.blocks = nil
	}
	return true
}

func (c *copier) keepString(s string) {
	if len(s) >= large {
		c.keep(unsafe.Pointer(unsafe.StringData(s)), int64(len(s)))
	} else {
		c.small += int64(len(s))
	}
}

func sizeOf(t *shape.Type, n int) int64 { return t.Size * int64(n) }

// blockSize returns the size of what the pointer, slice or map v refers to directly.
func blockSize(v reflect.Value, t *shape.Type) int64 {
	switch t.Kind {
	case reflect.Slice:
		return sizeOf(t.Elem(), v.Len())
	case reflect.Map:
		const smallest = 8 // a map makes room for this many at once
		return (int64(t.Go.Key().Size()) + t.Elem().Size + entryCost) * int64(max(v.Len(), smallest))
	default:
		return t.Elem().Size
	}
}

// settled reports whether v needs no copy, and counts its strings. It allocates nothing.
func (c *copier) settled(v reflect.Value, t *shape.Type, depth int) bool {
	const mostBoxes = 8
	if t.Flat && !t.Strings {
		return true
	}
	switch t.Kind {
	case reflect.String:
		c.keepString(v.String())
	case reflect.Struct:
		for i := range t.Copied {
			if f := &t.Copied[i]; f.State || !c.settled(v.Field(f.Index), f.Type, depth) {
				return false
			}
		}
	case reflect.Array:
		for i := range v.Len() {
			if !c.settled(v.Index(i), t.Elem(), depth) {
				return false
			}
		}
	case reflect.Interface:
		if v.IsNil() {
			return true
		}
		held := shape.Of(v.Elem().Type())
		return depth < mostBoxes && (!held.Data() || held.Size < large) && c.settled(v.Elem(), held, depth+1)
	default:
		return v.IsNil()
	}
	return true
}

// measure counts all that v keeps alive, as far as it has not been counted before.
func (c *copier) measure(v reflect.Value) {
	small := c.small
	for todo := []reflect.Value{v}; len(todo) > 0 && c.charged < maxCharge; {
		v, todo = todo[len(todo)-1], todo[:len(todo)-1]
		t := shape.Of(v.Type())
		if c.settled(v, t, 0) {
			continue
		}
		switch t.Kind {
		case reflect.Interface:
			v = v.Elem()
			c.keep(nil, int64(v.Type().Size()))
			todo = append(todo, v)
		case reflect.Struct:
			for _, f := range t.Copied {
				if !f.State {
					todo = append(todo, v.Field(f.Index))
				}
			}
		case reflect.Array:
			todo = c.elements(todo, v, t)
		default:
			if c.keepBlock(v, t) {
				todo = c.elements(todo, v, t)
			}
		}
	}
	c.keep(nil, c.small-small)
	c.small = small
}

func (c *copier) keepBlock(v reflect.Value, t *shape.Type) bool {
	switch t.Kind {
	case reflect.Slice:
		return c.keep(v.UnsafePointer(), sizeOf(t.Elem(), v.Cap()))
	case reflect.Map:
		// A map's entries are not at its address.
		return c.keep(v.UnsafePointer(), 1) && c.keep(nil, blockSize(v, t))
	default:
		return c.keep(v.UnsafePointer(), blockSize(v, t))
	}
}

// elements appends what v has in it that may need counting.
func (c *copier) elements(todo []reflect.Value, v reflect.Value, t *shape.Type) []reflect.Value {
	switch elem := t.Elem(); {
	case t.Kind == reflect.Map:
		for it := v.MapRange(); it.Next(); {
			c.settled(it.Key(), shape.Of(t.Go.Key()), 0)
			todo = append(todo, it.Value())
		}
	case elem.Flat && !elem.Strings:
	case t.Kind == reflect.Pointer:
		todo = append(todo, v.Elem())
	default:
		for i := range v.Len() {
			todo = append(todo, v.Index(i))
		}
	}
	return todo
}
