package assertions_test

import (
	"context"
	"log/slog"
	"testing"

	"github.com/mockrig/mockrig/automock"
)

// The dependencies of the subject that the checks on calls are tested with.
type (
	Repo interface {
		Get(ctx context.Context, id string) (*order, error)
		Save(ctx context.Context, o *order) error
		Move(from, to string, cents int64)
		Tag(ctx context.Context, id string, tags ...string)
		Begin(ctx context.Context) (Tx, error)
	}
	Tx  interface{ Commit() error }
	Bus interface {
		Publish(topic string, payload any)
	}
	Audit  interface{ Note(facts ...any) }
	Mailer interface{ Send(to string) }
	Unused interface{ Ping() }
	notify func(ctx context.Context, text string) error
)

// A shop hands its dependencies to the test, which plays the code under test.
type shop struct {
	repo   Repo
	bus    Bus
	audit  Audit
	mailer Mailer
	notify notify
	log    *slog.Logger
}

func newShop(repo Repo, bus Bus, audit Audit, mailer Mailer, notify notify, log *slog.Logger) *shop {
	return &shop{repo, bus, audit, mailer, notify, log}
}

func (s *shop) cancel(ctx context.Context, id string) {
	o, _ := s.repo.Get(ctx, id)
	_ = s.repo.Save(ctx, &order{ID: id, Cancelled: o.Cancelled})
	s.log.InfoContext(ctx, "order cancelled", "id", id)
	s.bus.Publish("cancelled", id)
}

func openShop(t *testing.T, opts ...automock.Option) (*shop, *automock.Container) {
	t.Helper()
	return automock.Build[*shop](t, newShop, opts...)
}

type realMailer struct{}

func (realMailer) Send(string) {}

// A mirror has two mocks of one type.
type mirror struct{ primary, replica Repo }

func newMirror(primary, replica Repo) *mirror { return &mirror{primary, replica} }
