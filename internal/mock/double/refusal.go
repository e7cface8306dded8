package double

import (
	"cmp"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// This file words why a call is refused. Nothing in it runs unless the test fails.

func strictFailure(c *pending) *report.Failure {
	f := c.unexpected("the mock is strict")
	c.describeStubs(f)
	return f.Linef("If the call is right, allow it with automock.When(%s) or an expectation.", c.method.Expression())
}

// describeStubs adds how the call differs from the closest stub of its method.
func (c *pending) describeStubs(f *report.Failure) {
	rules := c.Rules()
	var closest *Stub
	best := 0
	for _, s := range slices.Concat(rules.Defaults, rules.Stubs) {
		if !s.Method.Same(c.method.Method) {
			continue
		}
		if distance := s.Args.Distance(c.args); closest == nil || distance <= best {
			closest, best = s, distance
		}
	}
	if closest != nil {
		f.Section("Closest stub ("+closest.Site.String()+"), -want +got:", closest.Args.Diff(c.args))
	}
}

func (c *pending) cannotTell(what, doubt string) *report.Failure {
	return report.Misusef("this %s counts calls, and cannot tell whether %s at %s is one of them", what, timeline.Event(c.record), c.record.Site).
		Linef("Why: %s.", doubt)
}

func (c *pending) unexpected(why string) *report.Failure {
	return report.Failf("unexpected call to %s: %s", timeline.Event(c.record), why)
}

func (c *pending) fitsNone(missed []*expectation) *report.Failure {
	type candidate struct {
		*expectation
		diff     string
		distance int
	}
	candidates := make([]candidate, len(missed))
	for i, e := range missed {
		candidates[i].expectation = e
		candidates[i].diff, candidates[i].distance = e.difference(c.args)
	}
	closest := slices.MinFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.distance, b.distance) })
	f := c.unexpected("its arguments fit no expectation").
		Section("Closest expectation ("+closest.location().String()+"), -want +got:", closest.diff)
	if doubt := closest.doubt(c); doubt != "" {
		f.Linef("It cannot be told whether they fit; %s.", doubt)
	}
	return f.Linef("Add an expectation for it, or automock.When(%s) to allow all other arguments.", c.method.Expression())
}

const fixOrder = "If the order is right, change the InOrder or After."

func (e *expectation) tooEarly(awaited *expectation) func(*pending) *report.Failure {
	return func(c *pending) *report.Failure {
		return c.unexpected("it is out of order").
			Linef("The expectation at %s must wait for %s, at %s.", e.location(), c.group.reporter.Load().describe(awaited), awaited.location()).
			Linef(fixOrder)
	}
}

func (e *expectation) passed(c *pending) *report.Failure {
	return c.unexpected("it is out of order").
		Linef("The expectation at %s ended when the call that follows it was made.", e.location()).Linef(fixOrder)
}

func (e *expectation) tooMany() func(*pending) *report.Failure {
	_, most, _ := e.Times()
	return func(c *pending) *report.Failure {
		return c.unexpected("it is one call too many").
			Linef("The expectation at %s allows %s.", e.location(), report.Count(most, "call")).
			Linef("If the call is right, raise the expectation's Times.")
	}
}

func (e *expectation) panicked(err error) func(*pending) *report.Failure {
	return func(c *pending) *report.Failure {
		f := c.matcherPanicked("expectation", err)
		f.At = e.location()
		return f
	}
}

func (c *pending) matcherPanicked(what string, err error) *report.Failure {
	return report.Failf("a matcher of this %s panicked, on the call to %s at %s", what, c.method.Method, c.record.Site).
		Linef("%v", err).Linef("Make the matcher return false for values that it does not expect.")
}

func reentryFailure(c *pending) *report.Failure {
	return report.Misusef("a gomock matcher called %s, which has expectations of its own", c.method.Method).
		Linef("Matchers in expectations run under gomock's lock, so the call would never return.").
		Linef("Stub one of the two methods with automock.When, whose matchers run under no lock.")
}
