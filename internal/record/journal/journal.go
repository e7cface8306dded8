// Package journal is the timeline: one ordered record of calls, log lines, spans and requests.
package journal

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

// An Event is a *Call, *Log, *Span or *Request.
type Event interface {
	// Where returns the line of the code under test that caused the event.
	Where() site.Site
}

// An Owner is the container that a journal belongs to.
type Owner interface {
	Mocks
	// Fail marks the test as failed, from any goroutine, unless it has ended.
	Fail(*report.Failure)
	// StrictAll reports whether whatever was not arranged must fail the test.
	StrictAll() bool
	// Overflow is told of each event that the journal had no room for; n counts them from 1. It may
	// end the calling goroutine.
	Overflow(e Event, n int)
}

// A Journal is safe for use from any goroutine. The zero Journal has no owner and no limit.
type Journal struct {
	// Copies is the allowance that every value recorded here is copied under.
	Copies snapshot.Budget
	// Telemetry is what the fakes that write here have attached.
	Telemetry Telemetry
	// Explained is what failures have already said of this timeline, so that none repeats it. Package suspect keeps it.
	Explained atomic.Value

	owner    Owner
	off      atomic.Bool
	fault    atomic.Pointer[func(Event) error]
	faulted  atomic.Bool
	observer atomic.Pointer[Observer]

	mu        sync.Mutex
	events    []Event
	spare     []Call
	limit     int
	dropped   int
	closed    bool
	late      bool             // an event came after Close
	lateCalls []*method.Method // of the calls that did
	shown     int
	taken     map[*Call]bool
	changed   chan struct{} // made only while someone waits
}

// Own gives a new journal its owner.
func (j *Journal) Own(o Owner) { j.owner = o }

// Owner returns the journal's container, or nil for a recorder that stands alone.
func (j *Journal) Owner() Owner { return j.owner }

// SetLimit sets how many events an owned journal keeps.
func (j *Journal) SetLimit(events int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.limit = events
}

// Limit returns how many events an owned journal keeps.
func (j *Journal) Limit() int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.limit
}

// TurnOff makes the journal record nothing more. Every check on it is then a misuse.
func (j *Journal) TurnOff() { j.off.Store(true) }

// Off reports whether recording is off, so that a writer can skip its copying.
func (j *Journal) Off() bool { return j.off.Load() }

// Close drops all later events, so that a goroutine that outlives its test uses no more memory.
func (j *Journal) Close() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.closed = true
}

// Late reports whether an event was dropped because it came after [Journal.Close].
func (j *Journal) Late() bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.late
}

// LateCall is [Journal.Late] for the calls to one method.
func (j *Journal) LateCall(m *method.Method) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.ContainsFunc(j.lateCalls, m.Same)
}

// Add appends e. At the limit it may end the calling goroutine, so hold no lock that is not released
// by a defer.
func (j *Journal) Add(e Event) {
	if j.Off() {
		return
	}
	j.lockToAdd()
	j.addAndUnlock(e)
}

// AddCall is Add for a new call. Calls are made in batches, which is kinder to the collector.
func (j *Journal) AddCall(mock Mock, m *method.Method, args, passed []any, at site.Site) *Call {
	const fewest, most = 12, 192
	j.lockToAdd()
	if len(j.spare) == 0 {
		j.spare = make([]Call, min(max(fewest, len(j.events)), most))
	}
	call := &j.spare[0]
	j.spare = j.spare[1:]
	call.Mock, call.Method, call.Args, call.Passed, call.Site = mock, m, args, passed, at
	j.addAndUnlock(call)
	return call
}

func (j *Journal) lockToAdd() {
	if o := j.observer.Load(); o != nil {
		(*o).Adding()
	}
	j.mu.Lock()
}

func (j *Journal) addAndUnlock(e Event) {
	switch {
	case j.closed:
		j.late = true
		if call, ok := e.(*Call); ok && !slices.Contains(j.lateCalls, call.Method) {
			j.lateCalls = append(j.lateCalls, call.Method)
		}
		j.mu.Unlock()
	case j.owner != nil && (len(j.events) >= j.limit || j.Copies.Overdrawn()):
		j.dropped++
		n := j.dropped
		j.mu.Unlock()
		j.owner.Overflow(e, n)
	default:
		if len(j.events) == cap(j.events) {
			// append would grow a long timeline by a quarter, and so copy it five times over.
			j.events = append(make([]Event, 0, max(16, 2*len(j.events))), j.events...)
		}
		j.events = append(j.events, e)
		j.wake()
		j.mu.Unlock()
		if o := j.observer.Load(); o != nil {
			(*o).Added(e)
		}
	}
}

// An Observer is told of each event on the event's own goroutine, with no lock held.
type Observer interface {
	// Adding is called just before an event takes its place on the timeline. It may sleep.
	Adding()
	// Added is called just after.
	Added(e Event)
	// Returning is called just before a mock returns, with the results themselves. The call has its outcome.
	Returning(c *Call, results []any)
}

// Observe installs the journal's one observer.
func (j *Journal) Observe(o Observer) { j.observer.Store(&o) }

// Returning tells the observer, if there is one, that a mock is about to return these results.
func (j *Journal) Returning(c *Call, results []any) {
	if o := j.observer.Load(); o != nil {
		(*o).Returning(c, results)
	}
}

// Touch wakes those who wait, after an event already added has changed: a span ended, say.
func (j *Journal) Touch() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.wake()
}

func (j *Journal) wake() {
	if j.changed != nil {
		close(j.changed)
		j.changed = nil
	}
}

// Events returns the timeline so far, without copying it. The caller must not change it.
func (j *Journal) Events() []Event {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.Clip(j.events)
}

// Watch returns the timeline so far, and a channel that is closed at its next change.
func (j *Journal) Watch() ([]Event, <-chan struct{}) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.changed == nil {
		j.changed = make(chan struct{})
	}
	return slices.Clip(j.events), j.changed
}

// MarkShown notes that a failure has printed the timeline up to its nth event.
func (j *Journal) MarkShown(n int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.shown = max(j.shown, n)
}

// Shown reports whether there are events, and a failure has printed them all.
func (j *Journal) Shown() bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.shown > 0 && j.shown == len(j.events)
}

// MarkTaken notes that the test has read a func from among the call's arguments, and so may run it itself.
func (j *Journal) MarkTaken(call *Call) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.taken == nil {
		j.taken = map[*Call]bool{}
	}
	j.taken[call] = true
}

// Taken reports whether [Journal.MarkTaken] was told of the call.
func (j *Journal) Taken(call *Call) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.taken[call]
}

// SetFault installs the func that chooses which events fail. It is asked, on the caller's goroutine,
// about each *Request and each *Call that can return an error. A *Call that returned an iterator of errors
// is offered when the code begins to range over that. Nil removes the func.
func (j *Journal) SetFault(choose func(Event) error) { j.fault.Store(&choose) }

// HasFault reports whether a func is installed to choose faults.
func (j *Journal) HasFault() bool {
	choose := j.fault.Load()
	return choose != nil && *choose != nil
}

// Fault returns the error that e must fail with, or nil.
func (j *Journal) Fault(e Event) error {
	choose := j.fault.Load()
	if choose == nil || *choose == nil {
		return nil
	}
	err := (*choose)(e)
	if err != nil {
		j.faulted.Store(true)
	}
	return err
}

// Faulted reports whether a fault was injected, after which expectations may be cut short.
func (j *Journal) Faulted() bool { return j.faulted.Load() }
