package pattern

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

// WithKind narrows p to spans of this kind.
func (p Pattern) WithKind(kind fmt.Stringer) Pattern {
	p = p.only(SpanKind, "WithKind")
	switch name, _ := show.TextOf(kind); {
	case name == "unspecified":
		return p.refuse("", errors.New("a span that was given no kind has trace.SpanKindInternal; give WithKind that"))
	case slices.Contains([]string{"internal", "server", "client", "producer", "consumer"}, name):
		return p.withText("kind", " with kind ", name, 1, func(v view) []any { return []any{v.span.Kind} })
	}
	return p.refuse("", errors.New("WithKind needs a kind such as trace.SpanKindServer, from go.opentelemetry.io/otel/trace"))
}

// WithLink narrows p to spans with a link that has these attributes. to is a pattern of the other span, its
// trace.SpanContext, or a matcher of that.
func (p Pattern) WithLink(to any, pairs []any) Pattern {
	p = p.only(SpanKind, "WithLink")
	link, err := newSpanLink(to)
	p = p.refuse("WithLink", err)
	link.attrs, err = NewAttrs(pairs)
	return p.refuse("", err).and(link, func() string { return " with link to " + link.String() })
}

// A spanLink has one of span, ids and matcher.
type spanLink struct {
	span    *Pattern
	ids     *spanIDs
	matcher Value
	attrs   Attrs
}

// spanIDs are the fields of a trace.SpanContext's JSON that name a span. Its others change on the way between services.
type spanIDs struct{ TraceID, SpanID string }

func (ids spanIDs) String() string { return "span " + ids.SpanID + " of trace " + ids.TraceID }

func newSpanLink(to any) (link spanLink, err error) {
	t := reflect.TypeOf(to)
	switch holder, isPattern := to.(Holder); {
	case isPattern && t.Kind() != reflect.Pointer:
		span := Of(holder)
		if link.span, err = &span, span.Err(); err == nil && span.kind != SpanKind {
			err = fmt.Errorf("a link is to a span, and this pattern is of a %s; make one with event.Span", span.kind)
		}
	case isMatcher(to):
		link.matcher, err = newValue(to, nil)
	case t != nil && t.PkgPath() == "go.opentelemetry.io/otel/trace" && t.Name() == "SpanContext":
		link.ids = &spanIDs{}
		text, _ := json.Marshal(to)
		if err = json.Unmarshal(text, link.ids); !to.(interface{ IsValid() bool }).IsValid() {
			err = errors.New("the trace.SpanContext is not valid, as from a context with no span or from a no-op tracer")
		}
	default:
		err = fmt.Errorf("%s does not name a span; give an event.Span, a trace.SpanContext, or gomock.Any()", show.Value(to))
	}
	return link, err
}

func (s spanLink) String() string {
	switch {
	case s.span != nil:
		return "(" + s.span.String() + ")" + s.attrs.String()
	case s.ids != nil:
		return s.ids.String() + s.attrs.String()
	}
	return s.matcher.String() + s.attrs.String()
}

func (s spanLink) judge(v view) (match.Verdict, error) {
	return some(v.span.Links, func(l journal.SpanLink) (match.Verdict, error) {
		to, err := s.leadsTo(l, v.careful)
		if to.Differs() {
			return to, err
		}
		attrs, err := s.attrs.judge(l.Attrs, false, v.careful)
		return to.And(attrs), err
	})
}

func (s spanLink) leadsTo(l journal.SpanLink, careful bool) (match.Verdict, error) {
	switch {
	case s.ids != nil:
		return match.Sure(*s.ids == spanIDs{l.TraceID, l.ID}), nil
	case s.span == nil:
		// Only now is the type at hand, since this package cannot import it.
		if _, err := match.NewArg(s.matcher.raw, reflect.TypeOf(l.Context)); err != nil {
			return match.CannotTell("WithLink's matcher gets a trace.SpanContext: %v", err), nil
		}
		return s.matcher.judge(l.Context, careful)
	case l.To == nil:
		return match.CannotTell("it has a link to a span that was not recorded; give WithLink a trace.SpanContext, or gomock.Any()"), nil
	}
	return s.span.judge(viewOf(l.To, careful), func() *journal.Span { return l.To.Parent })
}

func (spanLink) distance(view) int { return 1 }

func (s spanLink) diff(v view) string {
	got := show.List(len(v.span.Links), func(i int) string {
		l := v.span.Links[i]
		if l.To != nil && s.ids == nil {
			return "(" + timeline.Event(l.To) + ")" + timeline.Attrs(l.Attrs)
		}
		return spanIDs{l.TraceID, l.ID}.String() + timeline.Attrs(l.Attrs)
	})
	if got == "" {
		got = "(none)"
	}
	return wantGot("link", s.String(), got)
}
