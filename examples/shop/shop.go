// Package shop sells things.
package shop

import (
	"context"
	"fmt"
)

// A Catalog knows the prices.
type Catalog interface {
	Price(ctx context.Context, item string) (cents int, err error)
}

// A Till takes payments.
type Till interface {
	Charge(ctx context.Context, cents int) error
}

// A Mailer sends receipts.
type Mailer interface {
	Send(ctx context.Context, text string) error
}

// A Shop is the service to test.
type Shop struct {
	catalog Catalog
	till    Till
	mailer  Mailer
}

// New returns a shop.
func New(catalog Catalog, till Till, mailer Mailer) *Shop {
	return &Shop{catalog, till, mailer}
}

// Buy charges for an item, and returns its price.
func (s *Shop) Buy(ctx context.Context, item string) (int, error) {
	cents, err := s.catalog.Price(ctx, item)
	if err != nil {
		return 0, fmt.Errorf("pricing %s: %w", item, err)
	}
	if err := s.till.Charge(ctx, cents); err != nil {
		return 0, fmt.Errorf("charging: %w", err)
	}
	_ = s.mailer.Send(ctx, "You bought "+item) // the sale stands without a receipt
	return cents, nil
}
