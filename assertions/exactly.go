package assertions

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/pattern"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// Exactly checks that the mocks which the patterns name got these calls, once each, in this order, and no
// others, to any method. Other mocks are not checked. For a call that is due twice, give its pattern twice.
//
// A pattern of a log line, span or request takes its place in the order, and exactly one event must fit it.
func Exactly(t TB, src Source, ps ...event.Pattern) bool {
	t.Helper()
	return run(t, src, "Exactly", func(c *check) error {
		queries, err := c.bindAll(ps)
		if err != nil {
			return err
		}
		due, doubts, err := c.accountable(queries)
		if err != nil {
			return err
		}
		for step, q := range queries {
			if step == len(due) {
				return c.stoppedShort(queries, due)
			}
			switch verdict, err := q.Match(c.events[due[step]]); {
			case err != nil:
				return c.panicked(due[step], err)
			case verdict == pattern.Unended:
				return c.unended(due[step])
			case verdict == pattern.No:
				return c.strayed(queries, due, step)
			}
		}
		if extra := due[len(queries):]; len(extra) > 0 {
			return c.unwanted(nil, extra, report.Failf("there should be nothing after the last step, and there is %s", c.described(queries, due, len(queries))).
				Section("Not listed:", c.listed(extra)...))
		}
		for _, q := range queries {
			if err := c.unrecorded(q); err != nil {
				return err
			}
		}
		return cmp.Or(c.undecided(doubts), c.unseenCalls(queries), c.dropped())
	})
}

// accountable returns the indexes of the events that the queries must account for: the calls to the mocks that
// they name, and whatever else fits one. The doubts are about events that may be such.
func (c *check) accountable(queries []*pattern.Query) (due []int, doubts []doubt, _ error) {
	telemetry := slices.DeleteFunc(slices.Clone(queries), func(q *pattern.Query) bool { return q.Kind() == pattern.CallKind })
	for i, e := range c.events {
		switch n, d, err := c.fitting(telemetry, i); {
		case err != nil:
			return nil, nil, err
		case n >= 0 || named(queries, e):
			due = append(due, i)
		case d != nil:
			doubts = append(doubts, *d)
		}
	}
	return due, doubts, nil
}

// described names the event that stands at this step, and says so if an earlier step asked for its like.
func (c *check) described(queries []*pattern.Query, due []int, step int) string {
	if n, _, _ := c.fitting(queries[:step], due[step]); n >= 0 {
		return fmt.Sprintf("a repeat of step %d (%s)", n+1, queries[n])
	}
	return timeline.Event(c.events[due[step]])
}

func (c *check) stoppedShort(queries []*pattern.Query, taken []int) error {
	q := queries[len(taken)]
	f := report.Failf("step %d of %d did not happen: %s", len(taken)+1, len(queries), q).
		Section("Wanted, in order:", wantedInOrder(queries, taken, "not found")...)
	if q.Kind() == pattern.CallKind && !q.UsesSpans() {
		c.lacking(q)
		return c.withTimeline(f) // no call is the closest: each belongs to an earlier step
	}
	return c.missing(q, f)
}

// strayed explains why the event that stands at this step is not the one wanted.
func (c *check) strayed(queries []*pattern.Query, due []int, step int) error {
	q, at := queries[step], due[step]
	if err := c.unheard(q, false); err != nil {
		return err
	}
	e, note := c.events[at], "not found"
	later, _ := c.next(q, at+1, pattern.Yes)
	if later >= 0 {
		note = fmt.Sprintf("comes later, as event %d", later+1)
	}
	if later < 0 {
		c.lacking(q)
	}
	var f *report.Failure
	if listed, _, _ := c.fitting(queries, at); q.Concerns(e) && listed < 0 && later < 0 {
		note = fmt.Sprintf("event %d differs", at+1)
		f = report.Failf("step %d of %d differs: %s", step+1, len(queries), q).
			Section(fmt.Sprintf("The %s in its place (%s), -want +got:", q.Kind(), e.Where()), q.Diff(e)...)
	} else {
		f = report.Failf("step %d of %d should be %s, and is %s", step+1, len(queries), q, c.described(queries, due, step)).
			Section("In its place:", c.listed([]int{at})...)
	}
	return c.withTimeline(c.withDoubt(q, f).Section("Wanted, in order:", wantedInOrder(queries, due[:step], note)...))
}
