package timeline

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A style is one of the two ways to write an event.
type style struct {
	value   func(any) string // an argument, a result or a name
	attr    func(any) string
	message func(any) string
	// width is the most that one part of a line may take; zero is no limit.
	width int
	// sorted puts attributes in order of key, for libraries that hold them in a map.
	sorted bool
	// exact shows a request's headers and a span's kind, and quotes a word that could be taken for a placeholder.
	exact bool
}

var brief = style{value: show.Value, attr: briefAttr, message: show.Value, width: 140}

func briefAttr(v any) string {
	if s, ok := v.(string); ok && len(s) <= 60 && isWord(s) {
		return s
	}
	return show.Value(v)
}

// isWord reports whether s can stand unquoted and not be taken for more than one thing.
func isWord(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool {
		return !unicode.IsPrint(r) || r == unicode.ReplacementChar || strings.ContainsRune(` "=`, r)
	})
}

func (s style) isBare(text string) bool {
	return isWord(text) && (!s.exact || !strings.Contains(text, `\`))
}

func (s style) word(text string) string {
	if s.isBare(text) {
		return s.clip(text)
	}
	return s.value(text)
}

func (s style) clip(text string) string {
	if s.width == 0 {
		return text
	}
	n := 0
	for i := range text {
		if n++; n > s.width {
			return text[:i] + "..."
		}
	}
	return text
}

// list joins n items, and stops making them once the width is used up.
func (s style) list(n int, separator string, item func(i int) string) string {
	var b strings.Builder
	for i := range n {
		if i > 0 {
			b.WriteString(separator)
		}
		if s.width > 0 && b.Len() > s.width {
			b.WriteString("...")
			break
		}
		b.WriteString(item(i))
	}
	return s.clip(b.String())
}

func (s style) values(vs []any) string {
	return s.list(len(vs), ", ", func(i int) string { return s.value(vs[i]) })
}

func (s style) attrs(attrs journal.Attrs) string {
	if s.sorted {
		byKey := attrs.Map()
		attrs = nil
		for _, key := range slices.Sorted(maps.Keys(byKey)) {
			attrs = append(attrs, journal.Attr{Key: key, Value: byKey[key]})
		}
	}
	return s.list(len(attrs), "", func(i int) string { return " " + s.word(attrs[i].Key) + "=" + s.attr(attrs[i].Value) })
}

func (s style) event(e journal.Event) string {
	switch e := e.(type) {
	case *journal.Call:
		name := e.Method.String()
		if e.Mock != nil {
			if slot := e.Mock.Slot(); slot != "" {
				name = s.word(slot) + ": " + name
			}
		}
		if s.exact {
			return name + "(" + s.list(len(e.Args), ", ", func(i int) string { return show.ExactAs(e.Method.Param(i), e.Args[i]) }) + ")"
		}
		return name + "(" + s.values(e.Args) + ")"
	case *journal.Log:
		return "log " + e.Level.String() + " " + s.message(e.Message) + s.attrs(e.Attrs)
	case *journal.Span:
		state := e.State()
		text := "span " + s.value(state.Name)
		if s.exact && state.Kind != "" && state.Kind != "internal" {
			text += " (" + state.Kind + ")"
		}
		return text + s.attrs(state.Attrs)
	case *journal.Request:
		text := s.word(e.Method) + " " + s.url(e.URL.Redacted())
		if s.exact {
			text += s.attrs(headersOf(e))
		}
		if body, _ := e.Content(); len(body) > 0 {
			text += " body=" + s.attr(string(body))
		}
		return text
	}
	return ""
}

func (s style) url(url string) string {
	if s.isBare(strings.ReplaceAll(url, "=", "")) {
		return s.clip(url)
	}
	return s.value(url)
}

// outcome returns how e ended, to follow the event on its line.
func (s style) outcome(e journal.Event) string {
	switch e := e.(type) {
	case *journal.Call:
		switch o := e.Outcome(); {
		case o == nil:
			return " has not returned"
		case o.Panicked:
			return " panicked: " + s.value(o.Panic)
		case len(o.Results) > 0:
			return " = " + s.values(o.Results)
		}
	case *journal.Span:
		return s.spanOutcome(e.State())
	case *journal.Request:
		switch reply := e.Reply(); {
		case e.Unsent != nil:
			return " was not sent: " + s.value(e.Unsent)
		case reply == nil:
			return " has no response yet"
		case reply.Err != nil:
			return " = " + s.value(reply.Err)
		default:
			return " = " + strconv.Itoa(reply.Status)
		}
	}
	return ""
}

func (s style) spanOutcome(state journal.SpanState) (text string) {
	if len(state.Events) > 0 {
		text += " events [" + s.list(len(state.Events), ", ", func(i int) string {
			e := state.Events[i]
			if message, ok := e.Attrs.Get("exception.message"); ok && e.Name == "exception" {
				return "error " + s.value(message) // its other attributes hold a stack
			}
			return s.value(e.Name) + s.attrs(e.Attrs)
		}) + "]"
	}
	if state.Status != journal.StatusUnset {
		text += " status " + state.Status
	}
	if state.Description != "" {
		text += " " + s.value(state.Description)
	}
	if !state.Ended {
		text += " (never ended)"
	}
	return text
}

func (s style) within(j *journal.Journal, e journal.Event, before string) string {
	span := j.Telemetry.SpanAround(e)
	if span == nil {
		return ""
	}
	return before + "in span " + s.value(span.State().Name)
}
