package suspect

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/flow"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// This file has the suspects that are the answer to a call.

// emptyAnswer is a default answer that the code could not go on with.
func (q *inquiry) emptyAnswer() *cause {
	for _, a := range q.answers {
		if !a.byDefault() || a.call != nil && len(a.values())+len(a.blanks()) == 0 {
			continue
		}
		stub := q.stubMeantFor(a)
		consequence := q.stoppedSoonAfter(a)
		if t := q.follow(a, a.values()); t != nil {
			consequence = q.consequence(t, a.index, stub != nil && !stub.Matched)
		}
		if consequence == "" {
			continue
		}
		if root, how := q.emptiedArguments(a); root != nil && stub != nil {
			return q.unstubbed(root, how)
		}
		return q.unstubbed(a, consequence)
	}
	return nil
}

// stoppedSoonAfter stands in for the source where that cannot be found.
func (q *inquiry) stoppedSoonAfter(a *answer) string {
	switch {
	case q.happenedAfter(a.index, isCall) || flow.InTest(q.events[a.index].Where().Location()):
	case q.Kind == panicked && len(q.panicAt) > 0 && !strings.HasSuffix(q.panicAt[0].File, "_test.go"):
		return "The code panicked soon after."
	case q.Kind == Errored:
		return "The code stopped soon after."
	}
	return ""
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
	if blanks := a.blanks(); len(blanks) > 0 && (len(a.values()) == 0 || a.gave(a.values()) == "nil") {
		return causef(a.index, "%s was not stubbed, and a default answer leaves empty what its argument points to.", q.name(a)).
			linef("%s", consequence).linef("Fill it in with automock.When(%s).Set(...).", expression)
	}
	return causef(a.index, "%s was not stubbed, so it gave the default answer: %s.", q.name(a), a.gave(a.values())).
		linef("%s", consequence).linef("Stub it with automock.When(%s).Return(...).", expression)
}

// droppedWork is a func that a default answer did not run.
func (q *inquiry) droppedWork() *cause {
	for _, a := range q.answers {
		if a.call == nil || q.Kind == Unwanted || len(dropped.Calls(q.journal, []journal.Event{a.call})) == 0 {
			continue
		}
		// If a call came close, it is its arguments that are wrong.
		if !q.isMissing() || q.isSoughtIn(flow.WordsOfCall(a.call.Site.Location(), a.call.Method.Name)) ||
			q.Query == nil || !slices.ContainsFunc(q.events, q.Query.Concerns) && !q.isSoughtIn(flow.WordsAt(a.call.Site.Location())) {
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
	if stub := q.stubMeantFor(a); stub != nil && a.byDefault() {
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
	test := q.run.Test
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
		return test.WantsError || test.IsSilent() && t != nil && t.Stop == nil && q.happenedAfter(a.index, isCall)
	}
	return q.isMissing() && !test.WantsNoError && t != nil && t.Stop == nil && q.happenedAfter(a.index, isCall) &&
		(q.Query == nil || !q.happenedAfter(a.index, q.Query.Concerns) || test.WantsError)
}

// stubbedAnswer is an answer that the test chose, and that the code could not go on with.
func (q *inquiry) stubbedAnswer() *cause {
	test := q.run.Test
	for _, a := range q.answers {
		if a.call == nil || a.outcome.By != journal.ByStub && a.outcome.By != journal.ByExpectation {
			continue
		}
		results, stub := a.values(), q.stubOf(a)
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
		if t.Stop != nil && t.Stop.Sure && (t.Fails && (q.Kind == Errored || q.Kind == WrongError || q.Kind == Unknown && test.WantsNoError && !test.WantsError) ||
			q.isMissing() && q.isSoughtIn(t.Stop.Skipped) && !test.WantsError) {
			consequence = stopped(t.Stop)
		}
		if consequence != "" {
			return causef(a.index, "%s gave %s, from %s.", q.name(a), a.gave(results), a.source()).linef("%s", consequence).
				linef("If the code is right to, give the call another answer.")
		}
	}
	return nil
}

// zeroParameter is a setting that nothing provided.
func (q *inquiry) zeroParameter() *cause {
	ran := map[string]bool{}
	for _, at := range q.panicAt {
		ran[flow.FuncName(at)] = true
	}
	run := q.run
	run.Later = q.stepsFrom(0, q.setting.At)
	for _, step := range run.Later {
		for _, at := range step.At {
			ran[flow.FuncName(at)] = true
		}
	}
	for _, z := range q.setting.Zeros {
		traces := flow.OfParameter(z.Constructor, z.Index, z.Field, z.Type, func(name string) bool { return ran[name] || run.Test.Calls(name) }, run)
		for _, t := range traces {
			if consequence := q.consequence(t, -1, false); consequence != "" && q.Kind != Unwanted {
				return causef(-1, "nothing provides %s, so it got the zero %s.", z.Name, method.TypeName(z.Type)).linef("%s", consequence).
					linef("Give it a value with automock.Use, inside automock.At(%q, ...) if other slots have that type.", z.Name)
			}
		}
	}
	return nil
}

// standIn is a panic inside a value that no constructor made.
func (q *inquiry) standIn() *cause {
	if q.setting.StandIn == nil {
		return nil
	}
	c := causef(-1, "%s", q.setting.StandIn[0]).linef("%s", q.setting.StandIn[1])
	for _, a := range q.answers {
		if a.call == nil || !a.byDefault() || len(q.panicAt) == 0 {
			continue
		}
		if t := q.follow(a, a.values()); t != nil && slices.Contains(slices.Collect(maps.Keys(t.Hazards)), q.panicAt[0]) {
			c.event = a.index
			return c.linef("Or else it is that %s was not stubbed, and gave %s: that line uses it.", q.name(a), a.gave(a.values()))
		}
	}
	return c
}
