package automock

import (
	"context"
	"reflect"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/container"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// TB is the part of testing.TB that a container needs.
type TB interface {
	Helper()
	Name() string
	Errorf(format string, args ...any)
	Logf(format string, args ...any)
	FailNow()
	Failed() bool
	Cleanup(func())
	Context() context.Context
}

type handle = journal.Handle

// A Container holds one test's values and mocks, and the timeline of their calls. It is safe for use
// from any goroutine, and from constructors. Make one with [Build] or [New].
type Container struct {
	handle
	host *host
	view container.View
}

// New returns a container that builds nothing until [Get] or [Fill] asks it to. It stops the test if an
// option is wrong.
func New(t TB, opts ...Option) *Container {
	c := newContainer(t, site.Here())
	if f := c.view.Apply(container.Bundle(opts)); f != nil {
		t.Helper()
		c.stop(f)
	}
	return c
}

// Build calls the constructor and returns its T, with the container that filled its parameters. It stops
// the test if that fails.
//
// A constructor is any func that returns one or more values, and perhaps an error and a func() to clean
// up with. Clean-ups run when the test ends, the latest first.
func Build[T any](t TB, constructor any, opts ...Option) (T, *Container) {
	c := newContainer(t, site.Here())
	v, f := c.host.inner.Build(reflect.TypeFor[T](), constructor, container.Bundle(opts))
	if f != nil {
		t.Helper()
		c.stop(f)
	}
	return as[T](v), c
}

func newContainer(t TB, at site.Site) *Container {
	if t == nil {
		panic("automock: the test is nil; pass the *testing.T")
	}
	h := &host{t: t, recorder: fakes.NewRecorder()}
	j, _ := journal.Open(h.recorder)
	h.inner = container.New(t, h, j, at)
	h.whole = Container{journal.NewHandle(j, nil), h, h.inner.View}
	return &h.whole
}

// Get returns what a slot of type T would get, building it if need be, and makes T reachable. It stops the
// test if that fails, or if T has several mocks and c is not from [Container.At].
func Get[T any](c *Container) T {
	v, f := c.made().view.Get(reflect.TypeFor[T](), site.Here())
	if f != nil {
		c.host.t.Helper()
		c.stop(f)
	}
	return as[T](v)
}

func as[T any](v reflect.Value) (value T) {
	if exact, ok := v.Interface().(T); ok {
		return exact
	}
	reflect.ValueOf(&value).Elem().Set(v)
	return value
}

// Fill is for a struct that has no constructor. It treats each zero field as a slot, unexported fields and
// those of embedded structs too, and keeps the fields that are set. It stops the test if that fails.
func Fill(c *Container, structPtr any) {
	if f := c.made().view.Fill(structPtr); f != nil {
		c.host.t.Helper()
		c.stop(f)
	}
}

// Struct is a constructor of *T, for a struct that has none. Pass it uncalled:
//
//	testkit.For[*Deployer](automock.Struct[Deployer])
//
// The struct is filled as a stand-in is. Every field is a slot, unexported ones too if T is of the test's own
// module or workspace: interfaces and funcs get mocks, pointers to structs get stand-ins, and maps are made empty.
func Struct[T any](fields filled) *T { return fields.Pointer.(*T) }

type filled = registry.Filled

// Apply adds stubs, strictness or set-up, at any time. It stops the test if an option is wrong, or comes
// too late: a registration, or a [When] on a real value that is not spied on, after its type was handed out.
func (c *Container) Apply(opts ...Option) {
	if f := c.made().view.Apply(container.Bundle(opts)); f != nil {
		c.host.t.Helper()
		c.stop(f)
	}
}

// At returns the same container, seen from the slots with this name: [Get], [Mock], [Expect], Apply, Calls
// and the checks on calls then address only those. See the option [At] for the names.
func (c *Container) At(slot string) *Container {
	view, f := c.made().view.At(slot, site.Here())
	if f != nil {
		c.host.t.Helper()
		c.stop(f)
	}
	return c.host.seenFrom(view)
}

// Wiring returns the graph as a tree: what each slot got, and the line that chose it. The text is for
// people, and may change.
func (c *Container) Wiring() string { return c.made().host.inner.Wiring() }

// made panics for a container that has no test to report to.
func (c *Container) made() *Container {
	if c == nil || c.host == nil {
		panic("automock: the *Container is nil or zero; make one with automock.Build or automock.New")
	}
	return c
}

func (c *Container) stop(f *report.Failure) {
	c.host.t.Helper()
	c.host.inner.Stop(f)
}
