package automock_test

// Tests of features in combination.

import (
	"io"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

type opener = func(name string) Store

func TestAFactorysArgumentsPassThroughDecorators(t *testing.T) {
	for name, product := range map[string]any{"the interface": func(name string) Store { return named(name) }, "an implementation": named} {
		t.Run(name, func(t *testing.T) {
			open, c := slot[opener](t, automock.Provide(product, tag("+a"), tag("+b")), automock.Spy[Store]())

			assert.Equal(t, "x+a+b y+a+b", load(open("x"), "k")+" "+load(open("y"), "k"))
			assert.Len(t, c.Calls(Store.Load), 2)
		})
	}
}

// A router takes each Store from a factory.
type router struct {
	Store
	open opener
}

func (r *router) Load(key string) (string, error) { return load(r.open(key), key) + "+routed", nil }

func TestAFactoryNeverReturnsWhatTakesIt(t *testing.T) {
	asInterface := func(open opener) Store { return &router{open: open} }
	stub := automock.When(Store.Load).Return("mock", nil)

	store, _ := automock.Build[Store](t, asInterface, stub)
	assert.Equal(t, "mock+routed", load(store, "k"))

	store, _ = automock.Build[Store](t, asInterface, automock.Provide(named))
	assert.Equal(t, "k+routed", load(store, "k"))

	store, c := slot[Store](t, automock.Provide(func(open opener) *router { return &router{open: open} }))
	assert.Equal(t, "+routed", load(store, "k"))
	assertions.Called(t, c, Store.Load, "k")
	assertions.NotCalled(t, c, Store.Put)
}

func TestAMethodNeverReturnsWhatTakesItsMock(t *testing.T) {
	type inTx struct{ Repo }
	repo, c := slot[Repo](t, automock.Provide(func(tx Tx) *inTx { return &inTx{tx.Repo()} }))

	repo.Count(1)

	assertions.Called(t, c, Repo.Count, 1)
}

func TestTheMockThatStandsInForAValueBeingBuiltObeysStubs(t *testing.T) {
	type early struct{ Repo }
	var inner Repo
	_, c := slot[Repo](t, automock.When(Repo.Count, 1).Return(10), automock.Provide(func(db DB) *early {
		tx, _ := db.Begin(bg)
		inner = tx.Repo()
		return &early{inner}
	}))
	c.Apply(automock.When(Repo.Count, 2).Return(20))

	assert.Equal(t, 30, inner.Count(1)+inner.Count(2))
	assertions.Called(t, c, Repo.Count, 2)
}

func TestAnExpectationOnASpyYetToBeBuilt(t *testing.T) {
	open, c := slot[opener](t, automock.Provide(named), automock.Spy[Store]())
	automock.Expect(c, Store.Put).Return(errBoom)
	assert.Equal(t, errBoom, open("a").Put("k", "v"))
	assert.Equal(t, "b", load(open("b"), "k"))

	store, _ := slot[Store](t, automock.Transient(newMemStore), automock.Spy[Store](), loadOnce["Expect"])
	assert.Equal(t, "expected", load(store, "k"))
}

func TestTwinsBehindATransientDecorator(t *testing.T) {
	m, c := automock.Build[*Mirror](t, NewMirror, automock.Transient(tag("+a")))

	load(m.primary, "k")

	assertions.Called(t, c.At("primary"), Store.Load)
	assertions.NotCalled(t, c.At("replica"), Store.Load)
}

func TestDigNamesWithMockedAndDecorators(t *testing.T) {
	type rwOut struct {
		Out
		Store Store `name:"rw"`
	}
	type rwIn struct {
		In
		Store Store `name:"rw"`
	}
	real := automock.Provide(func() rwOut { return rwOut{Store: named("real")} })
	decorator := automock.Provide(func(p rwIn) rwOut { return rwOut{Store: tagged{p.Store, "+a"}} })
	loaded := func(opts ...automock.Option) string {
		p, _ := slot[rwIn](t, opts...)
		return load(p.Store, "k")
	}

	assert.Empty(t, loaded(real, automock.Mocked[Store]()))
	assert.Equal(t, "real", loaded(automock.Defaults(automock.Mocked[Store]()), real))
	assert.Equal(t, "real+a", loaded(real, decorator))
}

func TestAMockgenMockAsAnArgument(t *testing.T) {
	type deps struct {
		Repo   Repo
		Sink   Sink
		Mailer Mailer
	}
	d, c := slot[deps](t)
	mailer := automock.Mock(c, mockgen.NewMockMailer)
	sink := automock.Mock(c, mockgen.NewMockSink)

	sink.EXPECT().Take(mailer).Return(errBoom)
	assert.Equal(t, errBoom, d.Sink.Take(d.Mailer))
	assertions.Called(t, c, Sink.Take, mailer)

	automock.Mock(c, mockgen.NewMockRepo)
	sink.EXPECT().Take(d.Repo).Return(os.ErrClosed)
	assert.Equal(t, os.ErrClosed, d.Sink.Take(d.Repo))
}

func TestAConstructorMaySleepInABubble(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		get, _ := slot[func() Store](t, automock.Provide(func() Store { <-time.After(time.Hour); return named("slow") }))
		var wg sync.WaitGroup
		for range 3 {
			backport.Go(&wg, func() { assert.Equal(t, "slow", load(get(), "k")) })
		}
		wg.Wait()
	})
}

