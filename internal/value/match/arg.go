package match

import (
	"errors"
	"fmt"
	"reflect"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An Arg is what is wanted of one value. The zero Arg matches anything, without looking at it.
type Arg struct {
	test test
	in   setting
}

var _ interface {
	gomock.Matcher
	gomock.GotFormatter
} = Arg{}

// A test is one kind of expectation. Its methods may run the user's code, and let its panics through.
type test interface {
	judge(got any, in setting) Verdict
	// diff explains a mismatch.
	diff(got any, in setting) string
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
func NewArg(want any, typ reflect.Type) (Arg, error) { return newArg(want, typ, nil) }

func newArg(want any, typ reflect.Type, r rewrite) (Arg, error) {
	in := setting{loose: typ == nil}
	if t, ok := asMatcher(want); ok {
		if t == nil {
			return Arg{}, nil
		}
		t = bind(t, typ, r)
		return Arg{t, in}, t.fits(typ)
	}
	want = r.value(want)
	v := reflect.ValueOf(want)
	if v.Kind() == reflect.Func && !v.IsNil() && shape.Of(v.Type()).Class == shape.Plain {
		return Arg{}, errFunc
	}
	if err := noMatcherWithin(want); err != nil {
		return Arg{}, err
	}
	if typ != nil && (!v.IsValid() || v.Type() != typ) {
		converted, err := Convert(want, typ)
		if err != nil {
			return Arg{}, err
		}
		want = converted.Interface()
	}
	return Arg{valueFor(want, typ), in}, nil
}

// valueFor returns the test of a plain value, given for a parameter of type typ or for an attribute.
func valueFor(want any, typ reflect.Type) *equalTo {
	if typ == nil || typ.Kind() != reflect.Interface {
		return &equalTo{want: want}
	}
	// An untyped constant comes as one of these, so its type says nothing of what an any should hold.
	if t := reflect.TypeOf(want); t == reflect.TypeFor[int]() || t == reflect.TypeFor[float64]() {
		return &equalTo{want: want, converts: true}
	}
	// Where an interface has methods, a nil pointer in it is a classic bug, which nil must not hide.
	return &equalTo{want: want, exactNil: typ.NumMethod() > 0}
}

// bind returns a matcher's test as it applies to one parameter. The values inside it are then compared as
// they would be if they stood there alone.
func bind(t test, typ reflect.Type, r rewrite) test {
	if demanded := typeDemanded(t); r != nil && demanded != nil && r.value(demanded) == nil {
		return misused{err: fmt.Errorf("a matcher for type %s never matches, since such an argument arrives as what its Value method returns; "+
			"give the value by itself, or a matcher for what arrives", show.Type(demanded))}
	}
	switch t := t.(type) {
	case external:
		return t.bound(typ, r)
	case *equalTo:
		if r != nil {
			rewritten := *t
			rewritten.want = r.value(t.want)
			return &rewritten
		}
	case contains:
		if r != nil {
			if text, _ := r(t.text, true).(string); text != "" {
				t.recordedAs = text
			}
			return t
		}
	}
	return t
}

// typeDemanded returns the type that a value must have for t to match it, or nil if t names none.
func typeDemanded(t test) reflect.Type {
	switch t := t.(type) {
	case *like:
		return reflect.PointerTo(t.typ)
	case same:
		return t.want.Type()
	case external:
		fn, isValue := t.operand.(reflect.Value)
		switch target, _ := t.operand.(reflect.Type); {
		case t.name == "assignableToTypeOfMatcher":
			return target
		case t.name == "condMatcher" && t.operand != nil:
			return reflect.TypeOf(t.operand).In(0)
		case t.name == "argumentMatcher" && isValue:
			return fn.Type().In(0)
		}
	}
	return nil
}

// OnRecord returns a for values that are on the timeline, which no matcher may change.
func (a Arg) OnRecord() Arg {
	a.in.recorded = true
	return a
}

// OnLabels returns a for the attributes of a library that keeps only text, where "500" may have been 500.
func (a Arg) OnLabels() Arg {
	a.in.labels = true
	return a
}

// Careful returns a for a check that takes a difference as proof of absence. It has a doubt about a value
// that is not the wanted one but looks like it, such as a context derived from it.
func (a Arg) Careful() Arg {
	a.in.careful = true
	return a
}

// Judge returns the verdict on got. The error is a panic in a matcher or an Equal method.
func (a Arg) Judge(got any) (v Verdict, err error) {
	defer catch(&err)
	return a.judge(got), nil
}

func (a Arg) judge(got any) Verdict {
	if a.test == nil {
		return Sure(true)
	}
	return a.test.judge(got, a.in)
}

// Match reports whether got is surely what is wanted. The error is as for [Arg.Judge].
func (a Arg) Match(got any) (ok bool, err error) {
	v, err := a.Judge(got)
	return v.Fits(), err
}

// Doubt returns why it cannot be told whether got is what is wanted, or nil if it can.
func (a Arg) Doubt(got any) error {
	v, _ := a.Careful().Judge(got)
	return v.err()
}

// Matches is [Arg.Match] for gomock: it lets a panic through.
func (a Arg) Matches(got any) bool { return a.judge(got).Fits() }

// Diff explains a mismatch, in lines marked - for what is wanted and + for got. It returns "" for a match.
func (a Arg) Diff(got any) string {
	return explain(func() string {
		if a.Matches(got) {
			return ""
		}
		if diff := a.test.diff(got, a.in); diff != "" {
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
