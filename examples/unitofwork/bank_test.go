package unitofwork

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

// NewBank takes only a DB. Its mock returns the Tx mock, which returns the Accounts mock.
var bank = testkit.For[*Bank](NewBank, automock.When(Accounts.Balance, "ann").Return(1000, nil))

var rent = Transfer{From: "ann", To: "bob", Cents: 700}

func TestTransferCommitsLast(t *testing.T) {
	b, c := bank.Build(t)

	require.NoError(t, b.Transfer(t.Context(), rent))

	assertions.InOrder(t, c,
		event.Call(Accounts.Add, "ann", -700),
		event.Call(Accounts.Add, "bob", 700),
		event.Call(Journal.Append, rent),
		event.Call(Tx.Commit),
	)
	assertions.NotCalled(t, c, Tx.Rollback)
}

func TestAnOverdraftWritesNothing(t *testing.T) {
	b, c := bank.Build(t, automock.When(Accounts.Balance, "ann").Return(699, nil))

	require.ErrorIs(t, b.Transfer(t.Context(), rent), ErrInsufficientFunds)

	assertions.NotCalled(t, c, Accounts.Add)
	assertions.Called(t, c, Tx.Rollback)
}

func TestEveryFailureRollsBack(t *testing.T) {
	testkit.Sweep(t, bank,
		func(b *Bank, ctx context.Context) error { return b.Transfer(ctx, rent) },
		testkit.AfterFault(func(t *testing.T, c *automock.Container, f testkit.Fault) {
			if !f.In(DB.Begin, Tx.Commit) {
				assertions.Called(t, c, Tx.Rollback)
				assertions.NotCalled(t, c, Tx.Commit)
			}
		}),
	)
}
