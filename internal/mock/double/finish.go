package double

import (
	"cmp"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/suspect"
)

// Finish fails the test for each expectation that was not met, and if work that never ran makes a Times(0)
// meaningless.
func (g *Group) Finish() {
	r := g.reporter.Load()
	if r == nil || !r.used.Load() || r.stopped.Load() {
		return
	}
	r.excuseReplaced()
	r.finish()
	r.reportMissing()
	if bans := g.Bans(); len(bans) > 0 {
		if f := dropped.Misuse(g.Journal, g.Journal.Events(), "this expectation's Times(0)"); f != nil {
			f.At = bans[0].At
			g.Guard.Fail(f)
		}
	}
}

// those returns the expectations that keep is true of, in the order of the source.
func (r *reporter) those(keep func(*expectation) bool) (kept []*expectation) {
	r.eachExpectation(func(e *expectation) {
		if keep(e) {
			kept = append(kept, e)
		}
	})
	slices.SortFunc(kept, func(a, b *expectation) int { return compareLocations(a.location(), b.location()) })
	return kept
}

func compareLocations(a, b site.Location) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
}

// targets returns the doubles whose calls go to e, each with its method of that name.
func (r *reporter) targets(e *expectation) map[*Double]*method.Method {
	targets := map[*Double]*method.Method{}
	if to := r.receiverOf(e); to != nil {
		for _, d := range to.doubles() {
			if m := d.info.set.Named(e.Method); m != nil {
				targets[d] = m
			}
		}
	}
	return targets
}

// excuseReplaced excuses each expectation of Defaults that could never be met, because the test takes all of
// its calls: by an expectation, or by a stub that was used or has Times.
func (r *reporter) excuseReplaced() {
	if !r.hasDefaults.Load() {
		return
	}
	own := r.those(func(e *expectation) bool { return !e.isDefault })
	for _, e := range r.those(func(e *expectation) bool { return e.isDefault && !e.Met() && !e.excused.Load() }) {
		for d, m := range r.targets(e) {
			byStub := slices.ContainsFunc(d.Rules().Stubs, func(s *Stub) bool {
				return s.Method.Same(m) && (s.counted || s.Matched()) && e.within(m, s.Args)
			})
			if byStub || slices.ContainsFunc(own, func(other *expectation) bool {
				if r.targets(other)[d] != m {
					return false
				}
				wanted, err := other.wanted(m)
				return err == nil && e.within(m, wanted)
			}) {
				e.excused.Store(true)
			}
		}
	}
}

// A shortfall is an expectation that was not met.
type shortfall struct {
	*expectation
	least, calls int
}

// reportMissing reports in the order of the source, since gomock's is that of a map.
func (r *reporter) reportMissing() {
	r.mu.Lock()
	missing := r.missing
	r.missing = nil
	r.mu.Unlock()

	slices.SortStableFunc(missing, func(a, b shortfall) int {
		return cmp.Or(compareLocations(a.location(), b.location()), cmp.Compare(a.Method, b.Method))
	})
	for _, e := range missing {
		f := report.Failf("missing call(s) to %s: expected %d, got %d", r.describe(e.expectation), e.least, e.calls).
			Linef("If the call is optional, add AnyTimes, or use automock.When.")
		f.At = e.location()
		symptom := suspect.Symptom{Kind: suspect.Missing}
		for _, symptom.Method = range r.targets(e.expectation) {
			symptom.Args, _ = e.wanted(symptom.Method) // without them, fewer suspects fit
		}
		r.group.Guard.Fail(suspect.Explain(f, r.group.Journal, symptom))
	}
}
