package testkit

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/suspect"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

// A row is one case of one table.
type row struct {
	*table
	erasedCase
	number int // from 1
}

func (r row) String() string {
	if r.Name == "" {
		return "row " + strconv.Itoa(r.number)
	}
	return "row " + show.Value(r.Name)
}

func (r row) run(t *testing.T) {
	t.Helper()
	if f := r.contradiction(); f != nil {
		r.fail(t, f)
		return
	}
	if r.parallel {
		t.Parallel()
	}
	r.fail(t, inBubble(t, r.bubble, r.String(), r.test))
	if r.parallel && r.bubble {
		r.file.repeatNow(t, r.Name) // the table ends in a clean-up, which cannot start a bubble
	}
}

// fail reports f, if there is one, at the row's own line.
func (r row) fail(t *testing.T, f *report.Failure) {
	t.Helper()
	if f != nil {
		f.At = lineOfRow(r.at.Location(), r.Name)
		f.To(t)
	}
}

// contradiction refuses a row that sets a field which would be ignored.
func (r row) contradiction() *report.Failure {
	switch text, _ := r.WantErr.(*errorText); { //nolint:errorlint // it is a want, which nothing wraps
	case text != nil && text.misuse != nil:
		return report.Misuse("testkit.ErrorText", text.misuse)
	case r.Check != nil && (r.hasWant || r.WantErr != nil):
		return report.Misusef("%s has a Check, so its Want and WantErr would be ignored", r).
			Linef("Remove them, and judge both the result and the error in Check.")
	case r.WantErr != nil && r.hasWant:
		return report.Misusef("%s has a WantErr, so its Want would be ignored", r).
			Linef("Remove one of them. To judge a result that comes with an error, use Check.")
	}
	return nil
}

func (r row) test(t *testing.T) {
	t.Helper()
	rec := r.file.start(r.Name)
	subject, c := r.recipe.build(t, r.at, rec.with(r.Given))
	j, _ := journal.Open(c)
	step := "the act"
	defer func() {
		if value := recover(); value != nil {
			r.fail(t, suspect.Explain(crashOf(value).failure(r.String()+": "+step), j, suspect.Panic()))
		}
	}()

	wantChanged := watchValue(r.Want)
	got, err := r.perform(t, subject, rec)
	r.fail(t, r.file.verdict(t, rec, r.String(), r.again))
	step = "Check"
	switch {
	case r.file.sampling():
		return
	case r.Check != nil:
		r.Check(t, got, err)
	case r.file != nil && r.WantErr == nil && !r.hasWant:
	case r.WantErr != nil || err != nil:
		step = "comparing the error"
		if f := r.judgeError(got, err); f != nil {
			r.fail(t, suspect.Explain(f, j, r.errorSymptom(err)))
		}
	default:
		symptom, change := suspect.Symptom{Kind: suspect.WrongResult}, wantChanged()
		if change != "" {
			symptom.Kind = suspect.Plain
		}
		if f := r.judgeResult(got, change); f != nil {
			r.fail(t, suspect.Explain(f, j, symptom))
		}
	}
	if step = "Then"; r.Then != nil {
		r.Then(t, c)
	}
	r.fail(t, rec.droppedWork()) // Then may have taken the func
}

// errorSymptom says what is wrong with err, if the row does not accept it.
func (r row) errorSymptom(err error) suspect.Symptom {
	switch {
	case r.WantErr == nil:
		return suspect.Symptom{Kind: suspect.Errored, Err: err}
	case err == nil:
		return suspect.Symptom{Kind: suspect.NoError}
	case quotes(err, r.WantErr):
		return suspect.Symptom{Kind: suspect.Plain}
	}
	return suspect.Symptom{Kind: suspect.WrongError, Err: err}
}

func (r row) perform(t automock.TB, subject any, rec *recording) (any, error) {
	rec.acting(r.In)
	got, err := r.act(subject, t.Context(), r.In)
	rec.finish(got, err)
	return got, err
}

// again builds and acts, and judges nothing.
func (r row) again(t automock.TB, rec *recording) {
	subject, _ := r.recipe.build(t, r.at, rec.with(r.Given))
	_, _ = r.perform(t, subject, rec)
}

func (r row) judgeError(got any, err error) *report.Failure {
	anyWill := r.WantErr == AnyError  //nolint:errorlint // an Is method must not make a wildcard of its error
	text, _ := r.WantErr.(*errorText) //nolint:errorlint // it is a want, which nothing wraps
	switch {
	case r.WantErr == nil:
		return report.Failf("%s: the act returned an error, and none was wanted", r).
			Linef("got:  %s", show.Value(err)).Linef("If the error is right, set the row's WantErr.")
	case err == nil:
		want := "any error"
		if text != nil {
			want = text.Error()
		} else if !anyWill {
			want = show.Value(r.WantErr)
		}
		f := report.Failf("%s: the act returned no error", r).Linef("want: %s", want)
		if _, none := got.(None); none {
			return f
		}
		return f.Linef("got:  the result %s", show.Value(got))
	case text != nil:
		return text.judge(r.String(), err)
	case anyWill || errors.Is(err, r.WantErr):
		return nil
	}
	f := report.Failf("%s: the act returned another error than was wanted", r).
		Linef("want: %s", show.Value(r.WantErr)).Linef("got:  %s", show.Value(err))
	if quotes(err, r.WantErr) {
		return f.Linef("The text is there, but errors.Is goes by value. Wrap with %%w, and want the variable that the code returns.").
			Linef("To go by the text, want testkit.ErrorText(...).")
	}
	return f
}

// quotes reports whether err has the text of another error in its own.
func quotes(err, other error) bool {
	text, _ := show.TextOf(err)
	part, _ := show.TextOf(other)
	return part != "" && strings.Contains(text, part)
}

func (r row) judgeResult(got any, changeToWant string) *report.Failure {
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
