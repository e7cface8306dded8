// Package orders is an order service with eight dependencies. Its tests show the main job of mockrig.
package orders

import (
	"context"
	"errors"
)

// An Order is what a customer bought.
type Order struct {
	ID        string
	Customer  string
	Items     []Item
	Cents     int64
	PaymentID string // empty if nothing was charged
	Cancelled bool
}

// An Item is one line of an order.
type Item struct {
	SKU      string
	Quantity int
}

// A Cart is what a customer asks to buy.
type Cart struct {
	Customer string
	Items    []Item
}

// The errors that callers can act on.
var (
	ErrEmptyCart  = errors.New("the cart is empty")
	ErrNotFound   = errors.New("no such order")
	ErrOutOfStock = errors.New("out of stock")
	ErrDeclined   = errors.New("the card was declined")
)

// A Repo stores orders.
type Repo interface {
	Get(ctx context.Context, id string) (*Order, error)
	Save(ctx context.Context, order *Order) error
}

// A Catalog knows the prices.
type Catalog interface {
	Price(ctx context.Context, sku string) (cents int64, err error)
}

// An Inventory holds stock for orders.
type Inventory interface {
	Reserve(ctx context.Context, orderID string, items []Item) error
	Release(ctx context.Context, orderID string) error
}

// Payments moves the money.
type Payments interface {
	Charge(ctx context.Context, customer string, cents int64) (paymentID string, err error)
	Refund(ctx context.Context, paymentID string) error
}

// A Mailer writes to customers.
type Mailer interface {
	Send(ctx context.Context, customer, subject string) error
}

// A Publisher tells other services what happened.
type Publisher interface {
	Publish(ctx context.Context, topic, orderID string) error
}

// An IDSource makes order IDs.
type IDSource interface {
	Next() string
}
