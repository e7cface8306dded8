package assertions

import (
	"fmt"
	"log/slog"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/pattern"
)

// Called checks that a method was called with these arguments, at least once. The method is named by its
// method expression, such as orders.Repo.Save, or by automock.Func. No arguments match any call, and a
// leading context may be left out.
func Called(t TB, src Source, method any, args ...any) bool {
	t.Helper()
	return runOn(t, src, "Called", event.Call(method, args...), (*check).happened)
}

// NotCalled checks that a method was never called with these arguments; with none, that it was never called.
func NotCalled(t TB, src Source, method any, args ...any) bool {
	t.Helper()
	return runOn(t, src, "NotCalled", event.Call(method, args...), (*check).never)
}

// Logged checks that a line was logged at exactly this level, with this message, and with these key, value
// pairs among its attributes.
func Logged(t TB, src Source, level slog.Level, msg any, attrs ...any) bool {
	t.Helper()
	return runOn(t, src, "Logged", event.Log(level, msg, attrs...), (*check).happened)
}

// Traced checks that a span of this name, with these key, value pairs among its attributes, was started and
// ended. For its parent, events, status or errors, give [Times] a narrower [event.Span].
func Traced(t TB, src Source, name any, attrs ...any) bool {
	t.Helper()
	return runOn(t, src, "Traced", event.Span(name, attrs...), (*check).happened)
}

// Requested checks that an HTTP request was sent. url is a whole URL, a path with its query, or a matcher.
// For headers or the body, give [Times] a narrower [event.Request].
func Requested(t TB, src Source, method string, url any) bool {
	t.Helper()
	return runOn(t, src, "Requested", event.Request(method, url), (*check).happened)
}

// Times checks that exactly n events fit p. With n of 0 it is [Never].
func Times(t TB, src Source, n int, p event.Pattern) bool {
	t.Helper()
	return runOn(t, src, "Times", p, func(c *check, q *pattern.Query) error {
		switch {
		case n < 0:
			return fmt.Errorf("nothing happens %d times; give a count of 0 or more", n)
		case n == 0:
			return c.never(q)
		}
		return c.times(q, n)
	})
}

// Never checks that no event so far fits p. It is a misuse if no such event could have been recorded: on
// spans, say, when the subject's tracer is a mock.
func Never(t TB, src Source, p event.Pattern) bool {
	t.Helper()
	return runOn(t, src, "Never", p, (*check).never)
}

func (c *check) happened(q *pattern.Query) error {
	if i, err := c.next(q, 0, pattern.Yes); i >= 0 {
		return err
	}
	return c.missing(q, c.notFound(q))
}

// matches returns the indexes of the events that fit q, and of the first that is a span not ended, or -1.
func (c *check) matches(q *pattern.Query) (found []int, unended int, err error) {
	unended = -1
	for i, e := range c.events {
		verdict, err := q.Match(e)
		if err != nil {
			return nil, 0, c.panicked(i, err)
		}
		if verdict != pattern.No {
			found = append(found, i)
		}
		if verdict == pattern.Unended && unended < 0 {
			unended = i
		}
	}
	return found, unended, nil
}

func (c *check) times(q *pattern.Query, n int) error {
	found, unended, err := c.matches(q)
	switch {
	case err != nil:
		return err
	case len(found) == n && unended >= 0:
		return c.unended(unended)
	case len(found) == n:
		return nil
	}
	f := report.Failf("%s happened %s, not %d", q, report.Count(len(found), "time"), n)
	if len(found) == 0 {
		return c.missing(q, f)
	}
	f = f.Section("Matched:", c.listed(found)...)
	if len(found) < n {
		f = c.closest(q, f)
	}
	return c.withTimeline(f)
}

func (c *check) never(q *pattern.Query) error {
	found, _, err := c.matches(q)
	if err != nil {
		return err
	}
	if len(found) > 0 {
		return c.withTimeline(report.Failf("%s happened %s, and never should have", q, report.Count(len(found), "time")).
			Section("Matched:", c.listed(found)...))
	}
	if err := c.unheard(q, true); err != nil {
		return err
	}
	if q.Kind() == pattern.CallKind {
		if err := c.mocks.Unseen(q.Method()); err != nil {
			return err
		}
	}
	if q.Kind() == pattern.LogKind && c.journal.Telemetry.OpenLines.Load() > 0 {
		return report.Misusef("assertions.%s cannot tell what was logged", c.name).Linef("%s", openLine)
	}
	return c.doubt(q)
}

// doubt returns a misuse if q is absent only because the logger did not say enough.
func (c *check) doubt(q *pattern.Query) error {
	for i, e := range c.events {
		switch {
		case q.Unparsed(e):
			return report.Misusef("assertions.%s cannot tell the level or attributes of this line:", c.name).
				Linef("  %s", c.listed([]int{i})[0]).Linef("%s", notJSON)
		case q.Contextless(e):
			return report.Misusef("assertions.%s cannot tell which span this line was logged in:", c.name).
				Linef("  %s", c.listed([]int{i})[0]).Linef("%s", spanOfALog)
		}
	}
	return nil
}
