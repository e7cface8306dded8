package graph

import (
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
	"github.com/mockrig/mockrig/internal/value/show"
)

// end runs when the test does. Each step is deferred, so that none is lost to a FailNow in the user's clean-up.
func (g *Graph) end() {
	panicking := site.Panicking()
	defer g.journal.Close()
	defer g.rig.Guard.End()
	defer g.dump(panicking)
	defer g.checkAtEnd(panicking)
	g.cleanUp()
}

// cleanUp runs the constructors' clean-ups, the latest first.
func (g *Graph) cleanUp() {
	g.mu.Lock()
	last := len(g.cleanups) - 1
	if last < 0 {
		g.mu.Unlock()
		return
	}
	c := g.cleanups[last]
	g.cleanups = g.cleanups[:last]
	g.mu.Unlock()

	defer g.cleanUp()
	defer func() {
		if value := recover(); value != nil {
			g.rig.Guard.Fail(report.Failf("the clean-up of %s panicked at %s: %s", c.of.located(), site.OfPanic(), show.Message(value)).
				Blame(c.of.site))
		}
	}()
	c.run()
}

func (g *Graph) checkAtEnd(panicking bool) {
	g.mu.Lock()
	stopped, built := g.stopped, g.built
	g.mu.Unlock()
	// A test that was cut short had no chance to use what it arranged.
	if t, ok := g.test.(interface{ Skipped() bool }); stopped || g.journal.Faulted() || ok && t.Skipped() || panicking && !built {
		return
	}
	if !panicking {
		g.excuseDefaults()
		g.rig.Finish()
	}
	for _, f := range slices.Concat(g.unheard(), g.unmatchedStubs()) {
		g.rig.Guard.Fail(f)
	}
}

// excuseDefaults lets the expectations that Defaults set on a type that is not reachable go unmet.
func (g *Graph) excuseDefaults() {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, r := range g.requests {
		if r.isDefault && r.mock.double != nil && !g.isReachable(r) {
			r.mock.double.Excuse()
		}
	}
	for _, f := range g.foreigns {
		if !f.isReachable() {
			f.Excuse()
		}
	}
}

// unmatchedStubs returns a failure for each stub that was passed over for the default answer.
func (g *Graph) unmatchedStubs() (failures []*report.Failure) {
	g.mu.Lock()
	rules := slices.Clip(g.rules)
	g.mu.Unlock()
	for _, r := range rules {
		if r.kind != stubRule || r.isDefault || r.stub.Matched() {
			continue
		}
		if f := g.unmatched(r); f != nil {
			failures = append(failures, f.Blame(r.site))
		}
	}
	return failures
}

func (g *Graph) unmatched(r *rule) *report.Failure {
	const remedy = "Correct the stub's arguments, or remove it. If it may go unused, put it in automock.Defaults."
	stub := &r.stub
	if g.journal.Off() {
		if stub.Missed() {
			return report.Failf("the stub %s never matched, and a call got the default answer", stub).Linef(remedy)
		}
		return nil
	}
	var closest *journal.Call
	least := 0
	for _, call := range g.callsFor(r) {
		distance := stub.Args.Distance(call.Args)
		switch o := call.Outcome(); {
		case o == nil:
		case o.By != journal.ByDefault && distance == 0:
			return nil // it would have matched, but a later stub or an expectation came first
		case o.By == journal.ByDefault && (closest == nil || distance < least):
			closest, least = call, distance
		}
	}
	if closest == nil {
		return nil
	}
	f := report.Failf("the stub %s never matched, and %s got the default answer", stub, timeline.Event(closest))
	if least == 0 {
		return f.Linef("That call, at %s, came before the stub. Pass the stub to automock.New or automock.Build.", closest.Site)
	}
	return f.Section("Closest call ("+closest.Site.String()+"), -want +got:", stub.Args.Diff(closest.Args)).Linef(remedy)
}

// callsFor returns the calls to a stub's method on the mocks that it governs.
func (g *Graph) callsFor(r *rule) (calls []*journal.Call) {
	events := g.journal.Events()
	g.mu.Lock()
	defer g.mu.Unlock()
	governed := g.mocksAt(r.typ, r.scope)
	for _, e := range events {
		if call, ok := e.(*journal.Call); ok && r.stub.Method.Same(call.Method) {
			if m, ok := call.Mock.(*mock); ok && slices.Contains(governed, m) {
				calls = append(calls, call)
			}
		}
	}
	return calls
}

// dump shows a failed test what its container did.
func (g *Graph) dump(panicking bool) {
	if !panicking && !g.test.Failed() {
		return
	}
	wiring := report.Shorten(g.wiringLines(), 60)
	var events []string
	if !g.journal.Shown() {
		events = timeline.Lines(g.journal)
	}
	if len(wiring)+len(events) > 0 {
		report.Failf("the container made here:").Section("Wiring:", wiring...).Section("Timeline:", events...).Blame(g.at).LogTo(g.test)
	}
}
