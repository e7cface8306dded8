// Package mockid tells mocks from other values. A mock is never copied, walked or asked to print
// itself: it goes by its name and its identity.
package mockid

import (
	"reflect"
	"strings"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

var controllerType = reflect.TypeFor[*gomock.Controller]()

// Is reports whether t is the type of a run-time, generated or mockgen mock. Callers on a hot path
// cache the answer by type.
func Is(t reflect.Type) bool {
	if t == nil || t.Kind() != reflect.Pointer || t.Elem().Kind() != reflect.Struct {
		return false
	}
	for i := range t.Elem().NumField() {
		if field := t.Elem().Field(i); field.Name == "isgomock" || field.Name == "ctrl" && field.Type == controllerType {
			return true
		}
	}
	return false
}

// A Target is the engine behind a run-time or generated mock.
type Target interface {
	// Fronts reports whether the mock stands in front of the user's own mock at this address.
	Fronts(address uintptr) bool
}

// Name returns what to print for a mock of type t, the same whatever its origin: "mock(Repo)".
func Name(t reflect.Type) string {
	name := t.String()
	if proxy.Is(t) {
		name = strings.TrimSuffix(strings.TrimPrefix(name, "*mock("), ")")
	}
	if strings.HasPrefix(name, "interface {") {
		return "mock(interface)"
	}
	name, _, _ = strings.Cut(name, "[")
	name = name[strings.LastIndex(name, ".")+1:]
	if !proxy.Is(t) {
		name = strings.TrimPrefix(name, "Mock")
	}
	return "mock(" + name + ")"
}

// Same reports whether two values, of types that satisfy [Is], are one mock. A mockgen mock and the
// front in front of it count as one. The values may come from unexported fields.
func Same(a, b reflect.Value) bool {
	return a.Pointer() == b.Pointer() || fronts(a, b) || fronts(b, a)
}

func fronts(front, mock reflect.Value) bool {
	target, ok := engineOf(front).(Target)
	return ok && target.Fronts(mock.Pointer())
}

// engineOf returns what answers for a run-time or generated mock, or nil.
func engineOf(front reflect.Value) any {
	switch {
	case front.IsNil():
		return nil
	case proxy.Is(front.Type()):
		return proxy.Receiver(front)
	}
	for i := range front.Elem().NumField() {
		if link := front.Elem().Field(i); link.Kind() == reflect.Struct && link.NumField() > 0 && link.Field(0).Type() == reflect.TypeFor[*generated.Hook]() {
			return (*generated.Hook)(link.Field(0).UnsafePointer()).Engine()
		}
	}
	return nil
}
