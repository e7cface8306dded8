//go:build go1.25

package telemetry_test

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/codes"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/telemetry"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

var order = telemetry.Order{ID: "7", Cents: 250}

func TestPay(t *testing.T) {
	checkout, c := automock.Build[*telemetry.Checkout](t, telemetry.NewCheckout,
		automock.Provide(otelfake.New),
		automock.When(telemetry.Gateway.Charge).Return("r-1", nil),
	)

	require.NoError(t, checkout.Pay(t.Context(), order))

	pay := event.Span("pay", "order.id", "7")
	assertions.InOrder(t, c,
		event.Call(telemetry.Gateway.Charge, order).In(pay),
		event.Log(slog.LevelInfo, "order paid", "receipt", "r-1").In(pay),
		event.Request("POST", "/shipments").WithHeader("Idempotency-Key", "7").WithBody("order=7"),
	)
	assertions.Measured(t, c, "payments", 1, "paid", true)
	assertions.Never(t, c, event.Log(slog.LevelError, gomock.Any()))
}

func TestPayDeclined(t *testing.T) {
	errDeclined := errors.New("card declined")
	checkout, c := automock.Build[*telemetry.Checkout](t, telemetry.NewCheckout,
		automock.Provide(otelfake.New),
		automock.When(telemetry.Gateway.Charge).Fail(errDeclined),
	)

	require.ErrorIs(t, checkout.Pay(t.Context(), order), errDeclined)

	assertions.Times(t, c, 1, event.Span("pay").WithStatus(codes.Error).WithError(errDeclined))
	assertions.Measured(t, c, "payments", 1, "paid", false)
	assertions.Never(t, c, event.Request("POST", gomock.Any()))
}

// This test checks no span or metric, so it leaves the tracer and meter as mocks.
func TestPayWithTheWarehouseDown(t *testing.T) {
	checkout, c := automock.Build[*telemetry.Checkout](t, telemetry.NewCheckout,
		automock.Setup(func(h *fakes.HTTP) {
			h.Reply("POST warehouse.example/shipments", http.StatusServiceUnavailable, "")
		}),
	)

	require.NoError(t, checkout.Pay(t.Context(), order))

	assertions.Called(t, c, telemetry.Gateway.Charge, assertions.Like(telemetry.Order{Cents: 250}))
	assertions.Requested(t, c, "POST", "https://warehouse.example/shipments")
	assertions.Logged(t, c, slog.LevelError, "order not shipped", "err", assertions.Contains("503"))
}

// The minute passes on the bubble's clock, so the test takes no time.
func TestPayGivesUpOnASilentWarehouse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		checkout, c := automock.Build[*telemetry.Checkout](t, telemetry.NewCheckout,
			automock.Setup(func(h *fakes.HTTP) {
				h.Handle("/", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
			}),
		)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()

		go func() { _ = checkout.Pay(ctx, order) }()

		assertions.Eventually(t, c, time.Hour, event.Log(slog.LevelError, "order not shipped", "err", context.DeadlineExceeded))
	})
}

func TestPayTimeline(t *testing.T) {
	checkout, c := automock.Build[*telemetry.Checkout](t, telemetry.NewCheckout,
		automock.Provide(otelfake.New),
		automock.When(telemetry.Gateway.Charge).Return("r-1", nil),
	)

	require.NoError(t, checkout.Pay(t.Context(), order))

	assertions.Golden(t, c, "testdata/pay.golden")
}
