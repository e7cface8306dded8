package double

import (
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A Ban is an expectation of the test's own that a method is never called.
type Ban struct {
	Double *Double
	Method *method.Method
	At     site.Location
}

// Bans returns one Ban for each double that such an expectation is on, in the order of the source.
func (g *Group) Bans() (bans []Ban) {
	r := g.reporter.Load()
	if r == nil {
		return nil
	}
	for _, e := range r.those(func(e *expectation) bool { return e.Forbids() && !e.isDefault }) {
		for d, m := range r.targets(e) {
			bans = append(bans, Ban{d, m, e.location()})
		}
	}
	return bans
}

// doubtBans fails the test if a call that is about to be answered may be one that a Times(0) among missed forbids.
func (c *pending) doubtBans(missed []*expectation) {
	for _, e := range missed {
		if !e.Forbids() {
			continue
		}
		if doubt := e.doubt(c); doubt != "" {
			c.fail(func(c *pending) *report.Failure {
				f := c.cannotTell("expectation", doubt)
				f.At = e.location()
				return f
			})
		}
	}
}

// bansBehind tries the call on each Times(0) that could never fail by gomock's rules, since taker has no limit and
// would take all its calls. It returns those that the call misses, or else the failure. It needs the ledger's lock.
func (c *pending) bansBehind(taker *expectation) (missed []*expectation, failure func(*pending) *report.Failure) {
	r, m := c.group.reporter.Load(), c.method.Method
	if !taker.Unlimited() {
		return nil, nil
	}
	takerIsFirst := false
	for e, open := range c.expectations(false) {
		if !open {
			break
		}
		if takerIsFirst = takerIsFirst || e == taker; !e.Forbids() || r.awaited(e) != nil {
			continue
		}
		_, fits, _ := c.offer(e)
		if !fits && e.doubt(c) == "" {
			continue
		}
		banned, _ := e.wanted(m)
		taken, _ := taker.wanted(m)
		// A later expectation may be there to lift the ban, for the next part of the test.
		if narrower(taken, banned) || !takerIsFirst && (r.inStages.Load() || !narrower(banned, taken)) {
			continue
		}
		if fits {
			return nil, e.tooMany()
		}
		missed = append(missed, e)
	}
	return missed, nil
}
