package shape

import (
	"reflect"
	"time"
	"unsafe"
)

// Addressable returns v, or a shallow copy of it if it has no address.
func Addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	held := reflect.New(v.Type()).Elem()
	held.Set(v)
	return held
}

// FieldOf returns the ith field of an addressable struct, free to be read and set even if it is
// unexported.
func FieldOf(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	if f.CanSet() {
		return f
	}
	return reflect.NewAt(f.Type(), unsafe.Pointer(f.UnsafeAddr())).Elem()
}

// Nilable reports whether nil is a value of the kind.
func Nilable(k reflect.Kind) bool {
	switch k {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Func, reflect.Chan, reflect.Interface, reflect.UnsafePointer:
		return true
	}
	return false
}

// IsNil reports whether v is nil, with a type or without.
func IsNil(v reflect.Value) bool { return !v.IsValid() || Nilable(v.Kind()) && v.IsNil() }

// Held returns what v holds if it is an interface, and otherwise v.
func Held(v reflect.Value) reflect.Value {
	if v.Kind() == reflect.Interface {
		return v.Elem()
	}
	return v
}

// IsBytes reports whether t is a slice of bytes, by whatever name.
func IsBytes(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[byte]()
}

// TimeOf returns the time in v, whose type has [Type.Time] set.
func TimeOf(v reflect.Value) time.Time {
	switch {
	case v.Type() != timeType:
		v = v.Convert(timeType)
	case v.CanAddr(): // Interface would move a copy to the heap
		return *v.Addr().Interface().(*time.Time)
	}
	return v.Interface().(time.Time)
}

// Closure returns the identity of the func v. Its code address would not do: all the closures made by
// one literal share that.
func Closure(v reflect.Value) unsafe.Pointer {
	return *(*unsafe.Pointer)(Addressable(v).Addr().UnsafePointer())
}

// A Ref is the identity of a pointer, map or slice, by which a walk knows that it has been there.
type Ref struct {
	At   unsafe.Pointer
	Len  int
	Type *Type
}

// Ref returns the identity of v, a pointer, map or slice of type t.
func (t *Type) Ref(v reflect.Value) Ref {
	ref := Ref{At: v.UnsafePointer(), Type: t}
	if t.Kind == reflect.Slice {
		ref.Len = v.Len()
	}
	return ref
}

// EmbedsMock reports whether some of v's methods may be those of a mock: it is one, or embeds one.
func EmbedsMock(v reflect.Value) bool { return embedsMock(v, 0) }

func embedsMock(v reflect.Value, depth int) bool {
	const deepest = 16 // a struct can embed a pointer to itself
	v = Held(v)
	if !v.IsValid() || depth > deepest {
		return false
	}
	if Of(v.Type()).Class == Mock {
		return true
	}
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
		return false
	}
	for _, f := range Of(v.Type()).Fields {
		if f.Embedded && embedsMock(v.Field(f.Index), depth+1) {
			return true
		}
	}
	return false
}
