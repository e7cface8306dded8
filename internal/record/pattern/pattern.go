// Package pattern describes an event, and says whether and how a recorded one differs from it.
package pattern

import (
	"fmt"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A Kind is a kind of event, named as in a message.
type Kind string

// The kinds.
const (
	CallKind    Kind = "call"
	LogKind     Kind = "log line"
	SpanKind    Kind = "span"
	RequestKind Kind = "request"
)

// A Pattern is immutable. One that was made wrongly keeps its first error, for the check that uses it
// to report: only a check has a test.
type Pattern struct {
	kind   Kind
	method *method.Method // of a call
	text   []func() string
	own    []condition // on the event itself
	spans  []enclosure // on the spans around it
	err    error
}

// A Holder is a Handle, or a public type that embeds one under an unexported alias.
type Holder interface{ held() any }

// A Handle holds a Pattern and exports nothing.
type Handle struct {
	_ [0]func() // patterns cannot be compared
	// p is a Pattern, or nil. If that type were named here or by a method, the compiler would build every generic
	// type that it leads to once more in each test package.
	p any
}

// Wrap returns a handle on p.
func Wrap(p Pattern) Handle { return Handle{p: p} }

func (h Handle) held() any { return h.p }

// Of returns the pattern in h.
func Of(h Holder) Pattern {
	p, _ := h.held().(Pattern)
	return p
}

// String returns the pattern much as the timeline would show an event that fits it.
func (p Pattern) String() (text string) {
	for _, part := range p.text {
		text += part()
	}
	return text
}

// Kind returns the kind of event that p describes.
func (p Pattern) Kind() Kind { return p.kind }

// Method returns the method of a call pattern, or nil.
func (p Pattern) Method() *method.Method { return p.method }

// Err returns why p could never match, or always would.
func (p Pattern) Err() error {
	if p.kind == "" && p.err == nil {
		return report.Misusef("the zero event.Pattern describes nothing").
			Linef("Make one with event.Call, event.Log, event.Span or event.Request.")
	}
	return p.err
}

// refuse keeps the first error. what is the part of the pattern at fault, or empty.
func (p Pattern) refuse(what string, err error) Pattern {
	if p.err == nil && err != nil {
		if p.err = err; what != "" {
			p.err = fmt.Errorf("%s: %w", what, err)
		}
	}
	return p
}

// only refuses a refinement that belongs to another kind of pattern.
func (p Pattern) only(kind Kind, refinement string) Pattern {
	if p = p.refuse("", p.Err()); p.kind != kind {
		return p.refuse("", fmt.Errorf("%s applies to a %s, and this pattern is of a %s; remove it", refinement, kind, p.kind))
	}
	return p
}

func (p Pattern) and(c condition, text func() string) Pattern {
	p.own = append(slices.Clip(p.own), c)
	return p.say(text)
}

func (p Pattern) say(text func() string) Pattern {
	p.text = append(slices.Clip(p.text), text)
	return p
}

// say returns text that needs no formatting. The rest is formatted only when a check fails.
func say(text string) func() string { return func() string { return text } }
