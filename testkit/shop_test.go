package testkit_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

type Store interface {
	Load(ctx context.Context, key string) (string, error)
	Save(ctx context.Context, key string) error
	Len() int
}

type Mailer interface{ Send(to string) error }

type Notify func(topic string) error

// A Shop is the subject. Most acts use its dependencies directly, so that each test shows its own fault.
type Shop struct {
	store  Store
	mailer Mailer
	notify Notify
	client *http.Client
}

func NewShop(store Store, mailer Mailer, notify Notify, client *http.Client) *Shop {
	return &Shop{store, mailer, notify, client}
}

func (s *Shop) Name(ctx context.Context, key string) (string, error) {
	name, err := s.store.Load(ctx, key)
	if err != nil {
		return "", fmt.Errorf("loading: %w", err)
	}
	return name, nil
}

func (s *Shop) Keep(ctx context.Context, key string) error { return s.store.Save(ctx, key) }

func (s *Shop) Sell(ctx context.Context) error {
	if _, err := s.Name(ctx, "tea"); err != nil {
		return err
	}
	if err := s.Keep(ctx, "tea"); err != nil {
		return err
	}
	return s.mailer.Send("ann")
}

func (s *Shop) fetch(url string) error {
	response, err := s.client.Get(url)
	if err != nil {
		return err
	}
	return response.Body.Close()
}

// A memStore is a real Store.
type memStore struct{ keys []string }

func (*memStore) Load(context.Context, string) (string, error) { return "real", nil }
func (m *memStore) Len() int                                   { return len(m.keys) }

func (m *memStore) Save(_ context.Context, key string) error {
	m.keys = append(m.keys, key)
	return nil
}

type Mirror struct{ primary, cache Store }

func NewMirror(primary, cache Store) *Mirror { return &Mirror{primary, cache} }

// A conn is a dependency that nothing can stand in for, since it is only asked for through a pointer to a func.
type conn func() Store

func newWiredShop(db *conn) *Shop { return &Shop{store: (*db)()} }

var (
	errGone = errors.New("gone")
	shop    = testkit.For[*Shop](NewShop, loads("tea"))
)

func loads(name string) automock.Option { return automock.When(Store.Load).Return(name, nil) }

func given(opts ...automock.Option) []automock.Option { return opts }
