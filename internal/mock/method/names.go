package method

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/lazy"
)

var exportedNames lazy.Map // reflect.Type → []string

// ExportedNames returns the names of the exported methods of any type. The caller must not change them.
func ExportedNames(t reflect.Type) []string {
	if t.NumMethod() == 0 {
		return nil
	}
	if names, ok := exportedNames.Load(t); ok {
		return names.([]string)
	}
	var names []string
	for i := range t.NumMethod() {
		if m := t.Method(i); m.IsExported() {
			names = append(names, m.Name)
		}
	}
	exportedNames.Store(t, names)
	return names
}
