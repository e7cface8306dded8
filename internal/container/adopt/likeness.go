package adopt

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// How well a mock's type fits an interface. Name and methods add up.
const (
	unlike = iota - 1
	implementsOnly
	sameMethods
	sameName
)

// Likeness is above zero if a mock's own type was made for the interface, and higher the surer that is.
func Likeness(mock, iface reflect.Type) int {
	if iface.Kind() != reflect.Interface || !method.Mockable(iface) || !mock.Implements(iface) {
		return unlike
	}
	if maker := generated.Making(mock); maker != nil {
		if maker.Interface == iface {
			return sameName + sameMethods
		}
		return unlike
	}
	score := implementsOnly
	if name := method.BaseName(iface); name != "" && strings.EqualFold(method.BaseName(mock.Elem()), "Mock"+name) {
		score += sameName
	}
	if !slices.ContainsFunc(method.ExportedNames(mock), func(name string) bool {
		return name != "EXPECT" && name != "ISGOMOCK" && method.SetOf(iface).Named(name) == nil
	}) {
		score += sameMethods
	}
	return score
}

// IsPlain tells a generated constructor from a func of the user's that wraps it, and may set expectations.
func IsPlain(maker reflect.Value) bool {
	return strings.EqualFold(source.Of(maker).Name, "New"+method.BaseName(maker.Type().Out(0).Elem()))
}

// Registered returns the generated mock that maker is the plain constructor of, or nil. Such a mock says which
// interface it is for, and needs no adopting.
func Registered(maker reflect.Value) *generated.Maker {
	if registered := generated.Making(maker.Type().Out(0)); registered != nil && IsPlain(maker) {
		return registered
	}
	return nil
}
