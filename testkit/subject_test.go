package testkit_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

func nameFrom(t *testing.T, recipe testkit.Subject[*Shop], opts ...automock.Option) string {
	t.Helper()
	s, _ := recipe.Build(t, opts...)
	name, err := s.Name(t.Context(), "k")
	require.NoError(t, err)
	return name
}

func TestWhichOptionWins(t *testing.T) {
	real := automock.Use[Store](&memStore{})
	coffee, milk := shop.With(loads("coffee")), shop.With(loads("milk"))

	assert.Equal(t, "tea", nameFrom(t, shop), "With leaves its recipe as it was")
	assert.Equal(t, "coffee", nameFrom(t, coffee))
	assert.Equal(t, "milk", nameFrom(t, milk))
	assert.Equal(t, "own", nameFrom(t, coffee, loads("own")))
	assert.Equal(t, "real", nameFrom(t, coffee, real), "default stubs are dropped for the test's own value")
	assert.Equal(t, "tea", nameFrom(t, shop.With(real)), "but they stay on a default value")
}

func TestDefaultsMayGoUnused(t *testing.T) {
	recipe := testkit.For[*Shop](NewShop, automock.Use(new(conn))).With(automock.When(Store.Load, "other").Return("x", nil))

	assert.Empty(t, nameFrom(t, recipe))
}

func TestEachBuildIsFresh(t *testing.T) {
	recipe := shop.With(
		automock.Provide(func() Store { return &memStore{} }),
		automock.When(Store.Load).Return("first", nil).Return("second", nil),
	)
	for i := range 20 {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			t.Parallel()
			s, c := recipe.Build(t)

			require.NoError(t, s.Sell(t.Context()))

			assert.Equal(t, 1, s.store.Len())
			require.Len(t, c.Calls(Store.Load), 1)
			assert.Equal(t, "first", c.Calls(Store.Load)[0].Results[0])
		})
	}
}

func TestSubjectFailures(t *testing.T) {
	wrong := testkit.For[*Shop](NewMirror)
	failures(t, []failure{
		{"the zero subject", func(t *testing.T) {
			testkit.Subject[*Shop]{}.With(loads("x")).Build(t)
		}},
		{"a constructor of another type", func(t *testing.T) { wrong.With(loads("x")).Build(t) }},
		{"no constructor", func(t *testing.T) {
			testkit.For[*Shop](nil).Build(t)
		}},
		{"a dependency is missing", func(t *testing.T) {
			testkit.For[*Shop](newWiredShop).Build(t)
		}},
		{"an option of the test has no effect", func(t *testing.T) {
			shop.Build(t,
				automock.Use(new(conn)),
			)
		}},
		{"a default is wrong", func(t *testing.T) {
			shop.With(
				automock.When(Store.Load).Return(1),
			).Build(t)
		}},
	})
}
