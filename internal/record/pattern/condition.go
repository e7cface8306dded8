package pattern

import (
	"log/slog"
	"strings"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A view is an event at one moment, so that all of a pattern's conditions see the same span.
type view struct {
	event journal.Event
	span  *journal.SpanState // nil for any other event
	// careful is set for a check that takes a difference as proof of absence.
	careful bool
	care    *match.Care // set for a call, if careful is
}

func viewOf(e journal.Event, careful bool) view {
	v := view{event: e, careful: careful}
	if span, ok := e.(*journal.Span); ok {
		state := span.State()
		v.span = &state
	}
	return v
}

func (v view) call() *journal.Call       { return v.event.(*journal.Call) }
func (v view) log() *journal.Log         { return v.event.(*journal.Log) }
func (v view) request() *journal.Request { return v.event.(*journal.Request) }

func (v view) attrs() journal.Attrs {
	if l, ok := v.event.(*journal.Log); ok {
		return l.Attrs
	}
	return v.span.Attrs
}

// A condition is one thing that a pattern asks of an event of its kind. An error from judge is a matcher's
// panic. distance and diff are asked only about an event that does not fit it.
type condition interface {
	judge(view) (match.Verdict, error)
	distance(view) int
	diff(view) string
}

// all is the verdict on wanting every one of the items. It stops at a sure difference or a matcher's panic.
func all[T any](items []T, judge func(T) (match.Verdict, error)) (match.Verdict, error) {
	verdict := match.Sure(true)
	for _, item := range items {
		v, err := judge(item)
		if verdict = verdict.And(v); verdict.Differs() {
			return verdict, err
		}
	}
	return verdict, nil
}

// some is the verdict on wanting any one of the items. It stops at a sure fit or a matcher's panic.
func some[T any](items []T, judge func(T) (match.Verdict, error)) (verdict match.Verdict, _ error) {
	for _, item := range items {
		v, err := judge(item)
		if err != nil || v.Fits() {
			return v, err
		}
		verdict = verdict.Or(v)
	}
	return verdict, nil
}

// nameWeight makes the event with the right message, name or URL closer than any other.
const nameWeight = 100

func wantGot(label, want, got string) string {
	return "- " + label + ": " + want + "\n+ " + label + ": " + got
}

type arguments struct{ want *match.Args }

func (a arguments) on(v view) match.Args { return a.want.OnRecord(v.call().Passed) }

func (a arguments) judge(v view) (match.Verdict, error) {
	call := v.call()
	return a.want.JudgeRecord(call.Args, call.Passed, v.care)
}

func (a arguments) distance(v view) int {
	want := a.on(v)
	return want.Distance(v.call().Args)
}

func (a arguments) diff(v view) string {
	want := a.on(v)
	return want.Diff(v.call().Args)
}

type levelIs slog.Level

func (l levelIs) judge(v view) (match.Verdict, error) {
	if v.log().Capped && slog.Level(l) > slog.LevelError {
		return match.CannotTell("its level was above error, and every such level is recorded as slog.LevelError; give that"), nil
	}
	return match.Sure(v.log().Level == slog.Level(l)), nil
}

func (levelIs) distance(view) int { return 1 }
func (l levelIs) diff(v view) string {
	return wantGot("level", slog.Level(l).String(), v.log().Level.String())
}

// A field holds if any of the values that get returns matches.
type field struct {
	label  string
	want   Value
	weight int
	get    func(view) []any
}

func (f field) judge(v view) (match.Verdict, error) {
	_, isRequest := v.event.(*journal.Request)
	verdict, err := some(f.get(v), func(got any) (match.Verdict, error) {
		if isRequest {
			return f.want.inRequest(v.request(), textOf(got), v.careful)
		}
		return f.want.judge(got, v.careful)
	})
	if verdict.Doubt() != "" {
		verdict = verdict.About("the " + f.label)
	}
	return verdict, err
}

func (f field) distance(v view) int {
	if got := f.get(v); len(got) == 1 && isText(f.want.raw) && isText(got[0]) {
		return textDistance(textOf(f.want.raw), textOf(got[0]), f.weight)
	}
	return 2 * f.weight
}

func (f field) diff(v view) string {
	switch got := f.get(v); len(got) {
	case 0:
		return wantGot(f.label, f.want.String(), "(none)")
	case 1:
		return f.want.diff(f.label, got[0])
	default:
		return wantGot(f.label, f.want.String(), show.Values(got))
	}
}

// textDistance is from weight to twice that, less for texts that start and end alike, as after a typo.
func textDistance(a, b string, weight int) int {
	prefix, suffix := sharedEnds(a, b)
	return 2*weight - weight*(prefix+suffix)/max(len(a), len(b), 1)
}

func sharedEnds(a, b string) (prefix, suffix int) {
	n := min(len(a), len(b))
	for prefix < n && a[prefix] == b[prefix] {
		prefix++
	}
	for prefix+suffix < n && a[len(a)-1-suffix] == b[len(b)-1-suffix] {
		suffix++
	}
	return prefix, suffix
}

type spanEvent struct {
	name  Value
	attrs Attrs
}

func (s spanEvent) String() string { return s.name.String() + s.attrs.String() }

func (s spanEvent) judge(v view) (match.Verdict, error) {
	return some(v.span.Events, func(e journal.SpanEvent) (match.Verdict, error) {
		name, err := s.name.judge(e.Name, v.careful)
		if name.Differs() {
			return name, err
		}
		attrs, err := s.attrs.judge(e.Attrs, false, v.careful)
		return name.And(attrs), err
	})
}

func (spanEvent) distance(view) int { return 1 }

func (s spanEvent) diff(v view) string {
	got := show.List(len(v.span.Events), func(i int) string {
		return show.Value(v.span.Events[i].Name) + timeline.Attrs(v.span.Events[i].Attrs)
	})
	if got == "" {
		got = "(none)"
	}
	return wantGot("event", s.String(), got)
}

// An enclosure asks for a span around the event. That span need not have ended: a test's own often has not.
type enclosure struct {
	span     Pattern
	directly bool
}

func (c enclosure) judge(around *journal.Span, careful bool) (verdict match.Verdict, _ error) {
	for ; around != nil; around = around.Parent {
		v, err := c.span.judge(viewOf(around, careful), func() *journal.Span { return around.Parent })
		if err != nil || v.Fits() || c.directly {
			return v, err
		}
		verdict = verdict.Or(v)
	}
	return verdict, nil
}

func (c enclosure) diff(around *journal.Span) string {
	var got []string
	for ; around != nil && len(got) < 4; around = around.Parent {
		got = append(got, timeline.Event(around))
	}
	label := "in"
	if c.directly {
		label = "parent"
	}
	if len(got) == 0 {
		return wantGot(label, c.span.String(), "no span")
	}
	return wantGot(label, c.span.String(), strings.Join(got, " in "))
}

func (p Pattern) judgeOwn(v view) (match.Verdict, error) {
	return all(p.own, func(c condition) (match.Verdict, error) { return c.judge(v) })
}

// judge is the verdict of all p's conditions. around finds the span that the event happened in.
func (p Pattern) judge(v view, around func() *journal.Span) (match.Verdict, error) {
	own, err := p.judgeOwn(v)
	if own.Differs() || len(p.spans) == 0 {
		return own, err
	}
	span := around()
	spans, err := all(p.spans, func(c enclosure) (match.Verdict, error) { return c.judge(span, v.careful) })
	return own.And(spans), err
}
