package tasks

import (
	"log/slog"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/orders"
	"github.com/mockrig/mockrig/examples/orders/handwired/mocks"
	"github.com/mockrig/mockrig/testkit"
)

var (
	cart = orders.Cart{Items: []orders.Item{{SKU: "tea", Quantity: 2}, {SKU: "jam", Quantity: 1}}}

	rows = []struct {
		name    string
		expect  func(*mocks.MockCatalog)
		want    int64
		wantErr error
	}{
		{name: "two items", want: 900, expect: func(m *mocks.MockCatalog) {
			m.EXPECT().Price(gomock.Any(), "tea").Return(int64(250), nil)
			m.EXPECT().Price(gomock.Any(), "jam").Return(int64(400), nil)
		}},
		{name: "unknown item", wantErr: orders.ErrNotFound, expect: func(m *mocks.MockCatalog) {
			m.EXPECT().Price(gomock.Any(), "tea").Return(int64(250), nil)
			m.EXPECT().Price(gomock.Any(), "jam").Return(int64(0), orders.ErrNotFound)
		}},
	}
)

func TestQuoteWiredByHand(t *testing.T) {
	for _, row := range rows {
		t.Run(row.name, func(t *testing.T) {
			ctrl := gomock.NewController(t)
			catalog := mocks.NewMockCatalog(ctrl)
			svc := orders.NewService(mocks.NewMockRepo(ctrl), catalog, mocks.NewMockInventory(ctrl),
				mocks.NewMockPayments(ctrl), mocks.NewMockMailer(ctrl), mocks.NewMockPublisher(ctrl),
				mocks.NewMockIDSource(ctrl), slog.New(slog.DiscardHandler))
			row.expect(catalog)

			got, err := svc.Quote(t.Context(), cart)

			require.ErrorIs(t, err, row.wantErr)
			require.Equal(t, row.want, got)
		})
	}
}

func TestQuoteWithTheSameRows(t *testing.T) {
	for _, row := range rows {
		t.Run(row.name, func(t *testing.T) {
			svc, c := automock.Build[*orders.Service](t, orders.NewService, automock.StrictAll())
			row.expect(automock.Mock(c, mocks.NewMockCatalog))

			got, err := svc.Quote(t.Context(), cart)

			require.ErrorIs(t, err, row.wantErr)
			require.Equal(t, row.want, got)
		})
	}
}

func TestQuote(t *testing.T) {
	recipe := testkit.For[*orders.Service](orders.NewService,
		automock.When(orders.Catalog.Price, "tea").Return(250, nil),
		automock.When(orders.Catalog.Price, "jam").Return(400, nil),
	)
	noJam := automock.When(orders.Catalog.Price, "jam").Fail(orders.ErrNotFound)

	testkit.Table(t, recipe, (*orders.Service).Quote, []testkit.Case[orders.Cart, int64]{
		{Name: "two items", In: cart, Want: 900},
		{Name: "unknown item", In: cart, WantErr: orders.ErrNotFound, Given: []automock.Option{noJam}},
	}, testkit.Golden("testdata/quote.golden"))
}
