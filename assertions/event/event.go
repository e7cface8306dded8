// Package event makes patterns that describe a call, log line, span or HTTP request, for the checks in
// package assertions: Times, Never, InOrder, Only, Exactly and Eventually.
//
// Patterns are immutable values, safe to share between parallel tests. A pattern checks nothing by
// itself. A mistake in one, such as a key with no value, is reported by the check that it is given to.
package event

import (
	"fmt"
	"log/slog"

	"github.com/mockrig/mockrig/internal/record/pattern"
)

type handle = pattern.Handle

// A Pattern describes an event. Its methods return a narrower pattern, and leave it as it is.
type Pattern struct{ handle }

// wrap has no caller that may be inlined, for the reason given in [pattern.Handle].
func wrap(p pattern.Pattern) Pattern { return Pattern{pattern.Wrap(p)} }

// Call describes a call to a method, named by its method expression or by automock.Func. Arguments are
// matched as automock.When's are: with none, any call to the method fits, and a leading context may be left out.
//
//go:noinline
func Call(method any, args ...any) Pattern { return wrap(pattern.Call(method, args)) }

// Log describes a log line at exactly this level. msg is a string or a matcher. attrs are key, value
// pairs that the line must have, among any others; a slog.Attr, attribute.KeyValue or zap.Field may stand for a pair.
//
//go:noinline
func Log(level slog.Level, msg any, attrs ...any) Pattern {
	return wrap(pattern.Log(level, msg, attrs))
}

// Span describes a span. name is a string or a matcher, and attrs are as for [Log]. A span's place on the
// timeline is where it started.
//
//go:noinline
func Span(name any, attrs ...any) Pattern { return wrap(pattern.Span(name, attrs)) }

// Request describes an HTTP request. url is a whole URL; or a path such as "/users?page=2", which fits any
// host; or a matcher, which gets the whole URL as a string. The query must be the same, in any order.
//
//go:noinline
func Request(method string, url any) Pattern { return wrap(pattern.Request(method, url)) }

// In narrows any pattern to events inside a span that fits span, at any depth. An event is inside the
// span that its context carries, so a log line needs a method such as slog's InfoContext.
func (p Pattern) In(span Pattern) Pattern { return wrap(pattern.Of(p).In(pattern.Of(span), false)) }

// ChildOf narrows a [Span] to those whose own parent fits parent.
func (p Pattern) ChildOf(parent Pattern) Pattern {
	return wrap(pattern.Of(p).In(pattern.Of(parent), true))
}

// WithEvent narrows a [Span] to those with an event of this name, and these among its attributes.
func (p Pattern) WithEvent(name any, attrs ...any) Pattern {
	return wrap(pattern.Of(p).WithEvent(name, attrs))
}

// WithError narrows a [Span] to those that were given such an error by RecordError. err is an error, matched
// by errors.Is; or its whole text; or a matcher.
func (p Pattern) WithError(err any) Pattern { return wrap(pattern.Of(p).WithError(err)) }

// WithStatus narrows a [Span] to those with this status: OpenTelemetry's codes.Error, codes.Ok or
// codes.Unset. With codes.Error, one description may follow, as a string or a matcher.
func (p Pattern) WithStatus(code fmt.Stringer, description ...any) Pattern {
	return wrap(pattern.Of(p).WithStatus(code, description))
}

// WithKind narrows a [Span] to those of this kind, such as OpenTelemetry's trace.SpanKindServer. A span that was
// given none is trace.SpanKindInternal.
func (p Pattern) WithKind(kind fmt.Stringer) Pattern { return wrap(pattern.Of(p).WithKind(kind)) }

// WithLink narrows a [Span] to those with a link to another span, and these among the link's attributes. to is
// a [Span] pattern; or that span's trace.SpanContext, which also names a span of another service; or a matcher,
// which gets the trace.SpanContext.
func (p Pattern) WithLink(to any, attrs ...any) Pattern {
	return wrap(pattern.Of(p).WithLink(to, attrs))
}

// WithHeader narrows a [Request] to those with value, a string or a matcher, among a header's values.
func (p Pattern) WithHeader(name string, value any) Pattern {
	return wrap(pattern.Of(p).WithHeader(name, value))
}

// WithBody narrows a [Request] to those with this whole body: a string, a []byte, or a matcher, which gets
// a string. A body that was sent with gzip or deflate is decoded.
func (p Pattern) WithBody(body any) Pattern { return wrap(pattern.Of(p).WithBody(body)) }

// String describes the pattern, as a failure does.
func (p Pattern) String() string {
	if err := pattern.Of(p).Err(); err != nil {
		return "invalid pattern: " + err.Error()
	}
	return pattern.Of(p).String()
}
