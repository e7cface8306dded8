package assertions

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/pattern"
)

// InOrder checks that the patterns fit different events, in this order, with any others between. They
// may mix calls, log lines, spans and requests. A span's place is where it started.
func InOrder(t TB, src Source, ps ...event.Pattern) bool {
	t.Helper()
	return run(t, src, "InOrder", func(c *check) error {
		queries, err := c.bindAll(ps)
		if err != nil {
			return err
		}
		// Taking the earliest event for each pattern leaves the most for the rest, so one pass decides.
		var taken []int
		start := 0
		for _, q := range queries {
			i, err := c.next(q, start, pattern.Yes)
			switch {
			case err != nil:
				return err
			case i < 0:
				return c.outOfOrder(queries, taken, start)
			}
			taken, start = append(taken, i), i+1
		}
		return nil
	})
}

func (c *check) outOfOrder(queries []*pattern.Query, taken []int, start int) error {
	step := len(taken)
	q := queries[step]
	if i, _ := c.next(q, start, pattern.Unended); i >= 0 {
		return c.unended(i)
	}
	earlier, err := c.count(q)
	if err != nil {
		return err
	}
	steps := wantedInOrder(queries, taken, "not found")
	if len(earlier.found) == 0 {
		return c.missing(q, report.Failf("step %d of %d did not happen: %s", step+1, len(queries), q).Section("Wanted, in order:", steps...))
	}
	return c.withTimeline(c.withDoubt(q, report.Failf("step %d of %d did not happen after step %d: %s", step+1, len(queries), step, q).
		Section("Wanted, in order:", steps...).Section("It happened only before then:", c.listed(earlier.found)...)))
}

// wantedInOrder lists the patterns around the first that took no event, which gets the note.
func wantedInOrder(queries []*pattern.Query, taken []int, note string) (steps []string) {
	step := len(taken)
	for n, q := range queries {
		switch {
		case n < step:
			steps = append(steps, fmt.Sprintf("%s   is event %d", q, taken[n]+1))
		case n == step:
			steps = append(steps, fmt.Sprintf("%s   <- %s", q, note))
		default:
			steps = append(steps, q.String())
		}
	}
	return steps[max(0, step-8):min(len(steps), step+4)]
}

// Only checks that each pattern fits some event, and that the mocks which the patterns name got no other
// call, to any method. Other mocks, and other log lines, spans and requests, are not checked.
//
// It allows repeats, and any order: a call that is made twice passes. [Exactly] allows neither.
func Only(t TB, src Source, ps ...event.Pattern) bool {
	t.Helper()
	return run(t, src, "Only", func(c *check) error {
		queries, err := c.bindAll(ps)
		if err != nil {
			return err
		}
		for _, q := range queries {
			if err := c.happened(q); err != nil {
				return err
			}
		}
		var others []int
		var doubts []doubt
		for i, e := range c.events {
			if !named(queries, e) {
				continue
			}
			switch n, d, err := c.fitting(queries, i); {
			case err != nil:
				return err
			case d != nil:
				doubts = append(doubts, *d)
			case n < 0:
				others = append(others, i)
			}
		}
		switch {
		case !slices.ContainsFunc(queries, func(q *pattern.Query) bool { return q.Kind() == pattern.CallKind }):
			return nil // it names no mock, so it rules nothing out
		case len(others) == 0:
			return cmp.Or(c.undecided(doubts), c.unseenCalls(queries), c.dropped())
		}
		return c.unwanted(nil, others, report.Failf("the mocks that assertions.Only names got %s", report.Count(len(others), "other call")).
			Section("Not listed:", c.listed(others)...))
	})
}

// fitting returns the index of the first query that the ith event fits. If there is none it returns -1, and
// any doubt about that.
func (c *check) fitting(queries []*pattern.Query, i int) (_ int, first *doubt, _ error) {
	for n, q := range queries {
		verdict, d, err := c.judge(q, i)
		if verdict != pattern.No || err != nil {
			return n, nil, err
		}
		first = cmp.Or(first, d)
	}
	return -1, first, nil
}
