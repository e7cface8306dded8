package suspect

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/failure/flow"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// This file has the suspects that are the answer to a call.

// emptyAnswer is a default answer that the code could not go on with.
func (q *inquiry) emptyAnswer() *cause {
	var found *answer
	var how string
	for _, a := range q.answers {
		if a.call != nil && len(a.emptyValues())+len(a.blanks()) == 0 {
			continue
		}
		t, stub := q.follow(a, a.emptyValues()), q.stubMeantFor(a)
		if t == nil {
			continue
		}
		// Of several that had one consequence, the first is nearest the root. But where a record's date is compared with
		// the time, and both are empty, it is the record that the test forgot.
		consequence := q.consequence(t, a.index, stub != nil && !stub.Matched)
		if consequence != "" && (found == nil || !a.tellsTime() && (consequence == how || found.tellsTime())) {
			found, how = a, consequence
		}
	}
	if found == nil {
		return nil
	}
	if q.stubMeantFor(found) != nil {
		if root, consequence := q.emptiedArguments(found); root != nil {
			found, how = root, consequence
		}
	}
	return q.unstubbed(found, how)
}

func (a *answer) tellsTime() bool {
	return a.call != nil && slices.Equal(a.call.Method.Out, []reflect.Type{reflect.TypeFor[time.Time]()})
}

// lastAnswer is a default answer after which the code called nothing more, and failed. It stands in for evidence where
// the source is missing, or the value went where it cannot be followed.
func (q *inquiry) lastAnswer() *cause {
	if len(q.answers) == 0 || slices.ContainsFunc(q.answers, func(a *answer) bool { return a.err() != nil }) {
		return nil
	}
	a := q.answers[0]
	if !a.byDefault() || a.call != nil && len(a.values()) == 0 || a.tellsTime() ||
		q.happenedAfter(a.index, isCall) || flow.InTest(q.events[a.index].Where().Location()) {
		return nil
	}
	switch t := q.follow(a, a.values()); {
	case t == nil && q.Kind == panicked && len(q.panicAt) > 0 && !strings.HasSuffix(q.panicAt[0].File, "_test.go"):
		return q.unstubbed(a, "The code panicked soon after.")
	case (q.Kind == Errored || q.run.Failed) && (t == nil || t.Escaped):
		return q.unstubbed(a, "The code stopped soon after.")
	}
	return nil
}

// emptiedArguments returns the earlier default answer that a call was given as an argument, if it was.
func (q *inquiry) emptiedArguments(later *answer) (*answer, string) {
	for _, a := range q.answers {
		if a.index >= later.index || !a.byDefault() || later.call == nil || len(a.values()) == 0 {
			continue
		}
		if t := q.follow(a, a.values()); t != nil && slices.ContainsFunc(t.Passed, func(u flow.Use) bool {
			return u.Empty && u.Field == "" && u.Name == later.call.Method.Name && u.Covers(later.call.Site.Location())
		}) {
			return a, fmt.Sprintf("That went into %s at %s, which then fitted no stub.", q.name(later), later.call.Site)
		}
	}
	return nil, ""
}

// unstubbed accuses a default answer, or else what kept the test's own from being given.
func (q *inquiry) unstubbed(a *answer, consequence string) *cause {
	if a.call == nil {
		return causef(a.index, "%s had no route, so it got the default answer: 200, with an empty body.", q.name(a)).
			linef("%s", consequence).linef("Give it an answer, with a route on the container's *fakes.HTTP.")
	}
	if len(dropped.Calls(q.journal, []journal.Event{a.call})) > 0 {
		return droppedBy(a.index, a.call)
	}
	if stub := q.stubMeantFor(a); stub != nil {
		return q.passedOver(stub, a)
	}
	expression := a.call.Method.Expression()
	if strings.HasSuffix(a.call.Method.Owner.PkgPath(), "mockrig/fakes") {
		expression = "fakes." + expression
	}
	verb, effect := "Return", "it gave the default answer: "+a.gave(a.values())
	if blanks := a.blanks(); len(blanks) > 0 && (len(a.emptyValues()) == 0 || a.gave(a.values()) == "nil") {
		if verb, effect = "Set", "what its argument points to stayed empty"; slices.Contains(a.call.Method.Funcs, blanks[0]) {
			verb, effect = "Invoke", "the func that it was given never ran"
		}
	}
	if a.stub != nil {
		return causef(a.index, "%s has a stub at %s with no %s, so %s.", q.name(a), a.stub.Site, verb, effect).
			linef("%s", consequence).linef("Add %s(...) to the stub.", verb)
	}
	return causef(a.index, "%s was not stubbed, so %s.", q.name(a), effect).
		linef("%s", consequence).linef("Stub it with automock.When(%s).%s(...).", expression, verb)
}

