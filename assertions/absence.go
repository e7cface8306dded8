package assertions

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
)

// A check of absence says that something did not happen, or happened no more than so often. It holds only if
// every other event surely differs, and nothing could have gone unrecorded.

// A tally is how the events stand to one query.
type tally struct {
	found   []int // the indexes of those that fit
	unended int   // the first of those that is a span not ended, or -1
	doubts  []doubt
}

// A doubt is an event of which it cannot be told whether it fits.
type doubt struct {
	index int
	// what could not be told, and why is a sentence with the remedy.
	what, why string
}

func (c *check) count(q *pattern.Query) (tally, error) {
	t := tally{unended: -1}
	for i := range c.events {
		verdict, d, err := c.judge(q, i)
		switch {
		case err != nil:
			return t, err
		case d != nil:
			t.doubts = append(t.doubts, *d)
		case verdict != pattern.No:
			t.found = append(t.found, i)
		}
		if verdict == pattern.Unended && t.unended < 0 {
			t.unended = i
		}
	}
	return t, nil
}

// judge returns whether the ith event fits q, and a doubt if No means only that it cannot be told.
func (c *check) judge(q *pattern.Query, i int) (pattern.Verdict, *doubt, error) {
	e := c.events[i]
	verdict, why, err := q.Judge(e)
	switch {
	case err != nil || verdict != pattern.No:
		return verdict, nil, c.panicked(i, err)
	case why != "":
		return verdict, &doubt{i, "whether this " + string(q.Kind()) + " fits " + q.String(), sentence(why)}, nil
	case q.Unparsed(e):
		return verdict, &doubt{i, "the level or attributes of this line", notJSON}, nil
	case q.Contextless(e):
		return verdict, &doubt{i, "which span this line was logged in", spanOfALog}, nil
	}
	return verdict, nil, nil
}

func sentence(clause string) string {
	if strings.HasPrefix(clause, "gomock.") {
		return clause + "."
	}
	return strings.ToUpper(clause[:1]) + clause[1:] + "."
}

// undecided returns the misuse for a check that would hold but for these doubts, or nil if there are none.
func (c *check) undecided(doubts []doubt) error {
	if len(doubts) == 0 {
		return nil
	}
	d := doubts[0]
	return report.Misusef("assertions.%s cannot tell %s:", c.name, d.what).Linef("  %s", c.listed([]int{d.index})[0]).Linef("%s", d.why)
}

// withDoubt adds to the failure of a check of presence that an event may fit after all.
func (c *check) withDoubt(q *pattern.Query, f *report.Failure) *report.Failure {
	for i, e := range c.events {
		if _, why, _ := q.Judge(e); why != "" {
			return f.Linef("The check cannot tell whether event %d fits. %s", i+1, sentence(why))
		}
	}
	return f
}

func (c *check) never(q *pattern.Query) error {
	t, err := c.count(q)
	if err != nil {
		return err
	}
	if len(t.found) > 0 {
		return c.unwanted(q, t.found, report.Failf("%s happened %s, and never should have", q, report.Count(len(t.found), "time")).
			Section("Matched:", c.listed(t.found)...))
	}
	return cmp.Or(c.unrecorded(q), c.undecided(t.doubts), c.dropped())
}

// unrecorded returns a misuse if an event that fits q could have happened, and be missing from the timeline.
func (c *check) unrecorded(q *pattern.Query) error {
	if err := cmp.Or(c.unheard(q, true), q.Unheard(c.events)); err != nil {
		return err
	}
	switch {
	case q.Kind() == pattern.CallKind:
		return c.mocks.Unseen(q.Method())
	case q.Kind() == pattern.LogKind && c.journal.Telemetry.OpenLines.Load() > 0:
		return report.Misusef("assertions.%s cannot tell what was logged", c.name).Linef("%s", openLine)
	}
	return nil
}

// unseenCalls is [check.unrecorded] for a call to any method of the mocks that the queries name.
func (c *check) unseenCalls(queries []*pattern.Query) error {
	for _, q := range queries {
		if q.Kind() != pattern.CallKind {
			continue
		}
		for _, m := range append([]*method.Method{q.Method()}, method.SetOf(q.Method().Owner).Methods...) {
			if err := c.mocks.Unseen(m); err != nil {
				return err
			}
		}
	}
	return nil
}

// dropped returns a misuse if a mock was handed work as a func, and never ran it.
func (c *check) dropped() error {
	if f := dropped.Misuse(c.journal, c.events, "assertions."+c.name); f != nil {
		return f
	}
	return nil
}

// named reports whether e is a call to one of the mocks that the queries name, whatever its method.
func named(queries []*pattern.Query, e journal.Event) bool {
	call, ok := e.(*journal.Call)
	return ok && slices.ContainsFunc(queries, func(q *pattern.Query) bool { return q.Names(call) })
}
