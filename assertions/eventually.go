package assertions

import (
	"fmt"
	"time"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/pattern"
	"github.com/mockrig/mockrig/internal/report"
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
		timer := time.NewTimer(timeout)
		defer timer.Stop()
		// A channel made in a bubble must not be left for an event from outside it to close.
		defer c.journal.Touch()
		w := waiter{check: c, query: q}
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

// A waiter looks at each event once, and again only if its verdict hung on a span that has since ended.
type waiter struct {
	*check
	query      *pattern.Query
	seen       int
	unsettled  []int
	spansEnded int64
}

// look reports whether the wait is over: an event fits, or a matcher panicked.
func (w *waiter) look() (bool, error) {
	var due []int
	if n := w.journal.Telemetry.SpansEnded(); n != w.spansEnded {
		due, w.unsettled, w.spansEnded = w.unsettled, nil, n
	}
	for ; w.seen < len(w.events); w.seen++ {
		due = append(due, w.seen)
	}
	for _, i := range due {
		// Asked first, so that a span that ends during the match is looked at again.
		if !w.query.Settled(w.events[i]) {
			w.unsettled = append(w.unsettled, i)
		}
		if verdict, err := w.query.Match(w.events[i]); verdict == pattern.Yes || err != nil {
			return true, w.panicked(i, err)
		}
	}
	return false, nil
}
