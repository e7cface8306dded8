package double_test

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// The engine is tested as its users meet it, through a container.

type (
	Order = fixture.Order
	Repo  = fixture.Repo
	Store = fixture.Store
	Sink  = fixture.Sink
	TB    = testtb.TB
)

var (
	bg      = context.Background()
	errBoom = errors.New("boom")
)

// mockOf returns a new container, and its T.
func mockOf[T any](t automock.TB, opts ...automock.Option) (T, *automock.Container) {
	c := automock.New(t, opts...)
	return automock.Get[T](c), c
}

// loads loads each key, and returns the values with a space between them.
func loads(s Store, keys ...string) string {
	values := make([]string, len(keys))
	for i, key := range keys {
		values[i], _ = s.Load(key)
	}
	return strings.Join(values, " ")
}

// loading is a test that loads the keys from a Store with these options.
func loading(keys string, opts ...automock.Option) func(*TB) {
	return func(t *TB) {
		store, _ := mockOf[Store](t, opts...)
		loads(store, strings.Fields(keys)...)
	}
}

type realStore struct{ Store }

func (realStore) Load(key string) (string, error) { return "real " + key, nil }

var spy = automock.Options(automock.Use(realStore{}), automock.Spy[Store]())

// A scenario is a test of the user's. Its name says why it passes or fails.
type scenario struct {
	name string
	body func(t *TB)
}

func passes(t *testing.T, scenarios []scenario) {
	t.Helper()
	for _, s := range scenarios {
		assert.Empty(t, testtb.Run(s.body).Errors(), s.name)
	}
}

// fails compares all that the scenarios report with the calling test's golden file.
func fails(t *testing.T, scenarios []scenario) {
	t.Helper()
	var text strings.Builder
	for _, s := range scenarios {
		ended := testtb.Run(s.body)
		assert.True(t, ended.Failed(), "%q passed", s.name)
		text.WriteString("=== " + s.name + "\n" + ended.ErrorText() + "\n\n")
	}
	testtb.Golden(t, filepath.Join("testdata", strings.TrimPrefix(t.Name(), "Test")+".golden"), text.String())
}
