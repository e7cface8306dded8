package registry

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/typecache"
)

// A Layout is what is worked out once for each struct type.
type Layout struct {
	Fields      []Field
	IsIn        bool // it embeds dig.In
	AllExported bool
}

// A Field is one field of a struct, other than a blank one or dig's marker.
type Field struct {
	Type     reflect.Type
	Name     string
	Package  string // that declares it, if it is not exported
	Index    int
	Tags     *Tags // nil outside a dig.In
	Settable bool  // it is exported, or is an embedded struct, whose own fields may be
	Embedded bool
	Twin     bool // another field has its type
}

// Tags are what dig's struct tags say of a field.
type Tags struct {
	Name, Group       string
	Optional, Flatten bool
}

// Plain reports whether the field goes by its type alone.
func (t Tags) Plain() bool { return t.Name == "" && t.Group == "" }

var layouts typecache.Cache[*Layout]

// LayoutOf returns the fields of a struct, or of one that t points to and whose fields are all exported.
// Otherwise it is nil.
func LayoutOf(t reflect.Type) *Layout {
	if t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct && LayoutOf(t.Elem()).AllExported {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	return layouts.Get(t, newLayout)
}

func newLayout(t reflect.Type) *Layout {
	l := &Layout{IsIn: embedsMarker(t, "In"), AllExported: true}
	var types []reflect.Type
	for i := range t.NumField() {
		f := t.Field(i)
		if f.Name == "_" || isMarker(f, "In") {
			continue
		}
		promotes := f.Anonymous && f.Type.Kind() == reflect.Struct
		own := Field{Type: f.Type, Name: f.Name, Package: f.PkgPath, Index: i, Embedded: f.Anonymous, Settable: f.IsExported() || promotes}
		if l.IsIn {
			own.Tags = tagsOf(f)
		}
		l.AllExported = l.AllExported && (f.IsExported() || promotes && LayoutOf(f.Type).AllExported)
		l.Fields, types = append(l.Fields, own), append(types, f.Type)
	}
	for i, twin := range twinsIn(types) {
		l.Fields[i].Twin = twin
	}
	return l
}

// isMarker knows dig.In and dig.Out, which fx's are aliases of, by their shape, so as to import neither.
func isMarker(f reflect.StructField, name string) bool {
	return f.Anonymous && f.Type.Name() == name && f.Type.Kind() == reflect.Struct &&
		(f.Type.NumField() == 0 || f.Type.NumField() == 1 && !f.Type.Field(0).IsExported())
}

func embedsMarker(t reflect.Type, name string) bool {
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		if f := t.Field(i); isMarker(f, name) || f.Anonymous && embedsMarker(f.Type, name) {
			return true
		}
	}
	return false
}

func tagsOf(f reflect.StructField) *Tags {
	group := strings.Split(f.Tag.Get("group"), ",")
	optional, _ := strconv.ParseBool(f.Tag.Get("optional"))
	return &Tags{Name: f.Tag.Get("name"), Group: group[0], Optional: optional, Flatten: slices.Contains(group[1:], "flatten")}
}
