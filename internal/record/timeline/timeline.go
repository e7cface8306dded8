// Package timeline writes a journal's events as text: shortened for a failure, or whole for a golden file.
package timeline

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/record/journal"
)

const (
	// A long timeline keeps more of its end, where a test usually goes wrong.
	head, tail = 10, 25
	// Notes line up in a column, unless that would push it past this width.
	maxColumn = 72
	// The events of a timeline share this many characters, but each gets at least minWidth.
	allWidth, minWidth = 3000, 100
	noteWidth          = 70
)

// Lines returns the numbered timeline, shortened to fit a screen or two. It is empty if there are no
// events. Its cost does not depend on how many it leaves out.
func Lines(j *journal.Journal) []string { return LinesOf(j, j.Events()) }

// LinesOf is [Lines] for the events that a check saw.
func LinesOf(j *journal.Journal, events []journal.Event) []string {
	type row struct{ number, text, note string }
	var rows []row
	column, width := 0, max(minWidth, allWidth/max(len(events), 1))
	for i := 0; i < len(events); i++ {
		if left := len(events) - head - tail; i == head && left > 1 {
			rows = append(rows, row{text: fmt.Sprintf("... %d more ...", left)})
			i += left
		}
		e := events[i]
		text := squeeze(Event(e)+brief.outcome(e), width)
		note := answeredBy(e) + squeeze(brief.within(j, e, ", "), noteWidth)
		rows = append(rows, row{strconv.Itoa(i + 1), text, strings.TrimPrefix(note, ", ")})
		if n := utf8.RuneCountInString(text); n <= maxColumn {
			column = max(column, n)
		}
	}
	var lines []string
	digits := len(strconv.Itoa(len(events)))
	for _, r := range rows {
		lines = append(lines, strings.TrimRight(fmt.Sprintf("%*s  %-*s   %s", digits, r.number, column, r.text, r.note), " "))
	}
	return lines
}

// squeeze cuts out the middle of a long text, since a line ends with the outcome.
func squeeze(text string, width int) string {
	const gap = " ... "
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
