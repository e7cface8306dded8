package assertions

import (
	"fmt"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
)

// InOrder checks that the patterns fit events in this order, each its own, with any others between. They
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
	earlier, _, err := c.matches(q)
	if err != nil {
		return err
	}
	var steps []string
	for n, q := range queries {
		switch {
		case n < step:
			steps = append(steps, fmt.Sprintf("%s   is event %d", q, taken[n]+1))
		case n == step:
			steps = append(steps, fmt.Sprintf("%s   <- not found", q))
		default:
			steps = append(steps, q.String())
		}
	}
	steps = steps[max(0, step-8):min(len(steps), step+4)]
	if len(earlier) == 0 {
		return c.missing(q, report.Failf("step %d of %d did not happen: %s", step+1, len(queries), q).Section("Wanted, in order:", steps...))
	}
	return c.withTimeline(report.Failf("step %d of %d did not happen after step %d: %s", step+1, len(queries), step, q).
		Section("Wanted, in order:", steps...).Section("It happened only before then:", c.listed(earlier)...))
}

// Only checks that each pattern fits some event, and that the mocks which the patterns name got no other
// call, to any method. Other mocks, and other log lines, spans and requests, are free.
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
		for i, e := range c.events {
			other, err := isOther(queries, e)
			if err != nil {
				return c.panicked(i, err)
			}
			if other {
				others = append(others, i)
			}
		}
		if len(others) == 0 {
			return nil
		}
		return c.withTimeline(report.Failf("the mocks that assertions.Only names got %s", report.Count(len(others), "other call")).
			Section("Not listed:", c.listed(others)...))
	})
}

// isOther reports whether e is a call to a mock that the queries name, and fits none of them.
func isOther(queries []*pattern.Query, e journal.Event) (named bool, err error) {
	call, ok := e.(*journal.Call)
	if !ok {
		return false, nil
	}
	for _, q := range queries {
		if verdict, err := q.Match(call); verdict == pattern.Yes || err != nil {
			return false, err
		}
		named = named || q.Names(call)
	}
	return named, nil
}
