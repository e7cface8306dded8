package withmockrig_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/bench/editbench/shop"
)

const customer = "EDITED"

func TestPlace(t *testing.T) {
	svc, c := automock.Build[*shop.Service](t, shop.New,
		automock.When(shop.Catalog.Price, "tea").Return(250, nil),
		automock.When(shop.IDs.Next).Return("7"),
	)

	require.NoError(t, svc.Place(t.Context(), customer, "tea"))

	assertions.Called(t, c, shop.Payments.Charge, customer, 250)
	assertions.Called(t, c, shop.Orders.Save, &shop.Order{ID: "7", Customer: customer, SKU: "tea", Cents: 250})
}
