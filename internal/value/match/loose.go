package match

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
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

// loosely compares an attribute with a wanted value of another type.
func (in setting) loosely(want, got reflect.Value) Verdict {
	if looselyEqual(want, got) {
		return Sure(true)
	}
	t := shape.Of(want.Type())
	switch {
	case shape.IsNil(want) || shape.IsNil(got):
		return Sure(false)
	case got.Kind() == reflect.Pointer && got.Type().Elem() == t.Go && shape.Of(got.Type()).Data():
		return in.part(want, got.Elem())
	case t.Kind == reflect.Pointer && t.Data() && t.Go.Elem() == got.Type():
		return in.part(want.Elem(), got)
	case !translated(got):
		return Sure(false)
	case in.labels && got.Kind() == reflect.String && (isNumber(t.Go) || t.Kind == reflect.Bool):
		return Sure(looselyEqual(want, reflect.ValueOf(labelValue(got.String()))))
	case t.Go == durationType:
		return inSomeUnit(time.Duration(want.Int()).Seconds(), got)
	case t.Time:
		return roughTime(shape.TimeOf(want), got)
	case t.Class == shape.Error:
		text, _ := show.TextOf(want.Interface())
		return in.search(got.Interface(), func(s string) bool { return strings.Contains(s, text) }).
			unsure("only the error's text was recorded, so errors.Is cannot be asked; give the whole text, or use assertions.Contains")
	case t.Go.PkgPath() == "" && (t.Kind <= reflect.Complex128 || t.Kind == reflect.String):
		return Sure(false)
	}
	return in.asJSON(want, got)
}

func (in setting) part(want, got reflect.Value) Verdict {
	c := comparer{setting: in, limit: 1}
	c.run(want, got, nil)
	return c.verdict()
}

// asJSON compares got with what a JSON logger would have made of want.
func (in setting) asJSON(want, got reflect.Value) Verdict {
	if got.Type() == groupType {
		if v, verdict := in.recast(got, want.Type()); verdict.Fits() {
			return in.part(want, v)
		}
	}
	form, ok := JSONForm(want.Interface())
	wants, isGroup := form.(map[string]any)
	gots, gotGroup := nestedGroup(got.Interface()).(map[string]any)
	_, hasText := show.TextOf(want.Interface())
	switch {
	case isGroup && gotGroup:
		shared := 0
		for key, value := range wants {
			if other, ok := gots[key]; ok {
				if shared++; !(rules{setting: in}).judge(value, other).Fits() {
					return Sure(false)
				}
			}
		}
		if shared > 0 && shared == len(wants) && shared == len(gots) {
			return Sure(true)
		}
	case ok && !isGroup && !gotGroup && form != nil:
		if list, isList := form.([]any); isList {
			return Sure(got.Kind() == reflect.Slice && in.part(reflect.ValueOf(list), got).Fits())
		}
		return Sure(looselyEqual(reflect.ValueOf(form), got))
	case hasText && got.Kind() == reflect.String, ok && !choosesItsForm(want.Type()) && (isGroup || want.Type().PkgPath() == ""):
		return Sure(false)
	}
	return lost(got, want.Type())
}

// inSomeUnit is a doubt if got is a number that counts so many seconds in one of the usual units.
func inSomeUnit(seconds float64, got reflect.Value) Verdict {
	if !got.CanInt() && !got.CanFloat() {
		return Sure(false)
	}
	n := got.Convert(reflect.TypeFor[float64]()).Float()
	for perSecond := 1.0; perSecond <= 1e9; perSecond *= 1000 {
		exact := seconds * perSecond
		if math.Abs(exact-n) <= 1e-15*math.Abs(n) || n != 0 && n == math.Trunc(exact) {
			return CannotTell("it was recorded as the number %s, in a unit that is not known; give that number", show.Of(got))
		}
	}
	return Sure(false)
}

// roughTime compares a time with what a logger kept of one, which is often only its second.
func roughTime(want time.Time, got reflect.Value) Verdict {
	if got.Kind() != reflect.String {
		return inSomeUnit(float64(want.Unix())+float64(want.Nanosecond())/1e9, got)
	}
	parsed, err := time.Parse(time.RFC3339Nano, got.String())
	if err != nil {
		return lost(got, reflect.TypeOf(want))
	}
	return Sure(slices.ContainsFunc([]time.Duration{time.Second, time.Millisecond, time.Microsecond},
		func(unit time.Duration) bool { return want.Truncate(unit).Equal(parsed) })).
		unsure("it was recorded without all of its fraction of a second; give the time as precisely as the logger writes it")
}
