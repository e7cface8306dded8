package planned

import (
	"bytes"
	"maps"
	"math"
	"reflect"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// The walk recurses and keeps no note of where it has been. These bounds make it give up on a cycle, and on
// a value with many paths to the same parts.
const (
	deepest   = 32
	mostSteps = 1 << 16
	// bytesInStep is how much text takes about as long to compare as one value does.
	bytesInStep = 256
)

// Equal reports whether two values are equal, as package match has it. If sure is false it gave up, and equal
// means nothing. It gives up on values of two types, and never runs the user's code.
func (c *Comparer) Equal(want, got any) (equal, sure bool) {
	w := walk{Comparer: c, left: mostSteps}
	v := w.content(reflect.ValueOf(want), reflect.ValueOf(got), 0)
	return v == same, v != unsure
}

type verdict uint8

const (
	same verdict = iota
	different
	unsure
)

func sameIf(equal bool) verdict {
	if equal {
		return same
	}
	return different
}

// A walk is one comparison. It ends at the first part that is not the same.
type walk struct {
	*Comparer
	left int // steps
}

// spend reports whether the walk may take so many more steps.
func (w *walk) spend(steps int) bool {
	w.left -= steps
	return w.left >= 0
}

// content compares what two interfaces hold.
func (w *walk) content(a, b reflect.Value, depth int) verdict {
	switch {
	case !a.IsValid() && !b.IsValid():
		return same
	case !a.IsValid() || !b.IsValid() || a.Type() != b.Type():
		return unsure // errors, mocks and a log's numbers may be equal across types
	}
	return w.compare(w.planOf(a.Type()), a, b, depth)
}

func (w *walk) compare(p *plan, a, b reflect.Value, depth int) verdict {
	if !w.spend(1) || depth > deepest {
		return unsure
	}
	switch p.step {
	case asBool:
		return sameIf(a.Bool() == b.Bool())
	case asInt:
		return sameIf(a.Int() == b.Int())
	case asUint:
		return sameIf(a.Uint() == b.Uint())
	case asFloat:
		x, y := a.Float(), b.Float()
		return sameIf(x == y || math.IsNaN(x) && math.IsNaN(y))
	case asString:
		return w.texts(a.String(), b.String())
	case asTime:
		return sameIf(shape.TimeOf(a).Equal(shape.TimeOf(b)))
	case asBytes:
		if !w.spend(a.Len() / bytesInStep) {
			return unsure
		}
		return sameIf(a.IsNil() == b.IsNil() && bytes.Equal(a.Bytes(), b.Bytes()))
	case byFields:
		return w.fields(p, a, b, depth)
	case byContent:
		return w.content(a.Elem(), b.Elem(), depth+1)
	case byElements, byPointer, byEntries:
		return w.parts(p, a, b, depth+1)
	}
	return identity(p, a, b)
}

func (w *walk) texts(x, y string) verdict {
	if !w.spend(len(x) / bytesInStep) {
		return unsure
	}
	return sameIf(x == y)
}

// identity answers for a type that is not understood, where no rule could tell the two values apart: they
// are one pointer, both nil, or of no size. Only an Equal method could, and it is not asked of two nil pointers.
func identity(p *plan, a, b reflect.Value) verdict {
	switch {
	case p.Kind == reflect.Pointer && a.Pointer() == b.Pointer() && (p.Equal == nil || a.IsNil()):
		return same
	case p.Equal == nil && (p.Size == 0 || shape.IsNil(a) && shape.IsNil(b)):
		return same
	}
	return unsure
}

func (w *walk) fields(p *plan, a, b reflect.Value, depth int) verdict {
	if p.private {
		a, b = shape.Addressable(a), shape.Addressable(b)
	}
	w.left -= len(p.fields)
	for i := range p.fields {
		f := &p.fields[i]
		var v verdict
		// The commonest fields are compared in place, since a call costs more than they do.
		switch {
		case f.step == asInt:
			v = sameIf(a.Field(f.index).Int() == b.Field(f.index).Int())
		case f.step == asString:
			v = w.texts(a.Field(f.index).String(), b.Field(f.index).String())
		case f.private:
			v = w.compare(f.plan, shape.FieldOf(a, f.index), shape.FieldOf(b, f.index), depth)
		default:
			v = w.compare(f.plan, a.Field(f.index), b.Field(f.index), depth)
		}
		if v != same {
			return v
		}
	}
	return same
}

// parts compares two arrays, slices, pointers or maps.
func (w *walk) parts(p *plan, a, b reflect.Value, depth int) verdict {
	if p.Kind != reflect.Array && (a.IsNil() || b.IsNil()) {
		return sameIf(a.IsNil() == b.IsNil())
	}
	switch {
	case p.step != byPointer && a.Len() != b.Len():
		return different
	case p.Kind != reflect.Array && a.Pointer() == b.Pointer():
		return same // and it is not read, since it may be in use
	case p.step == byPointer:
		return w.compare(w.elemOf(p), a.Elem(), b.Elem(), depth)
	case p.step == byEntries:
		return w.entries(p, a, b, depth)
	}
	elem := w.elemOf(p)
	for i := range a.Len() {
		if v := w.compare(elem, a.Index(i), b.Index(i), depth); v != same {
			return v
		}
	}
	return same
}

// entries compares two maps of one length.
func (w *walk) entries(p *plan, a, b reflect.Value, depth int) verdict {
	// reflect allocates for each entry that it looks up, so the commonest map goes without it.
	if texts, ok := a.Interface().(map[string]string); ok {
		if !w.spend(len(texts)) {
			return unsure
		}
		return sameIf(maps.Equal(texts, b.Interface().(map[string]string)))
	}
	elem := w.elemOf(p)
	key, value := reflect.New(p.Go.Key()).Elem(), reflect.New(elem.Go).Elem()
	for it := a.MapRange(); it.Next(); {
		key.SetIterKey(it)
		value.SetIterValue(it)
		other := b.MapIndex(key)
		if !other.IsValid() {
			return different
		}
		if v := w.compare(elem, value, other, depth); v != same {
			return v
		}
	}
	return same
}
