package automock

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/container"
	"github.com/mockrig/mockrig/internal/failure/site"
)

// An Option tells a container something. Options are immutable, and safe to share between parallel tests.
// A later one beats an earlier one. One that has no effect fails the test, unless it is in [Defaults].
type Option interface{ container.Option }

// Use registers a value for the type T. A concrete value also fills the interfaces that it implements,
// so name the type to confine it to one: Use[Repo](fake). Every test given the option shares the value.
func Use[T any](value T) Option { return container.Use(reflect.ValueOf(&value).Elem(), site.Here()) }

// Provide registers constructors, of the form that [Build] takes. Each is called at most once, when a slot
// needs one of its results, and its own parameters are slots.
//
// A constructor that takes the type it returns is a decorator: it gets what was registered before it, or
// else the mock, and stubs and checks address that.
func Provide(constructors ...any) Option { return container.Provide(constructors, site.Here()) }

// Transient registers a constructor that is called anew for each slot.
func Transient(constructor any) Option { return container.Transient(constructor, site.Here()) }

// Mocked registers a mock for T, whatever was registered before. The mock also fills the narrower
// interfaces that T implements, for code that asserts one to, say, io.Closer.
func Mocked[T any]() Option { return container.Mocked(reflect.TypeFor[T](), site.Here()) }

// Spy records the calls to the real value of T, an interface or func type. A [When] on T implies it.
// The spy has T's methods and no others.
func Spy[T any]() Option { return container.Spy(reflect.TypeFor[T](), site.Here()) }

// Strict makes a call to T fail the test, unless a stub or an expectation matches it.
func Strict[T any]() Option { return container.Strict(reflect.TypeFor[T](), site.Here()) }

// StrictAll is [Strict] for every mock and spy. It also fails an HTTP request that fits no route, and makes
// no stand-ins.
func StrictAll() Option { return container.StrictAll(site.Here()) }

// At confines options to the slots with this name, and gives each of them its own mock. A name is one of:
//
//	"replica"            a parameter, field or member, or a dig name tag
//	"NewMirror.replica"  the same, in one constructor or struct
//	"NewMirror.1"        a parameter by position, from 0
//	"NewMirror"          all the slots of a constructor or struct
//
// An At inside another names the slots that the outer ones lead to. Parameters' names are read from the
// source; where that is missing, use positions.
func At(slot string, opts ...Option) Option {
	return container.At(slot, container.Bundle(opts), site.Here())
}

// Members names the elements of []T, ...T and map[K]T, where K is a string type and the names are its
// keys. Each is a slot, which gets its own mock unless something is registered for it.
func Members[T any](names ...string) Option {
	return container.Members(reflect.TypeFor[T](), names, site.Here())
}

// Setup calls fn once the options are in, before the subject is built. Its parameters are filled as by
// [Get], and may include a *Container, or a generated mock such as *MockRepo. A mock is not reachable just
// because fn took it, but the slots of a real value that fn took are. fn may return an error, which stops
// the test, and a func() to clean up with.
func Setup(fn any) Option { return container.Setup(fn, site.Here()) }

// Options bundles options into one.
func Options(opts ...Option) Option { return container.Bundle(opts) }

// Defaults bundles options that lose to all others, wherever they stand, and that may go unused. Their
// stubs are dropped for a type that the test supplies itself.
func Defaults(opts ...Option) Option { return container.Defaults(container.Bundle(opts)) }

// Limit sets how many events the timeline holds: 1,000,000 unless set. One more fails the test and ends
// its goroutine, which stops a runaway loop.
func Limit(events int) Option { return container.Limit(events, site.Here()) }

// NoRecording turns the timeline and its limit off, for benchmarks. Stubs and expectations still work. A
// check is a misuse.
func NoRecording() Option { return container.NoRecording(site.Here()) }
