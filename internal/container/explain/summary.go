package explain

import (
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// Overflow is for the first event that the journal had no room for.
func Overflow(j *journal.Journal, e journal.Event) *report.Failure {
	what := report.Count(j.Limit(), "event")
	if j.Copies.Overdrawn() {
		what = "all the memory that it may take"
	}
	return report.Failf("the timeline has reached its limit, %s, at %s", what, timeline.Event(e)).
		Linef("If this is a loop that never ends, stub the call with the answer that ends it.").
		Linef("If the test needs more, raise automock.Limit, or use automock.NoRecording.").Blame(e.Where())
}

// Summary is what a failed test is shown of its container, or nil if there is nothing to show.
func Summary(wiring []string, j *journal.Journal) *report.Failure {
	var events []string
	if !j.Shown() {
		events = timeline.Lines(j)
	}
	switch {
	case len(events) > 0:
		return report.Titled("Timeline:", events...).Section("Wiring:", wiring...)
	case len(wiring) > 0:
		return report.Titled("Wiring:", wiring...)
	}
	return nil
}
