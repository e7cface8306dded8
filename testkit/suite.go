package testkit

import (
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/suite"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Suite is a testify suite that gives each test, and each subtest started by its Run method, a fresh
// subject and container. Embed it in place of suite.Suite, and set Recipe:
//
//	type ServiceSuite struct{ testkit.Suite[*orders.Service] }
//
//	func (s *ServiceSuite) SetupSuite() { s.Recipe = testkit.For[*orders.Service](orders.NewService) }
//
// The subject is built when a test first asks for it, so SetupTest and the other hooks are free for your own
// use. A subtest inherits nothing from its parent's container: what all share belongs in Recipe. As in any
// testify suite, the tests cannot be parallel.
type Suite[S any] struct {
	suite.Suite
	// Recipe is what each subject is built from.
	Recipe Subject[S]

	mu      sync.Mutex
	root    *testing.T // the test that called suite.Run
	started site.Site  // where it did
	built   map[*testing.T]*instance[S]
}

type instance[S any] struct {
	at        site.Site
	subject   S
	container *automock.Container // nil while the subject is being built
}

// Build builds the current test's subject with options of its own, as [Subject.Build] does. It stops the test
// if that has a subject already.
func (s *Suite[S]) Build(opts ...automock.Option) (S, *automock.Container) {
	t, at := s.test(), site.Here()
	t.Helper()
	in, isNew := s.current(t, at, opts)
	if !isNew {
		stop(t, report.Misusef("Suite.Build: this test's subject was already built, at %s", in.at).
			Linef("Call Build first, or add stubs with s.Container().Apply. For a second subject, use s.Run.").Blame(at))
	}
	return in.subject, in.container
}

// Subject returns the current test's subject, building it if need be.
func (s *Suite[S]) Subject() S {
	t := s.test()
	t.Helper()
	in, _ := s.current(t, site.Here(), nil)
	return in.subject
}

// Container returns the container of the current test's subject, building that if need be.
func (s *Suite[S]) Container() *automock.Container {
	t := s.test()
	t.Helper()
	in, _ := s.current(t, site.Here(), nil)
	return in.container
}

func (s *Suite[S]) test() *testing.T {
	t := s.T()
	if t == nil {
		panic("testkit: the Suite has no test; run it with suite.Run")
	}
	return t
}

// current goes by t, since testify starts a subtest without a word to the struct that embeds its own.
func (s *Suite[S]) current(t *testing.T, at site.Site, opts []automock.Option) (in instance[S], isNew bool) {
	t.Helper()
	in, isNew, f := s.claim(t, at)
	if f != nil {
		stop(t, f.Blame(at))
	}
	if isNew {
		t.Cleanup(func() { s.keep(t, nil) })
		in.subject, in.container = s.Recipe.build(t, at, opts)
		s.keep(t, &in)
	}
	return in, isNew
}

// claim returns t's instance, or else reserves it for the caller to build, which it does under no lock.
func (s *Suite[S]) claim(t *testing.T, at site.Site) (in instance[S], isNew bool, f *report.Failure) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch known := s.built[t]; {
	case t == s.root:
		return in, false, report.Misusef("the suite has no subject outside its tests, since each gets a fresh one").
			Linef("Put what they share in the suite's Recipe, or move this to SetupTest.")
	case s.Recipe.parts.defaults == nil:
		return in, false, report.Misusef("the suite has no Recipe; set it in SetupSuite, as in s.Recipe = testkit.For[*Service](NewService)")
	case known != nil && known.container == nil:
		return in, false, report.Misusef("the suite has no subject yet: its building, begun at %s, has not finished", known.at).
			Linef("A constructor or automock.Setup that needs the container can take a *automock.Container.")
	case known != nil:
		return *known, false, nil
	case s.built == nil:
		s.built = map[*testing.T]*instance[S]{}
	}
	s.built[t] = &instance[S]{at: at}
	return *s.built[t], true, nil
}

func (s *Suite[S]) keep(t *testing.T, in *instance[S]) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.built[t] = in; in == nil {
		delete(s.built, t)
	}
}

// SetS is for suite.Run, which calls it as the suite starts.
func (s *Suite[S]) SetS(outer suite.TestingSuite) {
	s.Suite.SetS(outer)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.root, s.started = s.T(), site.Outside("github.com/stretchr/testify/")
}

// SetT is for suite.Run, which calls it as each test starts and ends. It stops a test that would run beside
// a parallel one, since the two would share a subject.
func (s *Suite[S]) SetT(t *testing.T) {
	if other := s.T(); other != t && s.isOwnTest(other) && s.isOwnTest(t) {
		stop(t, report.Misusef("%s is parallel, and a testify suite has one current test, so this one would share its subject", other.Name()).
			Linef("Remove Parallel(), or write plain parallel tests that call the recipe's Build.").Blame(s.started))
	}
	s.Suite.SetT(t)
}

// isOwnTest reports whether t runs one of the suite's methods.
func (s *Suite[S]) isOwnTest(t *testing.T) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if t == nil || s.root == nil {
		return false
	}
	name, ok := strings.CutPrefix(t.Name(), s.root.Name()+"/")
	return ok && !strings.Contains(name, "/")
}

func stop(t *testing.T, f *report.Failure) {
	t.Helper()
	f.To(t)
	t.FailNow()
}
