package match

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Eq returns a matcher for values equal to want, which is converted to their type if nothing is lost.
func Eq(want any, opts ...cmp.Option) Arg {
	if _, ok := asMatcher(want); ok {
		return misuse(errors.New("assertions.Eq takes a value, not a matcher; use the matcher by itself"))
	}
	if v := reflect.ValueOf(want); len(opts) == 0 && v.Kind() == reflect.Func && !v.IsNil() {
		return misuse(fmt.Errorf("assertions.Eq: %w", errFunc))
	}
	if err := noMatcherWithin(want); err != nil && len(opts) == 0 {
		return misuse(fmt.Errorf("assertions.Eq: %w", err))
	}
	return Arg{&equalTo{want: want, rules: rules{opts: append([]cmp.Option(nil), opts...)}, converts: true}}
}

type equalTo struct {
	rules
	want any
	// converts is set if the type of what is matched was not known beforehand.
	converts bool
	// exactNil keeps an untyped nil from matching a nil pointer.
	exactNil bool
}

// against returns the value to compare got with.
func (e *equalTo) against(got any) any {
	if got == nil || e.exactNil {
		return e.want
	}
	if t := reflect.TypeOf(got); e.want == nil || e.converts && t != reflect.TypeOf(e.want) {
		if converted, ok := convert(reflect.ValueOf(e.want), t); ok {
			return converted.Interface()
		}
	}
	return e.want
}

func (e *equalTo) matches(got any) bool { return e.equal(e.against(got), got) }
func (e *equalTo) diff(got any) string  { return e.rules.diff(e.against(got), got) }
func (e *equalTo) distance(got any) int { return e.rules.distance(e.against(got), got) }
func (e *equalTo) String() string       { return show.Value(e.want) }

func (e *equalTo) fits(t reflect.Type) error {
	if t == nil {
		return nil
	}
	// Errors of two types may yet be equal.
	if e.want != nil && isError(shape.Of(t)) && isError(shape.Of(reflect.TypeOf(e.want))) {
		return nil
	}
	_, err := Convert(e.want, t)
	return err
}

// Contains returns a matcher for strings, byte slices, errors and Stringers whose text has text in it.
func Contains(text string) Arg {
	if text == "" {
		return misuse(errors.New(`assertions.Contains("") holds for any text; give the text to look for, or use gomock.Any()`))
	}
	return Arg{contains{text: text}}
}

type contains struct {
	far
	text string
}

func (c contains) matches(got any) bool {
	v := reflect.ValueOf(got)
	if v.IsValid() && isText(v.Type()) && strings.Contains(textOf(v), c.text) {
		return true
	}
	text, ok := show.TextOf(got)
	return ok && strings.Contains(text, c.text)
}

func (c contains) diff(got any) string {
	if text, ok := show.TextOf(got); ok {
		return wantAndGot(c, text)
	}
	return wantAndGot(c, got)
}

func (c contains) String() string { return "contains " + show.Value(c.text) }

func (c contains) fits(t reflect.Type) error {
	if t == nil || t.Kind() == reflect.Interface || isText(t) || shape.Of(t).Stringer || shape.Of(t).Class == shape.Error {
		return nil
	}
	return fmt.Errorf("assertions.Contains matches a string, []byte, error or fmt.Stringer, and %s is none of them; "+
		"give a value, or use assertions.Like or gomock.Cond", show.Type(t))
}

// misuse returns a matcher that was made wrongly. It matches nothing, and says why wherever it is shown.
func misuse(err error) Arg { return Arg{misused{err: err}} }

type misused struct {
	far
	err error
}

func (m misused) matches(any) bool        { return false }
func (m misused) diff(got any) string     { return wantAndGot(m, got) }
func (m misused) fits(reflect.Type) error { return m.err }
func (m misused) String() string          { return "misuse: " + m.err.Error() }
