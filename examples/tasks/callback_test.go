package tasks

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

type DB interface {
	InTx(ctx context.Context, work func(Tx) error) error
}

type Tx interface {
	Add(account string, cents int) error
}

type Bank struct{ db DB }

func NewBank(db DB) *Bank { return &Bank{db} }

func (b *Bank) Deposit(ctx context.Context, account string, cents int) error {
	return b.db.InTx(ctx, func(tx Tx) error { return tx.Add(account, cents) })
}

func TestDeposit(t *testing.T) {
	bank, c := automock.Build[*Bank](t, NewBank, automock.When(DB.InTx).Invoke())

	require.NoError(t, bank.Deposit(t.Context(), "ann", 500))

	assertions.Called(t, c, Tx.Add, "ann", 500)
}

func TestDepositWhenTheCommitFails(t *testing.T) {
	errCommit := errors.New("the commit failed")
	bank, c := automock.Build[*Bank](t, NewBank,
		automock.When(DB.InTx).Invoke().Fail(errCommit),
	)

	require.ErrorIs(t, bank.Deposit(t.Context(), "ann", 500), errCommit)

	assertions.Called(t, c, Tx.Add)
}
