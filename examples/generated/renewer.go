// Package generated renews subscriptions. Its tests show gomock's typed API, on mocks from
// go tool automock.
package generated

//go:generate go tool automock

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"
)

// ErrDeclined is what a [Gateway] returns when the bank refuses a charge.
var ErrDeclined = errors.New("card declined")

// A Subscription is paid for a month at a time.
type Subscription struct {
	ID, Email string
	Cents     int64
	PaidUntil time.Time
}

// A Repo stores subscriptions.
type Repo interface {
	Get(ctx context.Context, id string) (Subscription, error)
	Extend(ctx context.Context, id string, until time.Time) error
}

// A Gateway takes payments.
type Gateway interface {
	Authorize(ctx context.Context, id string, cents int64) (Hold, error)
}

// A Hold is money that has been set aside, and must be taken or let go.
type Hold interface {
	Capture(ctx context.Context) error
	Release(ctx context.Context) error
}

// A Mailer writes to customers.
type Mailer interface {
	Send(ctx context.Context, to, subject string) error
}

// A Renewer charges for subscriptions and extends them.
type Renewer struct {
	repo    Repo
	gateway Gateway
	mailer  Mailer
	log     *slog.Logger
}

// NewRenewer returns a Renewer that uses the given services.
func NewRenewer(repo Repo, gateway Gateway, mailer Mailer, log *slog.Logger) *Renewer {
	return &Renewer{repo: repo, gateway: gateway, mailer: mailer, log: log}
}

// Renew adds a month to a subscription. The money is taken only once that month is on record.
func (r *Renewer) Renew(ctx context.Context, id string) error {
	sub, err := r.repo.Get(ctx, id)
	if err != nil {
		return fmt.Errorf("find subscription %s: %w", id, err)
	}
	hold, err := r.gateway.Authorize(ctx, id, sub.Cents)
	if errors.Is(err, ErrDeclined) {
		r.tell(ctx, sub, "Please update your card")
	}
	if err != nil {
		return fmt.Errorf("charge for %s: %w", id, err)
	}
	if err := r.repo.Extend(ctx, id, sub.PaidUntil.AddDate(0, 1, 0)); err != nil {
		return errors.Join(fmt.Errorf("extend %s: %w", id, err), hold.Release(ctx))
	}
	if err := hold.Capture(ctx); err != nil {
		return fmt.Errorf("collect for %s: %w", id, err)
	}
	r.tell(ctx, sub, "Your subscription has been renewed")
	return nil
}

func (r *Renewer) tell(ctx context.Context, sub Subscription, subject string) {
	if err := r.mailer.Send(ctx, sub.Email, subject); err != nil {
		r.log.WarnContext(ctx, "mail not sent", "id", sub.ID, "err", err)
	}
}
