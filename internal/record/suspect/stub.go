package suspect

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// This file has the suspects that are a stub which did not answer.

func (s *Stub) governs(call *journal.Call) bool { return slices.Contains(s.Governs, call.Mock) }

func (s *Stub) distance(call *journal.Call) int {
	wanted := s.Args.OnRecord(call.Passed)
	return wanted.Distance(call.Args)
}

// stubMeantFor returns the stub of the same method that comes closest to a call which no stub answered, or nil.
func (q *inquiry) stubMeantFor(a *answer) (best *Stub) {
	var least []int
	for i := range q.setting.Stubs {
		s := &q.setting.Stubs[i]
		if a.call == nil || !a.byDefault() || !s.Method.Same(a.call.Method) {
			continue
		}
		distance, governs := s.distance(a.call), s.governs(a.call)
		// Two interfaces may share a method by chance. A stub for both another mock and other calls is no near miss.
		if !governs && (distance > 0 || s.Method != a.call.Method && wider(s.Method, a.call.Method) == nil && s.Matched) {
			continue
		}
		if rank := []int{count(s.Matched), count(s.Default), count(!governs), distance}; best == nil || slices.Compare(rank, least) <= 0 {
			best, least = s, rank
		}
	}
	return best
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// passedOver says why a stub did not answer a call.
func (q *inquiry) passedOver(s *Stub, a *answer) *cause {
	call := a.call
	got := q.name(a) + " got the default answer"
	if values := a.values(); len(values) > 0 {
		got += ", " + a.gave(values)
	}
	var c *cause
	switch misnamed := slices.IndexFunc(q.setting.Misnamed, func(m Misnamed) bool { return strings.HasPrefix(s.Scope, m.Scope) }); {
	case misnamed >= 0:
		c = q.setting.Misnamed[misnamed].cause(a.index)
		c.lines = slices.Insert(c.lines, 1, "So "+got+".")
	case s.governs(call) && s.distance(call) > 0:
		want, had := s.difference(call)
		c = causef(a.index, "%s: its stub at %s is for other arguments.", got, s.Site).
			linef("The stub wants %s, and the call at %s had %s.", want, call.Site, had).
			linef("Correct the one that is wrong, or add a stub for this call.")
		c.restated = !s.Default && !s.Matched
	case s.governs(call):
		c = causef(a.index, "%s: it came before its stub at %s.", got, s.Site).
			linef("Pass the stub to Build, or apply it before the call at %s.", call.Site)
		c.restated = !s.Default && !s.Matched
	case s.Method.Owner != call.Method.Owner:
		c = causef(a.index, "%s: the stub at %s is on %s, whose mock is another.", got, s.Site, s.Method).
			linef("Stub %s%s.", call.Method, orShareTheMock(s.Method, call.Method))
	default:
		c = causef(a.index, "%s: its stub at %s is for the slot %s.", got, s.Site, s.Scope).
			linef("The call at %s went to %s. Name that in automock.At, or take the stub out of At.", call.Site, slotOf(call))
	}
	return c
}

func slotOf(call *journal.Call) string {
	if name := call.Mock.Slot(); name != "" {
		return `"` + name + `"`
	}
	return "another slot"
}

// wider returns the interface of one method if it includes that of the other, or else nil.
func wider(a, b *method.Method) reflect.Type {
	switch {
	case a.Owner.Kind() != reflect.Interface || b.Owner.Kind() != reflect.Interface:
	case a.Owner.Implements(b.Owner):
		return a.Owner
	case b.Owner.Implements(a.Owner):
		return b.Owner
	}
	return nil
}

// orShareTheMock ends a remedy with the option that gives two interfaces one mock, if one includes the other.
func orShareTheMock(a, b *method.Method) string {
	if t := wider(a, b); t != nil {
		return ", or give both interfaces one mock with automock.Mocked[" + method.TypeName(t) + "]()"
	}
	return " in its place"
}

// difference returns the first thing that the stub wants and the call lacks, and what the call has there.
func (s *Stub) difference(call *journal.Call) (want, had string) {
	wanted := s.Args.OnRecord(call.Passed)
	diff := wanted.Diff(call.Args)
	first := func(sign string) string {
		return strings.TrimSuffix(strings.TrimSpace(append(linesLed(diff, sign), sign)[0][1:]), ",")
	}
	want, had = first("-"), first("+")
	if want == "" || had == "" {
		want, had = s.Args.String(), strings.TrimPrefix(timeline.Event(call), call.Method.String())
	}
	const width = 60
	return timeline.Squeeze(want, width), timeline.Squeeze(had, width)
}

// idleStub is a stub that never answered, though its method was called.
func (q *inquiry) idleStub() *cause {
	for _, a := range q.answers {
		if s := q.stubMeantFor(a); s != nil && !s.Matched && (!s.Default || q.wasNeeded(s, a)) {
			for _, other := range q.answers {
				if q.stubMeantFor(other) == s && s.distance(other.call) < s.distance(a.call) {
					a = other
				}
			}
			return q.passedOver(s, a)
		}
	}
	for _, a := range q.answers {
		winner := a.stub
		for i := 0; winner != nil && &q.setting.Stubs[i] != winner; i++ {
			if s := &q.setting.Stubs[i]; !s.Matched && !s.Default && s.Method.Same(a.call.Method) && s.governs(a.call) &&
				!s.Args.Any() && winner.Args.Any() && s.distance(a.call) == 0 {
				return causef(a.index, "the stub at %s never answered: the later one at %s fits %s too, and wins.", s.Site, winner.Site, q.name(a)).
					linef("Put the general stub first, and the particular one after it.")
			}
		}
	}
	return nil
}

// wasNeeded reports whether this test may have counted on a stub of a recipe's, which others may be there for.
func (q *inquiry) wasNeeded(s *Stub, a *answer) bool {
	test := q.run.Test
	if slices.ContainsFunc(q.setting.Misnamed, func(m Misnamed) bool { return m.Nearest != "" && strings.HasPrefix(s.Scope, m.Scope) }) ||
		test.Has(s.Site.Location()) && !test.Calls("Table") {
		return true
	}
	results := a.values()
	if a.call.Method.Error >= 0 && (s.Fails || len(results) == 0) {
		results = []int{a.call.Method.Error}
	}
	wantsError := q.Kind == NoError || q.Kind == WrongError || q.Kind == Unknown && test.WantsError && !test.WantsNoError
	if s.Fails && wantsError || q.Kind == Unknown && test.IsSilent() {
		return true
	}
	t := q.follow(a, results)
	return t != nil && (q.consequence(t, a.index, true) != "" || (wantsError || q.Kind == Unwanted) && slices.ContainsFunc(t.Skips, guards))
}

// misnamedSlot is a name given to At that fits no slot, and looks like one that does.
func (q *inquiry) misnamedSlot() *cause {
	for _, m := range q.setting.Misnamed {
		if m.Nearest != "" {
			return m.cause(-1)
		}
	}
	return nil
}

func (m Misnamed) cause(event int) *cause {
	c := causef(event, "no slot is named %s, so the automock.At at %s has no effect.", m.Scope, m.Site)
	if c.restated = !m.Default; m.Nearest != "" {
		return c.linef("Did you mean %q?", m.Nearest)
	}
	return c.linef("MOCKRIG_VERBOSE=1 lists the slots.")
}
