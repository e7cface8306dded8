package testkit

import (
	"encoding/binary"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/sqldriver"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A probe is a journal's fault hook for the length of one act. It makes its aims fail, one after the other, and
// may note the calls that could fail after that. On the happy path it has no aims.
type probe struct {
	aims   []*target
	noting bool

	mu     sync.Mutex
	closed bool
	counts map[origin]int
	since  map[place]int // counts again, from the latest hit
	stacks map[origin][]uintptr
	hits   []hit
	seen   []target
}

// A place is where a call is made, as seen from the run's latest fault. If several goroutines do the same work,
// the calls of that fault's own come in the same order in each run, whatever the others do.
type place struct {
	origin
	besideFault bool // on another goroutine
}

// A hit is a call that was made to fail.
type hit struct {
	event     journal.Event
	injected  error // nil for a status
	goroutine int   // if a second fault may follow
}

func newProbe(noting bool, aims ...*target) *probe {
	return &probe{aims: aims, noting: noting, counts: map[origin]int{}, since: map[place]int{}, stacks: map[origin][]uintptr{}}
}

func (p *probe) choose(e journal.Event) error {
	var o origin
	call, isCall := e.(*journal.Call)
	if isCall {
		o.method, o.late = call.Method, call.Outcome() != nil
	}
	if !p.noting && !slices.ContainsFunc(p.aims, func(aim *target) bool { return aim.method == o.method }) {
		return nil
	}
	if isCall {
		o.name = call.Mock.Slot()
	} else {
		o.name = e.(*journal.Request).Method
	}
	var room [128]uintptr
	stack := room[:runtime.Callers(2, room[:])]
	if behind := sqldriver.Stack(); behind != nil {
		if site.InOwnCode(behind) == (site.Site{}) {
			return nil // it is database/sql's own rollback, whose error no code can see
		}
		stack = append(stack, behind...)
	}
	o.path = setOf(stack)
	goroutine := 0
	if p.noting && len(p.aims) > 0 || len(p.aims) > 1 {
		goroutine = callingGoroutine()
	}

	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return nil
	}
	here := place{o, len(p.hits) > 0 && goroutine != p.hits[len(p.hits)-1].goroutine}
	nth, inRun := p.since[here], p.counts[o]
	p.since[here]++
	p.counts[o]++
	if len(p.hits) < len(p.aims) {
		aim := p.aims[len(p.hits)]
		if here != aim.place || nth != aim.nth {
			return nil
		}
		fault, injected := aim.fault(e)
		p.hits = append(p.hits, hit{e, injected, goroutine})
		clear(p.since)
		return fault
	}
	if p.noting {
		if p.stacks[o] == nil {
			p.stacks[o] = slices.Clone(stack)
		}
		p.seen = append(p.seen, target{place: here, nth: nth, inRun: inRun, event: e, stack: p.stacks[o]})
	}
	return nil
}

// callingGoroutine returns the goroutine of the code under test, for which the SQL driver may have started this one.
func callingGoroutine() int {
	g := thisGoroutine()
	if strings.Contains(g.creator.function, "/internal/mock/sqldriver.") {
		return g.parent
	}
	return g.id
}

// close makes the probe deaf, so that its fields can be read.
func (p *probe) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
}

// retried reports whether the fault led to more calls of the aim's origin than were made without it.
func (p *probe) retried(aim *target) bool { return p.counts[aim.origin] > aim.of }

func setOf(stack []uintptr) string {
	var set []byte
	for _, pc := range slices.Compact(slices.Sorted(slices.Values(stack))) {
		set = binary.AppendUvarint(set, uint64(pc))
	}
	return string(set)
}

func (p *probe) events() []journal.Event {
	events := make([]journal.Event, len(p.seen))
	for i, seen := range p.seen {
		events[i] = seen.event
	}
	return events
}

// keepConsequences forgets the calls that only happened to come after the fault: those that another goroutine
// makes on the happy path too. In the next run they may come first.
func (p *probe) keepConsequences(happy *probe) {
	p.seen = slices.DeleteFunc(p.seen, func(t target) bool {
		return t.besideFault && t.inRun < happy.counts[t.origin]
	})
}
