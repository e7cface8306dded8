package handwired_test

import (
	"errors"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/examples/orders"
	"github.com/mockrig/mockrig/examples/orders/handwired/mocks"
)

type deps struct {
	repo      *mocks.MockRepo
	catalog   *mocks.MockCatalog
	inventory *mocks.MockInventory
	payments  *mocks.MockPayments
	mailer    *mocks.MockMailer
	publisher *mocks.MockPublisher
	ids       *mocks.MockIDSource
}

// newService lets a test set its expectations first, since gomock tries the earliest first, and then allows
// the calls of the happy path.
func newService(t *testing.T, expect func(deps)) *orders.Service {
	ctrl := gomock.NewController(t)
	d := deps{
		repo:      mocks.NewMockRepo(ctrl),
		catalog:   mocks.NewMockCatalog(ctrl),
		inventory: mocks.NewMockInventory(ctrl),
		payments:  mocks.NewMockPayments(ctrl),
		mailer:    mocks.NewMockMailer(ctrl),
		publisher: mocks.NewMockPublisher(ctrl),
		ids:       mocks.NewMockIDSource(ctrl),
	}
	if expect != nil {
		expect(d)
	}
	d.catalog.EXPECT().Price(anything, "tea").Return(int64(250), nil).AnyTimes()
	d.ids.EXPECT().Next().Return("7").AnyTimes()
	d.inventory.EXPECT().Reserve(anything, anything, anything).AnyTimes()
	d.inventory.EXPECT().Release(anything, anything).AnyTimes()
	d.payments.EXPECT().Charge(anything, "ann", int64(500)).Return("pay-1", nil).AnyTimes()
	d.repo.EXPECT().Save(anything, anything).AnyTimes()
	d.publisher.EXPECT().Publish(anything, anything, anything).AnyTimes()
	d.mailer.EXPECT().Send(anything, anything, anything).AnyTimes()
	return orders.NewService(d.repo, d.catalog, d.inventory, d.payments, d.mailer, d.publisher, d.ids, slog.New(slog.DiscardHandler))
}

var (
	anything = gomock.Any()
	errDown  = errors.New("down")
	cart     = orders.Cart{Customer: "ann", Items: []orders.Item{{SKU: "tea", Quantity: 2}}}
	placed   = &orders.Order{ID: "7", Customer: "ann", Items: cart.Items, Cents: 500, PaymentID: "pay-1"}
)

func TestPlace(t *testing.T) {
	for _, tc := range []struct {
		name    string
		in      orders.Cart
		want    *orders.Order
		wantErr error
		expect  func(deps)
	}{
		{name: "paid and stored", in: cart, want: placed, expect: func(d deps) {
			d.repo.EXPECT().Save(anything, placed)
		}},
		{name: "empty cart", wantErr: orders.ErrEmptyCart},
		{name: "out of stock", in: cart, wantErr: orders.ErrOutOfStock, expect: func(d deps) {
			d.inventory.EXPECT().Reserve(anything, anything, anything).Return(orders.ErrOutOfStock)
			// Times(0) would fall through to the allowance in newService.
			d.payments.EXPECT().Charge(anything, anything, anything).AnyTimes().Do(func(_, _, _ any) { t.Error("charged") })
		}},
		{name: "the catalog fails", in: cart, wantErr: errDown, expect: func(d deps) {
			d.catalog.EXPECT().Price(anything, anything).Return(int64(0), errDown)
		}},
		{name: "the charge fails", in: cart, wantErr: errDown, expect: func(d deps) {
			d.payments.EXPECT().Charge(anything, anything, anything).Return("", errDown)
			d.inventory.EXPECT().Release(anything, "7")
		}},
		{name: "the repo fails", in: cart, wantErr: errDown, expect: func(d deps) {
			d.repo.EXPECT().Save(anything, anything).Return(errDown)
			d.payments.EXPECT().Refund(anything, "pay-1")
			d.inventory.EXPECT().Release(anything, "7")
		}},
		{name: "the publisher fails", in: cart, want: placed, expect: func(d deps) {
			d.publisher.EXPECT().Publish(anything, anything, anything).Return(errDown)
		}},
		{name: "the mailer fails", in: cart, want: placed, expect: func(d deps) {
			d.mailer.EXPECT().Send(anything, anything, anything).Return(errDown)
		}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			got, err := newService(t, tc.expect).Place(t.Context(), tc.in)
			require.ErrorIs(t, err, tc.wantErr)
			require.Equal(t, tc.want, got)
		})
	}
}
