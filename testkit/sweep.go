package testkit

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
	"github.com/mockrig/mockrig/internal/record/settle"
	"github.com/mockrig/mockrig/internal/record/suspect"
	"github.com/mockrig/mockrig/internal/value/show"
)

type sweep struct {
	sweepOptions
	recipe recipe
	act    func(subject any, ctx context.Context) error
	at     site.Site
	file   *goldenFile // nil without Golden

	happy     *run
	deadline  time.Time         // just before go test's, if it has one
	patience  time.Duration     // with an act that has had a fault
	strangers settle.Goroutines // those that are no run's, or an earlier one's that hung
}

// A run is one act on a fresh subject.
type run struct {
	*probe
	ending
	c       *automock.Container
	journal *journal.Journal
	built   int        // how many of the events are the constructors'
	rec     *recording // nil without Golden
	next    []target   // the calls to make fail in further runs
	actor   int        // the act's goroutine
	// byChance is set if the second fault's call may depend on the order in which goroutines run.
	byChance bool
	outside  *watchdog // of its bubble, if it has one
}

// droppedWork returns the misuse of a run whose calls are not all known, since a default answer dropped a func.
func (r *run) droppedWork() *report.Failure {
	return dropped.Misuse(r.journal, r.journal.Events()[r.built:], "testkit.Sweep")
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
// or does not make the call again. See [Tolerate] and [AcceptAnyError] for code that does so on purpose,
// and [Golden] or [AfterFault] to check more. The fault wins over stubs and expectations, and an expectation that
// goes unmet after it is no failure.
//
// An error that an iter.Seq2 yields is a fault too, and so is one after the rows of a fakes.SQL query. [Ending],
// [SecondFaults] and [Statuses] go further.
//
// The calls are those made while act runs, on any goroutine; a constructor's and a clean-up's are not swept.
// Of a loop, at most eight are: the first five, the last two and one in between.
func Sweep[S any](t *testing.T, recipe Subject[S], act func(S, context.Context) error, opts ...SweepOption) {
	t.Helper()
	var erased func(any, context.Context) error
	if act != nil {
		erased = func(subject any, ctx context.Context) error { return act(as[S](subject), ctx) }
	}
	runSweep(t, recipe.erased(), erased, opts, site.Here())
}

func runSweep(t *testing.T, recipe recipe, act func(any, context.Context) error, opts []SweepOption, at site.Site) {
	t.Helper()
	sw := &sweep{recipe: recipe, act: act, at: at, happy: &run{probe: newProbe(true)}, strangers: settle.Live()}
	if f := sw.take(opts); f != nil {
		f.To(t)
		return
	}
	var ok bool
	if sw.file, ok = openGolden(t, sw.golden, sw.bubble, sw.at); !ok {
		return
	}
	defer sw.file.close(t)
	sw.file.expect(happyName)
	ran := false
	happyPath := func(t *testing.T) {
		t.Helper()
		ran = true
		start := time.Now()
		sw.deadline = deadlineOf(t)
		sw.try(t, sw.happy, happyName, "on the happy path", sw.survey)
		sw.patience = patience + 10*time.Since(start)
	}
	switch passed, allowed := subtest(t, happyName, happyPath); {
	case !allowed:
		sw.fail(t, insideBubble("testkit.Sweep"))
	case !passed:
		return
	case !ran:
		// go test -run asked for one fault's subtest, which exists only once the happy path has named it.
		happyPath(t)
	}
	for _, aim := range sw.happy.next {
		sw.sweepFault(t, &aim)
	}
	if len(sw.happy.next) > 0 {
		sw.file.complete()
	}
}

const happyName = "happy path"

func (sw *sweep) take(opts []SweepOption) *report.Failure {
	switch f := sw.recipe.misuse(sw.at); {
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
	return sw.refusal
}

// fail reports f, if there is one, at the line that called Sweep.
func (sw *sweep) fail(t *testing.T, f *report.Failure) {
	t.Helper()
	if f != nil {
		f.Blame(sw.at).To(t)
	}
}

// sweepFault runs the subtest of one fault, and then those of its second faults. They only look nested, so that
// each subject is cleaned up before the next is built.
func (sw *sweep) sweepFault(t *testing.T, first *target) {
	t.Helper()
	alone := &run{probe: newProbe(sw.secondFaults, first)}
	sw.file.expect(first.title)
	passed := t.Run(first.title, func(t *testing.T) {
		t.Helper()
		sw.try(t, alone, first.title, "when "+first.String()+" failed", sw.judgeFirst)
	})
	if !passed || !alone.returned {
		if sw.secondFaults {
			sw.file.expectUnder(first.title + "/")
		}
		return
	}
	for _, second := range alone.next {
		name := first.title + "/" + second.title
		sw.file.expect(name)
		t.Run(name, func(t *testing.T) {
			t.Helper()
			both := &run{probe: newProbe(false, first, &second), byChance: second.besideFault || alone.hits[0].goroutine != alone.actor}
			sw.try(t, both, name, "when "+first.String()+" and then "+second.String()+" failed", func(t *testing.T, r *run) {
				t.Helper()
				sw.fail(t, sw.judgeSecondFault(t, r, alone))
			})
		})
	}
}

// try performs a run. If the act reached each of the run's aims and returned, it has judge say the rest.
func (sw *sweep) try(t *testing.T, r *run, name, when string, judge func(*testing.T, *run)) {
	t.Helper()
	body := func(t *testing.T) {
		t.Helper()
		r.rec = sw.file.start(name)
		if sw.perform(t, r); !sw.bubble {
			sw.watchCleanups(t, r, when)
		}
		when, reached := when, len(r.hits) == len(r.aims)
		if !reached && r.byChance && r.returned && len(r.hits) > 0 {
			t.Skipf("%s did not follow the first fault this time, since goroutines ran in another order", r.aims[1])
		}
		if !reached {
			sw.fail(t, notReached(r.aims[len(r.hits)]))
			when = "in that run"
		}
		if !r.returned {
			sw.strangers = settle.Live()
			f := r.failure(t, when)
			if r == sw.happy && r.crash != nil {
				f.Linef(stubIt)
			}
			sw.fail(t, suspect.Explain(f, r.journal, sw.symptom(r)))
			t.FailNow()
		}
		defer func() {
			if value := recover(); value != nil {
				sw.fail(t, crashOf(value).failure(when+", the check"))
			}
		}()
		if reached {
			sw.fail(t, sw.file.verdict(t, r.rec, "the run "+show.Value(name), sw.again(r.aims)))
			judge(t, r)
		}
	}
	if sw.bubble {
		r.outside = &watchdog{deadline: sw.deadline}
		sw.fail(t, runBubble(t, r.outside, when, body))
	} else {
		body(t)
	}
}

// watchdog returns one for the run's act or clean-up. In a bubble it is nil, since time there is fake.
func (sw *sweep) watchdog(r *run) *watchdog {
	if sw.bubble {
		return nil
	}
	w := &watchdog{limit: sw.patience, deadline: sw.deadline, before: sw.strangers}
	w.journal.Store(r.journal)
	return w
}

// watchCleanups keeps the constructors' clean-ups from hanging on what the act left behind, such as a lock.
func (sw *sweep) watchCleanups(t *testing.T, r *run, when string) {
	t.Helper()
	graphOf(r.c).CleanUpThrough(func(cleanUp func()) {
		end := perform(sw.watchdog(r), func() error { cleanUp(); return nil })
		if end.hang == nil {
			return
		}
		if sw.strangers = settle.Live(); r.hang == nil { // else that is the cause, and has been reported
			sw.fail(t, end.hang.failure(when+", a constructor's clean-up"))
		}
	})
}

// perform builds a subject and performs the act on it, with the run's probe in place.
func (sw *sweep) perform(t automock.TB, r *run) {
	t.Helper()
	var subject any
	subject, r.c = sw.recipe.build(t, sw.at, r.rec.with(sw.given))
	r.journal, _ = journal.Open(r.c)
	if r.journal.Off() {
		graphOf(r.c).Stop(report.Misusef("automock.NoRecording is on, so testkit.Sweep has no calls to go by; remove the option").Blame(sw.at))
	}
	r.built = len(r.journal.Events())
	r.journal.SetFault(r.choose)
	defer r.close()
	if sw.bubble {
		defer waitInBubble()
	}
	if r.outside != nil {
		r.outside.journal.Store(r.journal)
	}
	r.ending = perform(sw.watchdog(r), func() error {
		r.actor = settle.ID()
		r.rec.acting()
		return sw.act(subject, t.Context())
	})
	if r.returned {
		r.rec.finish(None{}, r.err)
	}
}

// survey judges the happy path, and finds the calls to make fail.
func (sw *sweep) survey(t *testing.T, r *run) {
	t.Helper()
	f := sw.judgeHappyPath(r.err)
	if f != nil && errors.Is(r.err, context.DeadlineExceeded) {
		f = f.Lead(nilChannels(r.journal.Events())...)
	}
	if f == nil {
		f = r.droppedWork()
	}
	if f == nil && len(r.seen) == 0 {
		f = report.Misusef("the happy path made no call that can fail, so the sweep could never fail").
			Linef("The act must use the subject that it is given, and reach a mock, spy, func or HTTP request that returns an error.").
			Linef("A constructor's calls are not swept, and a real dependency's only under automock.Spy.")
	}
	if f != nil {
		sw.fail(t, suspect.Explain(f, r.journal, sw.symptom(r)))
		return
	}
	events := r.events()
	for _, s := range sw.tolerated {
		if fits, f := s.fits(r.c, events...); f != nil {
			graphOf(r.c).Stop(f)
		} else if !fits {
			graphOf(r.c).Stop(report.Misusef("%s has no effect: the happy path made no call that fits %s", s.verb, pattern.Of(s.pattern)).
				Linef("Remove it, or stub what leads the act to that call.").
				Linef("If a goroutine makes the call after the act has returned, add testkit.Bubble().").Blame(s.at))
		}
	}
	r.steady()
	targets := r.targets(packageOf(sw.recipe.subject), sw.statuses)
	if len(sw.statuses) > 0 && !slices.ContainsFunc(targets, func(aim target) bool { return aim.status != 0 }) {
		graphOf(r.c).Stop(report.Misusef("testkit.Statuses has no effect: the happy path made no HTTP request that got another status").
			Linef("Remove it, or give the code the container's *http.Client.").Blame(sw.statusesAt))
	}
	r.next = targets
}

// judgeFirst judges a run with one fault, and finds the calls to make fail after it.
func (sw *sweep) judgeFirst(t *testing.T, r *run) {
	t.Helper()
	sw.fail(t, sw.judgeFault(t, r, 0))
	aim, h := r.aims[0], r.hits[0]
	for _, after := range sw.after {
		if !sw.file.sampling() {
			after.check(t, r.c, Fault{Name: aim.title, Injected: h.injected, Returned: r.err, t: t, c: r.c, event: h.event})
		}
	}
	if sw.secondFaults {
		sw.fail(t, r.droppedWork())
	}
	r.keepConsequences(sw.happy.probe)
	r.steady()
	r.next = r.targets(aim.home, nil)
}
