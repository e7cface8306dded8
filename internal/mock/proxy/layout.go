//go:build (amd64 || arm64) && gc && !purego

package proxy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"runtime/debug"
	"sync"
	"unsafe"
)

// These mirror the runtime's internal/abi.
type (
	rtype struct {
		size, ptrBytes                 uintptr
		hash                           uint32
		tflag, align, fieldAlign, kind uint8
		equal                          func(a, b unsafe.Pointer) bool
		gcData                         *byte
		str, ptrToThis                 int32
	}
	ptrType struct {
		rtype
		elem *rtype
	}
	uncommon struct {
		pkgPath        int32
		mcount, xcount uint16
		moff, _        uint32
	}
	methodEntry struct{ name, mtyp, ifn, tfn int32 }
)

const (
	flagUncommon  = 1 << 0
	flagExtraStar = 1 << 1
	kindMask      = 1<<5 - 1

	nameExported   = 1 << 0
	nameHasPkgPath = 1 << 2
)

func encodeName(name string, exported bool) []byte {
	encoded := []byte{0}
	if exported {
		encoded[0] = nameExported
	}
	return append(binary.AppendUvarint(encoded, uint64(len(name))), name...)
}

// specimen is a type of known shape, which the layout check reads.
type specimen struct{ n int }

func (s *specimen) First() int       { return s.n }
func (s *specimen) Second(string)    { s.n++ }
func (s *specimen) hidden(n int) int { return s.n + n }

type specimenMethods interface {
	First() int
	Second(string)
	hidden(int) int
}

// interfaceType is read only by the layout check: it is the one place where the compiler's encoding
// of a name can be reached without resolving an offset.
type interfaceType struct {
	rtype
	pkgPath *byte
}

var layoutChecked = sync.OnceValue(func() error {
	return checkLayout(descriptor(reflect.TypeOf(exercise(&specimen{}))))
})

// exercise calls every method, because the linker drops the table entries of those never called.
//
//go:noinline
func exercise(s specimenMethods) specimenMethods {
	s.Second("")
	s.hidden(s.First())
	return s
}

// checkLayout reads what should be the descriptor of *specimen, and other known types, and compares
// them with what reflect says. It writes nothing, and follows a pointer only once the fields before
// it have proved right.
func checkLayout(desc unsafe.Pointer) (err error) {
	unexpected := fmt.Errorf("%s lays out its types in a way that this mockrig does not know", runtime.Version())
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = unexpected
		}
	}()
	if !pointerLayout(desc) || !methodLayout(desc) || !nameLayout() {
		return unexpected
	}
	if !registerABI() {
		return fmt.Errorf("%s passes arguments in a way that this mockrig does not know", runtime.Version())
	}
	if !entriesAre(entrySize) {
		return errors.New("a build flag has changed the size of the assembly that run-time mocks use")
	}
	return nil
}

// entriesAre reports whether each entry of the assembly table takes size bytes. None takes less than
// entrySize, and all have the same instructions, so it is enough that the table ends about where it then would.
func entriesAre(size uintptr) bool {
	// The linker's padding counts as part of the function before it (findfunc, in runtime/symtab.go).
	const padding = maxMethods / 16
	first := uintptr(firstEntry())
	inTable := func(n uintptr) bool {
		fn := runtime.FuncForPC(first + n*size)
		return fn != nil && fn.Entry() == first
	}
	return inTable(maxMethods-1) && !inTable(maxMethods+padding)
}

func pointerLayout(desc unsafe.Pointer) bool {
	const word = unsafe.Sizeof(uintptr(0))
	ptr, plain := (*ptrType)(desc), (*ptrType)(descriptor(carrierPtr))
	elem := (*rtype)(descriptor(reflect.TypeFor[specimen]()))
	return ptr.size == word && ptr.ptrBytes == word && uintptr(ptr.align) == word &&
		reflect.Kind(ptr.kind&kindMask) == reflect.Pointer && ptr.elem == elem &&
		ptr.tflag&(flagUncommon|flagExtraStar) == flagUncommon && plain.tflag&flagUncommon == 0 &&
		reflect.Kind(elem.kind&kindMask) == reflect.Struct && elem.ptrBytes == 0 &&
		// A type shares its name with its pointer, less the star.
		elem.tflag&flagExtraStar != 0 && elem.str == ptr.str
}

func methodLayout(desc unsafe.Pointer) bool {
	extra := (*uncommon)(unsafe.Add(desc, unsafe.Sizeof(ptrType{})))
	if extra.mcount != 3 || extra.xcount != 2 || uintptr(extra.moff) != unsafe.Sizeof(*extra) {
		return false
	}
	// Offsets share one base, so two methods' types lie as far apart as their offsets do.
	methods := (*[3]methodEntry)(unsafe.Add(unsafe.Pointer(extra), extra.moff))
	first := uintptr(descriptor(reflect.TypeFor[func() int]()))
	second := uintptr(descriptor(reflect.TypeFor[func(string)]()))
	return first-second == uintptr(methods[0].mtyp-methods[1].mtyp)
}

func nameLayout() bool {
	iface := reflect.TypeFor[specimenMethods]()
	want := encodeName(iface.PkgPath(), false)
	return bytes.Equal(unsafe.Slice((*interfaceType)(descriptor(iface)).pkgPath, len(want)), want)
}

// registerABI reports whether a func's first argument arrives in the register where the assembly
// table expects the receiver.
func registerABI() bool {
	code := firstArgumentCode()
	closure := &code
	echo := *(*func(a, b uintptr) uintptr)(unsafe.Pointer(&closure))
	return echo(7, 100) == 8
}

// firstArgumentCode returns code that adds one to the receiver's register and returns.
func firstArgumentCode() unsafe.Pointer
