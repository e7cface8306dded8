package testkit

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

type sweep[S any] struct {
	sweepOptions
	subject Subject[S]
	act     func(S, context.Context) error
	at      site.Site

	patience time.Duration // with an act that has had a fault
}

// Sweep tests every error path of act. It runs the happy path once, which must return nil. Then, for each
// call there that can return an error, to a mock, spy or func or over HTTP, it runs a subtest named after
// that call: on a fresh subject, with only that call failing.
//
//	testkit.Sweep(t, service,
//		func(s *orders.Service, ctx context.Context) error { return s.Cancel(ctx, "7") },
//		testkit.Tolerate(orders.Publisher.Publish, orders.Mailer.Send),
//	)
//
// The subtest fails if act panics, hangs, swallows the injected error or returns one that does not wrap it,
// or does not make the call again. See [Tolerate] and [AcceptAnyError] for code that means to, and
// [AfterFault] to check more. The fault wins over stubs and expectations, and expectations that it cuts short
// are no failure.
//
// The calls are those made while act runs, on any goroutine; a constructor's and a clean-up's are not swept.
// Of a loop, at most eight are: the first five, the last two and one in between.
func Sweep[S any](t *testing.T, s Subject[S], act func(S, context.Context) error, opts ...SweepOption) {
	t.Helper()
	sw := &sweep[S]{subject: s, act: act, at: site.Here()}
	if f := sw.take(opts); f != nil {
		f.To(t)
		return
	}
	var targets []target
	ran := false
	happyPath := func(t *testing.T) {
		t.Helper()
		ran = true
		start := time.Now()
		sw.fail(t, inBubble(t, sw.bubble, "on the happy path", func(t *testing.T) {
			t.Helper()
			targets = sw.survey(t)
		}))
		sw.patience = patience + 10*time.Since(start)
	}
	switch passed, allowed := subtest(t, "happy path", happyPath); {
	case !allowed:
		sw.fail(t, insideBubble("testkit.Sweep"))
	case !passed:
		return
	case !ran:
		// go test -run asked for one fault's subtest, which exists only once the happy path has named it.
		happyPath(t)
	}
	for _, aim := range targets {
		t.Run(aim.title, func(t *testing.T) {
			t.Helper()
			sw.fail(t, inBubble(t, sw.bubble, "when "+aim.String()+" failed", func(t *testing.T) {
				t.Helper()
				sw.inject(t, &aim)
			}))
		})
	}
}

func (sw *sweep[S]) take(opts []SweepOption) *report.Failure {
	switch f := sw.subject.misuse(sw.at); {
	case f != nil:
		return f
	case sw.act == nil:
		return report.Misusef("testkit.Sweep: the act is nil; pass a func that calls the subject and returns its error").Blame(sw.at)
	case slices.Contains(opts, nil):
		return report.Misusef("testkit.Sweep: an option is nil; leave it out").Blame(sw.at)
	}
	for _, o := range opts {
		o.forSweep(&sw.sweepOptions)
	}
	for _, after := range sw.after {
		if after.check == nil {
			return report.Misusef("testkit.AfterFault: the check is nil; pass a func, or leave the option out").Blame(after.at)
		}
	}
	return nil
}

// fail reports f, if there is one, at the line that called Sweep.
func (sw *sweep[S]) fail(t *testing.T, f *report.Failure) {
	t.Helper()
	if f != nil {
		f.Blame(sw.at).To(t)
	}
}

// survey runs the happy path, and returns the calls to make fail.
func (sw *sweep[S]) survey(t *testing.T) []target {
	t.Helper()
	const stubIt = "If a mock's default answer is the cause, stub the call in the subject's With, or in testkit.Given."
	p := newProbe(nil)
	c, end := sw.run(t, p, 0)
	switch f := end.failure(t, "on the happy path"); {
	case !end.returned:
		if end.crash != nil {
			f = f.Linef(stubIt)
		}
		sw.fail(t, f)
		t.FailNow()
	case end.err != nil:
		sw.fail(t, report.Failf("the happy path returned an error, so nothing was swept").Linef("got: %s", show.Value(end.err)).Linef(stubIt))
		return nil
	case len(p.seen) == 0:
		sw.fail(t, report.Misusef("the happy path made no call that can fail, so the sweep could never fail").
			Linef("The act must use the subject that it is given, and reach a mock, spy, func or HTTP request that returns an error.").
			Linef("A constructor's calls are not swept, and a real dependency's only under automock.Spy."))
		return nil
	}
	events := p.events()
	for _, s := range sw.tolerated {
		if fits, f := s.fits(c, events...); f != nil {
			graphOf(c).Stop(f)
		} else if !fits {
			graphOf(c).Stop(report.Misusef("%s has no effect: the happy path made no call that fits %s", s.verb, s.pattern).
				Linef("Remove it, or stub what leads the act to that call.").
				Linef("If a goroutine makes the call after the act has returned, add testkit.Bubble().").Blame(s.at))
		}
	}
	return p.targets(packageOf(reflect.TypeFor[S]()))
}

