package testkit

import (
	"errors"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

// A row is one case of one table.
type row[S, In, Out any] struct {
	*table[S, In, Out]
	Case[In, Out]
	number int // from 1
}

func (r row[S, In, Out]) String() string {
	if r.Name == "" {
		return "row " + strconv.Itoa(r.number)
	}
	return "row " + show.Value(r.Name)
}

func (r row[S, In, Out]) run(t *testing.T) {
	t.Helper()
	if f := r.contradiction(); f != nil {
		r.fail(t, f)
		return
	}
	if r.parallel {
		t.Parallel()
	}
	r.fail(t, inBubble(t, r.bubble, r.String(), r.test))
}

// fail reports f, if there is one, at the row's own line.
func (r row[S, In, Out]) fail(t *testing.T, f *report.Failure) {
	t.Helper()
	if f != nil {
		f.At = lineOfRow(r.at.Location(), r.Name)
		f.To(t)
	}
}

// contradiction refuses a row that sets a field which would be ignored.
func (r row[S, In, Out]) contradiction() *report.Failure {
	hasWant := !reflect.ValueOf(&r.Want).Elem().IsZero()
	switch {
	case r.Check != nil && (hasWant || r.WantErr != nil):
		return report.Misusef("%s has a Check, so its Want and WantErr would be ignored", r).
			Linef("Remove them, and judge both the result and the error in Check.")
	case r.WantErr != nil && hasWant:
		return report.Misusef("%s has a WantErr, so its Want would be ignored", r).
			Linef("Remove one of them. To judge a result that comes with an error, use Check.")
	}
	return nil
}

func (r row[S, In, Out]) test(t *testing.T) {
	t.Helper()
	subject, c := r.subject.build(t, r.at, r.Given)
	step := "the act"
	defer func() {
		if value := recover(); value != nil {
			r.fail(t, crashOf(value).failure(r.String()+": "+step))
		}
	}()

	wantChanged := watchValue(r.Want)
	got, err := r.act(subject, t.Context(), r.In)
	step = "Check"
	switch {
	case r.Check != nil:
		r.Check(t, got, err)
	case r.WantErr != nil || err != nil:
		step = "comparing the error"
		r.fail(t, r.judgeError(got, err))
	default:
		r.fail(t, r.judgeResult(got, wantChanged()))
	}
	if step = "Then"; r.Then != nil {
		r.Then(t, c)
	}
}

func (r row[S, In, Out]) judgeError(got Out, err error) *report.Failure {
	anyWill := r.WantErr == AnyError //nolint:errorlint // an Is method must not make a wildcard of its error
	switch {
	case r.WantErr == nil:
		return report.Failf("%s: the act returned an error, and none was wanted", r).
			Linef("got:  %s", show.Value(err)).Linef("If the error is right, set the row's WantErr.")
	case err == nil:
		want := "any error"
		if !anyWill {
			want = show.Value(r.WantErr)
		}
		f := report.Failf("%s: the act returned no error", r).Linef("want: %s", want)
		if _, none := any(got).(None); none {
			return f
		}
		return f.Linef("got:  the result %s", show.Value(got))
	case anyWill || errors.Is(err, r.WantErr):
		return nil
	}
	f := report.Failf("%s: the act returned another error than was wanted", r).
		Linef("want: %s", show.Value(r.WantErr)).Linef("got:  %s", show.Value(err))
	if quotes(err, r.WantErr) {
		return f.Linef("The text is there, but errors.Is goes by value. Wrap with %%w, and want the variable that the code returns.")
	}
	return f
}

// quotes reports whether err has the text of another error in its own.
func quotes(err, other error) bool {
	text, _ := show.TextOf(err)
	part, _ := show.TextOf(other)
	return part != "" && strings.Contains(text, part)
}

func (r row[S, In, Out]) judgeResult(got Out, changeToWant string) *report.Failure {
	if changeToWant != "" {
		return report.Misusef("%s: the act changed the row's Want, so comparing with it would prove nothing", r).
			Section("Want, -before +after:", changeToWant).
			Linef("It shares memory with In or with a stub's result. Give Want a value of its own.")
	}
	switch equal, err := match.Equal(r.Want, got, r.compare...); {
	case err != nil:
		return report.Failf("%s: the result could not be compared: %v", r, err).
			Linef("Fix the Equal method or the Compare option that panicked.")
	case !equal:
		return report.Failf("%s: the result is not the one wanted", r).
			Section("Diff, -want +got:", match.Diff(r.Want, got, r.compare...))
	}
	return nil
}

// watchValue returns a func that shows how v has changed since now, or "" if it has not.
func watchValue(v any) func() string {
	before := new(snapshot.Budget).Copy(v)
	differs := func() bool {
		equal, err := match.Equal(before, v)
		return !equal && err == nil
	}
	// A copy differs from the start where an Equal method goes by identity.
	blind := differs()
	return func() string {
		if blind || !differs() {
			return ""
		}
		return match.Diff(before, v)
	}
}
