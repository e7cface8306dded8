package pattern

import (
	"context"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
)

// A Query is a pattern put to one container or recorder.
type Query struct {
	Pattern
	telemetry *journal.Telemetry
	care      match.Care
	answers   answers
	selected  func(journal.Mock) bool // for a call
}

// Bind returns p as a query of j, or why no check of it could mean anything.
func (p Pattern) Bind(j *journal.Journal, mocks journal.Mocks) (*Query, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	q := &Query{Pattern: p, telemetry: &j.Telemetry, answers: answers{journal: j}}
	if p.kind != CallKind {
		return q, nil
	}
	if mocks == nil {
		return nil, report.Misusef("this recorder belongs to no container, so it has no calls to %s", p.method).
			Linef("Pass the *automock.Container that made the mock.")
	}
	if owner, ok := j.Owner().(interface{ Context() context.Context }); ok {
		q.care.Test = owner.Context()
	}
	q.care.Answers = &q.answers
	var err error
	q.selected, err = mocks.Select(p.method)
	return q, err
}

// Names reports whether a call was made to one of the mocks that q addresses, whatever its method.
func (q *Query) Names(call *journal.Call) bool { return q.selected != nil && q.selected(call.Mock) }

// Concerns reports whether e is of q's kind and, for a call, to its method.
func (q *Query) Concerns(e journal.Event) bool {
	switch e := e.(type) {
	case *journal.Call:
		return q.kind == CallKind && q.method.Same(e.Method) && q.selected(e.Mock)
	case *journal.Log:
		return q.kind == LogKind
	case *journal.Span:
		return q.kind == SpanKind
	case *journal.Request:
		return q.kind == RequestKind && e.Unsent == nil
	}
	return false
}

// A Verdict is whether an event fits a query.
type Verdict uint8

// The verdicts.
const (
	No Verdict = iota
	Yes
	// Unended is for a span that fits and has not ended. It happened, but would never be exported.
	Unended
)

// Match returns whether e surely fits. An error is a matcher's panic.
func (q *Query) Match(e journal.Event) (Verdict, error) {
	verdict, _, err := q.decide(e, false)
	return verdict, err
}

// Judge is [Query.Match] for a check that takes No as proof of absence. If No means only that it cannot be
// told, doubt says why, and what to do.
func (q *Query) Judge(e journal.Event) (_ Verdict, doubt string, _ error) { return q.decide(e, true) }

func (q *Query) decide(e journal.Event, careful bool) (_ Verdict, doubt string, err error) {
	if !q.Concerns(e) {
		return No, "", nil
	}
	var care *match.Care
	if careful {
		care = &q.care
	}
	var verdict match.Verdict
	if call, ok := e.(*journal.Call); ok && len(q.spans) == 0 {
		// Long timelines are of calls, and a call's one condition needs no view.
		if verdict, err = q.own[0].(arguments).want.JudgeRecord(call.Args, call.Passed, care); verdict.Fits() {
			return Yes, "", nil
		}
		return No, verdict.Doubt(), err
	}
	v := viewOf(e, careful)
	v.care = care
	switch verdict, err = q.judge(v, func() *journal.Span { return q.telemetry.SpanAround(e) }); {
	case !verdict.Fits():
		return No, verdict.Doubt(), err
	case q.kind == SpanKind && !v.span.Ended:
		return Unended, "", nil
	case q.kind == RequestKind:
		v.request().NoteFit(q)
	}
	return Yes, "", nil
}

// Awaits returns the open spans whose end could change the verdict on e. With none, the verdict is final.
func (q *Query) Awaits(e journal.Event) (open []*journal.Span) {
	if !q.Concerns(e) {
		return nil
	}
	if span, ok := e.(*journal.Span); ok && !span.State().Ended {
		open = append(open, span)
	}
	if len(q.spans) > 0 {
		for span := q.telemetry.SpanAround(e); span != nil; span = span.Parent {
			if !span.State().Ended {
				open = append(open, span)
			}
		}
	}
	return open
}

// Contextless reports whether e, which does not fit, might if its library had said which span it was in.
func (q *Query) Contextless(e journal.Event) bool {
	if l, ok := e.(*journal.Log); !ok || !l.Contextless || len(q.spans) == 0 || q.kind != LogKind {
		return false
	}
	own, _ := q.judgeOwn(viewOf(e, true))
	return !own.Differs()
}

// Unparsed reports whether e, which does not fit, might if it had been JSON: it was kept whole at
// slog.LevelInfo, and its text spells q's level, and has the words that q asks for.
func (q *Query) Unparsed(e journal.Event) bool {
	l, ok := e.(*journal.Log)
	if !ok || l.Spelt == nil || q.kind != LogKind {
		return false
	}
	for _, c := range q.own {
		switch c := c.(type) {
		case levelIs:
			ok = ok && c == levelIs(*l.Spelt)
		case Attr:
			ok = ok && spellsKey(l.Message, c.Key)
		case field:
			ok = ok && (c.want.matcher || strings.Contains(l.Message, textOf(c.want.raw)))
		}
	}
	// A matcher for the message alone, at INFO, has already seen the whole line.
	return ok && (*l.Spelt != l.Level || len(q.own) > 2 || !q.own[0].(field).want.matcher)
}

// spellsKey looks for a key as text formats write one: before "=", in JSON, or before the end of its colour.
func spellsKey(line, key string) bool {
	key = key[strings.LastIndex(key, ".")+1:] // a group may be written as an object
	return strings.Contains(line, key+"=") || strings.Contains(line, key+`":`) || strings.Contains(line, key+"\x1b")
}

// UsesSpans reports whether q could match only if a tracer wrote to the recorder.
func (q *Query) UsesSpans() bool { return q.kind == SpanKind || len(q.spans) > 0 }

// Closest returns the index of the event that q concerns, does not match, and is least far from; or -1.
func (q *Query) Closest(events []journal.Event) int {
	closest, least := -1, 0
	for i, e := range events {
		if !q.Concerns(e) {
			continue
		}
		v, distance, differs := viewOf(e, false), 0, false
		q.differences(v, func(c condition) { distance, differs = distance+c.distance(v), true },
			func(enclosure, *journal.Span) { distance, differs = distance+1, true })
		if differs && (closest < 0 || distance < least) {
			closest, least = i, distance
		}
	}
	return closest
}

// Diff returns how e, which q concerns, differs from it: "-" lines are wanted, and "+" lines were got.
func (q *Query) Diff(e journal.Event) []string {
	var parts []string
	v := viewOf(e, false)
	q.differences(v, func(c condition) { parts = append(parts, c.diff(v)) },
		func(c enclosure, around *journal.Span) { parts = append(parts, c.diff(around)) })
	var lines []string
	for _, part := range parts {
		lines = append(lines, strings.Split(strings.TrimRight(part, "\n"), "\n")...)
	}
	return report.Shorten(lines, 50)
}

// differences visits the conditions that do not hold. A matcher that panics here only fails to match: it
// is being shown an event that an earlier condition kept from it.
func (q *Query) differences(v view, own func(condition), enclosing func(enclosure, *journal.Span)) {
	for _, c := range q.own {
		if verdict, _ := c.judge(v); !verdict.Fits() {
			own(c)
		}
	}
	for _, c := range q.spans {
		around := q.telemetry.SpanAround(v.event)
		if verdict, _ := c.judge(around, false); !verdict.Fits() {
			enclosing(c, around)
		}
	}
}
