// Package discarded finds stubs that are thrown away. automock.When(...).Fail(err) as a statement compiles, passes
// go vet and does nothing. So does any other option, and a recipe's With; "stub" stands for those too.
//
// Whether a line is such a statement never changes, so all is kept by line. Once a stub from a line has been
// used, the line costs one look-up. The source is read only for lines whose stubs nothing has used when a test ends.
package discarded

import (
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// A Line is a place in the program where a stub is made, or made longer.
type Line struct {
	at        site.Site
	verb      string // the function or method that is called there
	innocent  atomic.Bool
	statement atomic.Pointer[site.Location] // that throws the stub away, once it has been found
}

// A note says that a goroutine has made a stub at a line which is not known to be innocent.
type note struct {
	line      *Line
	goroutine uintptr
	stack     []uintptr
}

var state struct {
	sync.RWMutex
	lines map[site.Site]*Line
	notes []note
	noted atomic.Bool // there are notes
}

// Made notes that verb has made a stub at a site.
func Made(verb string, at site.Site) *Line {
	state.RLock()
	line := state.lines[at]
	state.RUnlock()
	if line != nil && line.innocent.Load() {
		return line
	}
	stack := make([]uintptr, 32)
	n := note{goroutine: proxy.Goroutine(), stack: stack[:runtime.Callers(2, stack)]}
	state.Lock()
	defer state.Unlock()
	if state.lines == nil {
		state.lines = map[site.Site]*Line{}
	}
	n.line = state.lines[at]
	known := n.line != nil
	if !known {
		n.line = &Line{at: at, verb: verb}
		state.lines[at] = n.line
	}
	// Most notes are for the link before this one in a chain, and are out of date already.
	if last := len(state.notes) - 1; last >= 0 && state.notes[last].line.innocent.Load() {
		state.notes = state.notes[:last]
	}
	if !known || !slices.ContainsFunc(state.notes, func(o note) bool { return o.line == n.line && o.goroutine == n.goroutine }) {
		state.notes = append(state.notes, n)
		state.noted.Store(true)
	}
	return n.line
}

// Used notes that a stub from the line has been given to a container, or made longer.
func (l *Line) Used() {
	if !l.innocent.Load() {
		l.innocent.Store(true)
	}
}

// testFunction finds a test's name in that of its function, or a suite's method, or a closure in either.
var testFunction = lazy.Regexp(`^[^.]*\.(?:[^.]+\.)??((?:Test|Benchmark|Fuzz)[^.]*)`)

// testIn returns the name of the outermost test that one of the frames is in, or "".
func testIn(frames []frame) (test string) {
	for _, f := range frames {
		name := testFunction().FindStringSubmatch(f.function[strings.LastIndex(f.function, "/")+1:])
		if name != nil && name[1] != "TestMain" && strings.HasSuffix(f.at.File, "_test.go") {
			test = name[1]
		}
	}
	return test
}

// A Claimant is a container, which answers for the stubs that its test has thrown away.
type Claimant struct {
	// Test is the one that the container reports to.
	Test any
	// Goroutine and At are where the container was made.
	Goroutine uintptr
	At        site.Site
}

// owns keeps a test from being failed for a stub of another that runs beside it, or ran before. The goroutine does
// not settle it: the runtime reuses them, and a table's rows run on others than the test that wrote them.
func (c Claimant) owns(n note) bool {
	stack, made := framesOf(n.stack), usersFrames(c.At)
	runner := "" // the function that package testing is running on the note's goroutine
	if i := slices.IndexFunc(stack, func(f frame) bool { return f.function == "testing.tRunner" }); i > 0 {
		runner = stack[i-1].function
	}
	test, names := testIn(stack), []string{testIn(made)}
	if t, ok := c.Test.(*testing.T); ok {
		names = strings.Split(t.Name(), "/")
	}
	switch {
	case test != "" && names[0] != "" && !slices.Contains(names, test):
		return false
	case n.goroutine == c.Goroutine:
		return true
	case runner == "": // an init func, a goroutine of the test's, or a part of a Ginkgo spec, which run one at a time
		return test == "" || names[0] != ""
	case test != "" && (test == names[len(names)-1] || strings.HasSuffix(runner, "."+test)):
		return names[0] != "" // one of the two is the whole test's
	}
	// Each is a subtest's, and one subtest must be inside the other.
	return slices.ContainsFunc(made, func(f frame) bool {
		return strings.HasPrefix(f.function, runner+".") || f == made[0] && strings.HasPrefix(runner, f.function+".")
	})
}

// Claim returns a failure for each stub that c's test has thrown away, and forgets those.
func Claim(c Claimant) (failures []*report.Failure) {
	if !state.noted.Load() {
		return nil
	}
	state.RLock()
	notes := slices.Clone(state.notes)
	state.RUnlock()
	for _, n := range notes {
		n.line.judge()
	}

	state.Lock()
	defer state.Unlock()
	state.notes = slices.DeleteFunc(state.notes, func(n note) bool {
		statement := n.line.statement.Load()
		if statement == nil || !c.owns(n) {
			return n.line.innocent.Load()
		}
		if !slices.ContainsFunc(failures, func(f *report.Failure) bool { return f.At == *statement }) {
			f := failure(n.line.verb)
			f.At, failures = *statement, append(failures, f)
		}
		return true
	})
	state.noted.Store(len(state.notes) > 0)
	return failures
}

// judge reads the source, unless the line has been found innocent or guilty.
func (l *Line) judge() {
	if l.innocent.Load() || l.statement.Load() != nil {
		return
	}
	if at := statementThatDiscards(l.verb, usersFrames(l.at)); at != (site.Location{}) {
		l.statement.Store(&at)
	} else {
		l.Used()
	}
}

func failure(verb string) (f *report.Failure) {
	const throwsAway = "this statement makes %s and throws it away, so it does nothing"
	switch {
	case verb == "With":
		return report.Misusef(throwsAway, "a recipe").
			Linef("With returns a new recipe, and leaves its receiver as it was. Use the one that it returns.")
	case slices.Contains(stubMethods, verb):
		f = report.Misusef(throwsAway, "a stub").Linef("%s returns a new stub, and changes none that a container has.", verb)
	case verb == "When":
		f = report.Misusef(throwsAway, "a stub")
	default:
		f = report.Misusef(throwsAway, "an option")
	}
	return f.Linef("Pass it to c.Apply(...), or to automock.Build or automock.New.")
}
