//go:build (amd64 || arm64) && gc && !purego

package proxy

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"unsafe"
)

const (
	maxMethods = 2048 // the entries in the assembly table
	entrySize  = 16   // bytes of code for each
	maxValues  = 128  // reflect.FuncOf's limit on parameters plus results
)

var carrierPtr = reflect.TypeFor[*carrier]()

//go:linkname addReflectOff reflect.addReflectOff
func addReflectOff(unsafe.Pointer) int32

func firstEntry() unsafe.Pointer

// Available returns why no class can be made in this program, or nil if they can.
func Available() error { return layoutChecked() }

// NewClass makes a type that implements iface, with body(i) as the code of its ith method. The type
// is never freed, so callers make one for each interface and keep it.
func NewClass(iface reflect.Type, body func(method int) Body) (*Class, error) {
	if err := Available(); err != nil {
		return nil, err
	}
	if err := fits(iface); err != nil {
		return nil, err
	}
	n := iface.NumMethod()
	// The block has a real type so that the collector sees the pointers in the descriptor.
	block := reflect.New(reflect.StructOf([]reflect.StructField{
		{Name: "Type", Type: reflect.TypeFor[ptrType]()},
		{Name: "Uncommon", Type: reflect.TypeFor[uncommon]()},
		{Name: "Methods", Type: reflect.ArrayOf(n, reflect.TypeFor[methodEntry]())},
	})).Elem()
	typ := (*ptrType)(block.Field(0).Addr().UnsafePointer())
	extra := (*uncommon)(block.Field(1).Addr().UnsafePointer())
	methods := unsafe.Slice((*methodEntry)(block.Field(2).Addr().UnsafePointer()), n)

	*typ = *(*ptrType)(descriptor(carrierPtr))
	typ.tflag = typ.tflag&^flagExtraStar | flagUncommon
	typ.str = addName("*mock("+iface.String()+")", false, "")
	typ.hash = (*rtype)(descriptor(iface)).hash*16777619 ^ 'm'
	typ.ptrToThis = 0
	extra.mcount, extra.moff = uint16(n), uint32(unsafe.Sizeof(*extra))

	class := &Class{typ: unsafe.Pointer(typ), funcs: make([]unsafe.Pointer, n)}
	// Method tables, in interfaces and in concrete types alike, have the exported names first.
	for i := range n {
		m := iface.Method(i)
		if m.IsExported() {
			extra.xcount++
		}
		fn := reflect.MakeFunc(withReceiver(carrierPtr, m.Type), body(i)).Interface()
		class.funcs[i] = (*eface)(unsafe.Pointer(&fn)).data
		code := addReflectOff(unsafe.Add(firstEntry(), entrySize*i))
		methods[i] = methodEntry{
			name: addName(m.Name, m.IsExported(), m.PkgPath),
			mtyp: addReflectOff(descriptor(m.Type)),
			ifn:  code,
			tfn:  code,
		}
	}
	// Itabs point at the descriptor from memory that the collector does not scan. The offset table
	// keeps it for good.
	addReflectOff(class.typ)
	return class, nil
}

func fits(iface reflect.Type) error {
	if n := iface.NumMethod(); n > maxMethods {
		return fmt.Errorf("it has %d methods, and a run-time mock can have %d", n, maxMethods)
	}
	for i := range iface.NumMethod() {
		m := iface.Method(i)
		if n := m.Type.NumIn() + m.Type.NumOut(); n >= maxValues {
			return fmt.Errorf("its method %s has %d parameters and results, and a run-time mock's can have %d",
				m.Name, n, maxValues-1)
		}
	}
	return nil
}

func addName(name string, exported bool, pkgPath string) int32 {
	encoded := encodeName(name, exported)
	if pkgPath != "" {
		encoded[0] |= nameHasPkgPath
		encoded = binary.NativeEndian.AppendUint32(encoded, uint32(addName(pkgPath, false, "")))
	}
	return addReflectOff(unsafe.Pointer(&encoded[0]))
}
