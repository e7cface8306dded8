package withgomock_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/interop/bench/editbench/shop"
	"github.com/mockrig/mockrig/interop/bench/editbench/shop/mocks"
)

const customer = "EDITED"

func TestPlace(t *testing.T) {
	ctrl, anything := gomock.NewController(t), gomock.Any()
	customers, catalog, taxes := mocks.NewMockCustomers(ctrl), mocks.NewMockCatalog(ctrl), mocks.NewMockTaxes(ctrl)
	ids, clock, stock := mocks.NewMockIDs(ctrl), mocks.NewMockClock(ctrl), mocks.NewMockStock(ctrl)
	payments, orders, shipping := mocks.NewMockPayments(ctrl), mocks.NewMockOrders(ctrl), mocks.NewMockShipping(ctrl)
	events, mailer := mocks.NewMockEvents(ctrl), mocks.NewMockMailer(ctrl)
	customers.EXPECT().Email(anything, anything)
	catalog.EXPECT().Price(anything, "tea").Return(int64(250), nil)
	taxes.EXPECT().On(anything, anything)
	ids.EXPECT().Next().Return("7")
	clock.EXPECT().Now()
	stock.EXPECT().Reserve(anything, anything)
	payments.EXPECT().Charge(anything, customer, int64(250))
	orders.EXPECT().Save(anything, &shop.Order{ID: "7", Customer: customer, SKU: "tea", Cents: 250})
	shipping.EXPECT().Book(anything, anything)
	events.EXPECT().Publish(anything, anything, anything)
	mailer.EXPECT().Send(anything, anything, anything)
	svc := shop.New(customers, catalog, taxes, ids, clock, stock, payments, orders, shipping, events, mailer)

	require.NoError(t, svc.Place(t.Context(), customer, "tea"))
}
