package timeline

import (
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/record/journal"
)

// worthShowing returns the indexes, in order, of the events that get a line of their own. The last is among them.
func worthShowing(events []journal.Event, focus Focus, verbose bool) []int {
	const usually, onRequest = 10, 1000
	room := usually
	if verbose {
		room = onRequest
	}
	n, shown := len(events), map[int]bool{}
	keep := func(indexes ...int) {
		for _, i := range indexes {
			if i >= 0 && i < n && len(shown) < room {
				shown[i] = true
			}
		}
	}
	keep(n - 1)
	keep(focus.Suspects...)
	keep(focus.Others[:min(len(focus.Others), usually/2)]...)
	for _, i := range focus.Suspects {
		keep(i-1, i+1)
	}
	keep(0, n-2)
	if verbose || n <= room+1 { // a note that one is left out would be no shorter
		room++
		for i := 0; i < n && len(shown) < room; i++ {
			keep(i/2, n-1-i/2)
		}
	}
	// A test usually goes wrong near its end. A second event of a sort says less than the first.
	for _, wanted := range []func(journal.Event) bool{wentWrong, isArranged, func(journal.Event) bool { return true }} {
		seen := map[any]bool{}
		for i := n - 1; i >= 0 && len(shown) < room; i-- {
			if e := events[i]; wanted(e) && !seen[sortOf(e)] {
				seen[sortOf(e)] = true
				keep(i)
			}
		}
	}
	for i := range shown {
		if shown[i+2] {
			shown[i+1] = true
		}
	}
	return slices.Sorted(maps.Keys(shown))
}

func wentWrong(e journal.Event) bool {
	switch e := e.(type) {
	case *journal.Call:
		o := e.Outcome()
		return o == nil || o.Panicked || o.By == journal.ByRefusal || e.Method.Error >= 0 && e.Method.Error < len(o.Results) && o.Results[e.Method.Error] != nil
	case *journal.Log:
		return e.Level >= slog.LevelWarn
	case *journal.Request:
		reply := e.Reply()
		return reply == nil || reply.Err != nil || reply.Status >= 400
	}
	return false
}

// isArranged reports whether the test said how to answer e.
func isArranged(e journal.Event) bool {
	call, ok := e.(*journal.Call)
	return ok && call.Outcome() != nil && call.Outcome().By != journal.ByDefault
}

// sortOf returns a key that is the same for the events that one line of a loop makes.
func sortOf(e journal.Event) any {
	if call, ok := e.(*journal.Call); ok {
		return call.Method
	}
	return e.Where()
}

// folded returns the line that stands for a stretch of events, with the first few names in it.
func folded(events []journal.Event) string {
	const most, sample = 3, 200
	var names []string
	for _, e := range events[:min(len(events), sample)] {
		name := "requests"
		switch e := e.(type) {
		case *journal.Call:
			name = e.Method.String()
		case *journal.Log:
			name = "log lines"
		case *journal.Span:
			name = "spans"
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > most {
		names = names[:most]
	}
	return Squeeze(fmt.Sprintf("... %d more, such as %s", len(events), strings.Join(names, ", ")), callWidth)
}
