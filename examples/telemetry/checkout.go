// Package telemetry is a checkout service that logs, traces, counts and calls a partner over HTTP. Its tests
// check all of that on one timeline.
package telemetry

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"
)

// An Order is a basket that is ready to be paid for.
type Order struct {
	ID    string
	Cents int64
}

// A Gateway takes payments.
type Gateway interface {
	Charge(ctx context.Context, order Order) (receipt string, err error)
}

// Checkout takes an order's payment, and has the warehouse ship it.
type Checkout struct {
	gateway  Gateway
	client   *http.Client
	log      *slog.Logger
	tracer   trace.Tracer
	payments metric.Int64Counter
}

// NewCheckout returns a checkout that reaches the warehouse through client.
func NewCheckout(gateway Gateway, client *http.Client, log *slog.Logger, tracer trace.Tracer, meter metric.Meter) (*Checkout, error) {
	payments, err := meter.Int64Counter("payments")
	if err != nil {
		return nil, fmt.Errorf("making the payments counter: %w", err)
	}
	return &Checkout{gateway: gateway, client: client, log: log, tracer: tracer, payments: payments}, nil
}

// Pay charges for the order. Once it is paid for, a warehouse that cannot be reached is only logged.
func (c *Checkout) Pay(ctx context.Context, order Order) error {
	ctx, span := c.tracer.Start(ctx, "pay", trace.WithAttributes(attribute.String("order.id", order.ID)))
	defer span.End()

	receipt, err := c.gateway.Charge(ctx, order)
	c.payments.Add(ctx, 1, metric.WithAttributes(attribute.Bool("paid", err == nil)))
	if err != nil {
		span.RecordError(err)
		span.SetStatus(codes.Error, "not paid")
		return fmt.Errorf("charging order %s: %w", order.ID, err)
	}
	c.log.InfoContext(ctx, "order paid", "receipt", receipt, "cents", order.Cents)

	if err := c.ship(ctx, order); err != nil {
		c.log.ErrorContext(ctx, "order not shipped", "err", err)
	}
	return nil
}

func (c *Checkout) ship(ctx context.Context, order Order) error {
	form := url.Values{"order": {order.ID}}.Encode()
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, "https://warehouse.example/shipments", strings.NewReader(form))
	if err != nil {
		return err
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	req.Header.Set("Idempotency-Key", order.ID)
	resp, err := c.client.Do(req)
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode >= http.StatusMultipleChoices {
		return fmt.Errorf("the warehouse answered %s", resp.Status)
	}
	return nil
}
