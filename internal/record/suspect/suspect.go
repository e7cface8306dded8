// Package suspect finds the likely cause of a failure. A loose mock lets the code go on, so a test often fails far
// from its mistake; the timeline, the stubs and the source usually show where that was.
//
// A wrong guess is worse than none. So a suspect is named only where something ties it to the symptom, and most of
// that evidence comes from package flow. Nothing here runs until a test has failed.
package suspect

import (
	"fmt"
	"slices"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// A cause is a suspect in words: what happened, perhaps a detail, and the remedy.
type cause struct {
	lines []string
	event int // the index of the event to mark, or -1
	// restated is set if the end of the test will fail it for the same thing.
	restated bool
}

func causef(event int, format string, args ...any) *cause {
	return &cause{lines: []string{"Likely cause: " + fmt.Sprintf(format, args...)}, event: event}
}

func (c *cause) linef(format string, args ...any) *cause {
	c.lines = append(c.lines, fmt.Sprintf(format, args...))
	return c
}

// suspects are in order of how surely they explain a failure. Each returns nil unless it fits the symptom.
var suspects = []func(*inquiry) *cause{
	(*inquiry).standIn,
	(*inquiry).endlessLoop,
	(*inquiry).anotherSubtestsStub,
	(*inquiry).anotherRoute,
	(*inquiry).emptyAnswer,
	(*inquiry).droppedWork,
	(*inquiry).carriedOn,
	(*inquiry).stillRunning,
	(*inquiry).stubbedAnswer,
	(*inquiry).idleStub,
	(*inquiry).zeroParameter,
	(*inquiry).misnamedSlot,
	(*inquiry).lastAnswer,
	(*inquiry).anotherMethod,
	(*inquiry).parentsContainer,
}

// find returns the first suspect that fits, or nil.
func find(j *journal.Journal, events []journal.Event, s Symptom, failure string) (found *cause) {
	if s.Kind == Plain {
		return nil
	}
	// This reads any source at all, and runs the user's matchers on calls that they were not meant for. Whatever goes
	// wrong in that, the failure itself must still be shown.
	defer func() {
		if value := recover(); value != nil && report.Verbose() {
			found = &cause{lines: []string{fmt.Sprint("The search for a cause panicked: ", value)}, event: -1}
		}
	}()
	q := newInquiry(j, events, s, failure)
	for _, suspect := range suspects {
		if found = suspect(q); found != nil {
			return found
		}
	}
	return nil
}

// A memory is what failures have said of one timeline.
type memory struct {
	mu     sync.Mutex
	said   []string
	marked []int
}

func memoryOf(j *journal.Journal) *memory {
	j.Explained.CompareAndSwap(nil, &memory{})
	return j.Explained.Load().(*memory)
}

// news returns the lines of c, which may be nil, unless they have been said.
func (m *memory) news(c *cause) []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	if c == nil || slices.Contains(m.said, c.lines[0]) {
		return nil
	}
	m.said, m.marked = append(m.said, c.lines[0]), append(m.marked, c.event)
	return c.lines
}

// Explain puts the likely cause straight after the first line of f, if there is a good suspect that no earlier
// failure has named. It returns f, which may be nil. It runs the user's matchers, so no lock must be held.
func Explain(f *report.Failure, j *journal.Journal, s Symptom) *report.Failure {
	return explain(f, j, j.Events(), s)
}

func explain(f *report.Failure, j *journal.Journal, events []journal.Event, s Symptom) *report.Failure {
	m := memoryOf(j) // even with no f, this notes that a failure has looked
	if f == nil {
		return nil
	}
	return f.Lead(m.news(find(j, events, s, f.Error()))...)
}

// WithTimeline is [Explain] for the events that a check saw, and also ends f with them.
func WithTimeline(f *report.Failure, j *journal.Journal, events []journal.Event, s Symptom) *report.Failure {
	if f = explain(f, j, events, s); len(events) == 0 {
		return f.Linef("The timeline is empty.")
	}
	j.MarkShown(len(events))
	focus := Focus(j)
	if focus.Others = s.Events; s.isMissing() && s.Query != nil {
		focus.Others = []int{s.Query.Closest(events)}
	}
	return f.Section("Timeline:", timeline.LinesOf(j, events, focus)...)
}

// Alone returns the likely cause of a failure that is not mockrig's own, or nil. If checksFollow, it leaves out what
// the checks at the end of the test will say.
func Alone(j *journal.Journal, s Symptom, checksFollow bool) *report.Failure {
	if (j.Explained.Load() != nil || j.Faulted()) && s.Kind != panicked {
		return nil // a failure that knew more has looked, or a sweep has said which call it made fail
	}
	c := find(j, j.Events(), s, "")
	if lines := memoryOf(j).news(c); lines != nil && (!c.restated || !checksFollow) {
		return report.Titled(lines[0], lines[1:]...)
	}
	return nil
}

// Focus returns the events of j that have been named as causes.
func Focus(j *journal.Journal) timeline.Focus {
	m := memoryOf(j)
	m.mu.Lock()
	defer m.mu.Unlock()
	return timeline.Focus{Suspects: slices.Clone(m.marked)}
}
