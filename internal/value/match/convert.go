package match

import (
	"fmt"
	"math"
	"math/big"
	"reflect"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Convert returns v as a value of exactly the type to, if nothing is lost on the way: 1 for an int64,
// nil for a pointer, a string for a []byte.
func Convert(v any, to reflect.Type) (reflect.Value, error) {
	from := reflect.ValueOf(v)
	if converted, ok := convert(from, to); ok {
		return converted, nil
	}
	return reflect.Value{}, refusal(from, to)
}

func convert(v reflect.Value, to reflect.Type) (reflect.Value, bool) {
	if !v.IsValid() {
		return reflect.Zero(to), shape.Nilable(to.Kind())
	}
	from := v.Type()
	switch {
	case from == to:
		return v, true
	case from.AssignableTo(to):
		held := reflect.New(to).Elem()
		held.Set(v)
		return held, true
	case from.PkgPath() != "" && to.PkgPath() != "":
		return v, false // an OrderID is not a UserID
	case isNumber(from) && isNumber(to):
		return convertNumber(v, to)
	case isText(from) && isText(to):
		converted := v.Convert(to)
		return converted, from.Kind() == to.Kind() || readsAsItsBytes(v) && readsAsItsBytes(converted)
	case from.Kind() == reflect.Bool && to.Kind() == reflect.Bool:
		return v.Convert(to), true
	}
	return v, false
}

// readsAsItsBytes is false for bytes that are written otherwise: net.IP("10.0.0.1") is not that address.
func readsAsItsBytes(v reflect.Value) (same bool) {
	if v.Kind() == reflect.String || !shape.Of(v.Type()).Stringer {
		return true
	}
	defer func() { _ = recover() }() // a String method may panic on bytes that it did not expect
	return v.Interface().(fmt.Stringer).String() == string(v.Bytes())
}

func isNumber(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Complex128 }

func isText(t reflect.Type) bool { return t.Kind() == reflect.String || shape.IsBytes(t) }

func convertNumber(v reflect.Value, to reflect.Type) (reflect.Value, bool) {
	converted := reflect.New(to).Elem()
	switch {
	case v.CanComplex() == converted.CanComplex():
		converted = v.Convert(to)
	case v.CanComplex():
		converted = reflect.ValueOf(real(v.Complex())).Convert(to)
	default:
		converted.SetComplex(complex(v.Convert(reflect.TypeFor[float64]()).Float(), 0))
	}
	return converted, sameNumber(v, converted)
}

// sameNumber reports whether two numbers of any types have exactly the same value.
func sameNumber(a, b reflect.Value) bool {
	switch {
	case a.CanInt() && b.CanInt():
		return a.Int() == b.Int()
	case a.CanInt() && b.CanUint():
		return a.Int() >= 0 && uint64(a.Int()) == b.Uint()
	}
	x, xi := parts(a)
	y, yi := parts(b)
	return sameFloat(xi, yi) && (x == nil) == (y == nil) && (x == nil || x.Cmp(y) == 0)
}

// parts returns a number's real part, which is nil for NaN, and its imaginary part.
func parts(v reflect.Value) (*big.Float, float64) {
	var c complex128
	switch {
	case v.CanInt():
		return new(big.Float).SetInt64(v.Int()), 0
	case v.CanUint():
		return new(big.Float).SetUint64(v.Uint()), 0
	case v.CanFloat():
		c = complex(v.Float(), 0)
	default:
		c = v.Complex()
	}
	if math.IsNaN(real(c)) {
		return nil, imag(c)
	}
	return big.NewFloat(real(c)), imag(c)
}

func sameFloat(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func refusal(v reflect.Value, to reflect.Type) error {
	want := show.Type(to)
	if !v.IsValid() {
		return fmt.Errorf("nil is not a value of type %s; give a value of that type, such as %s", want, zeroText(to))
	}
	from := v.Type()
	remedy := "give a value of that type"
	switch {
	case show.Type(from) == want:
		remedy = fmt.Sprintf("they are two types of one name, from %s and %s", origin(from), origin(to))
	case isNumber(from) && isNumber(to) && (from.PkgPath() == "" || to.PkgPath() == ""):
		return fmt.Errorf("%s (%s) would change if converted to %s; give a value that fits, or write the conversion yourself",
			show.Raw(v), show.Type(from), want)
	case reflect.PointerTo(from).AssignableTo(to):
		remedy = "give a pointer to it"
	case from.Kind() == reflect.Pointer && from.Elem().AssignableTo(to):
		remedy = "give the value, not a pointer to it"
	case to.Kind() == reflect.Interface:
		remedy = "give a value that implements it"
	case from.Kind() == to.Kind() && from.ConvertibleTo(to):
		remedy = fmt.Sprintf("write %s(...) if you mean it", want)
	}
	return fmt.Errorf("%s has type %s, not %s; %s", show.Of(v), show.Type(from), want, remedy)
}

func zeroText(t reflect.Type) string {
	if t.Kind() == reflect.Struct || t.Kind() == reflect.Array {
		return show.Type(t) + "{}"
	}
	return show.Raw(reflect.Zero(t))
}

// origin returns the path of the package that declares t, or its elements.
func origin(t reflect.Type) string {
	for t.Name() == "" && (t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Map) {
		t = t.Elem()
	}
	return t.PkgPath()
}
