//go:build (amd64 || arm64) && gc && !purego

package proxy

import (
	"reflect"
	"unsafe"
)

// A Conversion turns values of one pointer type into values of one interface. reflect would compare their
// methods anew each time that one is passed to a func. It copies the two words of an interface value
// (iface, in runtime/runtime2.go), and holds both as pointers throughout.
type Conversion struct {
	from, table unsafe.Pointer
	holder      unsafe.Pointer // the type of a pointer to the interface
}

// A Cell is room for a value of any interface type.
type Cell struct{ table, data unsafe.Pointer }

// NewConversion returns the conversion of sample's type to iface, which it must implement.
func NewConversion(sample any, iface reflect.Type) *Conversion {
	if layoutChecked() != nil || reflect.TypeOf(sample).Kind() != reflect.Pointer {
		return &Conversion{}
	}
	held := reflect.New(iface)
	held.Elem().Set(reflect.ValueOf(sample))
	return &Conversion{descriptor(reflect.TypeOf(sample)), (*Cell)(held.UnsafePointer()).table, descriptor(held.Type())}
}

// Convert returns v as a value of the interface, kept in cell, which serves that v alone. A v of another type is returned as it is.
func (c *Conversion) Convert(v any, cell *Cell) reflect.Value {
	box := (*eface)(unsafe.Pointer(&v))
	if box.typ != c.from {
		return reflect.ValueOf(v)
	}
	if *cell == (Cell{}) { // an earlier result may be in use
		cell.table, cell.data = c.table, box.data
	}
	var held any
	*(*eface)(unsafe.Pointer(&held)) = eface{c.holder, unsafe.Pointer(cell)}
	return reflect.ValueOf(held).Elem()
}
