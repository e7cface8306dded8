// Package proxy implements interfaces at run time, and holds everything mockrig knows about the
// runtime's memory layout: type descriptors, frame pointers and the current goroutine.
//
// reflect cannot make a type with methods. A class is a copy of the descriptor of *carrier with a
// method table appended, registered through reflect.addReflectOff (a linkname that the Go team
// keeps: go.dev/issue/67401). Method n's code is entry n of an assembly table, which jumps to the
// class's nth closure, a reflect.MakeFunc. The result is a real dynamic type, so type assertions, map
// keys, %T and unexported methods all work. Classes are never freed.
//
// Only reflect may take the arguments out of their registers. Until their types are known the collector
// cannot see the pointers among them, and the runtime makes that safe for reflect's stubs alone, which it
// knows by name: isAsyncSafePoint (runtime/preempt.go) never stops them, and frame.argMapInternal
// (runtime/stkframe.go) finds their arguments. A nosplit function is not enough, since it can be stopped
// in its prologue.
package proxy

import (
	"reflect"
	"unsafe"
)

// A Body is the code of one method. args[0] is the receiver, to be passed to [Receiver].
type Body func(args []reflect.Value) []reflect.Value

// A Class is a dynamic type that implements one interface.
type Class struct {
	typ   unsafe.Pointer
	funcs []unsafe.Pointer // one closure for each method
}

// carrier is what every proxy points to.
type carrier struct {
	// gomock prints a value with a field of this name by its type, and does not call its String.
	isgomock struct{}
	funcs    unsafe.Pointer // at offset 0, where the assembly table reads it
	// self makes reflect.DeepEqual tell two proxies apart before it walks into their targets.
	self   unsafe.Pointer
	target any
}

var carrierType = reflect.TypeFor[carrier]()

// Is reports whether t is the type of a proxy.
func Is(t reflect.Type) bool {
	return t != nil && t.Kind() == reflect.Pointer && t.Elem() == carrierType
}

// Receiver returns the target of the proxy v, which must satisfy [Is].
func Receiver(v reflect.Value) any { return (*carrier)(v.UnsafePointer()).target }

// eface is the layout of an empty interface.
type eface struct{ typ, data unsafe.Pointer }

// New returns a proxy whose methods are given target.
func (c *Class) New(target any) (proxy any) {
	body := &carrier{funcs: unsafe.Pointer(unsafe.SliceData(c.funcs)), target: target}
	body.self = unsafe.Pointer(body)
	e := (*eface)(unsafe.Pointer(&proxy))
	e.typ, e.data = c.typ, body.self
	return proxy
}
