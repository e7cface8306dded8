package assertions

import (
	"fmt"
	"time"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
	"github.com/mockrig/mockrig/internal/record/suspect"
)

// Eventually waits until an event fits p, for at most timeout. One that has already happened counts. A call
// or request fits as soon as it is made, and a span when it ends.
//
// It does not poll: each event wakes it. In a testing/synctest bubble the timeout is on the bubble's clock.
func Eventually(t TB, src Source, timeout time.Duration, p event.Pattern) bool {
	t.Helper()
	return runOn(t, src, "Eventually", p, func(c *check, q *pattern.Query) error {
		if timeout < 0 {
			return fmt.Errorf("the timeout %s is negative; give one such as time.Second", timeout)
		}
		// Any other sink may yet be attached, by a constructor that runs later. A mock will stay one.
		if q.UsesSpans() && spanSink.mockIn(c.mocks) != "" {
			if err := c.lacks(spanSink, false); err != nil {
				return err
			}
		}
		c.symptom.Kind = suspect.Overdue
		timer := time.NewTimer(timeout)
		defer timer.Stop()
		// A channel made in a bubble must not be left for an event from outside it to close.
		defer c.journal.Touch()
		w := waiter{check: c, query: q, awaiting: map[*journal.Span][]int{}}
		for {
			var changed <-chan struct{}
			c.events, changed = c.journal.Watch()
			if found, err := w.look(); found {
				return err
			}
			select {
			case <-changed:
			case <-timer.C:
				// An event may have come with the deadline, and an open span changes without waking anyone.
				c.events = c.journal.Events()
				if i, err := c.next(q, 0, pattern.Yes); i >= 0 {
					return err
				}
				return c.missing(q, report.Failf("%s did not happen within %s", q, timeout))
			}
		}
	})
}

// A waiter looks at each event once, and again only when a span that its verdict hung on ends.
type waiter struct {
	*check
	query       *pattern.Query
	seen, ended int // how many events, and ends of spans, it has dealt with
	awaiting    map[*journal.Span][]int
}

// look reports whether the wait is over: an event fits, or a matcher panicked.
func (w *waiter) look() (bool, error) {
	var due []int
	for ended := w.journal.Telemetry.SpansEnded(); w.ended < len(ended); w.ended++ {
		due = append(due, w.awaiting[ended[w.ended]]...)
		delete(w.awaiting, ended[w.ended])
	}
	for ; w.seen < len(w.events); w.seen++ {
		// Asked before the match, so that a span that ends during it brings the event back.
		for _, span := range w.query.Awaits(w.events[w.seen]) {
			w.awaiting[span] = append(w.awaiting[span], w.seen)
		}
		due = append(due, w.seen)
	}
	for _, i := range due {
		if verdict, err := w.query.Match(w.events[i]); verdict == pattern.Yes || err != nil {
			return true, w.panicked(i, err)
		}
	}
	return false, nil
}
