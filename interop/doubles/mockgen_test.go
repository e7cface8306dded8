package doubles_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/doubles/ledger"
	"github.com/mockrig/mockrig/interop/doubles/typed"
	"github.com/mockrig/mockrig/interop/doubles/untyped"
	"github.com/mockrig/mockrig/interop/internal/fails"
)

var (
	funded  = automock.When(ledger.Store.Balance).Return(100, nil)
	errDown = errors.New("down")
)

func build(t automock.TB, opts ...automock.Option) (pay func() error, c *automock.Container) {
	l, c := automock.Build[*ledger.Ledger](t, ledger.New, opts...)
	return func() error { return l.Pay(t.Context(), "ann", "bob", 30) }, c
}

// Each dialect sets the same expectations with its own mocks.
var dialects = []struct {
	name     string
	newStore any
	setup    any
	expect   func(c *automock.Container)
}{
	{
		"typed", typed.NewMockStore,
		func(s *typed.MockStore) { s.EXPECT().Balance(gomock.Any(), "ann").Return(0, errDown) },
		func(c *automock.Container) {
			store, tx := automock.Mock(c, typed.NewMockStore), automock.Mock(c, typed.NewMockTx)
			gomock.InOrder(
				store.EXPECT().Balance(gomock.Any(), "ann").DoAndReturn(func(context.Context, string) (int64, error) { return 100, nil }),
				store.EXPECT().Begin(gomock.Any()).Return(tx, nil),
				tx.EXPECT().Commit(),
				automock.Mock(c, typed.NewMockCache[int64]).EXPECT().Put("ann", int64(70)),
				automock.Mock(c, typed.NewMockNotifier).EXPECT().Notify(gomock.Any(), "paid", "ann", "bob"),
			)
		},
	},
	{
		"untyped", untyped.NewMockStore,
		func(s *untyped.MockStore) { s.EXPECT().Balance(gomock.Any(), "ann").Return(int64(0), errDown) },
		func(c *automock.Container) {
			store, tx := automock.Mock(c, untyped.NewMockStore), automock.Mock(c, untyped.NewMockTx)
			gomock.InOrder(
				store.EXPECT().Balance(gomock.Any(), "ann").Return(int64(100), nil),
				store.EXPECT().Begin(gomock.Any()).Return(tx, nil),
				tx.EXPECT().Commit(),
				automock.Mock(c, untyped.NewMockCache[int64]).EXPECT().Put("ann", int64(70)),
				automock.Mock(c, untyped.NewMockNotifier).EXPECT().Notify(gomock.Any(), "paid", "ann", "bob"),
			)
		},
	},
}

func TestMockgen(t *testing.T) {
	// Tx.Add has no expectation, so it stays loose. It is recorded like the rest.
	check := func(t *testing.T, pay func() error, c *automock.Container) {
		require.NoError(t, pay())
		assertions.InOrder(t, c, event.Call(ledger.Tx.Add, "bob", 30, time.Time{}), event.Call(ledger.Tx.Commit))
	}
	for _, d := range dialects {
		t.Run(d.name+"/Mock after Build", func(t *testing.T) {
			pay, c := build(t)
			d.expect(c)
			check(t, pay, c)
		})
		t.Run(d.name+"/Mock before Build", func(t *testing.T) {
			pay, c := build(t, automock.Setup(d.expect))
			check(t, pay, c)
		})
		t.Run(d.name+"/Provide and Mock", func(t *testing.T) {
			pay, c := build(t, automock.Provide(d.newStore))
			d.expect(c)
			check(t, pay, c)
		})
		t.Run(d.name+"/Provide and When", func(t *testing.T) {
			pay, c := build(t, automock.Provide(d.newStore), funded)
			check(t, pay, c)
		})
		t.Run(d.name+"/Provide and Setup", func(t *testing.T) {
			pay, _ := build(t, automock.Provide(d.newStore), automock.Setup(d.setup), funded)
			assert.ErrorIs(t, pay(), errDown)
		})
		t.Run(d.name+"/missing calls", func(t *testing.T) {
			fails.With(t, func(t *fails.T) { build(t, automock.Setup(d.expect)) }, "missing call", "Balance", "Put", "Notify")
		})
		t.Run(d.name+"/one call too many", func(t *testing.T) {
			fails.With(t, func(t *fails.T) {
				pay, _ := build(t, automock.Provide(d.newStore), automock.Setup(d.setup))
				_, _ = pay(), pay()
			}, "ledger.go:N", "Store.Balance")
		})
	}
}

