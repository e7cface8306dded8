package match

import (
	"encoding/json"
	"reflect"
	"strconv"
	"time"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

func isList(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.Array }

// sameContainer reports whether two types can be compared element by element, as a []string can with
// the []any that JSON makes of it.
func sameContainer(a, b reflect.Type) bool {
	return isList(a) && isList(b) || a.Kind() == reflect.Map && b.Kind() == reflect.Map && a.Key() == b.Key()
}

// looselyEqual compares values of two types, one of which a logger may have made of the other.
func looselyEqual(a, b reflect.Value) bool {
	a, b = unquoted(a), unquoted(b)
	switch {
	case isNumber(a.Type()) && isNumber(b.Type()):
		return sameNumber(a, b) || sameDigits(a, b) || sameDigits(b, a)
	case a.Kind() == reflect.Bool && b.Kind() == reflect.Bool:
		return a.Bool() == b.Bool()
	}
	return b.Kind() == reflect.String && spells(b.String(), a) || a.Kind() == reflect.String && spells(a.String(), b)
}

// unquoted returns the number in a json.Number, and any other value as it is.
func unquoted(v reflect.Value) reflect.Value {
	if v.Type() != reflect.TypeFor[json.Number]() {
		return v
	}
	if n, err := strconv.ParseInt(v.String(), 10, 64); err == nil {
		return reflect.ValueOf(n)
	}
	if n, err := strconv.ParseUint(v.String(), 10, 64); err == nil {
		return reflect.ValueOf(n)
	}
	// An integer too large for those would be rounded.
	if n, err := strconv.ParseFloat(v.String(), 64); err == nil && !isInteger(v.String()) {
		return reflect.ValueOf(n)
	}
	return v
}

func isInteger(number string) bool {
	for _, c := range number {
		if c == '.' || c == 'e' || c == 'E' {
			return false
		}
	}
	return true
}

// sameDigits reports whether a float32 is written as a float64 is: 0.1 is not the same number in both.
func sameDigits(narrow, wide reflect.Value) bool {
	return narrow.Kind() == reflect.Float32 && wide.Kind() == reflect.Float64 &&
		strconv.FormatFloat(narrow.Float(), 'g', -1, 32) == strconv.FormatFloat(wide.Float(), 'g', -1, 64)
}

// spells reports whether text is v, written out.
func spells(text string, v reflect.Value) bool {
	switch v := v.Interface().(type) {
	case time.Time:
		parsed, err := time.Parse(time.RFC3339Nano, text)
		return err == nil && parsed.Equal(v)
	case time.Duration:
		parsed, err := time.ParseDuration(text)
		return err == nil && parsed == v
	}
	if v.Kind() == reflect.String && v.String() == text || shape.IsBytes(v.Type()) && string(v.Bytes()) == text {
		return true
	}
	if shape.Of(v.Type()).Class.Opaque() {
		return false
	}
	written, ok := show.TextOf(v.Interface())
	return ok && written == text
}