// droppedWork is a func that a default answer did not run.
func (q *inquiry) droppedWork() *cause {
	for _, a := range q.answers {
		if a.call == nil || q.Kind == Unwanted || len(dropped.Calls(q.journal, []journal.Event{a.call})) == 0 {
			continue
		}
		// If a call came close, it is its arguments that are wrong.
		if !q.isMissing() || q.Query == nil || !slices.ContainsFunc(q.events, q.Query.Concerns) && !q.isSoughtIn(flow.WordsAt(a.call.Site.Location())) {
			return droppedBy(a.index, a.call)
		}
	}
	return nil
}

func droppedBy(index int, call *journal.Call) *cause {
	lines := dropped.Cause(call)
	return causef(index, "%s", lines[0]).linef("%s", lines[1])
}

// endlessLoop is the answer that keeps a loop going.
func (q *inquiry) endlessLoop() *cause {
	if q.Kind != runaway {
		return nil
	}
	const oneRound = 200
	inLoop := slices.DeleteFunc(slices.Clone(q.answers), func(a *answer) bool { return a.call == nil || a.index < len(q.events)-oneRound })
	// A value is more likely to be what ends a loop than an error is, and a default answer than one that was chosen.
	for _, follows := range []func(*answer) []int{
		func(a *answer) []int { return a.only(a.byDefault(), a.values()...) },
		func(a *answer) []int { return a.only(!a.byDefault() && a.outcome.By != journal.ByReal, a.values()...) },
		func(a *answer) []int { return a.only(a.err() != nil, a.call.Method.Error) },
		func(a *answer) []int {
			return a.only(a.call.Method.Error >= 0 && len(a.values()) > 0, a.call.Method.Error)
		},
		func(a *answer) []int { return a.only(a.call.Method.Error >= 0, a.call.Method.Error) },
	} {
		for _, a := range inLoop {
			if results := follows(a); len(results) > 0 {
				if t := q.follow(a, results); t != nil && t.Loop != nil {
					return q.keepsGoing(a, results, fmt.Sprintf(": see %s, %s", t.Loop.At, timeline.Squeeze(t.Loop.Condition, 70)))
				}
			}
		}
	}
	// Without the source, it is the only default answer that has a value.
	inLoop = slices.DeleteFunc(inLoop, func(a *answer) bool { return !a.byDefault() || len(a.values()) == 0 })
	if len(inLoop) > 1 && q.follow(inLoop[0], nil) == nil &&
		!slices.ContainsFunc(inLoop, func(a *answer) bool { return a.call.Method != inLoop[0].call.Method }) {
		return q.keepsGoing(inLoop[0], inLoop[0].values(), "")
	}
	return nil
}

func (*answer) only(wanted bool, positions ...int) []int {
	if !wanted {
		return nil
	}
	return positions
}

func (q *inquiry) keepsGoing(a *answer, results []int, where string) *cause {
	if stub := q.stubMeantFor(a); stub != nil {
		return q.passedOver(stub, a)
	}
	c := causef(a.index, "%s was not stubbed, so it always gives the default answer: %s.", q.name(a), a.gave(results))
	if !a.byDefault() {
		c = causef(a.index, "%s always gives %s, since the last answer of %s repeats.", q.name(a), a.gave(results), a.source())
	}
	return c.linef("That keeps the loop going%s.", where).
		linef("Give automock.When(%s) a last answer that ends it.", a.call.Method.Expression())
}

