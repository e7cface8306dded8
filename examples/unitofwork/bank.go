// Package unitofwork moves money inside a transaction. Its tests reach the repositories that the
// transaction hands out, with no mock set up to return another.
package unitofwork

import (
	"context"
	"errors"
	"fmt"
)

// ErrInsufficientFunds is returned for a transfer that would overdraw an account.
var ErrInsufficientFunds = errors.New("insufficient funds")

// A Transfer moves money from one account to another.
type Transfer struct {
	From, To string
	Cents    int64
}

// A DB starts transactions.
type DB interface {
	Begin(ctx context.Context) (Tx, error)
}

// A Tx is a unit of work. What its repositories write is kept only if it is committed.
type Tx interface {
	Accounts() Accounts
	Journal() Journal
	Commit() error
	Rollback() error
}

// Accounts holds the balances.
type Accounts interface {
	Balance(ctx context.Context, account string) (cents int64, err error)
	Add(ctx context.Context, account string, cents int64) error
}

// A Journal lists the transfers that were made.
type Journal interface {
	Append(ctx context.Context, transfer Transfer) error
}

// A Bank makes transfers.
type Bank struct{ db DB }

// NewBank returns a bank that keeps its books in db.
func NewBank(db DB) *Bank { return &Bank{db} }

// Transfer makes the whole transfer, or none of it.
func (b *Bank) Transfer(ctx context.Context, transfer Transfer) error {
	tx, err := b.db.Begin(ctx)
	if err != nil {
		return fmt.Errorf("beginning: %w", err)
	}
	if err := move(ctx, tx, transfer); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}

func move(ctx context.Context, tx Tx, transfer Transfer) error {
	accounts := tx.Accounts()
	balance, err := accounts.Balance(ctx, transfer.From)
	if err != nil {
		return fmt.Errorf("reading the balance: %w", err)
	}
	if balance < transfer.Cents {
		return ErrInsufficientFunds
	}
	if err := accounts.Add(ctx, transfer.From, -transfer.Cents); err != nil {
		return fmt.Errorf("debiting: %w", err)
	}
	if err := accounts.Add(ctx, transfer.To, transfer.Cents); err != nil {
		return fmt.Errorf("crediting: %w", err)
	}
	return tx.Journal().Append(ctx, transfer)
}
