package double

import (
	"iter"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/ledger"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A choice is what the test's own expectations, or those of Defaults, make of a call.
type choice struct {
	// taker has counted the call. Its actions are still to be run, with args.
	taker   *expectation
	actions []ledger.Action
	args    []any
	// failure is set if the call is wrong, whatever is stubbed.
	failure func(*pending) *report.Failure
	// missed are the expectations that the arguments do not fit.
	missed []*expectation
	// hiddenBans are those that the taker keeps from ever failing, and that the arguments do not surely fit.
	hiddenBans []*expectation
	// cutShort is set if the call is out of order only because an injected fault broke the sequence.
	cutShort bool
}

// expected reports whether the method may have expectations.
func (c *pending) expected() bool {
	for _, r := range c.receiverList() {
		if r.expects(c.method.Name) {
			return true
		}
	}
	return false
}

// answerExpected tries the test's expectations, then its stubs, and then the same two of Defaults. It has no
// answer only if the method turns out to have no expectation to hold the call to.
func (c *pending) answerExpected() (reply, bool) {
	if c.group.reporter.Load().ledger == nil {
		return c.answerThroughController()
	}
	var missed []*expectation
	cutShort, rules := false, c.Rules()
	for i, stubs := range [...][]*Stub{rules.Stubs, rules.Defaults} {
		isDefault := i == 1
		v := c.consult(isDefault)
		switch {
		case v.failure != nil:
			return c.refuse(v.failure), true
		case v.taker != nil:
			if over := c.countForStubs(v.taker); over != nil {
				return c.refuse(over.tooMany), true
			}
			c.doubtBans(append(missed, v.hiddenBans...))
			c.by = journal.ByExpectation
			return c.act(v), true
		}
		missed, cutShort = append(missed, v.missed...), cutShort || v.cutShort
		if s := c.latest(stubs); s != nil {
			if !isDefault {
				c.overrideDefaults()
			}
			c.doubtBans(missed)
			return c.play(s), true
		}
	}
	c.noteMissed()
	if len(missed) == 0 || cutShort {
		return reply{}, false
	}
	return c.refuse(func(c *pending) *report.Failure { return c.fitsNone(missed) }), true
}

// lock takes the ledger's lock, unless this goroutine has it already.
func (r *reporter) lock() bool {
	if r.ledger.Lock.TryLock() {
		return true
	}
	if insideMatcher() {
		return false
	}
	r.ledger.Lock.Lock()
	return true
}

// consult gives the call to the first expectation that can take it. Matchers run under the lock, as they do in
// gomock, so one that keeps what it sees needs no lock of its own.
func (c *pending) consult(isDefault bool) (v choice) {
	r := c.group.reporter.Load()
	if isDefault && !r.hasDefaults.Load() {
		return v
	}
	if !r.lock() {
		return choice{failure: reentryFailure}
	}
	defer r.ledger.Lock.Unlock()
	var early, late func(*pending) *report.Failure
	for e, open := range c.expectations(isDefault) {
		args, fits, err := c.offer(e)
		if err != nil {
			return choice{failure: e.panicked(err)}
		}
		if !fits {
			v.missed = append(v.missed, e)
			continue
		}
		switch awaited := r.awaited(e); {
		case awaited != nil:
			early = firstOf(early, e.tooEarly(awaited))
		case e.UsedUp():
			late = firstOf(late, e.tooMany())
		case !open:
			early = firstOf(early, e.passed)
		default:
			v = choice{taker: e, args: args}
			if !isDefault {
				c.excuseFitting()
				v.hiddenBans, v.failure = c.bansBehind(e)
			}
			v.actions = r.ledger.Count(e.Entry)
			return v
		}
	}
	if v.cutShort = early != nil && c.group.Journal.Faulted(); !v.cutShort {
		v.failure = firstOf(early, late)
	}
	return v
}

func firstOf(a, b func(*pending) *report.Failure) func(*pending) *report.Failure {
	if a != nil {
		return a
	}
	return b
}

// expectations yields the method's expectations of one kind in gomock's order, each with whether it is still open.
func (c *pending) expectations(isDefault bool) iter.Seq2[*expectation, bool] {
	r, receivers, name := c.group.reporter.Load(), c.receiverList(), c.method.Name
	return func(yield func(*expectation, bool) bool) {
		for i, list := range [...]func(any, string) []*ledger.Entry{r.ledger.Open, r.ledger.Closed} {
			for _, to := range receivers {
				for _, entry := range list(to.value, name) {
					if e := r.expectation(entry); e.isDefault == isDefault && !yield(e, i == 0) {
						return
					}
				}
			}
		}
	}
}

// offer matches the call against e, and returns the arguments that fitted. Where an argument stands in front of
// an adopted mock, an EXPECT method may have been given either of the two. [insideMatcher] knows this function by
// its name.
//
//go:noinline
func (c *pending) offer(e *expectation) (args []any, fits bool, err error) {
	if e.args == nil && c.group.isAdopted(e.Receiver) {
		if args, changed := c.group.unwrapped(c.args); changed {
			if fits, err = e.fits(args); fits || err != nil {
				return args, fits, err
			}
		}
	}
	fits, err = e.fits(c.args)
	return c.args, fits, err
}

// overrideDefaults is excuseFitting for a caller that does not have the lock.
func (c *pending) overrideDefaults() {
	if r := c.group.reporter.Load(); r.hasDefaults.Load() && r.lock() {
		defer r.ledger.Lock.Unlock()
		c.excuseFitting()
	}
}

// excuseFitting excuses the expectations of Defaults that would have taken a call which the test answers itself.
func (c *pending) excuseFitting() {
	if !c.group.reporter.Load().hasDefaults.Load() {
		return
	}
	for e := range c.expectations(true) {
		if !e.Met() && !e.excused.Load() {
			_, fits, _ := c.offer(e)
			e.excused.Store(fits)
		}
	}
}
