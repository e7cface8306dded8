package injectors_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/dig"
	"go.uber.org/fx"
	"go.uber.org/fx/fxtest"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/internal/fails"
)

func byDig(constructors ...any) (built *result, err error) {
	c := dig.New()
	for _, constructor := range constructors {
		err = errors.Join(err, c.Provide(constructor))
	}
	err = errors.Join(err, c.Invoke(func(r *result) { built = r }))
	return built, err
}

func byFx(constructors ...any) (built *result, err error) {
	err = fx.New(fx.NopLogger, fx.Provide(constructors...), fx.Populate(&built)).Err()
	return built, err
}

func byMockrig(t automock.TB, constructors ...any) *result {
	var opts []automock.Option
	for _, constructor := range constructors[1:] {
		opts = append(opts, automock.Provide(constructor))
	}
	built, _ := automock.Build[*result](t, constructors[0], opts...)
	return built
}

func (g graph) compare(t *testing.T, ours []string) {
	fromDig, err := byDig(g.constructors...)
	require.NoError(t, err)
	require.Equal(t, g.want, fromDig.got, "dig")
	fromFx, err := byFx(g.constructors...)
	require.NoError(t, err)
	require.Equal(t, g.want, fromFx.got, "fx")

	assert.Equal(t, ours, byMockrig(t, g.constructors...).got, "mockrig")
}

func TestAllThreeBuildTheSame(t *testing.T) {
	for _, g := range agreements {
		t.Run(g.name, func(t *testing.T) { g.compare(t, g.want) })
	}
}

func TestWhereMockrigDiffers(t *testing.T) {
	for _, g := range differences {
		t.Run(g.name, func(t *testing.T) { g.compare(t, g.ours) })
	}
}

func TestAllThreeRefuseTheSame(t *testing.T) {
	for _, graph := range []struct {
		name         string
		constructors []any
		fragments    []string
	}{
		{"a pointer that is not optional, and can have no stand-in", []any{func(struct {
			dig.In
			Pool **pool `name:"big"`
		}) *result {
			return nil
		}}, []string{"pool", "big"}},
		{"a member's error", []any{takeRoutes, newHome, func() (routeOut, error) { return routeOut{}, errors.New("no route") }}, []string{"no route"}},
		{"a cycle through a group", []any{takeRoutes, func(*result) routeOut { return newHome() }}, []string{"cycle"}},
		{"a cycle through a name", []any{takeStores, func(*result) storesOut { return newStores() }}, []string{"cycle"}},
	} {
		t.Run(graph.name, func(t *testing.T) {
			_, err := byDig(graph.constructors...)
			require.Error(t, err)
			_, err = byFx(graph.constructors...)
			require.Error(t, err)
			fails.With(t, func(t *fails.T) { byMockrig(t, graph.constructors...) }, graph.fragments...)
		})
	}
}

func TestNameTagsAddressMocks(t *testing.T) {
	built, c := automock.Build[*result](t, takeStores,
		automock.At("ro", automock.When(store.Name).Return("stubbed")),
		automock.At("rw", automock.Use[store](label("given"))))

	assert.Equal(t, []string{"stubbed", "given"}, built.got)
	assertions.Called(t, c.At("ro"), store.Name)
}

func TestATestReplacesOneNamedValue(t *testing.T) {
	built, _ := automock.Build[*result](t, takeStores,
		automock.Provide(newStores),
		automock.At("ro", automock.Mocked[store](), automock.When(store.Name).Return("stubbed")))

	assert.Equal(t, []string{"stubbed", "primary"}, built.got)
}

func TestGetANamedValue(t *testing.T) {
	c := automock.New(t, automock.Provide(newStores))

	assert.Equal(t, "replica", automock.Get[store](c.At("ro")).Name())
}

func TestAnOptionalInterfaceIsMocked(t *testing.T) {
	take := func(in struct {
		dig.In
		Store store `optional:"true"`
	}) *result {
		return describe(in.Store != nil)
	}
	fromDig, err := byDig(take)
	require.NoError(t, err)
	assert.Equal(t, []string{"false"}, fromDig.got)

	assert.Equal(t, []string{"true"}, byMockrig(t, take).got)
	absent, _ := automock.Build[*result](t, take, automock.Use[store](nil))
	assert.Equal(t, fromDig, absent)
}

func TestAGroupMixesRealValuesAndMocks(t *testing.T) {
	built, c := automock.Build[*result](t, takeRoutes,
		automock.Provide(newHome),
		automock.Members[route]("extra"),
		automock.At("extra", automock.When(route.Path).Return("/extra")))

	assert.Equal(t, []string{"[/ /extra]"}, built.got)
	assertions.Called(t, c.At("extra"), route.Path)
}

type server struct{ opened string }

func newServer(lifecycle fx.Lifecycle, s store) *server {
	srv := new(server)
	lifecycle.Append(fx.Hook{OnStart: func(context.Context) error {
		srv.opened = s.Name()
		return nil
	}})
	return srv
}

func TestFxLifecycle(t *testing.T) {
	stub := automock.When(store.Name).Return("stubbed")
	t.Run("mocked", func(t *testing.T) {
		srv, c := automock.Build[*server](t, newServer, stub)
		hooks := assertions.Args[fx.Hook](t, c, fx.Lifecycle.Append)
		require.Len(t, hooks, 1)
		require.NoError(t, hooks[0].OnStart(t.Context()))
		assert.Equal(t, "stubbed", srv.opened)
	})
	t.Run("from fxtest", func(t *testing.T) {
		srv, c := automock.Build[*server](t, newServer, stub, automock.Use(fxtest.NewLifecycle(t)))
		automock.Get[*fxtest.Lifecycle](c).RequireStart().RequireStop()
		assert.Equal(t, "stubbed", srv.opened)
	})
	t.Run("a real application over a mock", func(t *testing.T) {
		c := automock.New(t, stub)
		var srv *server
		fxtest.New(t, fx.NopLogger, fx.Provide(newServer, func() store { return automock.Get[store](c) }), fx.Populate(&srv)).
			RequireStart().RequireStop()
		assert.Equal(t, "stubbed", srv.opened)
	})
}

func TestTagMistakes(t *testing.T) {
	t.Run("a misspelt name", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*result](t, takeStores, automock.At("r0", automock.When(store.Name).Return("x")))
		}, "r0", "ro")
	})
	t.Run("a name that nothing takes", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*result](t, func(s store) *result { return describe(s.Name()) }, automock.Provide(newStores))
		}, "newStores")
	})
	t.Run("a group that nothing takes", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*result](t, func(r []route) *result { return describe(paths(r)) }, automock.Provide(newHome))
		}, "newHome")
	})
	t.Run("two named mocks", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			_, c := automock.Build[*result](t, takeStores)
			automock.Expect(c, store.Name)
		}, "At(")
	})
	t.Run("fx.Annotate", func(t *testing.T) {
		fails.With(t, func(t *fails.T) { byMockrig(t, takeStores, fx.Annotate(newPlainStore, fx.ResultTags(`name:"ro"`))) }, "automock.Provide", "fx.")
	})
	t.Run("fx.Provide", func(t *testing.T) {
		fails.With(t, func(t *fails.T) { byMockrig(t, takeStores, fx.Provide(newStores)) }, "automock.Provide", "fx.")
	})
}
