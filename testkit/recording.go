package testkit

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/sqldriver"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/golden"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/settle"
	"github.com/mockrig/mockrig/internal/record/timeline"
	"github.com/mockrig/mockrig/internal/value/show"
	"github.com/mockrig/mockrig/internal/value/undo"
)

// A recording follows one run of an act for a golden file. Its methods do nothing if it is nil.
type recording struct {
	name   string
	bubble bool
	delay  delay
	// saving is set if the act will be repeated, so that what it changes must be put back first.
	saving       bool
	saved        undo.Log
	parentFailed bool

	journal *journal.Journal
	builder int          // the goroutine that builds the subject
	actor   atomic.Int64 // and the one that acts
	before  settle.Goroutines
	started time.Time
	input   []string
	built   int // how many events came before the act
	taken   int // and how many are in the run

	mu         sync.Mutex
	goroutines map[journal.Event]int
	// calling has each goroutine's calls that were given a func and may not have returned, the innermost last.
	calling map[int][]*journal.Call
	// inside has the events that happened in such a call, as a transaction's do.
	inside map[journal.Event]*journal.Call

	finished bool
	result   string
	err      error
	took     time.Duration
	// lingering is set if a goroutine that the act started was still there when the run was taken.
	lingering bool
	run       golden.Run
}

// A delay holds back each event of the act's own goroutine, or each of the others'.
type delay struct {
	others bool
	length time.Duration
}

func newRecording(name string, origin golden.Origin, bubble bool) *recording {
	return &recording{
		name: name, bubble: bubble, run: golden.Run{Origin: origin},
		goroutines: map[journal.Event]int{}, calling: map[int][]*journal.Call{}, inside: map[journal.Event]*journal.Call{},
	}
}

// with returns the options, after one that attaches the recording before any constructor runs.
func (r *recording) with(opts []automock.Option) []automock.Option {
	if r == nil {
		return opts
	}
	return append([]automock.Option{automock.Setup(func(c *automock.Container) {
		r.builder, r.started = settle.ID(), time.Now()
		r.journal, _ = journal.Open(c)
		r.journal.Observe(r)
	})}, opts...)
}

// acting is called on the act's goroutine just before it starts, with the row's In if there is one.
func (r *recording) acting(in ...any) {
	if r == nil {
		return
	}
	r.actor.Store(int64(settle.ID()))
	r.built = len(r.journal.Events())
	for _, v := range in {
		r.input = append(r.input, golden.InputPrefix+show.Exact(v))
		if r.saving {
			r.saved.Save(v)
		}
	}
	if !r.bubble {
		r.before = settle.Live()
	}
}

func (r *recording) isOwn(id int) bool { return id == r.builder || int64(id) == r.actor.Load() }

// eventGoroutine returns the goroutine that the event being added belongs to. It reads a whole stack only under
// the SQL driver.
func eventGoroutine() int {
	if sqldriver.Stack() != nil {
		return callingGoroutine()
	}
	return settle.ID()
}

// Adding implements journal.Observer.
func (r *recording) Adding() {
	if r.delay.length == 0 || r.isOwn(eventGoroutine()) == r.delay.others {
		return
	}
	if !r.bubble {
		time.Sleep(r.delay.length/2 + rand.N(r.delay.length)) //nolint:gosec // it only shuffles goroutines
		return
	}
	// A sleep would move the bubble's clock, and never end while another goroutine waits for a mutex.
	const yields = 2000
	for range yields {
		runtime.Gosched()
	}
}

// Added implements journal.Observer.
func (r *recording) Added(e journal.Event) {
	id := eventGoroutine()
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.isOwn(id) {
		r.goroutines[e] = id
	}
	open := slices.DeleteFunc(r.calling[id], func(c *journal.Call) bool { return c.Outcome() != nil })
	if len(open) > 0 {
		r.inside[e] = open[len(open)-1]
	}
	if call, ok := e.(*journal.Call); ok && !call.Method.IsIterator() && slices.ContainsFunc(call.Args, dropped.HoldsFunc) {
		open = append(open, call)
	}
	r.calling[id] = open
}

func (r *recording) onOtherGoroutine(e journal.Event) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.goroutines[e] != 0
}

// Returning implements journal.Observer. A stub gives every run the same results, so it saves them.
func (r *recording) Returning(c *journal.Call, results []any) {
	if by := c.Outcome().By; r.saving && (by == journal.ByStub || by == journal.ByExpectation) {
		for _, v := range results {
			r.saved.Save(v)
		}
	}
}

// finish notes what the act returned, gives its goroutines time to end, and takes the run.
func (r *recording) finish(result any, err error) {
	if r == nil {
		return
	}
	if r.bubble {
		waitInBubble()
	} else {
		r.lingering = settle.Wait(r.before, r.isOwn, r.delay.length)
		r.took = time.Since(r.started)
	}
	r.result = show.ExactError(err)
	if _, none := result.(None); !none {
		r.result = show.Exact(result) + ", " + r.result
	}
	r.finished, r.err = true, err
	r.take()
}

func (r *recording) take() {
	events := r.journal.Events()
	r.taken = len(events)
	lines := timeline.Exact(r.journal, events)
	r.run.Lines = append(append(slices.Clip(r.input), lines...), golden.ResultPrefix+r.result)
	r.run.Goroutines = make([]int, len(r.run.Lines))
	r.run.Period = golden.Since(r.started)
	r.mu.Lock()
	defer r.mu.Unlock()
	for i, e := range events {
		r.run.Goroutines[len(r.input)+i] = r.goroutines[e]
		if call := r.inside[e]; call != nil {
			r.run.Lines[len(r.input)+i] += " in " + call.Method.String()
		}
	}
}

// comesToFit reports whether the run fits, now or once a goroutine that is slower than usual has caught up.
func (r *recording) comesToFit(section *golden.Section) bool {
	const longest = time.Second
	for waited := time.Millisecond; !section.Fits(r.run); waited *= 2 {
		if !r.lingering || waited > longest {
			return false
		}
		time.Sleep(waited)
		r.take()
	}
	return true
}

// unreliable says why the timeline may lack what happened.
func (r *recording) unreliable() *report.Failure {
	switch {
	case r.journal.Off():
		return report.Misusef("automock.NoRecording is on, so testkit.Golden has no events to compare; remove one of them")
	case r.journal.Telemetry.OpenLines.Load() > 0:
		return report.Misusef("testkit.Golden cannot tell what was logged").
			Linef("A line written to fakes.JSONLog has not ended, so it is not recorded yet. End it with a newline.")
	}
	return nil
}

// droppedWork returns the misuse of a run whose section would pass over all that a func does, since no mock called it.
func (r *recording) droppedWork() *report.Failure {
	if r == nil || !r.finished {
		return nil
	}
	return dropped.Misuse(r.journal, r.journal.Events()[r.built:r.taken], "testkit.Golden")
}
