package orders_test

import (
	"errors"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/orders"
)

func TestCancelRefundsBeforeItSaves(t *testing.T) {
	svc, c := automock.Build[*orders.Service](t, orders.NewService,
		automock.When(orders.Repo.Get).Return(&orders.Order{ID: "7", PaymentID: "pay-1"}, nil),
	)

	require.NoError(t, svc.Cancel(t.Context(), "7"))

	assertions.InOrder(t, c,
		event.Call(orders.Payments.Refund, "pay-1"),
		event.Call(orders.Repo.Save, assertions.Like(&orders.Order{Cancelled: true})),
		event.Log(slog.LevelInfo, "order cancelled"),
	)
}

func TestCancelTwiceRefundsOnce(t *testing.T) {
	svc, c := automock.Build[*orders.Service](t, orders.NewService,
		automock.When(orders.Repo.Get).
			Return(&orders.Order{ID: "7", PaymentID: "pay-1"}, nil).
			Return(&orders.Order{ID: "7", PaymentID: "pay-1", Cancelled: true}, nil),
	)
	automock.Expect(c, orders.Payments.Refund, "pay-1").Times(1)

	require.NoError(t, svc.Cancel(t.Context(), "7"))
	require.NoError(t, svc.Cancel(t.Context(), "7"))
}

func TestCancelOutlivesTheMailer(t *testing.T) {
	down := errors.New("the mail server is down")
	svc, c := automock.Build[*orders.Service](t, orders.NewService,
		automock.When(orders.Mailer.Send).Fail(down),
	)

	require.NoError(t, svc.Cancel(t.Context(), "7"))

	assertions.Logged(t, c, slog.LevelWarn, "mail not sent", "err", down)
}

func TestCancelOfAnUnknownOrderTouchesNothing(t *testing.T) {
	svc, _ := automock.Build[*orders.Service](t, orders.NewService,
		automock.StrictAll(),
		automock.When(orders.Repo.Get, "8").Fail(orders.ErrNotFound),
	)

	require.ErrorIs(t, svc.Cancel(t.Context(), "8"), orders.ErrNotFound)
}
