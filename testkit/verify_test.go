package testkit_test

import (
	"context"
	"log/slog"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	"github.com/mockrig/mockrig/testkit"
)

type (
	app       struct{ _ func() }
	hen       struct{ _ func() }
	egg       struct{ _ func() }
	diskStore struct{ memStore }
	smtp      struct{ _ func() }
	deps      struct {
		Store  Store
		Mailer Mailer
	}
)

func (*smtp) Send(string) error { return nil }

const called = "VerifyWiring called a constructor"

func newApp(Store, Mailer, *hen) *app             { panic(called) }
func newHen(*egg) *hen                            { panic(called) }
func newEgg(*hen) *egg                            { panic(called) }
func newMemStore() *memStore                      { panic(called) }
func newDiskStore() (*diskStore, func(), error)   { panic(called) }
func newSMTP(time.Duration, ...func(*smtp)) *smtp { panic(called) }
func newFromDeps(deps) *app                       { panic(called) }
func newLoud(context.Context, *slog.Logger) *smtp { panic(called) }
func newCached(Store) Store                       { panic(called) }

func TestSoundWiring(t *testing.T) {
	timeout := automock.Use(time.Second)
	for name, opts := range map[string][]automock.Option{
		"a struct of dependencies": {automock.Provide(newFromDeps, newDiskStore, newSMTP), timeout},
		"a decorator":              {automock.Provide(func() Store { panic(called) }, newCached)},
		"a choice made by At":      {automock.Provide(NewMirror, newMemStore), automock.At("cache", automock.Provide(newDiskStore))},
		"a set-up":                 {automock.Setup(func(Mailer) { panic(called) }), automock.Provide(newSMTP), timeout},
	} {
		t.Run(name, func(t *testing.T) { assert.True(t, testkit.VerifyWiring(t, opts...)) })
	}
}

func TestVerifyWiringReportsEveryFaultAndCarriesOn(t *testing.T) {
	held := true
	ended := testtb.Run(func(t *testtb.TB) {
		held = testkit.VerifyWiring(t, automock.Provide(newHen, newEgg, newMemStore, newDiskStore, newApp))
	})

	assert.False(t, held)
	assert.Len(t, ended.Errors(), 3)
}

func TestWiringFailures(t *testing.T) {
	verify := func(opts ...automock.Option) func(*testing.T) {
		return func(t *testing.T) { testkit.VerifyWiring(t, opts...) }
	}
	failures(t, []failure{
		{"missing, ambiguous and cyclic at once", verify(automock.Provide(newHen, newEgg, newMemStore, newDiskStore, newApp))},
		{"no built-ins", verify(automock.Provide(newLoud))},
		{"no zero values", verify(automock.Provide(newSMTP))},
		{"a field is missing", verify(automock.Provide(newFromDeps, newMemStore))},
		{"one type is missing twice", verify(automock.Provide(NewMirror))},
		{"a value for a pointer", verify(automock.Provide(newWiredShop), automock.Use(conn(func() Store { return nil })))},
		{"a decorator of nothing", verify(automock.Provide(newCached))},
		{"a wrapper of nothing", verify(automock.Provide(func(Mailer) *smtp { panic(called) }))},
		{"no constructor", verify(automock.Use(1))},
		{"not a constructor", verify(automock.Provide(1))},
		{"a stub", verify(automock.Provide(newMemStore), automock.When(Store.Load))},
		{"a mock", verify(automock.Provide(NewMirror), automock.Mocked[Store]())},
		{"a misspelt slot", verify(automock.Provide(NewMirror, newMemStore), automock.At("cach", automock.Provide(newDiskStore)))},
	})
}
