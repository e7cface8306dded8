// Package ledger is the service that the doubles are for.
package ledger

import (
	"context"
	"errors"
	"time"
)

// A Store keeps the accounts.
type Store interface {
	Balance(ctx context.Context, account string) (int64, error)
	Begin(ctx context.Context) (Tx, error)
}

// A Tx changes accounts all at once.
type Tx interface {
	Add(account string, cents int64, at time.Time) error
	Commit() error
}

// A Notifier tells the owners of accounts.
type Notifier interface {
	Notify(ctx context.Context, text string, accounts ...string)
}

// A Cache remembers values.
type Cache[V any] interface {
	Put(key string, value V)
}

// A Clock tells the time.
type Clock func() time.Time

// ErrFunds is for a payment that is more than the balance.
var ErrFunds = errors.New("not enough funds")

// A Ledger moves money.
type Ledger struct {
	store    Store
	notifier Notifier
	balances Cache[int64]
	now      Clock
}

// New returns a ledger.
func New(store Store, notifier Notifier, balances Cache[int64], now Clock) *Ledger {
	return &Ledger{store, notifier, balances, now}
}

// Pay moves cents from one account to another.
func (l *Ledger) Pay(ctx context.Context, from, to string, cents int64) error {
	balance, err := l.store.Balance(ctx, from)
	if err != nil {
		return err
	}
	if balance < cents {
		return ErrFunds
	}
	tx, err := l.store.Begin(ctx)
	if err != nil {
		return err
	}
	at := l.now()
	if err := errors.Join(tx.Add(from, -cents, at), tx.Add(to, cents, at)); err != nil {
		return err
	}
	if err := tx.Commit(); err != nil {
		return err
	}
	l.balances.Put(from, balance-cents)
	l.notifier.Notify(ctx, "paid", from, to)
	return nil
}
