// Package shop is the service whose test editbench edits. It has eleven dependencies.
package shop

import (
	"context"
	"errors"
	"fmt"
	"time"
)

//go:generate go run go.uber.org/mock/mockgen@v0.6.0 -source shop.go -destination mocks/mocks.go -package mocks

// An Order is what a customer bought.
type Order struct {
	ID, Customer, SKU string
	Cents             int64
	Placed            time.Time
}

// The dependencies.
//
//nolint:revive // one comment serves all eleven
type (
	Customers interface {
		Email(ctx context.Context, id string) (string, error)
	}
	Catalog interface {
		Price(ctx context.Context, sku string) (int64, error)
	}
	Taxes interface {
		On(ctx context.Context, cents int64) (int64, error)
	}
	IDs interface {
		Next() string
	}
	Clock interface {
		Now() time.Time
	}
	Stock interface {
		Reserve(ctx context.Context, sku string) error
		Release(ctx context.Context, sku string) error
	}
	Payments interface {
		Charge(ctx context.Context, customer string, cents int64) error
	}
	Orders interface {
		Save(ctx context.Context, order *Order) error
	}
	Shipping interface {
		Book(ctx context.Context, orderID string) error
	}
	Events interface {
		Publish(ctx context.Context, topic, orderID string) error
	}
	Mailer interface {
		Send(ctx context.Context, to, subject string) error
	}
)

// A Service places orders.
type Service struct {
	customers Customers
	catalog   Catalog
	taxes     Taxes
	ids       IDs
	clock     Clock
	stock     Stock
	payments  Payments
	orders    Orders
	shipping  Shipping
	events    Events
	mailer    Mailer
}

// New returns a service.
func New(customers Customers, catalog Catalog, taxes Taxes, ids IDs, clock Clock, stock Stock, payments Payments,
	orders Orders, shipping Shipping, events Events, mailer Mailer,
) *Service {
	return &Service{customers, catalog, taxes, ids, clock, stock, payments, orders, shipping, events, mailer}
}

// Place calls each dependency.
func (s *Service) Place(ctx context.Context, customer, sku string) error {
	email, err := s.customers.Email(ctx, customer)
	if err != nil {
		return fmt.Errorf("finding the customer: %w", err)
	}
	price, err := s.catalog.Price(ctx, sku)
	if err != nil {
		return fmt.Errorf("pricing: %w", err)
	}
	tax, err := s.taxes.On(ctx, price)
	if err != nil {
		return fmt.Errorf("taxing: %w", err)
	}
	order := &Order{ID: s.ids.Next(), Customer: customer, SKU: sku, Cents: price + tax, Placed: s.clock.Now()}
	if err := s.stock.Reserve(ctx, sku); err != nil {
		return fmt.Errorf("reserving: %w", err)
	}
	if err := s.payments.Charge(ctx, customer, order.Cents); err != nil {
		return errors.Join(err, s.stock.Release(ctx, sku))
	}
	if err := s.orders.Save(ctx, order); err != nil {
		return fmt.Errorf("saving: %w", err)
	}
	return errors.Join(s.shipping.Book(ctx, order.ID), s.events.Publish(ctx, "placed", order.ID), s.mailer.Send(ctx, email, "Thank you"))
}