func TestMockgenMocksOfOneTypeInTwoSlots(t *testing.T) {
	type mirror struct{ primary, replica ledger.Store }
	m, c := automock.Build[*mirror](t, func(primary, replica ledger.Store) *mirror { return &mirror{primary, replica} })
	automock.Mock(c.At("replica"), typed.NewMockStore).EXPECT().Balance(gomock.Any(), "ann").Return(7, nil)

	onPrimary, _ := m.primary.Balance(t.Context(), "ann")
	onReplica, _ := m.replica.Balance(t.Context(), "ann")
	assert.Equal(t, []int64{0, 7}, []int64{onPrimary, onReplica})
}

func TestMockgenMockOnItsOwnController(t *testing.T) {
	store := typed.NewMockStore(gomock.NewController(t))
	store.EXPECT().Balance(gomock.Any(), "ann").Return(1, nil)
	pay, c := build(t, automock.Use(store), automock.Spy[ledger.Store]())

	assert.ErrorIs(t, pay(), ledger.ErrFunds)
	assertions.Called(t, c, ledger.Store.Balance, "ann")
}

func TestMockgenMockFromManyGoroutines(t *testing.T) {
	pay, c := build(t, funded)
	automock.Mock(c, untyped.NewMockTx).EXPECT().Commit().Times(20)

	var wg sync.WaitGroup
	for range 20 {
		wg.Go(func() { assert.NoError(t, pay()) })
	}
	wg.Wait()
	assertions.Times(t, c, 40, event.Call(ledger.Tx.Add))
}

func TestMockgenFailures(t *testing.T) {
	t.Run("other arguments", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			pay, c := build(t, funded)
			automock.Mock(c, typed.NewMockNotifier).EXPECT().Notify(gomock.Any(), "paid", "ann", "cy")
			_ = pay()
		}, "ledger.go:N", "mockgen_test.go:N", "cy", "bob")
	})
	t.Run("an untyped constant", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			pay, c := build(t, funded)
			automock.Mock(c, typed.NewMockCache[int64]).EXPECT().Put("ann", 70)
			_ = pay()
		}, "int64")
	})
	t.Run("out of order", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			pay, c := build(t, funded)
			tx := automock.Mock(c, typed.NewMockTx)
			gomock.InOrder(tx.EXPECT().Commit(), tx.EXPECT().Add(gomock.Any(), gomock.Any(), gomock.Any()).AnyTimes())
			_ = pay()
		}, "Tx.Add", "Commit")
	})
	t.Run("never", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			pay, c := build(t, funded)
			automock.Mock(c, untyped.NewMockTx).EXPECT().Commit().Times(0)
			_ = pay()
		}, "Tx.Commit")
	})
	t.Run("a result of the wrong type", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			_, c := build(t)
			automock.Mock(c, untyped.NewMockStore).EXPECT().Balance(gomock.Any(), "ann").Return(100, nil)
		}, "mockgen_test.go:N", "int64")
	})
	t.Run("another instance", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			_, c := build(t)
			automock.Mock(c, typed.NewMockCache[int]).EXPECT().Put("ann", 70).AnyTimes()
		}, "MockCache[int]")
	})
	t.Run("a mock for Setup that was not provided", func(t *testing.T) {
		fails.With(t, func(t *fails.T) { build(t, automock.Setup(func(*typed.MockStore) {})) }, "*typed.MockStore")
	})
	t.Run("Mock after Use", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			_, c := build(t, automock.Use(typed.NewMockStore(nil)))
			automock.Mock(c, typed.NewMockStore)
		}, "Store", "real")
	})
}
