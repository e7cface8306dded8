package testkit

import (
	"errors"
	"strconv"
	"testing"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/suspect"
	"github.com/mockrig/mockrig/internal/value/show"
)

const stubIt = "If a mock's default answer is the cause, stub the call in the recipe's With, or in testkit.Given."

// judgeHappyPath returns why the act's error is not the one that the happy path should end in.
func (sw *sweep) judgeHappyPath(err error) *report.Failure {
	switch {
	case sw.ending == nil && err != nil:
		return report.Failf("the happy path returned an error, so nothing was swept").Linef("got: %s", show.Value(err)).
			Linef(stubIt).Linef("If the path is meant to end in it, add testkit.Ending.")
	case sw.ending != nil && !isWanted(err, sw.ending):
		return report.Failf("the happy path did not end in the error given to testkit.Ending, so nothing was swept").
			Linef("want: %s", show.Value(sw.ending)).Linef("got:  %s", show.Value(err)).Linef(stubIt)
	}
	return nil
}

// symptom says what is wrong with a run that panicked, or with the way that the happy path ended.
func (sw *sweep) symptom(r *run) suspect.Symptom {
	switch {
	case r.crash != nil:
		return r.crash.symptom
	case !r.returned || sw.judgeHappyPath(r.err) == nil:
		return suspect.Symptom{Kind: suspect.Plain}
	case r.err == nil:
		return suspect.Symptom{Kind: suspect.NoError}
	case sw.ending == nil:
		return suspect.Symptom{Kind: suspect.Errored, Err: r.err}
	}
	return suspect.Symptom{Kind: suspect.WrongError, Err: r.err}
}

func isWanted(err, want error) bool {
	if text, ok := want.(*errorText); ok { //nolint:errorlint // it is a want, which nothing wraps
		return err != nil && text.judge("", err) == nil
	}
	return err != nil && (want == AnyError || errors.Is(err, want)) //nolint:errorlint // an Is method must not make a wildcard of its error
}

// absorbed reports whether the act ended as if the run had no fault.
func (sw *sweep) absorbed(r *run) bool {
	switch {
	case r.err == nil:
		return true
	case sw.ending == nil || r.wrapsAny():
		return false
	case sw.ending == AnyError: //nolint:errorlint // as above
		return quotes(r.err, sw.happy.err)
	}
	return isWanted(r.err, sw.ending)
}

// wrapsAny reports whether the act's error wraps one that was injected.
func (r *run) wrapsAny() bool {
	for _, h := range r.hits {
		if errors.Is(r.err, h.injected) {
			return true
		}
	}
	return false
}

// judgeFault returns what is wrong with the act's error, as an answer to the run's ith fault.
func (sw *sweep) judgeFault(t *testing.T, r *run, i int) *report.Failure {
	t.Helper()
	aim, h := r.aims[i], r.hits[i]
	switch {
	case sw.absorbed(r):
		if fitsAny(t, r.c, sw.tolerated, h.event) {
			return nil
		}
		if f := r.withheld(aim); f != nil {
			return f
		}
		return swallowed(aim, r.err, r.retried(aim))
	case sw.anyError || h.injected == nil || errors.Is(r.err, h.injected):
		return nil
	}
	return replaced(aim, h.injected, r.err)
}

// judgeSecondFault is given the run that had the first fault alone.
func (sw *sweep) judgeSecondFault(t *testing.T, r, alone *run) *report.Failure {
	t.Helper()
	first, second := r.aims[0], r.aims[1]
	keptFirst := r.err != nil && errors.Is(r.err, r.hits[0].injected)
	switch {
	case keptFirst:
		return nil
	case sw.absorbed(alone):
		return sw.judgeFault(t, r, 1)
	case !sw.absorbed(r) && (sw.anyError || first.status != 0):
		return nil
	}
	return report.Failf("the fault in %s was lost when %s failed too", first, second).
		Linef("got: %s", show.Value(r.err)).
		Linef("The first fault is the cause. Return its error, or both with errors.Join.")
}

func notReached(aim *target) *report.Failure {
	return report.Failf("%s was not reached again, so its failure is untested", aim).
		Linef("Each run must make the happy path's calls. Look for state that outlives a run: a value given to").
		Linef("automock.Use, a stub's result that the code changes, a package variable, or one that the act captures.").
		Linef("If a goroutine makes the call after the act has returned, add testkit.Bubble().")
}

// withheld returns the failure of a fault that a stub kept from the code, which is then not to blame, or else nil.
func (r *run) withheld(aim *target) *report.Failure {
	for _, e := range r.journal.Events() {
		if call, ok := e.(*journal.Call); ok && call.Outcome() != nil && call.Outcome().Withheld {
			return report.Failf("the error from %s never reached the act: the func given to %s returned an error, and the stub at %s did not",
				aim, call.Method, call.Outcome().Stub).
				Linef("An answer after Invoke replaces what the func returned. Use Invoke alone, or call the func in Do and return its error.").
				Linef("If the real method does not return it either, add testkit.%s.", toleration(aim))
		}
	}
	return nil
}

func swallowed(aim *target, got error, retried bool) *report.Failure {
	how := "the act returned nil"
	if got != nil {
		how = "the act ended as the happy path does, in " + show.Value(got)
	}
	f, remedy := report.Failf("the error from %s was swallowed: %s", aim, how), "Return it"
	switch {
	case aim.status != 0:
		f, remedy = report.Failf("the status of %s was ignored: %s", aim, how), "Check the response's StatusCode"
	case aim.afterRows():
		remedy = "It came after the last row. Return rows.Err() after the loop"
	case aim.late:
		remedy = "The sequence yielded it. Return it from the loop"
	}
	if retried {
		return f.Linef("The call was made again, and only fails once. If the code means to retry it, add testkit.%s.", toleration(aim))
	}
	return f.Linef("%s, or if the code may carry on without that call, add testkit.%s.", remedy, toleration(aim))
}

// toleration returns the option that tolerates the call, as it is written in a test.
func toleration(aim *target) string {
	if r, ok := aim.event.(*journal.Request); ok {
		url := *r.URL
		url.User = nil
		return "Tolerate(event.Request(" + show.Value(r.Method) + ", " + show.Value(url.String()) + "))"
	}
	calls := aim.method.Expression()
	if aim.isSQL() {
		calls = statementPattern(aim.event.(*journal.Call))
	}
	if aim.name != "" {
		return "TolerateAt(" + show.Value(aim.name) + ", " + calls + ")"
	}
	return "Tolerate(" + calls + ")"
}

// statementPattern names one statement, since its method would stand for all that the act makes.
func statementPattern(call *journal.Call) string {
	const most = 50
	method := "fakes.SQL." + call.Method.Name
	if len(call.Args) < 2 {
		return method
	}
	query, _ := call.Args[1].(string)
	if letters := []rune(query); len(letters) > most {
		return "event.Call(" + method + ", assertions.Contains(" + strconv.Quote(string(letters[:most-10])) + "))"
	}
	return "event.Call(" + method + ", " + strconv.Quote(query) + ")"
}

func replaced(aim *target, injected, got error) *report.Failure {
	f := report.Failf("the error from %s was replaced: the act returned one that does not wrap it", aim).
		Linef("injected: %s", show.Value(injected)).Linef("got:      %s", show.Value(got))
	if quotes(got, injected) {
		return f.Linef("Only its text was kept. Wrap it with %%w, not %%v, or if that is meant, add testkit.AcceptAnyError().")
	}
	return f.Linef("Wrap it with %%w or errors.Join, or if the code translates its errors, add testkit.AcceptAnyError().")
}
