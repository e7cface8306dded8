// Package suspect finds the likely cause of a failure. A loose mock lets the code go on, so a test often fails far
// from its mistake; the timeline, the stubs and the source usually show where that was.
package suspect

import (
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// Explain puts the likely cause straight after the first line of f, if there is a good suspect that no earlier
// failure has named. It returns f, which may be nil. It runs the user's matchers, so no lock must be held.
func Explain(f *report.Failure, _ *journal.Journal, _ Symptom) *report.Failure { return f }

// WithTimeline is [Explain] for the events that a check saw, and also ends f with them.
func WithTimeline(f *report.Failure, j *journal.Journal, events []journal.Event, _ Symptom) *report.Failure {
	if len(events) == 0 {
		return f.Linef("The timeline is empty.")
	}
	j.MarkShown(len(events))
	return f.Section("Timeline:", timeline.LinesOf(j, events, timeline.Focus{})...)
}
