// Package billing is a service as most are written: it takes a concrete collaborator and a *sql.DB, neither of
// which is an interface.
package billing

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
)

// ErrNothingToBill is for a customer with no unbilled usage.
var ErrNothingToBill = errors.New("nothing to bill")

// Rates tells what one unit of a product costs, in cents.
type Rates interface {
	Rate(ctx context.Context, product string) (int64, error)
}

// A Pricer prices usage.
type Pricer struct{ rates Rates }

// NewPricer returns a pricer that goes by the rates.
func NewPricer(rates Rates) *Pricer { return &Pricer{rates} }

// Price returns what the units cost, in cents.
func (p *Pricer) Price(ctx context.Context, product string, units int64) (int64, error) {
	rate, err := p.rates.Rate(ctx, product)
	if err != nil {
		return 0, fmt.Errorf("pricing %s: %w", product, err)
	}
	return rate * units, nil
}

// A Biller turns usage into invoices.
type Biller struct {
	db     *sql.DB
	pricer *Pricer
}

// NewBiller returns a biller.
func NewBiller(db *sql.DB, pricer *Pricer) *Biller { return &Biller{db, pricer} }

// Bill writes one invoice for all of a customer's unbilled usage, and returns its total.
func (b *Biller) Bill(ctx context.Context, customer string) (int64, error) {
	tx, err := b.db.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelSerializable})
	if err != nil {
		return 0, err
	}
	defer func() { _ = tx.Rollback() }()

	total, err := b.unbilled(ctx, tx, customer)
	if err != nil {
		return 0, err
	}
	if total == 0 {
		return 0, ErrNothingToBill
	}
	if _, err := tx.ExecContext(ctx, "INSERT INTO invoices (customer, cents) VALUES ($1, $2)", customer, total); err != nil {
		return 0, err
	}
	if _, err := tx.ExecContext(ctx, "UPDATE usage SET billed = true WHERE customer = $1", customer); err != nil {
		return 0, err
	}
	return total, tx.Commit()
}

func (b *Biller) unbilled(ctx context.Context, tx *sql.Tx, customer string) (total int64, err error) {
	rows, err := tx.QueryContext(ctx, `
		SELECT product, units
		FROM usage
		WHERE customer = $1 AND NOT billed`, customer)
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	for rows.Next() {
		var product string
		var units int64
		if err := rows.Scan(&product, &units); err != nil {
			return 0, err
		}
		cents, err := b.pricer.Price(ctx, product, units)
		if err != nil {
			return 0, err
		}
		total += cents
	}
	return total, rows.Err()
}
