package tasks

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
)

type Cache interface {
	Get(ctx context.Context, key string, into any) (found bool, err error)
}

type Plan struct{ Seats int }

type Plans struct{ cache Cache }

func NewPlans(cache Cache) *Plans { return &Plans{cache} }

func (p *Plans) Seats(ctx context.Context, customer string) (int, error) {
	var plan Plan
	if found, err := p.cache.Get(ctx, "plan:"+customer, &plan); !found {
		return 1, err
	}
	return plan.Seats, nil
}

func TestSeats(t *testing.T) {
	plans, _ := automock.Build[*Plans](t, NewPlans,
		automock.When(Cache.Get).Set(Plan{Seats: 5}).Return(true, nil),
	)

	seats, err := plans.Seats(t.Context(), "ann")

	require.NoError(t, err)
	require.Equal(t, 5, seats)
}
