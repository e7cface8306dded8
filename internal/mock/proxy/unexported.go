package proxy

import (
	"reflect"
	"unsafe"
)

// descriptor returns the address of t's type descriptor. Inlined, it lets the compiler fold a read of a
// known descriptor into a relocation on which the linker panics.
//
//go:noinline
func descriptor(t reflect.Type) unsafe.Pointer { return (*eface)(unsafe.Pointer(&t)).data }

// itab and itabValue are the layout of an interface with methods.
type (
	itab struct {
		inter, typ unsafe.Pointer
		_          uint32
		code       [1]uintptr // one for each method
	}
	itabValue struct {
		tab  *itab
		data unsafe.Pointer
	}
)

// Method returns the ith method of v, a non-nil value of interface kind, as a func and the receiver to
// pass it first. It serves for unexported methods, which reflect refuses to call. ok is false if the
// runtime's layout is not the expected one.
func Method(v reflect.Value, i int) (fn, receiver reflect.Value, ok bool) {
	holder := reflect.New(v.Type())
	holder.Elem().Set(v)
	value := (*itabValue)(holder.UnsafePointer())
	if value.tab.inter != descriptor(v.Type()) || value.tab.typ != descriptor(v.Elem().Type()) {
		return fn, receiver, false
	}
	// A func value points at a word that holds its code's address, and so does a slot of an itab.
	closure := unsafe.Add(unsafe.Pointer(&value.tab.code), uintptr(i)*unsafe.Sizeof(uintptr(0)))
	receiver = reflect.ValueOf(value.data)
	signature := withReceiver(receiver.Type(), v.Type().Method(i).Type)
	return reflect.NewAt(signature, unsafe.Pointer(&closure)).Elem(), receiver, true
}

func withReceiver(receiver, fn reflect.Type) reflect.Type {
	in := []reflect.Type{receiver}
	for i := range fn.NumIn() {
		in = append(in, fn.In(i))
	}
	var out []reflect.Type
	for i := range fn.NumOut() {
		out = append(out, fn.Out(i))
	}
	return reflect.FuncOf(in, out, fn.IsVariadic())
}
