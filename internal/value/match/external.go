package match

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

const gomockPath = "go.uber.org/mock/gomock"

var (
	gomockAny     = reflect.TypeOf(gomock.Any())
	gomockMatcher = reflect.TypeFor[gomock.Matcher]()

	gomockWantFormatter = reflect.TypeOf(gomock.WantFormatter(nil, nil))
	gomockGotFormatter  = reflect.TypeOf(gomock.GotFormatterAdapter(nil, nil))
)

// asMatcher reports whether want is a matcher, and returns its test: nil if it matches anything.
func asMatcher(want any) (test, bool) {
	switch want := want.(type) {
	case nil, int, int64, bool:
		return nil, false
	case string:
		return nil, want == testifyAnything
	case Arg:
		return want.test, true
	case gomock.Matcher:
		t := reflect.TypeOf(want)
		if t == gomockAny {
			return nil, true
		}
		return newExternal(want), shape.Of(t).Class != shape.Mock
	}
	return asTestify(want)
}

// external is a gomock.Matcher that is not ours. Those of gomock and testify are known by their names and
// private fields; should those change, a mistake is merely found later, as a mismatch.
type external struct {
	far
	matcher gomock.Matcher
	name    string   // of its type, if it is gomock's or testify's
	operand any      // its one field
	inner   []Arg    // of Not, All, AnyOf and the formatters
	value   *equalTo // of Eq: the test that its operand would be by itself
	implied bool     // it is inside Not, All or AnyOf, where gomock wraps a plain value in Eq
}

// private returns a field of a struct, or of one that v points to. It is not valid if there is none.
func private(v any, name string) reflect.Value {
	s := reflect.Indirect(reflect.ValueOf(v))
	if s.Kind() == reflect.Struct {
		if f, ok := s.Type().FieldByName(name); ok {
			return shape.FieldOf(shape.Addressable(s), f.Index[0])
		}
	}
	return reflect.Value{}
}

func newExternal(matcher gomock.Matcher) external {
	f := external{matcher: matcher}
	t := reflect.TypeOf(matcher)
	if inner, ok := formatted(matcher); ok {
		test, _ := asMatcher(inner)
		f.name, f.inner = "formatter", []Arg{{test: test}}
		return f
	}
	if t.PkgPath() != gomockPath && t.PkgPath() != testifyPath {
		return f
	}
	f.name = method.BaseName(t)
	if t.Kind() == reflect.Struct && t.NumField() == 1 {
		f.operand = private(matcher, t.Field(0).Name).Interface()
	}
	if f.name == "notMatcher" || f.name == "allMatcher" || f.name == "anyOfMatcher" {
		f.inner = nested(f.operand)
	}
	return f
}

// formatted returns the matcher inside one from gomock.WantFormatter or gomock.GotFormatterAdapter. Each of those
// is a struct with no name, which changes only how a mismatch is worded.
func formatted(matcher gomock.Matcher) (inner gomock.Matcher, ok bool) {
	switch reflect.TypeOf(matcher) {
	case gomockGotFormatter:
		inner, ok = private(matcher, "Matcher").Interface().(gomock.Matcher)
	case gomockWantFormatter:
		inner, ok = private(matcher, "matcher").Interface().(gomock.Matcher)
	}
	return inner, ok
}

// foolsDeepEqual reports whether v is a mock, which reflect.DeepEqual may take for another, or a protobuf
// message, which it tells from its own recorded copy.
func foolsDeepEqual(v any) bool {
	if v == nil {
		return false
	}
	t := shape.Of(reflect.TypeOf(v))
	return t.Class == shape.Mock || t.Kind == reflect.Pointer && t.Elem().Class == shape.Proto
}

func (f external) diff(got any, in setting) string {
	if formatter, ok := f.matcher.(gomock.GotFormatter); ok {
		var d drawing
		d.line("-", 0, f.String())
		for line := range strings.Lines(formatter.Got(in.own(got))) {
			d.line("+", 0, show.Text(strings.NewReplacer("\n", "", "\t", "    ", "\u00a0", " ").Replace(line)))
		}
		return d.String()
	}
	if f.name == "eqMatcher" {
		if diff := f.value.diff(got, in); diff != "" {
			return diff
		}
		return wantAndGot(f, got) + "\n  // gomock.Eq goes by reflect.DeepEqual; give the value by itself"
	}
	return wantAndGot(f, got)
}

// String spells out gomock's matchers itself, because they print their operands with fmt, which calls
// mocks and never leaves a cycle.
func (f external) String() string {
	switch f.name {
	case "eqMatcher":
		return "is equal to " + show.Value(f.operand)
	case "inAnyOrderMatcher":
		return "has the same elements as " + show.Value(f.operand)
	case "notMatcher", "allMatcher", "anyOfMatcher":
		return strings.TrimSuffix(f.name, "Matcher") + "(" + show.List(len(f.inner), func(i int) string { return f.inner[i].String() }) + ")"
	}
	return show.Text(f.matcher.String())
}

