// Package graph is the container: it chooses what each slot gets, builds it, and checks at the end of
// the test that nothing the test asked for went unheard.
//
// Work is done in two steps. Planning chooses, under the lock, and calls none of the user's code.
// Evaluation calls constructors, and holds no lock.
package graph

import (
	"context"
	"reflect"
	"slices"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

// A Test is the part of a test that a container needs.
type Test interface {
	report.Test
	report.Logger
	Failed() bool
	Cleanup(func())
	Context() context.Context
}

// A Host supplies the built-in values.
type Host interface {
	IsBuiltIn(t reflect.Type) bool
	// BuiltIn returns the value of a built-in type. A container that is asked for must have this view.
	BuiltIn(t reflect.Type, from View) any
}

// A Graph is one test's container.
type Graph struct {
	test    Test
	ctx     context.Context
	host    Host
	at      site.Site // where it was made
	journal *journal.Journal
	rig     double.Group

	mu sync.Mutex
	plan
	told     registry
	foreseen *plan // nil when it is out of date
	requests []*request
	foreigns []*foreign
	standIns typeMap[*mock]
	waiting  map[uintptr]*node // by goroutine
	cleanups []cleanup
	misspelt []*scope // and reported as such
	limitSet bool     // outside Defaults
	built    bool     // the subject exists
	stopped  bool     // a failure has ended the test early
}

const defaultLimit = 1_000_000

// New returns an empty container that records to j, and ends when t does.
func New(t Test, host Host, j *journal.Journal, at site.Site) *Graph {
	g := &Graph{test: t, ctx: t.Context(), host: host, at: at, journal: j}
	g.graph, g.registry = g, &g.told
	g.rig.Journal, g.rig.Guard, g.rig.Container = j, report.NewGuard(t), g
	j.Own(g)
	j.SetLimit(defaultLimit)
	t.Cleanup(g.end)
	return g
}

// A View is a container seen from some of its slots, or from all. Its methods return failures and
// leave them to the caller, so that one which blames no line falls on the caller's.
type View struct {
	graph     *Graph
	scope     *scope
	isDefault bool // it was given to a Setup in Defaults
}

// View returns the view from all slots.
func (g *Graph) View() View { return View{graph: g} }

// At narrows the view to the slots with this name.
func (v View) At(name string, at site.Site) (View, *report.Failure) {
	if name == "" {
		return v, report.Misuse("Container.At", errNoName)
	}
	g := v.graph
	g.mu.Lock()
	defer g.mu.Unlock()
	v.scope = &scope{outer: v.scope, name: name, site: at}
	if !slices.ContainsFunc(g.scopes, func(other given) bool { return other.scope.equal(v.scope) && other.isDefault == v.isDefault }) {
		g.addScope(v.by("Container.At", at))
	}
	return v, nil
}

func (v View) by(verb string, at site.Site) given {
	return given{verb: verb, site: at, scope: v.scope, isDefault: v.isDefault}
}

func (g *Graph) viewOf(by given) View { return View{g, by.scope, by.isDefault} }

// Stop fails the test with f, and ends the calling goroutine.
func (g *Graph) Stop(f *report.Failure) {
	g.mu.Lock()
	g.stopped = true
	g.mu.Unlock()
	if !g.rig.Guard.Ended() {
		g.test.Helper()
	}
	g.rig.Guard.Fail(f)
	g.rig.Guard.Stop()
}

// Guard returns what stands between the container and its test.
func (g *Graph) Guard() *report.Guard { return g.rig.Guard }

// Rig returns what the container's mocks share.
func (g *Graph) Rig() *double.Group { return &g.rig }

// Context implements double.Container.
func (g *Graph) Context() context.Context { return g.ctx }

// Site implements double.Container.
func (g *Graph) Site() site.Site { return g.at }

// Fail implements journal.Owner.
func (g *Graph) Fail(f *report.Failure) { g.rig.Fail(func() *report.Failure { return f }) }

// StrictAll implements journal.Owner.
func (g *Graph) StrictAll() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.ContainsFunc(g.strictAll, func(r *rule) bool { return r.scope == nil })
}

// Overflow implements journal.Owner. It spares most events after the first, so that the deferred calls
// of the goroutine that it ends can finish, yet it soon ends any other loop.
func (g *Graph) Overflow(e journal.Event, n int) {
	const spared = 1000
	if n == 1 {
		what := report.Count(g.journal.Limit(), "event")
		if g.journal.Copies.Overdrawn() {
			what = "all the memory that it may take"
		}
		g.Stop(report.Failf("the timeline has reached its limit, %s, at %s", what, timeline.Event(e)).
			Linef("If this is a loop that never ends, stub the call with the answer that ends it.").
			Linef("If the test needs more, raise automock.Limit, or use automock.NoRecording.").Blame(e.Where()))
	}
	if n%spared == 0 {
		g.rig.Guard.Stop()
	}
}
