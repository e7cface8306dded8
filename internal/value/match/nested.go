package match

import (
	"errors"
	"reflect"
	"strings"

	"github.com/mockrig/mockrig/internal/value/shape"
)

var errNestedMatcher = errors.New("a matcher inside a struct, slice or map would be compared as a value, and never match; " +
	"use assertions.Like to leave fields out, or gomock.Cond")

// noMatcherWithin refuses a value that has a matcher somewhere inside it.
func noMatcherWithin(want any) error {
	if v := reflect.ValueOf(want); v.Kind() >= reflect.Array && v.Kind() != reflect.String && holdsMatcher(v) {
		return errNestedMatcher
	}
	return nil
}

// holdsMatcher reports whether v is or holds a matcher of gomock's, testify's or ours. A person writes
// matchers into literals, so it looks only as far as a literal might reach, and a cycle needs no care.
func holdsMatcher(v reflect.Value) bool {
	steps := 2000
	var visit func(reflect.Value) bool
	visit = func(v reflect.Value) bool {
		if steps--; steps < 0 {
			return false
		}
		if v = shape.Held(v); shape.IsNil(v) {
			return false
		}
		t := shape.Of(v.Type())
		switch {
		case t.Kind == reflect.String && v.String() == testifyAnything, isMatcherType(t.Go):
			return true
		case !t.Data():
		case t.Kind == reflect.Pointer:
			return visit(v.Elem())
		case t.Kind == reflect.Struct:
			for _, f := range t.Fields {
				if !f.Hidden && !f.Shared && visit(v.Field(f.Index)) {
					return true
				}
			}
		case t.Kind == reflect.Map:
			for it := v.MapRange(); steps > 0 && it.Next(); {
				if visit(it.Value()) {
					return true
				}
			}
		case isList(t.Go) && !isNumber(t.Go.Elem()):
			for i := 0; steps > 0 && i < v.Len(); i++ {
				if visit(v.Index(i)) {
					return true
				}
			}
		}
		return false
	}
	return visit(v)
}

func isMatcherType(t reflect.Type) bool {
	switch t.PkgPath() {
	case gomockPath:
		return t.Implements(gomockMatcher)
	case testifyPath:
		return t.Implements(gomockMatcher) || strings.HasSuffix(t.Name(), "Argument")
	}
	return t == reflect.TypeFor[Arg]()
}
