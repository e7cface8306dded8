package journal

import (
	"sync"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Span takes its place on the timeline when it starts, and changes until it ends.
type Span struct {
	ID      string // in hex
	TraceID string
	Parent  *Span // nil for a root, and for a parent that was not recorded here
	Site    site.Site

	mu    sync.Mutex
	state SpanState
}

// A SpanState is a span at one moment. Its slices must not be changed.
type SpanState struct {
	Name        string
	Kind        string // "internal", "server", "client", "producer" or "consumer"
	Attrs       Attrs
	Events      []SpanEvent
	Links       []SpanLink
	Errors      []error
	Status      string // StatusUnset, "Error" or "Ok"
	Description string
	Ended       bool
}

// StatusUnset is the status of a span that was given none.
const StatusUnset = "Unset"

// A SpanEvent is something that happened during a span.
type SpanEvent struct {
	Name  string
	Attrs Attrs
}

// A SpanLink points from a span to another, which need not be in its trace.
type SpanLink struct {
	TraceID, ID string // in hex
	Context     any    // the library's own form of those
	To          *Span  // nil if that span was not recorded here
	Attrs       Attrs
}

// Where returns the line that started the span.
func (s *Span) Where() site.Site { return s.Site }

// State returns the span as it is now.
func (s *Span) State() SpanState {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state
}

// Update changes a span that has not ended. change may replace or append to a slice of the state, but
// not write within one.
func (s *Span) Update(change func(*SpanState)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.state.Ended {
		change(&s.state)
	}
}

// StartSpan adds s, after [Telemetry.AttachTracer]. Like [Journal.Add], it may end the goroutine.
func (j *Journal) StartSpan(s *Span) {
	if j.Off() {
		return
	}
	j.Add(s)
	j.Telemetry.tracer.Load().spans.Store(s.ID, s)
}

// EndSpan marks s as ended, and wakes those who wait for it.
func (j *Journal) EndSpan(s *Span) {
	s.Update(func(state *SpanState) { state.Ended = true })
	tr := j.Telemetry.tracer.Load()
	tr.mu.Lock()
	tr.ended = append(tr.ended, s)
	tr.mu.Unlock()
	j.Touch()
}
