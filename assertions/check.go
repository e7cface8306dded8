package assertions

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
	"github.com/mockrig/mockrig/internal/record/suspect"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// A check is one run of an assertion. Its methods return nil if it held, and otherwise an error for
// [run] to report: a *report.Failure as it is, and any other as a misuse.
type check struct {
	name    string
	journal *journal.Journal
	mocks   journal.Mocks   // nil for a recorder that stands alone
	events  []journal.Event // as they were when the check looked
	symptom suspect.Symptom // what went wrong, from which a failure works out the likely cause
}

func run(t TB, src Source, name string, body func(*check) error) bool {
	t.Helper()
	c := &check{name: name, symptom: suspect.Symptom{Kind: suspect.Plain, Test: t}}
	var err error
	switch c.journal, c.mocks = journal.Open(src); {
	case c.journal == nil:
		err = errors.New("the source is nil; pass the *automock.Container, or a recorder from fakes.NewRecorder()")
	case c.journal.Off():
		err = errors.New("automock.NoRecording is on, so there is nothing to check; remove the option or the check")
	case c.journal.Late():
		err = errors.New("the container was used after its test ended, and recorded none of that; build one in each test that checks it")
	default:
		c.events = c.journal.Events()
		err = body(c)
	}
	if err != nil {
		if c.journal != nil {
			// A misuse is its own explanation, so no other cause is looked for when the test ends.
			_ = suspect.Explain(nil, c.journal, suspect.Symptom{Kind: suspect.Plain})
		}
		report.Misuse("assertions."+name, err).To(t)
	}
	return err == nil
}

// runOn is [run] for a check of one pattern.
func runOn(t TB, src Source, name string, p event.Pattern, body func(*check, *pattern.Query) error) bool {
	t.Helper()
	return run(t, src, name, func(c *check) error {
		q, err := pattern.Of(p).Bind(c.journal, c.mocks)
		if err != nil {
			return err
		}
		return body(c, q)
	})
}

func (c *check) bindAll(ps []event.Pattern) ([]*pattern.Query, error) {
	if len(ps) == 0 {
		return nil, errors.New("with no patterns it could never fail; give it those from package event")
	}
	queries := make([]*pattern.Query, len(ps))
	for i, p := range ps {
		var err error
		if queries[i], err = pattern.Of(p).Bind(c.journal, c.mocks); err != nil {
			return nil, fmt.Errorf("pattern %d: %w", i+1, err)
		}
	}
	return queries, nil
}

// next returns the index of the first event, from start on, with this verdict; or -1.
func (c *check) next(q *pattern.Query, start int, want pattern.Verdict) (int, error) {
	for i := start; i < len(c.events); i++ {
		if verdict, err := q.Match(c.events[i]); err != nil || verdict == want {
			return i, c.panicked(i, err)
		}
	}
	return -1, nil
}

func (c *check) panicked(i int, err error) error {
	if err == nil {
		return nil
	}
	return report.Misusef("assertions.%s could not finish: %v", c.name, err).Section("It was looking at:", c.listed([]int{i})...)
}

// withTimeline ends a failure with what every one shows.
func (c *check) withTimeline(f *report.Failure) error {
	if c.journal.Copies.Spent() {
		f = f.Linef("Past 256 MiB of copies, references were kept: a value may have changed since it was recorded.")
	}
	return suspect.WithTimeline(f, c.journal, c.events, c.symptom)
}

// lacking notes that the check fails for want of an event that fits q.
func (c *check) lacking(q *pattern.Query) {
	if c.symptom.Query = q; c.symptom.Kind != suspect.Overdue {
		c.symptom.Kind = suspect.Missing
	}
}

// unwanted is [check.withTimeline] for a failure that is about these events. q is nil if they fit no pattern.
func (c *check) unwanted(q *pattern.Query, indexes []int, f *report.Failure) error {
	c.symptom.Kind, c.symptom.Query, c.symptom.Events = suspect.Unwanted, q, indexes
	return c.withTimeline(f)
}

// listed returns the first few of these events, each with its number and the line that caused it.
func (c *check) listed(indexes []int) (lines []string) {
	const most = 5
	for n, i := range indexes {
		if n == most {
			return append(lines, fmt.Sprintf("... %d more ...", len(indexes)-most))
		}
		lines = append(lines, fmt.Sprintf("%d  %s   %s", i+1, timeline.Event(c.events[i]), c.events[i].Where()))
	}
	return lines
}

// missing explains why no event fits q. first is the failure's first line.
func (c *check) missing(q *pattern.Query, first *report.Failure) error {
	if err := c.unheard(q, false); err != nil {
		return err
	}
	if i, _ := c.next(q, 0, pattern.Unended); i >= 0 {
		return c.unended(i)
	}
	c.lacking(q)
	first = c.withDoubt(q, c.closest(q, first))
	for _, s := range sinksOf(q) {
		if mock := s.mockIn(c.mocks); mock != "" {
			first = first.Linef("%s is a mock, so what it was given is not among the %s. %s", mock, s.events, s.remedy)
		}
	}
	if q.Kind() == pattern.LogKind && c.journal.Telemetry.OpenLines.Load() > 0 {
		first = first.Linef("%s", openLine)
	}
	if slices.ContainsFunc(c.events, q.Unparsed) {
		first = first.Linef("%s", notJSON)
	}
	return c.withTimeline(first)
}

const notJSON = "fakes.JSONLog was given text, which it keeps whole at INFO. Have the logger write JSON, " +
	"as with logrus's JSONFormatter."

const openLine = "A line written to fakes.JSONLog has not ended, so it is not recorded yet. End it with a newline."

func (c *check) unended(i int) error {
	return c.withTimeline(report.Failf("the %s was never ended, so it would never be exported", timeline.Event(c.events[i])).
		Linef("It was started at %s. Add defer span.End() there, or wait for it with assertions.Eventually.", c.events[i].Where()))
}

func (c *check) closest(q *pattern.Query, f *report.Failure) *report.Failure {
	i := q.Closest(c.events)
	if i < 0 {
		return f
	}
	e := c.events[i]
	f = f.Section(fmt.Sprintf("Closest %s (%s), -want +got:", q.Kind(), e.Where()), q.Diff(e)...)
	if l, ok := e.(*journal.Log); ok && l.Span == nil && q.UsesSpans() {
		f = f.Linef("%s", spanOfALog)
	}
	return f
}

const spanOfALog = "A line is in a span only if it is logged with the span's context, as by slog's InfoContext " +
	`or zap.Any("ctx", ctx), or with its "span_id".`

// notFound is the first line for a pattern that nothing fits.
func (c *check) notFound(q *pattern.Query) *report.Failure {
	if q.Kind() != pattern.CallKind || q.UsesSpans() {
		return report.Failf("no %s matched: %s", q.Kind(), strings.TrimPrefix(strings.TrimPrefix(q.String(), "log "), "span "))
	}
	if slices.ContainsFunc(c.events, q.Concerns) {
		return report.Failf("%s was not called with these arguments", q.Method())
	}
	return report.Failf("%s was not called", q.Method())
}