// inject runs the act with one call failing, and judges what comes of it.
func (sw *sweep[S]) inject(t *testing.T, aim *target) {
	t.Helper()
	p := newProbe(aim)
	c, end := sw.run(t, p, sw.patience)
	when := "when " + aim.String() + " failed"
	if p.hit == nil {
		sw.fail(t, notReached(aim))
		when = "in that run"
	}
	if !end.returned {
		sw.fail(t, end.failure(t, when))
		t.FailNow()
	}
	if p.hit == nil {
		return
	}
	defer func() {
		if value := recover(); value != nil {
			sw.fail(t, crashOf(value).failure(when+", the check"))
		}
	}()
	switch {
	case end.err == nil && !fitsAny(t, c, sw.tolerated, p.hit):
		sw.fail(t, swallowed(aim, p.retried()))
	case end.err != nil && !sw.anyError && !errors.Is(end.err, p.injected):
		sw.fail(t, replaced(aim, p.injected, end.err))
	}
	for _, after := range sw.after {
		after.check(t, c, Fault{Name: aim.title, Injected: p.injected, Returned: end.err, t: t, c: c, event: p.hit})
	}
}

// run builds a subject and performs the act on it, with the probe in place.
func (sw *sweep[S]) run(t *testing.T, p *probe, patience time.Duration) (*automock.Container, ending) {
	t.Helper()
	subject, c := sw.subject.build(t, sw.at, sw.given)
	j, _ := journal.Open(c)
	if j.Off() {
		graphOf(c).Stop(report.Misusef("automock.NoRecording is on, so testkit.Sweep has no calls to go by; remove the option").Blame(sw.at))
	}
	j.SetFault(p.choose)
	defer p.close()
	if sw.bubble {
		patience = 0 // time is fake there, and synctest sees a deadlock by itself
		defer waitInBubble()
	}
	return c, perform(patience, func() error { return sw.act(subject, t.Context()) })
}

func notReached(aim *target) *report.Failure {
	return report.Failf("%s was not reached again, so its failure is untested", aim).
		Linef("Each run must make the happy path's calls. Look for state that outlives a run: a value given to").
		Linef("automock.Use, a stub's result that the code changes, a package variable, or one that the act captures.").
		Linef("If a goroutine makes the call after the act has returned, add testkit.Bubble().")
}

func swallowed(aim *target, retried bool) *report.Failure {
	f := report.Failf("the error from %s was swallowed: the act returned nil", aim)
	if retried {
		return f.Linef("The call was made again, and only fails once. If the code means to retry it, add testkit.%s.", toleration(aim))
	}
	return f.Linef("Return it, or if the code may carry on without that call, add testkit.%s.", toleration(aim))
}

// toleration returns the option that tolerates the call, as it is written in a test.
func toleration(aim *target) string {
	if r, ok := aim.event.(*journal.Request); ok {
		url := *r.URL
		url.User = nil
		return "Tolerate(event.Request(" + show.Value(r.Method) + ", " + show.Value(url.String()) + "))"
	}
	if aim.name != "" {
		return "TolerateAt(" + show.Value(aim.name) + ", " + double.Expression(aim.method) + ")"
	}
	return "Tolerate(" + double.Expression(aim.method) + ")"
}

func replaced(aim *target, injected, got error) *report.Failure {
	f := report.Failf("the error from %s was replaced: the act returned one that does not wrap it", aim).
		Linef("injected: %s", show.Value(injected)).Linef("got:      %s", show.Value(got))
	if quotes(got, injected) {
		return f.Linef("Only its text was kept. Wrap it with %%w, not %%v, or if that is meant, add testkit.AcceptAnyError().")
	}
	return f.Linef("Wrap it with %%w or errors.Join, or if the code translates its errors, add testkit.AcceptAnyError().")
}
