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
	view any // a *view; see viewOf
}

// A view is what lies behind a Container.
type view struct {
	container.View
	*host
	public Container
}

// viewOf panics for a container that has no test to report to.
//
// No public type, generic func or func that may be inlined names a view. If one did, the compiler would build
// every generic type that a view leads to once more in each test package, after every edit.
func viewOf(c *Container) *view {
	if c == nil || c.view == nil {
		panic("automock: the *Container is nil or zero; make one with automock.Build or automock.New")
	}
	return c.view.(*view)
}

// New returns a container that builds nothing until [Get] or [Fill] asks it to. It stops the test if an
// option is wrong.
func New(t TB, opts ...Option) *Container {
	v := newContainer(t, site.Here())
	if f := v.Apply(container.Bundle(opts)); f != nil {
		t.Helper()
		stop(&v.public, f)
	}
	return &v.public
}

// Build calls the constructor and returns its T, with the container that filled its parameters. It stops
// the test if that fails.
//
// A constructor is any func that returns one or more values, and perhaps an error and a func() to clean
// up with. Clean-ups run when the test ends, the latest first.
func Build[T any](t TB, constructor any, opts ...Option) (T, *Container) {
	v, c, f := build(t, reflect.TypeFor[T](), constructor, opts, site.Here())
	if f != nil {
		t.Helper()
		stop(c, f)
	}
	return as[T](v), c
}

//go:noinline
func build(t TB, want reflect.Type, constructor any, opts []Option, at site.Site) (reflect.Value, *Container, *report.Failure) {
	v := newContainer(t, at)
	subject, f := v.inner.Build(want, constructor, container.Bundle(opts))
	return subject, &v.public, f
}

func newContainer(t TB, at site.Site) *view {
	if t == nil {
		panic("automock: the test is nil; pass the *testing.T")
	}
	h := &host{t: t, recorder: fakes.NewRecorder()}
	j, _ := journal.Open(h.recorder)
	h.inner = container.New(t, h, j, at)
	h.whole = view{h.inner.View, h, Container{journal.NewHandle(j, nil), &h.whole}}
	return &h.whole
}

// Get returns what a slot of type T would get, building it if need be, and makes T reachable. It stops the
// test if that fails, or if T has several mocks and c is not from [Container.At].
func Get[T any](c *Container) T {
	v, f := get(c, reflect.TypeFor[T](), site.Here())
	if f != nil {
		testOf(c).Helper()
		stop(c, f)
	}
	return as[T](v)
}

//go:noinline
func get(c *Container, t reflect.Type, at site.Site) (reflect.Value, *report.Failure) {
	return viewOf(c).Get(t, at)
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
	if f := viewOf(c).Fill(structPtr); f != nil {
		testOf(c).Helper()
		stop(c, f)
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
	if f := viewOf(c).Apply(container.Bundle(opts)); f != nil {
		testOf(c).Helper()
		stop(c, f)
	}
}

// At returns the same container, seen from the slots with this name: [Get], [Mock], [Expect], Apply, Calls
// and the checks on calls then address only those. See the option [At] for the names.
func (c *Container) At(slot string) *Container {
	narrower, f := viewOf(c).At(slot, site.Here())
	if f != nil {
		testOf(c).Helper()
		stop(c, f)
	}
	return viewOf(c).seenFrom(narrower)
}

// Wiring returns the graph as a tree: what each slot got, and the line that chose it. The text is for
// people, and may change.
//
//go:noinline
func (c *Container) Wiring() string { return viewOf(c).inner.Wiring() }

//go:noinline
func testOf(c *Container) TB { return viewOf(c).t }

//go:noinline
func stop(c *Container, f *report.Failure) {
	v := viewOf(c)
	v.t.Helper()
	v.inner.Stop(f)
}
