package orders_test

import (
	"log/slog"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/orders"
)

func TestCancel(t *testing.T) {
	// NewService takes eight dependencies. The test names the one it cares about.
	svc, c := automock.Build[*orders.Service](t, orders.NewService,
		automock.When(orders.Repo.Get, "7").Return(&orders.Order{ID: "7"}, nil),
	)

	require.NoError(t, svc.Cancel(t.Context(), "7"))

	assertions.Called(t, c, orders.Repo.Save, &orders.Order{ID: "7", Cancelled: true})
	assertions.Logged(t, c, slog.LevelInfo, "order cancelled", "id", "7")
}
