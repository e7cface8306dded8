package testkit

import (
	"encoding/binary"
	"errors"
	"path"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An origin is what the calls of one loop have in common, and what a call is known by in a later run.
// Arguments are no part of it, since they may hold a time or a random ID, and neither is the order among
// other calls, which goroutines and maps upset.
type origin struct {
	method *method.Method // nil for a request
	name   string         // the mock's slot, or the request's method
	// path is the set of return addresses on the stack. The line alone would not do: every caller of a
	// helper handles the helper's error in its own way. As a set, it also folds a recursion.
	path string
}

// A target is one call of the happy path, to be made to fail.
type target struct {
	origin
	nth   int // among the calls of its origin, from 0
	of    int // how many calls its origin made
	event journal.Event
	stack []uintptr // of its origin's first call
	title string
	home  string // the subject's package
}

// A probe is a journal's fault hook for the length of one act. With no target it notes the calls that
// could fail. With one, it makes that call fail.
type probe struct {
	target   *target
	injected error

	mu     sync.Mutex
	closed bool
	counts map[origin]int
	stacks map[origin][]uintptr
	seen   []target
	hit    journal.Event
}

func newProbe(aim *target) *probe {
	p := &probe{target: aim, counts: map[origin]int{}, stacks: map[origin][]uintptr{}}
	if aim != nil {
		p.injected = errors.New("fault injected into " + aim.title)
	}
	return p
}

func (p *probe) choose(e journal.Event) error {
	var o origin
	call, isCall := e.(*journal.Call)
	if isCall {
		o.method = call.Method
	}
	if p.target != nil && p.target.method != o.method {
		return nil
	}
	if isCall {
		o.name = call.Mock.Slot()
	} else {
		o.name = e.(*journal.Request).Method
	}
	var room [128]uintptr
	stack := room[:runtime.Callers(2, room[:])]
	o.path = setOf(stack)

	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return nil
	}
	nth := p.counts[o]
	p.counts[o]++
	switch {
	case p.target == nil:
		if nth == 0 {
			p.stacks[o] = slices.Clone(stack)
		}
		p.seen = append(p.seen, target{origin: o, nth: nth, event: e, stack: p.stacks[o]})
	case o == p.target.origin && nth == p.target.nth:
		p.hit = e
		return p.injected
	}
	return nil
}

// close makes the probe deaf, so that its fields can be read.
func (p *probe) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
}

// retried reports whether the fault led to more calls of the target's origin than the happy path made.
func (p *probe) retried() bool { return p.counts[p.target.origin] > p.target.of }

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

// targets returns the calls to sweep, in order, each with its title.
func (p *probe) targets(home string) (targets []target) {
	namesakes := map[string]int{}
	for _, t := range p.seen {
		t.title, t.home = t.what(), home
		namesakes[t.title]++
		if n := namesakes[t.title]; n > 1 {
			t.title += "#" + strconv.Itoa(n)
		}
		if t.of = p.counts[t.origin]; sampled(t.nth, t.of) {
			targets = append(targets, t)
		}
	}
	return targets
}

// sampled takes all of a loop of up to eight calls. Of a longer one it takes the first five, the last two,
// and one in between.
func sampled(nth, of int) bool {
	const head, tail = 5, 2
	return nth < head || nth >= of-tail || nth == max(of/2, head)
}

func (t *target) what() string {
	if r, ok := t.event.(*journal.Request); ok {
		return show.Text(r.Method + " " + r.URL.Host + r.URL.Path)
	}
	if t.name != "" {
		return t.method.String() + "@" + show.Text(t.name)
	}
	return t.method.String()
}

// String returns the call's title and line, then the lines that led to it. They are those of the subject's
// package, since a call made for it by bufio or database/sql says little; failing that, of the call's own.
func (t *target) String() string {
	const most = 3
	at := t.event.Where().Location()
	callers := t.callers(at, func(f runtime.Frame) bool { return strings.HasPrefix(f.Function, t.home+".") })
	if len(callers) == 0 {
		callers = t.callers(at, func(f runtime.Frame) bool { return path.Dir(f.File) == path.Dir(at.File) })
	}
	return t.title + " (" + strings.Join(append([]string{at.String()}, callers[:min(most, len(callers))]...), ", from ") + ")"
}

// callers returns the wanted lines that led to the call at a line, innermost first, less those of tests.
func (t *target) callers(at site.Location, wanted func(runtime.Frame) bool) (lines []string) {
	for _, pc := range t.stack {
		f, _ := runtime.CallersFrames([]uintptr{pc}).Next()
		caller := site.OfPC(pc).Location() // unknown for a line of mockrig's
		if wanted(f) && caller.File != "" && !strings.HasSuffix(caller.File, "_test.go") && caller != at && !slices.Contains(lines, caller.String()) {
			lines = append(lines, caller.String())
		}
	}
	return lines
}

// packageOf returns the import path of a named type, or of a pointer to one.
func packageOf(t reflect.Type) string {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.PkgPath()
}
