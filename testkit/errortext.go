package testkit

import (
	"errors"
	"reflect"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

// ErrorText is the WantErr that goes by what the error says. text is all of that, as a string, or a matcher for it:
//
//	{Name: "no such order", In: "8", WantErr: testkit.ErrorText("loading order 8: no such order")},
//	{Name: "declined", In: "7", WantErr: testkit.ErrorText(assertions.Contains("declined"))},
func ErrorText(text any) error {
	e := new(errorText)
	switch text.(type) {
	case nil:
		e.misuse = errors.New("the text is nil; give a string or a matcher, or want testkit.AnyError")
	case error:
		e.misuse = errors.New("it takes a text or a matcher, not an error; pass its Error(), or make the error itself the WantErr")
	default:
		e.want, e.misuse = match.NewArg(text, reflect.TypeFor[string]())
	}
	return e
}

type errorText struct {
	want   match.Arg
	misuse error
}

func (e *errorText) Error() string { return "an error with the text " + e.want.String() }

// judge returns nil if err, which is not nil, has the text.
func (e *errorText) judge(who string, err error) *report.Failure {
	if v := reflect.ValueOf(err); v.Kind() == reflect.Pointer && v.IsNil() {
		return report.Failf("%s: the act's error is a nil %s, which has no text", who, show.Type(v.Type())).
			Linef("Return a plain nil, or an error that is not nil.")
	}
	text := err.Error()
	switch fits, panicked := e.want.Match(text); {
	case panicked != nil:
		return report.Failf("%s: the error's text could not be compared: %v", who, panicked)
	case !fits:
		return report.Failf("%s: the act's error has another text than was wanted", who).Section("Diff, -want +got:", e.want.Diff(text))
	}
	return nil
}
