package match

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A matcher that runs the user's code can only say yes or no. The funcs here find out when its no means that it
// never saw the value as the code under test gave it.

// runsUserCode reports whether the matcher is the user's own, or calls a func of the user's.
func (f external) runsUserCode() bool {
	return f.name == "" || f.name == "condMatcher" || f.name == "argumentMatcher"
}

// takes returns the type that the func of a Cond or MatchedBy takes, or nil for any other matcher.
func (f external) takes() reflect.Type {
	fn, ok := f.operand.(reflect.Value)
	if !ok {
		fn = reflect.ValueOf(f.operand)
	}
	if fn.Kind() != reflect.Func || fn.Type().NumIn() != 1 {
		return nil
	}
	return fn.Type().In(0)
}

// asked puts got to the user's code, in the type that it takes.
func (f external) asked(got any, in setting) Verdict {
	takes := f.takes()
	switch {
	case got == nil && takes != nil && !shape.Nilable(takes.Kind()):
		return Sure(false) // MatchedBy would panic
	case got != nil && takes != nil && in.loose:
		v, known := in.recast(reflect.ValueOf(got), takes)
		if !known.Fits() {
			return known
		}
		got = v.Interface()
		if takes.Kind() != reflect.Interface {
			got = v.Convert(takes).Interface()
		}
	}
	own := in.own(got)
	body := in.watchBody(own, got)
	switch {
	case f.matcher.Matches(own):
		return Sure(true)
	case !in.restsOnDifference() || shape.IsNil(reflect.ValueOf(got)):
		return Sure(false)
	case body != nil && body.read:
		return CannotTell("the matcher reads a body that is a stream, or has been read already; read it in a stub's Do, and check that")
	}
	// A stream has no copy, so whoever read it before has left less for this matcher.
	t := reflect.TypeOf(got)
	reads := takes == nil || takes.Kind() == reflect.Interface && !takes.Implements(writerType) && t.Implements(takes)
	if in.recorded && in.careful && reads && isStream(t) && !copiedWhole(got) {
		return unreadStream(t)
	}
	return f.inAnotherType(got, in)
}

// inAnotherType is a doubt if the matcher, which refused got, takes the same value in a type that was probably
// meant: an int where an int64 was recorded, or a struct where its pointer was passed.
func (f external) inAnotherType(got any, in setting) Verdict {
	accepts := func(v any) bool {
		return unlessItPanics(func() Verdict { return Sure(f.matcher.Matches(in.own(v))) }).Fits()
	}
	v := reflect.ValueOf(got)
	types := otherTypes(v.Type(), f.takes(), in.loose)
	i := slices.IndexFunc(types, func(t reflect.Type) bool {
		other, known := setting{}.recast(v, t)
		return known.Fits() && accepts(other.Interface())
	})
	// A matcher that takes whatever is not an int64 has said nothing of this number.
	if i < 0 || f.takes() != types[i] && accepts(struct{}{}) {
		return Sure(false)
	}
	return CannotTell("the matcher fits it as a %s, but it is a %s here; make the matcher take that type", show.Type(types[i]), show.Type(v.Type()))
}

// widened has the types that the telemetry libraries record in another, under that one.
var widened = map[reflect.Type][]reflect.Type{
	reflect.TypeFor[int64]():   basicTypes[2:],
	reflect.TypeFor[uint64]():  basicTypes[2:],
	reflect.TypeFor[float64](): basicTypes[2:4],
	reflect.TypeFor[[]int64](): {reflect.TypeFor[[]int]()},
	reflect.TypeFor[[]any]():   {reflect.TypeFor[[]string](), reflect.TypeFor[[]int](), reflect.TypeFor[[]int64]()},
}

// otherTypes returns the types in which a matcher may have looked for a value of type got. takes is nil if the
// matcher does not say.
func otherTypes(got, takes reflect.Type, attribute bool) []reflect.Type {
	switch {
	case takes == nil || takes.Kind() == reflect.Interface:
		if attribute {
			return slices.DeleteFunc(slices.Clone(widened[got]), func(t reflect.Type) bool { return t == got })
		}
	case takes == got:
	case got == reflect.PointerTo(takes), takes == reflect.PointerTo(got),
		isNumber(got) && (takes == reflect.TypeFor[int]() || takes == reflect.TypeFor[float64]()) && got.PkgPath() == "":
		return []reflect.Type{takes}
	}
	return nil
}
