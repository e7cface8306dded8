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
}

func viewOf(e journal.Event) view {
	v := view{event: e}
	if span, ok := e.(*journal.Span); ok {
		v.span = new(span.State())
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

// A condition is one thing that a pattern asks of an event of its kind. An error from holds is a matcher's
// panic. distance and diff are asked only about an event for which it does not hold.
type condition interface {
	holds(view) (bool, error)
	distance(view) int
	diff(view) string
}

// nameWeight makes the event with the right message, name or URL closer than any other.
const nameWeight = 100

func wantGot(label, want, got string) string {
	return "- " + label + ": " + want + "\n+ " + label + ": " + got
}

type arguments struct{ want *match.Args }

func (a arguments) holds(v view) (bool, error) { return a.want.Match(v.call().Args) }
func (a arguments) distance(v view) int        { return a.want.Distance(v.call().Args) }
func (a arguments) diff(v view) string         { return a.want.Diff(v.call().Args) }

type levelIs slog.Level

func (l levelIs) holds(v view) (bool, error) { return v.log().Level == slog.Level(l), nil }
func (levelIs) distance(view) int            { return 1 }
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

func (f field) holds(v view) (bool, error) {
	for _, got := range f.get(v) {
		if ok, err := f.want.Match(got); ok || err != nil {
			return ok, err
		}
	}
	return false, nil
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

func (s spanEvent) holds(v view) (bool, error) {
	for _, e := range v.span.Events {
		ok, err := s.name.Match(e.Name)
		if ok {
			ok, err = s.attrs.Match(e.Attrs, false)
		}
		if ok || err != nil {
			return ok, err
		}
	}
	return false, nil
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

func (c enclosure) holds(around *journal.Span) (bool, error) {
	for ; around != nil; around = around.Parent {
		ok, err := c.span.ownHold(viewOf(around))
		if ok {
			ok, err = c.span.spansHold(around.Parent)
		}
		if ok || err != nil || c.directly {
			return ok, err
		}
	}
	return false, nil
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

func (p Pattern) ownHold(v view) (bool, error) {
	for _, c := range p.own {
		if ok, err := c.holds(v); !ok || err != nil {
			return false, err
		}
	}
	return true, nil
}

func (p Pattern) spansHold(around *journal.Span) (bool, error) {
	for _, c := range p.spans {
		if ok, err := c.holds(around); !ok || err != nil {
			return false, err
		}
	}
	return true, nil
}
