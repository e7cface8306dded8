package testkit

import (
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/report"
	"github.com/mockrig/mockrig/internal/site"
)

// A Subject is a recipe for the system under test: a constructor and its default options. It is immutable,
// so one package variable can serve every test, parallel or not. Make one with [For].
type Subject[S any] struct {
	constructor any
	defaults    automock.Option // nil in the zero Subject
}

// For returns the recipe for the S that the constructor makes. Nothing is built or checked until the
// recipe is used.
//
// The options are [automock.Defaults]: they lose to a test's own, and may go unused. A value given to
// [automock.Use] is shared by every subject, so give whatever has state to [automock.Provide].
func For[S any](constructor any, defaults ...automock.Option) Subject[S] {
	return Subject[S]{constructor, automock.Defaults(defaults...)}
}

// With returns a recipe with more defaults, which beat those of s. It leaves s as it was.
func (s Subject[S]) With(opts ...automock.Option) Subject[S] {
	if s.defaults != nil {
		s.defaults = automock.Options(s.defaults, automock.Defaults(opts...))
	}
	return s
}

// Build returns a fresh subject and container, as [automock.Build] does. The options are the test's own:
// they beat the defaults, and one that has no effect fails the test.
func (s Subject[S]) Build(t automock.TB, opts ...automock.Option) (S, *automock.Container) {
	t.Helper()
	return s.build(t, site.Here(), opts)
}

// build takes the user's line, which is not on the stack of a subtest that testkit started.
func (s Subject[S]) build(t automock.TB, at site.Site, opts []automock.Option) (S, *automock.Container) {
	t.Helper()
	if s.defaults == nil {
		zeroSubject().Blame(at).To(t)
		t.FailNow()
	}
	return automock.Build[S](t, s.constructor, madeAt(at), s.defaults, automock.Options(opts...))
}

func madeAt(site.Site) automock.Option { return automock.Options() }

func zeroSubject() *report.Failure {
	return report.Misusef("the zero testkit.Subject builds nothing; make one with testkit.For")
}
