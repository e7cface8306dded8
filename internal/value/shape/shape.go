// Package shape tells plain data from the things that must not be looked into. Copying, comparing and
// printing all go by it, so that they stop at the same places.
package shape

import (
	"fmt"
	"reflect"
	"strings"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/typecache"
)

// A Class says how the values of a type are treated.
type Class uint8

// The classes. Only Plain and Proto values are ever copied.
const (
	Plain   Class = iota
	Proto         // the struct of a protobuf message: data, less its internal state
	Fixed         // immutable, with pointers inside that must stay as they are: a time.Time
	Error         // compared by errors.Is
	Mock          // this and the later classes go by identity
	Context       // implements context.Context
	Lock          // holds a lock or an atomic, or points at a struct that does
	Live          // a stream, a service or a handle: it may be in use, or its address is its meaning
)

// Opaque reports whether values of the class go by identity, and are never walked.
func (c Class) Opaque() bool { return c >= Mock }

// A Type is what is known of one Go type. There is a single Type for each.
type Type struct {
	Go    reflect.Type
	Kind  reflect.Kind
	Class Class
	Size  int64
	// Fields are a struct's fields, less the blank ones.
	Fields []Field
	// Copied are the fields that a copy has work to do on, once the struct has been assigned: those with a
	// reference to follow, a string to count or a state to clear.
	Copied []Field
	// Flat is set if assigning a value copies all that is to be copied.
	Flat bool
	// Strings is set if a value has strings in it, not counting those behind a reference.
	Strings bool
	// Time is set for time.Time, and the types that are declared as one.
	Time bool
	// Stringer is set if the type has fmt.Stringer's method.
	Stringer bool
	// Ring is set for a struct with a pointer to its own type, which may point at the struct itself.
	Ring bool
	// HoldsRing is set for a struct with a field whose type has Ring set.
	HoldsRing bool
	// Equal is the type's own test of equality, or nil.
	Equal func(a, b reflect.Value) bool

	elem atomic.Pointer[Type]
}

// A Field is one field of a struct.
type Field struct {
	Name     string
	Index    int
	Type     *Type
	Embedded bool
	// State marks a message's internal state, which is never read.
	State bool
	// Hidden marks a field that a copy needs, but that is no part of the value's meaning.
	Hidden bool
	// Shared marks a field whose referent is not the struct's own, and so is not copied.
	Shared bool
	// Optional marks a message's bytes field in which nil and empty differ.
	Optional bool
}

var (
	types        typecache.Cache[*Type]
	stringerType = reflect.TypeFor[fmt.Stringer]()
)

// Of returns what is known of t.
func Of(t reflect.Type) *Type { return types.Get(t, describe) }

// Elem returns the type of a pointer's, slice's, array's or map's elements.
func (t *Type) Elem() *Type {
	elem := t.elem.Load()
	if elem == nil {
		elem = Of(t.Go.Elem())
		t.elem.Store(elem)
	}
	return elem
}

// Data reports whether values of the type are walked to be copied.
func (t *Type) Data() bool { return t.Class <= Proto }

// describe follows no reference, so it ends on a recursive type.
func describe(t reflect.Type) *Type {
	d := &Type{Go: t, Kind: t.Kind(), Class: classify(t), Size: int64(t.Size()), Flat: true, Time: isTime(t)}
	if d.Kind != reflect.Interface && d.Class != Mock {
		d.Stringer = t.Implements(stringerType)
		d.Equal = equalMethod(t, d.Class)
	}
	switch d.Kind {
	case reflect.String:
		d.Strings = true
	case reflect.Pointer:
		d.Flat = t.Elem().Size() == 0
	case reflect.Slice, reflect.Map:
		d.Flat = false
	case reflect.Interface:
		d.Flat = t.Implements(errorType) || t.Implements(contextType)
	case reflect.Array:
		d.Flat, d.Strings = d.Elem().Flat, d.Elem().Strings
	case reflect.Struct:
		d.describeFields()
	}
	if !d.Data() {
		d.Flat, d.Strings = true, false
	}
	return d
}

func (t *Type) describeFields() {
	for i := range t.Go.NumField() {
		from := t.Go.Field(i)
		if from.Name == "_" {
			continue
		}
		f := Field{Name: from.Name, Index: i, Type: Of(from.Type), Embedded: from.Anonymous, Shared: shared(from)}
		if t.Class == Proto {
			f.Name = strings.TrimPrefix(f.Name, hiddenPrefix)
			f.State = protoState[from.Name]
			f.Hidden = f.State || from.Name == lazyField
			f.Optional = optionalBytes(from)
		}
		t.Fields = append(t.Fields, f)
		if f.State || !f.Shared && (!f.Type.Flat || f.Type.Strings) {
			t.Copied = append(t.Copied, f)
		}
		t.HoldsRing = t.HoldsRing || f.Type.Ring
		t.Flat = t.Flat && !f.State && (f.Type.Flat || f.Shared)
		t.Strings = t.Strings || f.Type.Strings
		t.Ring = t.Ring || from.Type.Kind() == reflect.Pointer && from.Type.Elem() == t.Go
	}
}

// equalMethod finds a method that go-cmp would use. It also takes one with a pointer receiver for a
// value that is held directly.
func equalMethod(t reflect.Type, class Class) func(a, b reflect.Value) bool {
	if t.Kind() == reflect.Pointer && !class.Opaque() {
		// A method with a value receiver expects a value, even if it takes an interface.
		if _, ok := t.Elem().MethodByName("Equal"); ok {
			return nil
		}
	}
	for _, receiver := range []reflect.Type{t, reflect.PointerTo(t)} {
		m, ok := receiver.MethodByName("Equal")
		if !ok || m.Type.NumIn() != 2 || m.Type.IsVariadic() || m.Type.NumOut() != 1 || m.Type.Out(0).Kind() != reflect.Bool {
			continue
		}
		for _, param := range []reflect.Type{receiver, t} {
			if param.AssignableTo(m.Type.In(1)) {
				return func(a, b reflect.Value) bool {
					return m.Func.Call([]reflect.Value{as(receiver, a), as(param, b)})[0].Bool()
				}
			}
		}
	}
	return nil
}

// as returns v, or its address if t is the pointer type.
func as(t reflect.Type, v reflect.Value) reflect.Value {
	if v.Type() == t {
		return v
	}
	return Addressable(v).Addr()
}
