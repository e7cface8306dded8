package shop

import (
	"context"
	"testing"

	"github.com/mockrig/mockrig/testkit"
)

func TestSweep(t *testing.T) {
	buyTea := func(s *Shop, ctx context.Context) error {
		_, err := s.Buy(ctx, "tea")
		return err
	}
	testkit.Sweep(t, recipe, buyTea, testkit.Tolerate(Mailer.Send))
}
