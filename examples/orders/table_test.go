package orders_test

import (
	"context"
	"testing"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/orders"
	"github.com/mockrig/mockrig/testkit"
)

var service = testkit.For[*orders.Service](orders.NewService,
	automock.When(orders.Catalog.Price, "tea").Return(250, nil),
	automock.When(orders.IDSource.Next).Return("7"),
	automock.When(orders.Payments.Charge, "ann", 500).Return("pay-1", nil),
)

var (
	cart   = orders.Cart{Customer: "ann", Items: []orders.Item{{SKU: "tea", Quantity: 2}}}
	placed = &orders.Order{ID: "7", Customer: "ann", Items: cart.Items, Cents: 500, PaymentID: "pay-1"}
)

func TestPlace(t *testing.T) {
	testkit.Table(t, service, (*orders.Service).Place, []testkit.Case[orders.Cart, *orders.Order]{
		{
			Name: "paid and stored", In: cart, Want: placed,
			Then: func(t *testing.T, c *automock.Container) { assertions.Called(t, c, orders.Repo.Save, placed) },
		},
		{Name: "empty cart", WantErr: orders.ErrEmptyCart},
		{
			Name: "out of stock", In: cart, WantErr: orders.ErrOutOfStock,
			Given: []automock.Option{automock.When(orders.Inventory.Reserve).Fail(orders.ErrOutOfStock)},
			Then:  func(t *testing.T, c *automock.Container) { assertions.NotCalled(t, c, orders.Payments.Charge) },
		},
	})
}

// The sweep finds the six calls that can fail, and fails each in a subtest of its own.
func TestPlaceWhenACallFails(t *testing.T) {
	place := func(s *orders.Service, ctx context.Context) error {
		_, err := s.Place(ctx, cart)
		return err
	}
	testkit.Sweep(t, service, place,
		testkit.Tolerate(orders.Publisher.Publish, orders.Mailer.Send),
		testkit.AfterFault(func(t *testing.T, c *automock.Container, f testkit.Fault) {
			if f.In(orders.Payments.Charge, orders.Repo.Save) {
				assertions.Called(t, c, orders.Inventory.Release, "7")
			}
			if f.In(orders.Repo.Save) {
				assertions.Called(t, c, orders.Payments.Refund, "pay-1")
			}
		}),
	)
}
