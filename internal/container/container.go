// Package container runs one test's container: it holds the lock, calls constructors and clean-ups, makes the
// mocks, and follows the test to its end.
//
// Work is done in two steps. Package plan chooses what each slot gets, under the lock, and calls none of the
// user's code. Evaluation then calls constructors, and holds no lock. Package explain words what goes wrong.
package container

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/container/adopt"
	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A Test is the part of a test that a container needs.
type Test interface {
	report.Test
	report.Logger
	Failed() bool
	Context() context.Context
}

// A Host supplies the built-in values.
type Host interface {
	IsBuiltIn(t reflect.Type) bool
	// BuiltIn returns the value of a built-in type. A container that is asked for must have this view.
	BuiltIn(t reflect.Type, from View) any
	// Wraps returns the type of the value that a t is made around, or nil, and Wrap makes one around such a value.
	Wraps(t reflect.Type) reflect.Type
	Wrap(inner any) any
}

// A Container is one test's values and mocks. Its View is that from all slots.
type Container struct {
	View
	test      Test
	ctx       context.Context
	cancel    context.CancelFunc // set if the test does not cancel ctx before its clean-ups
	maker     string             // then, the goroutine that made the container
	host      Host
	at        site.Site // where it was made
	goroutine uintptr   // that made it
	journal   *journal.Journal
	group     double.Group

	mu       sync.Mutex
	registry registry.Registry
	plan     plan.Plan
	adopted  adopt.Set
	explain  explain.Explainer

	mocks       []*mock // by the ID of the plan's
	substitutes []*mock
	stubs       []*double.Stub // by the rule's Seq; nil for a rule of another kind
	builds      []*build       // by the node's ID
	running     map[*registry.Entry]int
	waiting     map[uintptr]*build           // by goroutine
	latest      map[*plan.Slot]reflect.Value // of the slots that get another value at each evaluation
	wrappers    map[wrapped]func() any
	cleanups    []cleanup
	atEnd       []func(cutShort bool)
	ending      bool // the clean-ups have begun
	ended       bool // atEnd has been taken
	limitSet    bool // outside Defaults
	stopped     bool // a failure has ended the test early
}

const defaultLimit = 1_000_000

// New returns an empty container that records to j, and ends when t does.
func New(t Test, host Host, j *journal.Journal, at site.Site) *Container {
	c := blank(j)
	c.test, c.host, c.at, c.goroutine = t, host, at, proxy.Goroutine()
	c.takeContext()
	c.group.Journal, c.group.Guard, c.group.Container = j, report.NewGuard(t), c
	j.Own(c)
	j.SetLimit(defaultLimit)
	t.Cleanup(c.end)
	return c
}

func blank(j *journal.Journal) *Container {
	c := &Container{journal: j}
	c.c, c.plan.Registry, c.plan.Types = c, &c.registry, (*types)(c)
	c.explain = explain.Explainer{Plan: &c.plan, Adopted: &c.adopted, Doubles: (*types)(c), Journal: j}
	return c
}

// types is a container as the planner and the explainer see it, while the lock is held.
type types Container

func (c *types) IsBuiltIn(t reflect.Type) bool                  { return c.host.IsBuiltIn(t) }
func (c *types) Wraps(t reflect.Type) reflect.Type              { return c.host.Wraps(t) }
func (c *types) NeedsProviding(t reflect.Type) bool             { return explain.HowToProvide(t) != "" }
func (c *types) IsOwn(pkg string) bool                          { return source.IsOwn(pkg) }
func (c *types) HasMockFor(iface reflect.Type) bool             { return c.adopted.HasMockFor(iface) }
func (c *types) Likeness(mock, iface reflect.Type) int          { return adopt.Likeness(mock, iface) }
func (c *types) Supplies(m *method.Method, t reflect.Type) bool { return double.Supplied(m, t) }

func (c *types) IsMockType(t reflect.Type) bool {
	return generated.Making(t) != nil || c.adopted.Of(t, nil) != nil
}

func (c *types) DoubleOf(m *plan.Mock) *double.Double {
	if m.ID < len(c.mocks) && c.mocks[m.ID].Mock == m { // a forecast's mocks have none
		return c.mocks[m.ID].double
	}
	return nil
}

// locked runs f under the lock, and then makes the mocks that it planned.
func (c *Container) locked(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
	c.settle()
}

// Stop fails the test with f, and ends the calling goroutine.
func (c *Container) Stop(f *report.Failure) {
	c.locked(func() { c.stopped = true })
	if !c.group.Guard.Ended() {
		c.test.Helper()
	}
	c.group.Guard.Fail(f)
	c.group.Guard.Stop()
}

// Group returns what the container's mocks share.
func (c *Container) Group() *double.Group { return &c.group }

// Context implements double.Container.
func (c *Container) Context() context.Context { return c.ctx }

// Site implements double.Container.
func (c *Container) Site() site.Site { return c.at }

// Fail implements journal.Owner.
func (c *Container) Fail(f *report.Failure) { c.group.Fail(func() *report.Failure { return f }) }

// StrictAll implements journal.Owner.
func (c *Container) StrictAll() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.ContainsFunc(c.registry.RulesOf(nil), func(r *registry.Rule) bool { return r.Scope == nil })
}

// Wiring returns the plan as a tree, with what each slot got and why.
func (c *Container) Wiring() string { return strings.Join(c.wiring(), "\n") }

func (c *Container) wiring() (lines []string) {
	c.locked(func() { lines = c.explain.Wiring() })
	return lines
}
