// Package order has the struct that the benchmarks pass to a mock, and the dependency that takes it.
package order

import (
	"context"
	"time"
)

// An Order is an argument of ordinary size.
type Order struct {
	ID, Customer string
	Items        []Item
	Placed       time.Time
	Tags         map[string]string
}

// An Item is one line of an order.
type Item struct {
	SKU      string
	Quantity int
}

// A Store takes orders by pointer, and by value.
type Store interface {
	Save(ctx context.Context, order *Order) error
	Price(ctx context.Context, order Order) (Order, error)
}

// New returns the same order each time, in memory of its own, so that no comparison can end early on
// finding one address on both sides.
func New() *Order {
	return &Order{
		ID:       "order-7",
		Customer: "ann@example.com",
		Items:    []Item{{"tea", 2}, {"cup", 1}},
		Placed:   time.Date(2024, time.March, 1, 12, 0, 0, 0, time.UTC),
		Tags:     map[string]string{"channel": "web", "region": "eu"},
	}
}
