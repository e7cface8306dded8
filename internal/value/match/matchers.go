package match

import (
	"errors"
	"fmt"
	"reflect"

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
	return Arg{test: &equalTo{want: want, opts: append([]cmp.Option(nil), opts...), converts: true}}
}

type equalTo struct {
	want any
	opts []cmp.Option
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

func (e *equalTo) judge(got any, in setting) Verdict {
	if !in.loose && len(e.opts) == 0 { // as for most arguments, and a check may read very many
		if equal, ok := equalScalars(e.want, got); ok {
			return Sure(equal)
		}
	}
	r := rules{e.opts, in}
	if in.loose && len(e.opts) > 0 && e.want != nil && translated(reflect.ValueOf(got)) {
		// An option applies only to two values of one type.
		if v, known := in.recast(reflect.ValueOf(got), reflect.TypeOf(e.want)); known.Fits() {
			got = v.Interface()
		} else if !known.Differs() {
			return r.judge(e.against(got), got).Or(known)
		}
	}
	v := r.judge(e.against(got), got)
	switch _, isGroup := got.(map[string]any); {
	case v.Fits():
	case in.loose && (isGroup || e.converts):
		return v.Or(r.judge(e.want, nestedGroup(got)))
	case in.careful:
		return v.Or(alikeStreams(reflect.ValueOf(e.want), reflect.ValueOf(got)))
	}
	return v
}

func (e *equalTo) diff(got any, in setting) string {
	return rules{e.opts, in}.diff(e.against(got), got)
}
func (e *equalTo) distance(got any) int { return rules{}.distance(e.against(got), got) }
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

// misuse returns a matcher that was made wrongly. It matches nothing, and says why wherever it is shown.
func misuse(err error) Arg { return Arg{test: misused{err: err}} }

type misused struct {
	far
	err error
}

func (m misused) judge(any, setting) Verdict     { return Sure(false) }
func (m misused) diff(got any, _ setting) string { return wantAndGot(m, got) }
func (m misused) fits(reflect.Type) error        { return m.err }
func (m misused) String() string                 { return "misuse: " + m.err.Error() }
