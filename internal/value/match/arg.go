package match

import (
	"errors"
	"reflect"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An Arg is what is wanted of one value. The zero Arg matches anything, without looking at it.
type Arg struct{ test test }

var _ interface {
	gomock.Matcher
	gomock.GotFormatter
} = Arg{}

// A test is one kind of expectation. Its methods may run the user's code, and let its panics through.
type test interface {
	matches(got any) bool
	// diff explains a mismatch.
	diff(got any) string
	// distance grades a mismatch from 0 to 99.
	distance(got any) int
	// fits returns why the test could never match a value of type t, or any value if t is nil.
	fits(t reflect.Type) error
	String() string
}

var errFunc = errors.New("a func cannot be compared; use a matcher, such as gomock.Any() or gomock.Not(gomock.Nil())")

// NewArg returns the expectation that a value of type typ is, or is matched by, want. If typ is nil the
// value may have any type, and is compared as an attribute is: numbers by value, and text with what it
// spells.
func NewArg(want any, typ reflect.Type) (Arg, error) {
	if t, ok := asMatcher(want); ok {
		if t == nil {
			return Arg{}, nil
		}
		if eq, ok := t.(*equalTo); ok && typ == nil {
			loosened := *eq
			loosened.loose = true
			t = &loosened
		}
		return Arg{t}, t.fits(typ)
	}
	v := reflect.ValueOf(want)
	if v.Kind() == reflect.Func && !v.IsNil() && shape.Of(v.Type()).Class == shape.Plain {
		return Arg{}, errFunc
	}
	if err := noMatcherWithin(want); err != nil {
		return Arg{}, err
	}
	if typ == nil {
		return Arg{&equalTo{want: want, rules: rules{loose: true}}}, nil
	}
	if !v.IsValid() || v.Type() != typ {
		converted, err := Convert(want, typ)
		if err != nil {
			return Arg{}, err
		}
		want = converted.Interface()
	}
	// An untyped constant comes as one of these, so its type says nothing of what an any should hold.
	if t := reflect.TypeOf(want); typ.Kind() == reflect.Interface && (t == reflect.TypeFor[int]() || t == reflect.TypeFor[float64]()) {
		return Arg{&equalTo{want: want, converts: true}}, nil
	}
	// Where an interface has methods, a nil pointer in it is a classic bug, which nil must not hide.
	return Arg{&equalTo{want: want, exactNil: typ.Kind() == reflect.Interface && typ.NumMethod() > 0}}, nil
}

// Match reports whether got is what is wanted. The error is a panic in a matcher or an Equal method.
func (a Arg) Match(got any) (ok bool, err error) {
	defer catch(&err)
	return a.Matches(got), nil
}

// Matches is [Arg.Match] for gomock: it lets a panic through.
func (a Arg) Matches(got any) bool { return a.test == nil || a.test.matches(got) }

// Diff explains a mismatch, in lines marked - for what is wanted and + for got. It returns "" for a match.
func (a Arg) Diff(got any) string {
	return explain(func() string {
		if a.Matches(got) {
			return ""
		}
		if diff := a.test.diff(got); diff != "" {
			return diff
		}
		return wantAndGot(a.test, got) // the user's code changed its mind
	})
}

// Distance returns 0 if got matches, and otherwise from 100 to 199: smaller is closer.
func (a Arg) Distance(got any) (distance int) {
	distance = 2*mismatch - 1
	defer func() { _ = recover() }() // Match reports it
	if a.Matches(got) {
		return 0
	}
	return mismatch + a.test.distance(got)
}

const mismatch = 100

// String returns what is wanted, on one line.
func (a Arg) String() string {
	if a.test == nil {
		return "any"
	}
	return explain(a.test.String)
}

// Got returns got and the diff, for gomock's message.
func (a Arg) Got(got any) string {
	if diff := a.Diff(got); diff != "" {
		return show.Value(got) + "\nDiff (-want +got):\n" + diff
	}
	return show.Value(got)
}

func wantAndGot(t test, got any) string {
	want, text := t.String(), show.Value(got)
	if v := reflect.ValueOf(got); want == text || v.IsValid() && t.fits(v.Type()) != nil {
		text = withType(text, v)
	}
	return "- " + want + "\n+ " + text
}

// far is the distance of the tests that cannot grade a mismatch.
type far struct{}

func (far) distance(any) int { return mismatch / 2 }
