// Package real holds tests that fail on purpose, and others beside them that must pass.
package real

import (
	"context"
	"sync"
	"testing"

	"github.com/stretchr/testify/suite"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/testkit"
)

var (
	load   = fixture.Store.Load
	recipe = testkit.For[*service](func(s fixture.Store) *service { return &service{s} })
)

type (
	service struct{ store fixture.Store }
	row     = testkit.Case[string, string]
)

func (s *service) get(_ context.Context, key string) (string, error) { return s.store.Load(key) }

func TestFailsBeforeItsContainer(t *testing.T) {
	automock.When(load).Return("v", nil) // blamed: throws it away
	automock.New(t)
}

func TestFailsAboveATable(t *testing.T) {
	automock.When(load).Return("v", nil) // blamed: throws it away
	testkit.Table(t, recipe, (*service).get, []row{{Name: "row", Check: func(*testing.T, string, error) {}}})
}

func TestFailsInASubtest(t *testing.T) {
	t.Run("outer", func(t *testing.T) {
		automock.When(load) // blamed: throws it away
		t.Run("inner", func(t *testing.T) { automock.New(t) })
	})
}

func TestFailsBelowItsContainer(t *testing.T) {
	automock.New(t)
	t.Run("", func(*testing.T) {
		automock.When(load) // blamed: throws it away
	})
	t.Run("outer", func(t *testing.T) {
		automock.New(t)
		t.Run("inner", func(*testing.T) {
			automock.When(load).Times(1) // blamed: throws it away
		})
	})
}

type stores struct{ suite.Suite }

func (s *stores) SetupTest() { automock.New(s.T()) }

func (s *stores) TestMethod() {
	s.Run("", func() {
		automock.When(load) // blamed: throws it away
	})
}

func TestFailsInASuite(t *testing.T) { suite.Run(t, new(stores)) }

func TestPassesForWantOfAContainer(*testing.T) { automock.When(load) }

func TestPassesAfterThat(t *testing.T) { automock.New(t) }

func TestPassesWithARowThatIsSkipped(t *testing.T) {
	for name, stub := range map[string]automock.Stub{"run": automock.When(load), "skipped": automock.When(load).Return("v", nil)} {
		t.Run(name, func(t *testing.T) {
			c := automock.New(t)
			if name == "skipped" {
				t.Skip()
			}
			c.Apply(stub)
			automock.Get[fixture.Store](c)
		})
	}
}

// The innocent subtest ends between the other's statement and its end.
func TestFailsInOnlyOneOfTwoSubtests(t *testing.T) {
	made, ended := make(chan bool), make(chan bool)
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		defer wg.Done()
		t.Run("guilty", func(t *testing.T) {
			automock.New(t)
			automock.When(load) // blamed: throws it away
			close(made)
			<-ended
		})
	}()
	<-made
	passed := t.Run("innocent", func(t *testing.T) { automock.New(t) })
	close(ended)
	if wg.Wait(); !passed {
		panic("the innocent subtest failed")
	}
}

func ended(t *testing.T) (store fixture.Store, c *automock.Container) {
	t.Run("", func(t *testing.T) {
		c = automock.New(t)
		store = automock.Get[fixture.Store](c)
		_ = store.Put("k", "v")
	})
	return store, c
}

func TestFailsByALateExpectation(t *testing.T) {
	_, c := ended(t)
	automock.Expect(c, load) // blamed: would never be checked
}

func TestFailsByALateTimes(t *testing.T) {
	_, c := ended(t)
	c.Apply(automock.When(load).Times(1)) // blamed: would never be checked
}

func TestFailsByReadingLateCalls(t *testing.T) {
	store, c := ended(t)
	_, _ = store.Load("k")
	c.Calls(load) // blamed: was not recorded
}

func TestPassesByReadingCallsThatWereInTime(t *testing.T) {
	store, c := ended(t)
	c.Apply(automock.When(load).Return("v", nil))
	if v, _ := store.Load("k"); v != "v" || len(c.Calls(fixture.Store.Put)) != 1 {
		t.Fail()
	}
}
