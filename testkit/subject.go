package testkit

import (
	"reflect"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/container"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Subject is a recipe: the constructor of the service under test, and its default options. Elsewhere in these
// docs, "subject" means the service that a recipe builds. A recipe never changes, so one package variable can serve
// every test, parallel or not. Make one with [For].
type Subject[S any] struct{ parts ingredients }

// ingredients are what a recipe holds.
type ingredients struct {
	constructor any
	defaults    automock.Option // nil in the zero Subject
	refusal     *report.Failure // of the constructor; For has no test to tell
}

// For returns the recipe for the S that the constructor makes. Nothing is built or reported until the
// recipe is used.
//
// The options are [automock.Defaults]: they lose to a test's own, and may go unused. A value given to
// [automock.Use] is shared by every subject, so give whatever has state to [automock.Provide].
func For[S any](constructor any, defaults ...automock.Option) Subject[S] {
	return Subject[S]{ingredientsOf(reflect.TypeFor[S](), constructor, defaults, site.Here())}
}

//go:noinline
func ingredientsOf(subject reflect.Type, constructor any, defaults []automock.Option, at site.Site) ingredients {
	f := container.VerifySubject("testkit.For", subject, constructor)
	if f != nil {
		f.Blame(at)
	}
	return ingredients{constructor, automock.Defaults(defaults...), f}
}

// With returns a recipe with more defaults, which beat those of s. It leaves s as it was. If opts register
// a real value for a type that s stubs, those stubs still apply to it. They are dropped only when the test itself
// supplies the value.
func (s Subject[S]) With(opts ...automock.Option) Subject[S] {
	if s.parts.defaults != nil {
		s.parts.defaults = automock.Options(s.parts.defaults, automock.Defaults(opts...), container.Watched("With", site.Here()))
	}
	return s
}

// Build returns a fresh subject and container, as [automock.Build] does. The options are the test's own:
// they beat the defaults, and one that has no effect fails the test.
func (s Subject[S]) Build(t automock.TB, opts ...automock.Option) (S, *automock.Container) {
	t.Helper()
	return s.build(t, site.Here(), opts)
}

func (s Subject[S]) build(t automock.TB, at site.Site, opts []automock.Option) (S, *automock.Container) {
	t.Helper()
	subject, c := s.erased().build(t, at, opts)
	return as[S](subject), c
}

// A recipe is a [Subject] without its type parameter. Generic code is compiled again in the user's package after each
// edit, so the exported functions erase their types and do no more.
type recipe struct {
	ingredients
	subject reflect.Type
	builder func(automock.TB, any, ...automock.Option) (any, *automock.Container)
}

func (s Subject[S]) erased() recipe {
	return recipe{s.parts, reflect.TypeFor[S](), func(t automock.TB, constructor any, opts ...automock.Option) (any, *automock.Container) {
		t.Helper()
		return automock.Build[S](t, constructor, opts...)
	}}
}

// as is v.(T), which also takes a nil interface.
func as[T any](v any) T {
	typed, _ := v.(T)
	return typed
}

// build takes the user's line, which is not on the stack of a subtest that testkit started.
func (r recipe) build(t automock.TB, at site.Site, opts []automock.Option) (any, *automock.Container) {
	t.Helper()
	if f := r.misuse(at); f != nil {
		f.To(t)
		t.FailNow()
	}
	return r.builder(t, r.constructor, container.MadeAt(at), r.defaults, automock.Options(opts...))
}

// misuse says why the recipe, used at this line, can build nothing. The caller must not change the failure.
func (r recipe) misuse(at site.Site) *report.Failure {
	if r.defaults == nil {
		return report.Misusef("the recipe is the zero testkit.Subject, which builds nothing; make one with testkit.For").Blame(at)
	}
	return r.refusal
}
