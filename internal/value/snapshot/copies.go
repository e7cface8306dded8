package snapshot

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// copies has the copy of each reference met so far, so that aliases and cycles are kept. The first few are
// in an array, and most values never need the map.
type copies struct {
	n     int
	first [6]struct {
		ref    shape.Ref
		copied reflect.Value
	}
	rest map[shape.Ref]reflect.Value
}

func (c *copies) find(ref shape.Ref) (copied reflect.Value, ok bool) {
	for i := range c.n {
		if c.first[i].ref == ref {
			return c.first[i].copied, true
		}
	}
	if c.rest != nil {
		copied, ok = c.rest[ref]
	}
	return copied, ok
}

func (c *copies) add(ref shape.Ref, copied reflect.Value) {
	if c.n < len(c.first) {
		c.first[c.n].ref, c.first[c.n].copied = ref, copied
		c.n++
		return
	}
	if c.rest == nil {
		c.rest = map[shape.Ref]reflect.Value{}
	}
	c.rest[ref] = copied
}
