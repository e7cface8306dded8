package pattern

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Call describes a call to a method, as automock.When does.
func Call(expression any, args []any) Pattern {
	p := Pattern{kind: CallKind}
	m, err := method.Parse(expression)
	if err != nil {
		return p.refuse("", err)
	}
	p.method = m
	want, err := match.NewArgs(m, args)
	if err != nil {
		return p.refuse("", err)
	}
	return p.and(arguments{want}, func() string {
		if want.Any() {
			return m.String()
		}
		return m.String() + "(" + want.String() + ")"
	})
}

// Log describes a log line.
func Log(level slog.Level, msg any, attrs []any) Pattern {
	p := Pattern{kind: LogKind}.say(func() string { return "log " + level.String() })
	p = p.withText("message", " ", msg, nameWeight, func(v view) []any { return []any{v.log().Message} })
	p.own = append(p.own, levelIs(level))
	return p.withAttrs(attrs)
}

// Span describes a span.
func Span(name any, attrs []any) Pattern {
	p := Pattern{kind: SpanKind}
	return p.withText("name", "span ", name, nameWeight, func(v view) []any { return []any{v.span.Name} }).withAttrs(attrs)
}

// Request describes an HTTP request.
func Request(verb string, url any) Pattern {
	p := Pattern{kind: RequestKind}
	want, err := newVerb(verb)
	p = p.refuse("", err).and(want, say(show.Text(verb)))
	address, err := newAddress(url)
	return p.refuse("the URL", err).and(address, func() string { return " " + address.String() })
}

func (p Pattern) withText(label, before string, text any, weight int, get func(view) []any) Pattern {
	want, err := newValue(text, stringType)
	return p.refuse("the "+label, err).and(field{label, want, weight, get}, func() string { return before + want.String() })
}

func (p Pattern) withAttrs(pairs []any) Pattern {
	attrs, err := NewAttrs(pairs)
	p = p.refuse("", err).say(attrs.String)
	for _, a := range attrs {
		p.own = append(slices.Clip(p.own), a)
	}
	return p
}

// In narrows p to events in a span that fits span: at any depth, or only directly.
func (p Pattern) In(span Pattern, directly bool) Pattern {
	name, words := "In", " in "
	if directly {
		name, words = "ChildOf", " directly in "
		p = p.only(SpanKind, name)
	}
	switch p = p.refuse("", p.Err()).refuse("", span.Err()); {
	case p.err != nil:
		return p
	case span.kind != SpanKind:
		return p.refuse("", fmt.Errorf("%s needs a pattern made by event.Span, and got one of a %s", name, span.kind))
	case p.kind == CallKind && p.method.Context < 0:
		return p.refuse("", fmt.Errorf("%s takes no context, so no call to it is in a span; use InOrder in place of In", p.method))
	}
	p.spans = append(slices.Clip(p.spans), enclosure{span, directly})
	return p.say(func() string { return words + span.String() })
}

// WithEvent narrows p to spans with such an event.
func (p Pattern) WithEvent(name any, pairs []any) Pattern {
	want, err := newValue(name, stringType)
	p = p.only(SpanKind, "WithEvent").refuse("the event's name", err)
	attrs, err := NewAttrs(pairs)
	c := spanEvent{want, attrs}
	return p.refuse("", err).and(c, func() string { return " with event " + c.String() })
}

// WithError narrows p to spans that recorded such an error.
func (p Pattern) WithError(want any) Pattern {
	p = p.only(SpanKind, "WithError")
	value, err := newValue(want, nil)
	if _, isError := want.(error); !isError && !isText(want) && !value.matcher {
		err = fmt.Errorf("%s is not an error, its text or a matcher; for any error, pass gomock.Any()", show.Value(want))
	}
	return p.refuse("WithError", err).and(field{"error", value, 1, func(v view) (errs []any) {
		for _, err := range v.span.Errors {
			errs = append(errs, err)
		}
		return errs
	}}, func() string { return " with error " + value.String() })
}

// WithStatus narrows p to spans with this status, and description if one is given.
func (p Pattern) WithStatus(code fmt.Stringer, description []any) Pattern {
	p = p.only(SpanKind, "WithStatus")
	name, _ := show.TextOf(code)
	switch {
	case !slices.Contains([]string{journal.StatusUnset, "Error", "Ok"}, name):
		return p.refuse("", errors.New("WithStatus needs codes.Error, codes.Ok or codes.Unset, from go.opentelemetry.io/otel/codes"))
	case len(description) > 1:
		return p.refuse("", errors.New("WithStatus takes one description at most"))
	case len(description) > 0 && name != "Error":
		return p.refuse("", errors.New("OpenTelemetry keeps a description only with codes.Error; leave it out"))
	}
	p = p.withText("status", " with status ", name, 1, func(v view) []any { return []any{v.span.Status} })
	if len(description) == 0 {
		return p
	}
	return p.withText("description", " ", description[0], 1, func(v view) []any { return []any{v.span.Description} })
}

// WithHeader narrows p to requests with this among the values of a header.
func (p Pattern) WithHeader(name string, value any) Pattern {
	if p = p.only(RequestKind, "WithHeader"); name == "" || strings.ContainsAny(name, " :") {
		return p.refuse("", fmt.Errorf("%s is not the name of a header", show.Value(name)))
	}
	name = http.CanonicalHeaderKey(name)
	label := "header " + show.Text(name)
	return p.withText(label, " with "+label+": ", value, 1, func(v view) (values []any) {
		for _, value := range v.request().HeaderValues(name) {
			values = append(values, value)
		}
		return values
	})
}

// WithBody narrows p to requests with this body.
func (p Pattern) WithBody(want any) Pattern {
	if b, ok := want.([]byte); ok {
		want = string(b)
	}
	value, err := newValue(want, stringType)
	return p.only(RequestKind, "WithBody").refuse("the body", err).and(newBody(value), func() string { return " with body " + value.String() })
}
