package suspect

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/flow"
	"github.com/mockrig/mockrig/internal/failure/site"
)

// This file has the suspects of a container that subtests share.

const buildInEach = "Build a container in each subtest, so that none sees another's stubs and calls."

func nameOf(test any) string {
	if named, ok := test.(interface{ Name() string }); ok {
		return named.Name()
	}
	return ""
}

// subtest returns the name of the test that failed, less its parent's, if the container is that parent's.
func (q *inquiry) subtest() string {
	if name, below := strings.CutPrefix(nameOf(q.Test), nameOf(q.setting.Test)+"/"); below {
		return name
	}
	return ""
}

// isCurrent reports whether a name, as the source spells it, is that of the subtest that failed.
func (q *inquiry) isCurrent(name string) bool {
	return slices.Contains(strings.Split(q.subtest(), "/"), strings.ReplaceAll(name, " ", "_"))
}

// anotherSubtestsStub is a stub that one subtest applied, and that answered in another.
func (q *inquiry) anotherSubtestsStub() *cause {
	home, _ := flow.Subtest(q.setting.At.Location())
	for _, a := range q.answers {
		stub := a.stub
		if stub == nil || stub.Default {
			continue
		}
		from, name := flow.Subtest(stub.Site.Location())
		if from == (site.Location{}) || from == home {
			continue
		}
		// Only the latest answer of each stub can be in the subtest that failed, and the source may show that it is not.
		in, inName := subtestOf(a.call.Site)
		switch {
		case name == "" && !q.wasAskedBefore(a), name != "" && in == from:
		case q.subtest() != "" && (name != "" && q.isCurrent(name) || inName != "" && !q.isCurrent(inName)):
		case q.subtest() == "" && (q.Test != nil || in == site.Location{} && name != ""):
		default:
			who := "an earlier subtest"
			if name != "" {
				who = "the subtest " + strconv.Quote(name)
			}
			return causef(a.index, "the container is the parent test's, and %s was answered by the stub of %s (%s).", q.name(a), who, stub.Site).
				linef(buildInEach)
		}
	}
	return nil
}

// wasAskedBefore reports whether the stub that gave an answer had given an earlier one, as it has in each round of a
// loop of subtests. A stub that the loop applies anew has the same line, but not the same identity.
func (q *inquiry) wasAskedBefore(a *answer) bool {
	return slices.ContainsFunc(q.answers, func(b *answer) bool {
		return b.index < a.index && b.outcome.Stub == a.outcome.Stub && b.call.Site == a.call.Site
	})
}

func subtestOf(at site.Site) (start site.Location, name string) {
	for _, line := range at.Callers() {
		if flow.InTest(line) {
			if start, name = flow.Subtest(line); start != (site.Location{}) {
				break
			}
		}
	}
	return start, name
}

// parentsContainer is events that count against a subtest, and may be another's.
func (q *inquiry) parentsContainer() *cause {
	if q.subtest() == "" || q.Kind != Unwanted {
		return nil
	}
	for _, i := range q.Events[:min(len(q.Events), 1)] {
		if _, name := subtestOf(q.events[i].Where()); name == "" || !q.isCurrent(name) {
			c := causef(i, "the container is the parent test's, so its timeline has the calls of earlier subtests too.")
			if name != "" {
				c.linef("Event %d is from the subtest %q.", i+1, name)
			}
			return c.linef(buildInEach)
		}
	}
	return nil
}
