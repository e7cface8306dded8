// Package worker relays an outbox to a broker in the background, with retries. Its tests never wait: one
// file runs it in a testing/synctest bubble, and the other moves a clockwork clock by hand.
package worker

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/jonboulle/clockwork"
)

// A Message waits in the outbox to be published.
type Message struct{ ID, Body string }

// An Outbox holds the messages that were not published yet.
type Outbox interface {
	Pending(ctx context.Context) ([]Message, error)
	Remove(ctx context.Context, id string) error
}

// A Broker takes messages to other services.
type Broker interface {
	Publish(ctx context.Context, m Message) error
}

// Config says how patient a relay is.
type Config struct {
	Interval time.Duration // between looks at the outbox
	Backoff  time.Duration // before the first retry; it doubles for each later one
	Retries  int
}

// A Relay empties an outbox into a broker.
type Relay struct {
	outbox Outbox
	broker Broker
	clock  clockwork.Clock
	log    *slog.Logger
	config Config
}

// NewRelay returns a relay that does nothing until it is run.
func NewRelay(outbox Outbox, broker Broker, clock clockwork.Clock, log *slog.Logger, config Config) *Relay {
	return &Relay{outbox, broker, clock, log, config}
}

// Run flushes the outbox after each interval, until ctx is cancelled.
func (r *Relay) Run(ctx context.Context) {
	for r.wait(ctx, r.config.Interval) == nil {
		if err := r.Flush(ctx); err != nil && ctx.Err() == nil {
			r.log.ErrorContext(ctx, "outbox not flushed", "err", err)
		}
	}
}

// Flush publishes the pending messages in order. It stops at one that it cannot, which stays in the outbox.
func (r *Relay) Flush(ctx context.Context) error {
	messages, err := r.outbox.Pending(ctx)
	if err != nil {
		return fmt.Errorf("reading the outbox: %w", err)
	}
	for _, m := range messages {
		if err := r.publish(ctx, m); err != nil {
			return fmt.Errorf("publishing %s: %w", m.ID, err)
		}
		if err := r.outbox.Remove(ctx, m.ID); err != nil {
			return fmt.Errorf("removing %s: %w", m.ID, err)
		}
	}
	return nil
}

func (r *Relay) publish(ctx context.Context, m Message) error {
	for retry := 0; ; retry++ {
		err := r.broker.Publish(ctx, m)
		if err == nil || retry == r.config.Retries {
			return err
		}
		if err := r.wait(ctx, r.config.Backoff<<retry); err != nil {
			return err
		}
	}
}

func (r *Relay) wait(ctx context.Context, d time.Duration) error {
	select {
	case <-r.clock.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
