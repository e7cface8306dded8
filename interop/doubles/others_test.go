package doubles_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/doubles/counterfeiter"
	"github.com/mockrig/mockrig/interop/doubles/ledger"
	"github.com/mockrig/mockrig/interop/doubles/mockery"
	"github.com/mockrig/mockrig/interop/internal/fails"
)

func TestMockeryByUse(t *testing.T) {
	notifier := mockery.NewMockNotifier(t)
	notifier.EXPECT().Notify(mock.Anything, "paid", []string{"ann", "bob"}).Once()
	pay, _ := build(t, automock.Use(notifier), funded)

	require.NoError(t, pay())
	notifier.AssertNumberOfCalls(t, "Notify", 1)
}

// mockery's constructor takes the test, which the container has built in.
func TestMockeryByProvide(t *testing.T) {
	pay, c := build(t, automock.Provide(mockery.NewMockStore), automock.Setup(func(store *mockery.MockStore) {
		store.EXPECT().Balance(mock.Anything, "ann").Return(100, nil)
	}), automock.Spy[ledger.Store]())
	store := automock.Get[*mockery.MockStore](c)
	store.EXPECT().Begin(mock.Anything).Return(automock.Get[ledger.Tx](c), nil)

	require.NoError(t, pay())
	store.AssertNumberOfCalls(t, "Begin", 1)
	assertions.InOrder(t, c, event.Call(ledger.Store.Begin), event.Call(ledger.Tx.Commit))
}

func TestMockeryBehindAStub(t *testing.T) {
	pay, c := build(t, automock.Provide(mockery.NewMockStore), funded)
	automock.Get[*mockery.MockStore](c).EXPECT().Begin(mock.Anything).Return(nil, errDown)

	assert.ErrorIs(t, pay(), errDown)
	assertions.Called(t, c, ledger.Store.Balance, mock.Anything, mock.AnythingOfType("string"))
}

func TestCounterfeiterByUse(t *testing.T) {
	noon := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)
	store, clock := new(counterfeiter.FakeStore), new(counterfeiter.FakeClock)
	pay, c := build(t, automock.Use(store), automock.Use[ledger.Clock](clock.Spy))
	store.BalanceReturns(100, nil)
	store.BeginReturns(automock.Get[ledger.Tx](c), nil)
	clock.Returns(noon)

	require.NoError(t, pay())
	_, account := store.BalanceArgsForCall(0)
	assert.Equal(t, "ann", account)
	assertions.Called(t, c, ledger.Tx.Add, "ann", -30, noon)
}

func newFakeStore(tx ledger.Tx) *counterfeiter.FakeStore {
	store := new(counterfeiter.FakeStore)
	store.BeginReturns(tx, nil)
	return store
}

func TestCounterfeiterByProvideBehindAStub(t *testing.T) {
	pay, c := build(t, automock.Provide(newFakeStore), funded)

	require.NoError(t, pay())
	store := automock.Get[*counterfeiter.FakeStore](c)
	assert.Equal(t, []int{0, 1}, []int{store.BalanceCallCount(), store.BeginCallCount()})
	assertions.InOrder(t, c, event.Call(ledger.Store.Balance), event.Call(ledger.Store.Begin), event.Call(ledger.Tx.Commit))
}

func TestOtherDoublesFailures(t *testing.T) {
	t.Run("mockery misses a call", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			_, c := build(t, automock.Provide(mockery.NewMockStore))
			automock.Get[*mockery.MockStore](c).EXPECT().Begin(mock.Anything)
		}, "needs to make 1 more call")
	})
	t.Run("mockery gets a call that it does not expect", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			pay, _ := build(t, automock.Provide(mockery.NewMockStore), automock.Spy[ledger.Store]())
			_ = pay()
		}, "Balance")
	})
	t.Run("a check on a double that is not spied on", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			pay, c := build(t, automock.Use(new(counterfeiter.FakeStore)))
			_ = pay()
			assertions.NotCalled(t, c, ledger.Store.Balance)
		}, "Spy")
	})
	t.Run("two doubles for one slot", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			build(t, automock.Provide(mockery.NewMockStore, newFakeStore))
		}, "*mockery.MockStore", "*counterfeiter.FakeStore")
	})
	t.Run("a fake of a func, without its Spy method", func(t *testing.T) {
		fails.With(t, func(t *fails.T) { build(t, automock.Use(new(counterfeiter.FakeClock))) }, "FakeClock", "no effect")
	})
}
