package testkit

import (
	"fmt"
	"go/ast"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/settle"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// patience is how much longer than ten happy paths an act may take after a fault. A lock or a WaitGroup
// that an error path forgets is just what a sweep is there to find, and must not hang the test binary.
var patience = 10 * time.Second

// A watchdog tells work that hangs from work that is slow. After a fault it has the happy path's time to go
// by. Otherwise it has only what the goroutines wait for. The work is an act, a clean-up or a whole bubble.
type watchdog struct {
	journal  atomic.Pointer[journal.Journal] // nil until there is one
	bubble   atomic.Pointer[string]          // its ID, if the work is one
	limit    time.Duration                   // zero but after a fault
	deadline time.Time                       // just before go test's, if it has one
	before   settle.Goroutines

	test, work int // goroutines
	began      time.Time
	// stillSince is when a goroutine was last seen to move, and picture is what has been seen ever since.
	stillSince time.Time
	picture    string
	polls      polls
}

// deadlineOf returns the last moment at which to explain a hang before go test ends the binary, if it will.
func deadlineOf(t *testing.T) time.Time {
	timeout, ok := t.Deadline()
	if !ok {
		return time.Time{}
	}
	return timeout.Add(-min(time.Until(timeout)/10, patience/5))
}

// polls follows a slow act's calls and requests, to tell one that goes round in a circle from one that gets on.
type polls struct {
	read     int // events
	seen     map[string]bool
	newsAt   time.Time     // when one last differed from all before it
	repeat   journal.Event // the latest that did not, unless news came after it
	repeatAt time.Time
}

func (p *polls) follow(events []journal.Event) {
	const most = 64 // at one look
	if p.seen == nil {
		p.seen, p.newsAt = map[string]bool{}, time.Now()
	}
	for _, e := range events[max(p.read, len(events)-most):] {
		call, isCall := e.(*journal.Call)
		if _, isRequest := e.(*journal.Request); !isCall && !isRequest {
			continue
		}
		// What a spy's real value waits for may yet come.
		isReal := isCall && call.Outcome() != nil && call.Outcome().By == journal.ByReal
		if text := timeline.Event(e); isReal || !p.seen[text] {
			p.seen[text], p.newsAt, p.repeat = true, time.Now(), nil
		} else {
			p.repeat, p.repeatAt = e, time.Now()
		}
	}
	if p.read = len(events); time.Since(p.repeatAt) > 3*patience {
		p.repeat = nil
	}
}

// start is called on the test's goroutine.
func (w *watchdog) start(work int) {
	w.test, w.work, w.began = settle.ID(), work, time.Now()
}

func (w *watchdog) events() []journal.Event {
	if j := w.journal.Load(); j != nil {
		return j.Events()
	}
	return nil
}

// look returns nil while the work may yet end.
func (w *watchdog) look() *hang {
	family, others := w.goroutines()
	if len(family) == 0 || family[0].id != w.work {
		return nil // it has just ended
	}
	h := &hang{waited: time.Since(w.began), events: w.events(), afterFault: w.limit > 0, inBubble: w.bubble.Load() != nil}
	if picture := fmt.Sprint(len(h.events), family); picture != w.picture {
		w.picture, w.stillSince = picture, time.Now()
	}
	if slices.ContainsFunc(family, func(g goroutine) bool { return g.onChannel() && g.lines() != nil }) {
		h.nilChannels = nilChannels(h.events)
	}
	switch {
	case strings.Contains(family[0].state, "(nil chan)") || strings.Contains(family[0].state, "(no cases)"):
		h.forever = true
	case !w.deadline.IsZero() && time.Now().After(w.deadline):
		h.outOfTime = true
	case h.waited < max(w.limit, patience), !h.afterFault && !w.circles(h) && !w.stuck(family, others, h):
		return nil
	}
	h.poll = w.polls.repeat
	for _, g := range family {
		h.stacks = append(h.stacks, g.lines()...)
	}
	return h
}

// circles reports whether the act has long done nothing new, and either polls or waits beside a nil channel. A
// ticker keeps such an act from ever being still.
func (w *watchdog) circles(h *hang) bool {
	w.polls.follow(h.events)
	return time.Since(w.polls.newsAt) >= 5*patience && (w.polls.repeat != nil || h.nilChannels != nil)
}

// goroutines returns the work's goroutine, followed by those that it or the subject's constructor may have started,
// and then all but those and the caller's.
func (w *watchdog) goroutines() (family, others []goroutine) {
	bubble := w.bubble.Load()
	started := settle.Started(w.before, func(id int) bool { return id == w.test || id == w.work })
	for _, g := range allGoroutines() {
		switch {
		case g.id == w.work:
			family = slices.Insert(family, 0, g)
		case g.id == w.test || g.isIdle():
		case bubble == nil && started[g.id], bubble != nil && g.bubble == *bubble:
			family = append(family, g)
		default:
			others = append(others, g)
		}
	}
	return family, others
}

// stuck reports whether the work's goroutines have been blocked for too long. The runtime does not say whether a
// channel has a timer behind it, or who holds a lock, so the less points to a hang, the longer they are given.
func (w *watchdog) stuck(family, others []goroutine, h *hang) bool {
	still := time.Since(w.stillSince)
	switch {
	case still < patience || slices.ContainsFunc(family, goroutine.canMove):
		return false
	case !h.inBubble && (slices.ContainsFunc(family, setsTimer) || slices.ContainsFunc(h.events, hasTimeLeft)):
		return false // a bubble's timers are no help, since its clock stands still while it is stuck
	case h.nilChannels != nil:
		return true
	case slices.ContainsFunc(others, func(g goroutine) bool { return g.canMove() && g.lines() != nil }):
		return still >= 6*patience // it may be waiting for another test
	}
	return still >= 3*patience || !slices.ContainsFunc(family, func(g goroutine) bool { return g.onChannel() && !g.durable })
}

func hasTimeLeft(e journal.Event) bool {
	call, ok := e.(*journal.Call)
	if !ok || call.Context() == nil {
		return false
	}
	_, timed := call.Context().Deadline()
	return timed && call.Context().Err() == nil
}

var timerFunc = regexp.MustCompile(`^(time\.(After|AfterFunc|NewTimer|NewTicker|Tick)|\w+\.With(Timeout|Deadline)(Cause)?)$`)

// setsTimer reports whether the source of a function that g is in sets a timer.
func setsTimer(g goroutine) bool {
	for _, f := range g.frames {
		if _, theUsers := describeFrame(f.function, f.at); !theUsers {
			continue
		}
		if body, _ := source.Around(f.at); body != nil {
			for n := range ast.Preorder(body) {
				if name, ok := n.(*ast.SelectorExpr); ok && timerFunc.MatchString(fmt.Sprint(name.X, ".", name.Sel)) {
					return true
				}
			}
		}
	}
	return false
}
