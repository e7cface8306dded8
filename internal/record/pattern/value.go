package pattern

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A Value is what is wanted of a message, an attribute or a measurement.
type Value struct {
	raw     any
	arg     match.Arg
	matcher bool
	// number is the type in which a matcher wants a number, if it minds.
	number reflect.Type
}

var (
	stringType  = reflect.TypeFor[string]()
	numberTypes = typesOf(0.0, 0, int64(0), uint64(0), uint(0), int32(0), uint32(0), int16(0), uint16(0), int8(0), uint8(0), float32(0))
)

func typesOf(values ...any) (types []reflect.Type) {
	for _, v := range values {
		types = append(types, reflect.TypeOf(v))
	}
	return types
}

// newValue returns what is wanted of a value of type typ, or of any type if that is nil.
func newValue(want any, typ reflect.Type) (Value, error) {
	arg, err := match.NewArg(want, typ)
	v := Value{raw: want, arg: arg.OnRecord(), matcher: isMatcher(want)}
	if v.matcher && typ == nil {
		if fitting := numbersFor(want); len(fitting) == 1 {
			v.number = fitting[0]
		}
	}
	return v, err
}

// NewNumber returns what is wanted of a measurement.
func NewNumber(want any) (Value, error) {
	v, err := newValue(want, nil)
	number := reflect.ValueOf(want)
	switch {
	case err != nil:
	case v.matcher && len(numbersFor(want)) == 0:
		err = fmt.Errorf("the matcher %s never matches a number; use gomock.Cond(func(v float64) bool { ... })", v)
	case v.matcher:
	case !number.CanInt() && !number.CanUint() && !number.CanFloat():
		err = fmt.Errorf("the value %s, of type %s, is not a number or a matcher", v, typeOf(want))
	case number.Type().PkgPath() == "time":
		err = fmt.Errorf("a metric holds plain numbers, and %s is a %s; give it in the metric's unit, as in d.Seconds()", v, typeOf(want))
	}
	return v, err
}

func numbersFor(matcher any) (fitting []reflect.Type) {
	for _, t := range numberTypes {
		if _, err := match.NewArg(matcher, t); err == nil {
			fitting = append(fitting, t)
		}
	}
	return fitting
}

func isMatcher(v any) bool {
	if _, ok := v.(gomock.Matcher); ok || v == "mock.Anything" {
		return true
	}
	t := reflect.TypeOf(v)
	if t != nil && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t != nil && t.PkgPath() == "github.com/stretchr/testify/mock"
}

// WantsInteger reports whether a matcher is wanted that takes one type of integer.
func (v Value) WantsInteger() bool { return v.number != nil && !reflect.Zero(v.number).CanFloat() }

// IsMatcher reports whether a matcher is wanted, not a value.
func (v Value) IsMatcher() bool { return v.matcher }

func (v Value) String() string { return v.arg.String() }

// Match reports whether got is surely what is wanted. An error is a matcher's panic.
func (v Value) Match(got any) (bool, error) {
	verdict, err := v.judge(got, false)
	return verdict.Fits(), err
}

// judge returns the verdict on got. careful is as for [match.Arg.Careful].
func (v Value) judge(got any, careful bool) (match.Verdict, error) {
	if want, ok := v.raw.(string); ok && !v.matcher {
		if text, ok := got.(string); ok {
			return match.Sure(want == text), nil // by far the most common case
		}
	}
	if careful {
		return v.arg.Careful().Judge(got)
	}
	return v.arg.Judge(got)
}

// printsLike reports whether one of the two is text, and the other a number or bool that it spells.
func (v Value) printsLike(got any) bool {
	scalar := func(x any) bool {
		kind := reflect.ValueOf(x).Kind()
		return kind >= reflect.Bool && kind <= reflect.Float64
	}
	return !v.matcher && (isText(v.raw) && scalar(got) && textOf(v.raw) == fmt.Sprint(got) ||
		isText(got) && scalar(v.raw) && textOf(got) == fmt.Sprint(v.raw))
}

func (v Value) diff(label string, got any) string {
	if isPlainNumber(v.raw) && isPlainNumber(got) {
		return wantGot(label, v.String(), show.Value(got)) // their types are not why they differ
	}
	return labelled(label, v.arg.Diff(got))
}

func isPlainNumber(v any) bool { return slices.Contains(numberTypes, reflect.TypeOf(v)) }

func textDiff(label, want, got string) string { return labelled(label, match.Diff(want, got)) }

// labelled puts the label on both lines of a plain diff, and above any other.
func labelled(label, diff string) string {
	want, got, _ := strings.Cut(diff, "\n")
	if strings.HasPrefix(want, "- ") && strings.HasPrefix(got, "+ ") && !strings.Contains(got, "\n") {
		return wantGot(label, want[2:], got[2:])
	}
	return "  " + label + ":\n" + diff
}

func isText(v any) bool { return reflect.ValueOf(v).Kind() == reflect.String }

func textOf(v any) string {
	if b, ok := v.([]byte); ok {
		return string(b)
	}
	return reflect.ValueOf(v).String()
}

func typeOf(v any) string {
	if v == nil {
		return "nil"
	}
	return show.Type(reflect.TypeOf(v))
}
