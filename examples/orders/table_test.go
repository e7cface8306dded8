package orders_test

import (
	"context"
	"crypto/rand"
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/orders"
	"github.com/mockrig/mockrig/testkit"
)

var recipe = testkit.For[*orders.Service](orders.NewService,
	automock.When(orders.Catalog.Price, "tea").Return(250, nil),
	automock.When(orders.IDSource.Next).Do(rand.Text),
	automock.When(orders.Payments.Charge).Return("pay-1", nil),
)

var cart = orders.Cart{Customer: "ann", Items: []orders.Item{{SKU: "tea", Quantity: 2}}}

// The file holds each row's calls, their arguments and order, and the result. MOCKRIG_UPDATE=1 writes it.
func TestPlace(t *testing.T) {
	testkit.Table(t, recipe, (*orders.Service).Place, []testkit.Case[orders.Cart, *orders.Order]{
		{Name: "paid and stored", In: cart},
		{Name: "empty cart", WantErr: orders.ErrEmptyCart},
		{
			Name: "out of stock", In: cart, WantErr: orders.ErrOutOfStock,
			Given: []automock.Option{automock.When(orders.Inventory.Reserve).Fail(orders.ErrOutOfStock)},
		},
	}, testkit.Golden("testdata/place.golden"))
}

// The sweep finds the six calls that can fail, and fails each in a subtest of its own. The file holds what each undid.
func TestPlaceWhenACallFails(t *testing.T) {
	place := func(s *orders.Service, ctx context.Context) error {
		_, err := s.Place(ctx, cart)
		return err
	}
	testkit.Sweep(t, recipe, place,
		testkit.Tolerate(orders.Publisher.Publish, orders.Mailer.Send),
		testkit.Golden("testdata/place_faults.golden"),
	)
}
