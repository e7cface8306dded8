package assertions

import (
	"fmt"
	"log/slog"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/pattern"
)

// Called checks that a method was called with these arguments, at least once. The method is named by its
// method expression, such as orders.Repo.Save, or by automock.Func. With no arguments, any call to the
// method fits. A leading context may be left out.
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
// ended. To check its parent, events, status or errors, use [Times] with [event.Span] and its methods.
func Traced(t TB, src Source, name any, attrs ...any) bool {
	t.Helper()
	return runOn(t, src, "Traced", event.Span(name, attrs...), (*check).happened)
}

// Requested checks that an HTTP request was sent. url is a whole URL, a path with its query, or a matcher.
// To check a header or the body, use [Times] with [event.Request] and its WithHeader or WithBody.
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

// Never checks that no event so far fits p. It is a misuse if the kit cannot tell: the subject's tracer is a
// mock, say, or a matcher cannot see into a value, or the func given to a transaction never ran.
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

func (c *check) times(q *pattern.Query, n int) error {
	t, err := c.count(q)
	switch {
	case err != nil:
		return err
	case len(t.found) == n && t.unended >= 0:
		return c.unended(t.unended)
	case len(t.found) == n:
		return c.undecided(t.doubts)
	}
	f := report.Failf("%s happened %s, not %d", q, report.Count(len(t.found), "time"), n)
	if len(t.found) == 0 {
		return c.missing(q, f)
	}
	f = f.Section("Matched:", c.listed(t.found)...)
	if len(t.found) > n {
		return c.unwanted(q, t.found, f)
	}
	c.lacking(q)
	return c.withTimeline(c.withDoubt(q, c.closest(q, f)))
}
