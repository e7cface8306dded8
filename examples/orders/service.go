package orders

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
)

// A Service places and cancels orders.
type Service struct {
	repo      Repo
	catalog   Catalog
	inventory Inventory
	payments  Payments
	mailer    Mailer
	publisher Publisher
	ids       IDSource
	log       *slog.Logger
}

// NewService returns a service that works through these dependencies.
func NewService(repo Repo, catalog Catalog, inventory Inventory, payments Payments,
	mailer Mailer, publisher Publisher, ids IDSource, log *slog.Logger,
) *Service {
	return &Service{repo, catalog, inventory, payments, mailer, publisher, ids, log}
}

// Quote returns what the cart costs, in cents.
func (s *Service) Quote(ctx context.Context, cart Cart) (int64, error) {
	if len(cart.Items) == 0 {
		return 0, ErrEmptyCart
	}
	var total int64
	for _, item := range cart.Items {
		price, err := s.catalog.Price(ctx, item.SKU)
		if err != nil {
			return 0, fmt.Errorf("pricing %s: %w", item.SKU, err)
		}
		total += price * int64(item.Quantity)
	}
	return total, nil
}

// Place reserves the stock, charges the customer and stores the order. If a step fails, it undoes the
// ones before.
func (s *Service) Place(ctx context.Context, cart Cart) (*Order, error) {
	cents, err := s.Quote(ctx, cart)
	if err != nil {
		return nil, err
	}
	order := &Order{ID: s.ids.Next(), Customer: cart.Customer, Items: cart.Items, Cents: cents}
	if err := s.inventory.Reserve(ctx, order.ID, order.Items); err != nil {
		return nil, fmt.Errorf("reserving stock: %w", err)
	}
	if order.PaymentID, err = s.payments.Charge(ctx, order.Customer, cents); err != nil {
		return nil, errors.Join(fmt.Errorf("charging: %w", err), s.undo(ctx, order))
	}
	if err := s.repo.Save(ctx, order); err != nil {
		return nil, errors.Join(fmt.Errorf("saving: %w", err), s.undo(ctx, order))
	}
	s.announce(ctx, order, "placed")
	return order, nil
}

// Cancel refunds an order and releases its stock. Cancelling it again does nothing.
func (s *Service) Cancel(ctx context.Context, id string) error {
	order, err := s.repo.Get(ctx, id)
	if err != nil {
		return fmt.Errorf("loading order %s: %w", id, err)
	}
	if order.Cancelled {
		return nil
	}
	if err := s.undo(ctx, order); err != nil {
		return err
	}
	order.Cancelled = true
	if err := s.repo.Save(ctx, order); err != nil {
		return fmt.Errorf("saving: %w", err)
	}
	s.announce(ctx, order, "cancelled")
	return nil
}

func (s *Service) undo(ctx context.Context, order *Order) error {
	if order.PaymentID != "" {
		if err := s.payments.Refund(ctx, order.PaymentID); err != nil {
			return fmt.Errorf("refunding: %w", err)
		}
	}
	if err := s.inventory.Release(ctx, order.ID); err != nil {
		return fmt.Errorf("releasing stock: %w", err)
	}
	return nil
}

// announce only logs its failures: the order is stored, and must not be placed or cancelled twice.
func (s *Service) announce(ctx context.Context, order *Order, what string) {
	if err := s.publisher.Publish(ctx, "orders."+what, order.ID); err != nil {
		s.log.WarnContext(ctx, "event not published", "id", order.ID, "err", err)
	}
	if err := s.mailer.Send(ctx, order.Customer, "Your order was "+what); err != nil {
		s.log.WarnContext(ctx, "mail not sent", "id", order.ID, "err", err)
	}
	s.log.InfoContext(ctx, "order "+what, "id", order.ID)
}
