// Package timeline writes a journal's events as text: shortened for a failure, or whole for a golden file.
package timeline

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// The most characters for a call, so that what answered it stays in sight; for another event; and for a span's name.
const callWidth, otherWidth, spanWidth = 84, 150, 40

// inSentence is the most characters for an event or a value in the middle of a sentence.
const inSentence = 64

// A Focus is the events that a failure is about, by index. They are never folded away.
type Focus struct {
	Suspects []int // these are marked too
	Others   []int
}

// Lines returns the numbered timeline, with its dull stretches folded. It is empty if there are no events.
func Lines(j *journal.Journal) []string { return LinesOf(j, j.Events(), Focus{}) }

// LinesOf is [Lines] for the events that a check saw.
func LinesOf(j *journal.Journal, events []journal.Event, focus Focus) []string {
	type row struct{ number, text, note string }
	var rows []row
	column, next, verbose := 0, 0, report.Verbose()
	for _, i := range worthShowing(events, focus, verbose) {
		if i > next {
			rows = append(rows, row{text: folded(events[next:i])})
		}
		e, width := events[i], otherWidth
		if _, ok := e.(*journal.Call); ok {
			width = callWidth
		}
		text := Line(e, width)
		if n := utf8.RuneCountInString(text); n <= callWidth {
			column = max(column, n)
		}
		if next = i + 1; verbose {
			text = Event(e) + brief.outcome(e)
		}
		note := strings.TrimPrefix(answeredBy(e)+Squeeze(brief.within(j, e, ", "), spanWidth), ", ")
		if slices.Contains(focus.Suspects, i) {
			note = strings.TrimLeft(note+"  <- suspect", " ")
		}
		rows = append(rows, row{strconv.Itoa(i + 1), text, note})
	}
	var lines []string
	digits := len(strconv.Itoa(len(events)))
	for _, r := range rows {
		lines = append(lines, strings.TrimRight(fmt.Sprintf("%*s  %-*s   %s", digits, r.number, column, r.text, r.note), " "))
	}
	return lines
}

// Line returns an event and its outcome in at most width characters. The longest values give way first.
func Line(e journal.Event, width int) string {
	return fit(width, func(s style) string { return s.event(e) + s.outcome(e) })
}

// Short returns an event without its outcome, short enough to go in a sentence.
func Short(e journal.Event) string {
	return fit(inSentence, func(s style) string { return s.event(e) })
}

// Value is [Short] for a value.
func Value(v any) string { return Squeeze(brief.value(v), inSentence) }

func fit(width int, write func(style) string) string {
	const shortest = 16
	for room := width; ; room = room * 7 / 8 {
		within := func(whole func(any) string) func(any) string {
			return func(v any) string { return Squeeze(whole(v), room) }
		}
		s := style{value: within(brief.value), attr: within(brief.attr), message: within(brief.message), width: 10 * width}
		if text := write(s); utf8.RuneCountInString(text) <= width || room <= shortest {
			return Squeeze(text, width)
		}
	}
}

// Squeeze cuts out the middle of a long text, since both of its ends say more.
func Squeeze(text string, width int) string {
	const gap = "..."
	runes := []rune(text)
	if len(runes) <= width {
		return text
	}
	end := width / 3
	return string(runes[:width-end-len(gap)]) + gap + string(runes[len(runes)-end:])
}

// Event returns one event on one line, without its number or outcome.
func Event(e journal.Event) string { return brief.event(e) }

// Attrs returns attributes on one line, each after a space.
func Attrs(attrs journal.Attrs) string { return brief.attrs(attrs) }

func answeredBy(e journal.Event) string {
	call, ok := e.(*journal.Call)
	if !ok {
		return ""
	}
	switch o := call.Outcome(); {
	case o == nil:
		return ""
	case o.Stub != nil:
		return o.By.String() + " " + o.Stub.String()
	default:
		return o.By.String()
	}
}
