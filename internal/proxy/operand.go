//go:build (amd64 || arm64) && gc && !purego

package proxy

import (
	"iter"
	"reflect"
	"unsafe"
)

// An operand is an argument or result that travels in integer registers.
type operand struct {
	typ   reflect.Type
	desc  unsafe.Pointer
	form  form
	first uint8 // its first register
}

// A form is a layout that many types share.
type form uint8

const (
	unsupported form = iota
	bits8
	bits16
	bits32
	bits64
	pointer
	text
	slice
	emptyInterface
	errorInterface
	otherInterface
)

// formOf also returns how many registers t takes, and which of them hold pointers.
func formOf(t reflect.Type) (f form, words int, pointerBits uint16) {
	switch kind := t.Kind(); {
	case kind >= reflect.Bool && kind <= reflect.Uintptr:
		return [...]form{1: bits8, 2: bits16, 4: bits32, 8: bits64}[t.Size()], 1, 0
	case kind == reflect.Pointer, kind == reflect.Map, kind == reflect.Chan, kind == reflect.Func:
		return pointer, 1, 0b1
	case kind == reflect.String:
		return text, 2, 0b01
	case kind == reflect.Slice:
		return slice, 3, 0b001
	case t == reflect.TypeFor[error]():
		return errorInterface, 2, 0b11
	case kind == reflect.Interface && t.NumMethod() == 0:
		return emptyInterface, 2, 0b11
	case kind == reflect.Interface:
		return otherInterface, 2, 0b11
	}
	return unsupported, 0, 0
}

// assign gives the types their registers, from next on, as Go's internal ABI does.
func assign(types iter.Seq[reflect.Type], next int) (operands []operand, pointerBits uint16, fits bool) {
	for t := range types {
		f, words, bits := formOf(t)
		// A pointer to a C type that is incomplete is no pointer to the collector, nor to an interface.
		if f == unsupported || next+words > maxWords || f == pointer && (*rtype)(descriptor(t)).ptrBytes == 0 {
			return nil, 0, false
		}
		operands = append(operands, operand{t, descriptor(t), f, uint8(next)})
		pointerBits |= bits << next
		next += words
	}
	return operands, pointerBits, true
}

type (
	stringHeader struct {
		data unsafe.Pointer
		len  uintptr
	}
	sliceHeader struct {
		data     unsafe.Pointer
		len, cap uintptr
	}
)

// load has the compiler box a value of the same form, and then gives the box the operand's own type.
func (o *operand) load(regs *registers, ptrs *pointers) (v any) {
	i := o.first
	switch o.form {
	case bits8:
		v = uint8(regs[i])
	case bits16:
		v = uint16(regs[i])
	case bits32:
		v = uint32(regs[i])
	case bits64:
		v = uint64(regs[i])
	case pointer:
		v = ptrs[i]
	case text:
		v = *(*string)(unsafe.Pointer(&stringHeader{ptrs[i], regs[i+1]}))
	case slice:
		v = *(*[]byte)(unsafe.Pointer(&sliceHeader{ptrs[i], regs[i+1], regs[i+2]}))
	case emptyInterface:
		return *(*any)(unsafe.Pointer(&ptrs[i]))
	case errorInterface, otherInterface, unsupported:
		return *(*error)(unsafe.Pointer(&ptrs[i])) // every method table starts alike
	}
	(*eface)(unsafe.Pointer(&v)).typ = o.desc
	return v
}

// store puts v in the operand's registers. Like reflect, it panics if v cannot be assigned to its type.
func (o *operand) store(v any, regs *registers, ptrs *pointers) {
	i, box := o.first, (*eface)(unsafe.Pointer(&v))
	value := box.data
	switch {
	case o.form == emptyInterface, o.form > emptyInterface && v == nil:
		ptrs[i], ptrs[i+1] = box.typ, box.data
		return
	case o.form == errorInterface:
		*(*error)(unsafe.Pointer(&ptrs[i])) = v.(error)
		return
	case box.typ != o.desc:
		held := reflect.New(o.typ)
		if v != nil {
			held.Elem().Set(reflect.ValueOf(v))
		}
		value = held.UnsafePointer()
	case o.form == pointer:
		ptrs[i] = value
		return
	}
	switch o.form {
	case bits8:
		regs[i] = uintptr(*(*uint8)(value))
	case bits16:
		regs[i] = uintptr(*(*uint16)(value))
	case bits32:
		regs[i] = uintptr(*(*uint32)(value))
	case bits64:
		regs[i] = *(*uintptr)(value)
	case pointer:
		ptrs[i] = *(*unsafe.Pointer)(value)
	case text:
		ptrs[i], regs[i+1] = (*stringHeader)(value).data, (*stringHeader)(value).len
	case slice:
		s := (*sliceHeader)(value)
		ptrs[i], regs[i+1], regs[i+2] = s.data, s.len, s.cap
	case emptyInterface, errorInterface, otherInterface, unsupported:
		ptrs[i], ptrs[i+1] = (*eface)(value).typ, (*eface)(value).data
	}
}