func nested(operand any) []Arg {
	matchers, _ := operand.([]gomock.Matcher)
	if one, ok := operand.(gomock.Matcher); ok {
		matchers = append(matchers, one)
	}
	var args []Arg
	for _, m := range matchers {
		t, _ := asMatcher(m)
		if f, ok := t.(external); ok {
			f.implied = true
			t = f
		}
		args = append(args, Arg{test: t})
	}
	return args
}

func (f external) fits(t reflect.Type) error {
	if v := reflect.ValueOf(f.matcher); v.Kind() == reflect.Pointer && v.IsNil() {
		return fmt.Errorf("the matcher is a nil %s; make one, or use gomock.Nil()", show.Type(v.Type()))
	}
	// What can never match makes a Not that can never fail.
	for _, inner := range f.inner {
		if inner.test != nil {
			if err := inner.test.fits(t); err != nil {
				return err
			}
		}
	}
	switch operand := f.operand; f.name {
	case "notMatcher":
		if len(f.inner) == 1 && f.inner[0].test == nil {
			return errors.New("gomock.Not(gomock.Any()) matches nothing; say what the value must not be")
		}
	case "inAnyOrderMatcher":
		if err := noMatcherWithin(operand); err != nil {
			return err
		}
		return fitsElements(operand, t)
	case "eqMatcher":
		if f.implied && t != nil && f.convertsTo(t) {
			t = nil // it is compared as it would be alone
		}
		return fitsEq(operand, t)
	case "condMatcher":
		if fn := reflect.TypeOf(operand); fn != nil && !overlap(fn.In(0), t, false) {
			return never("gomock.Cond for "+show.Type(fn.In(0)), t, "make its func take that type")
		}
	case "argumentMatcher":
		if fn, ok := operand.(reflect.Value); ok && !overlap(fn.Type().In(0), t, true) {
			return never("mock.MatchedBy for "+show.Type(fn.Type().In(0)), t, "make its func take that type")
		}
	case "assignableToTypeOfMatcher":
		if target, ok := operand.(reflect.Type); ok && !overlap(target, t, true) {
			return never("gomock.AssignableToTypeOf "+show.Type(target), t, "give it a value of that type")
		}
	default:
		return fitsKind(f.name, t)
	}
	return nil
}

func (f external) convertsTo(t reflect.Type) bool {
	_, ok := convert(reflect.ValueOf(f.operand), t)
	return ok
}

func fitsEq(operand any, t reflect.Type) error {
	v := reflect.ValueOf(operand)
	if _, ok := asMatcher(operand); ok {
		return errors.New("gomock takes the matcher given to Eq, or one of testify's given to Not or AnyOf, for a value; " +
			"use the matcher by itself, or gomock.Cond")
	}
	if err := noMatcherWithin(operand); err != nil {
		return err
	}
	switch {
	case v.Kind() == reflect.Func && !v.IsNil():
		return fmt.Errorf("gomock.Eq: %w", errFunc)
	case t == nil:
	case operand == nil && t.Kind() != reflect.Interface:
		return never("gomock's untyped nil", t, "use gomock.Nil()")
	case operand != nil && !v.Type().AssignableTo(t):
		return never(fmt.Sprintf("gomock's comparison with %s", withType(show.Of(v), v)), t, "give a value of that type")
	}
	return nil
}

// fitsElements checks the list given to gomock.InAnyOrder, which compares elements as gomock.Eq does.
func fitsElements(operand any, t reflect.Type) error {
	list := reflect.TypeOf(operand)
	switch {
	case list == nil || !isList(list):
		return fmt.Errorf("gomock.InAnyOrder takes a slice or an array, not %s", show.Value(operand))
	case t == nil || t.Kind() == reflect.Interface:
	case !isList(t):
		return never("gomock.InAnyOrder", t, "it is for slices and arrays")
	case reflect.ValueOf(operand).Len() > 0 && list.Elem().Kind() != reflect.Interface && !list.Elem().AssignableTo(t.Elem()):
		return never("gomock.InAnyOrder of "+show.Type(list), t, "give it a value of that type")
	}
	return nil
}

func fitsKind(name string, t reflect.Type) error {
	if t == nil || t.Kind() == reflect.Interface {
		return nil
	}
	switch {
	case name == "nilMatcher" && !shape.Nilable(t.Kind()):
		return never("gomock.Nil", t, "give a value, such as "+zeroText(t))
	case name == "lenMatcher" && !isList(t) && t.Kind() != reflect.String && t.Kind() != reflect.Map && t.Kind() != reflect.Chan:
		return never("gomock.Len", t, "use gomock.Cond")
	case name == "regexMatcher" && t != reflect.TypeFor[string]() && t != reflect.TypeFor[[]byte]():
		return never("gomock.Regex", t, "use assertions.Contains or gomock.Cond")
	}
	return nil
}

// overlap reports whether a parameter of type param can hold a value that a matcher takes for a target.
func overlap(target, param reflect.Type, assignable bool) bool {
	switch {
	case param == nil, target == param:
		return true
	case param.Kind() == reflect.Interface:
		return target.Kind() == reflect.Interface || target.Implements(param)
	}
	return (assignable || target.Kind() == reflect.Interface) && param.AssignableTo(target)
}

func never(matcher string, t reflect.Type, remedy string) error {
	return fmt.Errorf("%s never matches type %s; %s", matcher, show.Type(t), remedy)
}
