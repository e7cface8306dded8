package match

import (
	"fmt"
	"reflect"
	"strings"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/shape"
	"github.com/mockrig/mockrig/internal/show"
)

const gomockPath = "go.uber.org/mock/gomock"

var gomockAny = reflect.TypeOf(gomock.Any())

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
		return foreign{matcher: want}, shape.Of(t).Class != shape.Mock
	}
	return asTestify(want)
}

// foreign is a gomock.Matcher that is not ours. Those of gomock and testify are known by their names and
// private fields; should those change, a mistake is merely found later, as a mismatch.
type foreign struct {
	far
	matcher gomock.Matcher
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

// kind returns the name of a matcher of gomock or testify, and the field that it keeps its operand in.
func (f foreign) kind() (name string, operand any) {
	t := reflect.TypeOf(f.matcher)
	if t.PkgPath() != gomockPath && t.PkgPath() != testifyPath {
		return "", nil
	}
	name, _, _ = strings.Cut(t.Name(), "[")
	if t.Kind() == reflect.Struct && t.NumField() == 1 {
		operand = private(f.matcher, t.Field(0).Name).Interface()
	}
	return name, operand
}

func (f foreign) matches(got any) bool {
	// Two of them panic on a nil interface, where the answer is plainly no.
	if got == nil {
		name, operand := f.kind()
		fn, _ := operand.(reflect.Value)
		if name == "assignableToTypeOfMatcher" || fn.IsValid() && !shape.Nilable(fn.Type().In(0).Kind()) {
			return false
		}
	}
	return f.matcher.Matches(got)
}

func (f foreign) diff(got any) string {
	if formatter, ok := f.matcher.(gomock.GotFormatter); ok {
		var d drawing
		d.line("-", 0, f.String())
		for line := range strings.Lines(formatter.Got(got)) {
			d.line("+", 0, show.Text(strings.NewReplacer("\n", "", "\t", "    ", "\u00a0", " ").Replace(line)))
		}
		return d.String()
	}
	if name, operand := f.kind(); name == "eqMatcher" {
		if diff := Diff(operand, got); diff != "" {
			return diff
		}
		return wantAndGot(f, got) + "\n  // gomock.Eq goes by reflect.DeepEqual; give the value by itself"
	}
	return wantAndGot(f, got)
}

// String spells out gomock's matchers itself, because they print their operands with fmt, which calls
// mocks and never leaves a cycle.
func (f foreign) String() string {
	switch name, operand := f.kind(); name {
	case "eqMatcher":
		return "is equal to " + show.Value(operand)
	case "inAnyOrderMatcher":
		return "has the same elements as " + show.Value(operand)
	case "notMatcher", "allMatcher", "anyOfMatcher":
		inner := nested(operand)
		return strings.TrimSuffix(name, "Matcher") + "(" + show.List(len(inner), func(i int) string { return inner[i].String() }) + ")"
	}
	return show.Text(f.matcher.String())
}

func nested(operand any) []Arg {
	matchers, _ := operand.([]gomock.Matcher)
	if one, ok := operand.(gomock.Matcher); ok {
		matchers = append(matchers, one)
	}
	args := make([]Arg, len(matchers))
	for i, m := range matchers {
		args[i].test, _ = asMatcher(m)
	}
	return args
}

func (f foreign) fits(t reflect.Type) error {
	if v := reflect.ValueOf(f.matcher); v.Kind() == reflect.Pointer && v.IsNil() {
		return fmt.Errorf("the matcher is a nil %s; make one, or use gomock.Nil()", show.Type(v.Type()))
	}
	name, operand := f.kind()
	switch name {
	case "notMatcher", "allMatcher", "anyOfMatcher":
		// What can never match makes a Not that can never fail.
		for _, inner := range nested(operand) {
			if inner.test != nil {
				if err := inner.test.fits(t); err != nil {
					return err
				}
			}
		}
	case "eqMatcher":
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
		return fitsKind(name, t)
	}
	return nil
}

func fitsEq(operand any, t reflect.Type) error {
	v := reflect.ValueOf(operand)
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

func fitsKind(name string, t reflect.Type) error {
	if t == nil || t.Kind() == reflect.Interface {
		return nil
	}
	isList := t.Kind() == reflect.Slice || t.Kind() == reflect.Array
	switch {
	case name == "nilMatcher" && !shape.Nilable(t.Kind()):
		return never("gomock.Nil", t, "give a value, such as "+zeroText(t))
	case name == "lenMatcher" && !isList && t.Kind() != reflect.String && t.Kind() != reflect.Map && t.Kind() != reflect.Chan:
		return never("gomock.Len", t, "use gomock.Cond")
	case name == "inAnyOrderMatcher" && !isList:
		return never("gomock.InAnyOrder", t, "it is for slices and arrays")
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