// carriedOn is an error from a stub that did not stop the code.
func (q *inquiry) carriedOn() *cause {
	for _, a := range q.answers {
		err := a.err()
		if err == nil || a.outcome.By != journal.ByStub && a.outcome.By != journal.ByExpectation || errors.Is(err, io.EOF) {
			continue
		}
		t := q.follow(a, []int{a.call.Method.Error})
		if t != nil && t.Fails || t == nil && !q.happenedAfter(a.index, isCall) && q.Kind != NoError || !q.shouldHaveStopped(a, t) {
			continue
		}
		return causef(a.index, "%s gave %s from %s, and the code carried on.", q.name(a), timeline.Value(err), a.source()).
			linef("See what it does with the error at %s.", a.call.Site)
	}
	return nil
}

// shouldHaveStopped tells an error that was dropped from one that the test means the code to get over.
func (q *inquiry) shouldHaveStopped(a *answer, t *flow.Trace) bool {
	if q.Kind == NoError {
		return true
	}
	handled := t != nil && t.Sorted || q.happenedAfter(a.index, func(e journal.Event) bool {
		call, ok := e.(*journal.Call)
		return ok && call.Site == a.call.Site && q.Kind != Unwanted // it was tried again
	})
	test, wentOn := q.run.Test, t != nil && t.Stop == nil && q.happenedAfter(a.index, isCall)
	switch {
	case handled:
		return false
	case q.Kind == Unwanted:
		return len(q.Events) > 0 && q.Events[len(q.Events)-1] > a.index && !test.WantsNoError
	case q.Kind == WrongError:
		return !errors.Is(q.Err, a.err()) && q.happenedAfter(a.index, isCall)
	case q.Kind == panicked:
		values := q.follow(a, a.values())
		return values != nil && q.panickedOn(values) != ""
	case q.Kind == Unknown:
		return test.WantsError || test.IsSilent() && wentOn
	}
	return q.isMissing() && !test.WantsNoError && wentOn &&
		(q.Query == nil || !q.happenedAfter(a.index, q.Query.Concerns) || test.WantsError)
}

// stubbedAnswer is an answer that the test chose, and that the code could not go on with.
func (q *inquiry) stubbedAnswer() *cause {
	for _, a := range q.answers {
		if a.call == nil || a.outcome.By != journal.ByStub && a.outcome.By != journal.ByExpectation {
			continue
		}
		results, stub := a.values(), a.stub
		if a.err() != nil {
			// The test knows of an error that it arranged itself.
			if results = []int{a.call.Method.Error}; stub == nil || !stub.Default {
				continue
			}
		}
		t := q.follow(a, results)
		if t == nil || len(results) == 0 {
			continue
		}
		consequence := q.panickedOn(t)
		if t.Stop != nil && t.Stop.Sure && q.wantedMore(t) {
			consequence = stopped(t.Stop)
		} else if m := q.uncalled(); m != nil && !q.wasCalled(m) && a.err() == nil && t.Stop == nil {
			consequence = q.prevented(t, a.index, false)
		}
		if consequence != "" {
			return causef(a.index, "%s gave %s, from %s.", q.name(a), a.gave(results), a.source()).linef("%s", consequence).
				linef("If the code is right, give the call another answer.")
		}
	}
	return nil
}

// wantedMore reports whether the failure shows that the test meant the code to go on from where it stopped.
func (q *inquiry) wantedMore(t *flow.Trace) bool {
	test := q.run.Test
	if q.isMissing() {
		return q.isSoughtIn(t.Stop.Skipped) && !test.WantsError
	}
	return t.Fails && (q.Kind == Errored || q.Kind == WrongError || q.Kind == Unknown && test.WantsNoError && !test.WantsError)
}
