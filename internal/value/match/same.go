package match

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Same returns a matcher for this very pointer, map or channel, whatever it holds.
func Same(pointer any) Arg {
	v := reflect.ValueOf(pointer)
	_, isMatcher := asMatcher(pointer)
	switch {
	case isMatcher:
		return misuse(errors.New("assertions.Same takes a pointer, not a matcher; use the matcher by itself"))
	case shape.IsNil(v):
		return misuse(errors.New("assertions.Same was given nil, which is no particular value; set the pointer first, or use gomock.Nil()"))
	case v.Kind() != reflect.Pointer && v.Kind() != reflect.Map && v.Kind() != reflect.Chan:
		return misuse(fmt.Errorf("assertions.Same takes a pointer, map or channel, and a %s has no identity; give the value by itself",
			show.Type(v.Type())))
	case v.Kind() == reflect.Pointer && v.Type().Elem().Size() == 0:
		return misuse(fmt.Errorf("assertions.Same cannot tell one %s from another, since all may have one address; give the type a field",
			show.Type(v.Type())))
	}
	return Arg{test: same{want: v}}
}

type same struct {
	far
	want reflect.Value
}

func (s same) judge(got any, in setting) Verdict {
	if in.passed != nil {
		got = in.passed
	}
	v, t := reflect.ValueOf(got), shape.Of(s.want.Type())
	switch {
	case shape.IsNil(v):
		return Sure(false)
	case t.Class == shape.Mock:
		return Sure(shape.Of(v.Type()).Class == shape.Mock && sameMock(s.want, v))
	case t.Go.AssignableTo(v.Type()) && v.UnsafePointer() == s.want.UnsafePointer():
		return Sure(true)
	case in.loose && (v.Type() == t.Go && !t.Flat || v.Type() != t.Go && translated(v)):
		return CannotTell("an attribute is recorded as a copy, so assertions.Same cannot know it; give the value by itself")
	}
	return Sure(false)
}

func (s same) diff(got any, _ setting) string {
	diff := wantAndGot(s, got)
	if reflect.TypeOf(got) == s.want.Type() && !shape.IsNil(reflect.ValueOf(got)) {
		diff += " (not the same one)"
	}
	return diff
}

func (s same) fits(t reflect.Type) error {
	if t == nil || s.want.Type().AssignableTo(t) {
		return nil
	}
	return never("assertions.Same of a "+show.Type(s.want.Type()), t, "give it the pointer that is passed")
}

func (s same) String() string { return "the same " + show.Of(s.want) }