func TestAbsenceCanBeCheckedBesideARealValue(t *testing.T) {
	m, c := automock.Build[*Mirror](t, NewMirror, automock.At("primary", automock.Use(newMemStore())))
	require.NoError(t, m.primary.Put("k", "v"))
	assertions.NotCalled(t, c.At("replica"), Store.Put)

	target := Mirror{primary: automock.Get[Store](c.At("replica"))}
	automock.Fill(c, &target)
	assertions.NotCalled(t, c.At("Mirror"), Store.Load)
}

func TestCombinedFailures(t *testing.T) {
	failures(t, []failure{
		{"one of two is real, so a call may have gone unseen", func(t *TB) {
			_, c := automock.Build[*Mirror](t, NewMirror, automock.At("primary", automock.Use(newMemStore())))
			assertions.NotCalled(t, c, Store.Put)
		}},
		{"the same with a field that Fill kept", func(t *TB) {
			c := automock.New(t)
			automock.Fill(c, &Mirror{primary: newMemStore()})
			assertions.NotCalled(t, c, Store.Put)
		}},
		{"a mockgen mock was called past the container", func(t *TB) {
			_, c := build(t)
			repo := automock.Mock(c, mockgen.NewMockRepo)
			repo.EXPECT().Count(int64(1))
			repo.Count(1)
			assertions.NotCalled(t, c, Repo.Save)
			assertions.NotCalled(t, c, Repo.Count)
		}},
		{"StrictAll is for a slot that is real", func(t *TB) {
			automock.Build[*Mirror](t, NewMirror, automock.Provide(newMemStore), automock.At("replica", automock.StrictAll()))
		}},
		{"StrictAll is for one slot of a shared mock", func(t *TB) {
			_, c := automock.Build[*App](t, NewApp, automock.Provide(NewReports))
			c.At("NewReports").Apply(automock.StrictAll())
		}},
		{"a constructor's error has a type of its own", func(t *TB) {
			automock.Build[*Hen](t, func() (*Hen, *os.PathError) { return &Hen{}, nil })
			automock.Build[*Hen](t, func() (*Hen, *os.PathError) { return nil, &os.PathError{Op: "open", Path: "coop", Err: errBoom} })
		}},
		{"a constructor is given to Use", func(t *TB) { slot[Store](t, automock.Use(newMemStore)) }},
		{"a check names what the code asserts a wider mock to", func(t *TB) {
			_, c := slot[Store](t, automock.Mocked[fixture.ClosingStore]())
			assertions.Called(t, c, io.Closer.Close)
		}},
	})
}
