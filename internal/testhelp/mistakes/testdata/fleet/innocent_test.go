package fleet_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/mistakes/testdata/fleet"
	"github.com/mockrig/mockrig/internal/testhelp/mistakes/testdata/fleet/model"
	"github.com/mockrig/mockrig/internal/testhelp/mistakes/testdata/fleet/pricing"
	"github.com/mockrig/mockrig/testkit"
)

// Each test here wants the wrong thing, and has default answers that have nothing to do with that. No cause may be named.

func TestInnocentWrongField(t *testing.T) {
	h, _ := bare.Build(t, rider, docked)
	ride, err := h.Start(t.Context(), order)
	require.NoError(t, err)
	assert.Equal(t, "b8", ride.Bike)
}

func TestInnocentWrongFieldInARow(t *testing.T) {
	testkit.Table(t, bare.With(rider, docked), (*fleet.Hire).Start, []testkit.Case[fleet.Order, model.Ride]{
		{Name: "starts", In: order, Want: model.Ride{Rider: "u2", Bike: "b7"}},
	})
}

func TestInnocentWrongArgument(t *testing.T) {
	h, c := bare.Build(t, rider, docked)
	require.NoError(t, start(h, t.Context()))
	assertions.Called(t, c, fleet.Locks.Open, "b8")
}

func TestInnocentWrongFieldOfAnArgument(t *testing.T) {
	h, c := bare.Build(t, rider, docked)
	require.NoError(t, start(h, t.Context()))
	assertions.Called(t, c, fleet.RideWriter.Save, model.Ride{Rider: "u2", Bike: "b7"})
}

func TestInnocentCallThatTheCodeLacks(t *testing.T) {
	h, c := bare.Build(t, rider, docked)
	require.NoError(t, start(h, t.Context()))
	assertions.Called(t, c, fleet.Cards.Debit)
}

func TestInnocentLogThatTheCodeLacks(t *testing.T) {
	h, c := bare.Build(t, rider, docked)
	require.NoError(t, start(h, t.Context()))
	assertions.Logged(t, c, slog.LevelInfo, "ride started")
}

func TestInnocentCount(t *testing.T) {
	h, c := bare.Build(t, rider, docked)
	require.NoError(t, start(h, t.Context()))
	assertions.Times(t, c, 2, event.Call(fleet.Locks.Open))
}

func TestInnocentBan(t *testing.T) {
	h, c := ready.Build(t)
	require.NoError(t, start(h, t.Context()))
	assertions.NotCalled(t, c, fleet.Locks.Open)
}

func TestInnocentOrder(t *testing.T) {
	h, c := bare.Build(t, rider, docked)
	require.NoError(t, start(h, t.Context()))
	assertions.InOrder(t, c, event.Call(fleet.RideWriter.Save), event.Call(fleet.Locks.Open))
}

func TestInnocentWrongError(t *testing.T) {
	h, _ := bare.Build(t)
	require.ErrorIs(t, start(h, t.Context()), model.ErrForbidden)
	assert.Equal(t, 1, 2)
}

func TestInnocentErrorThatTheTestArranged(t *testing.T) {
	h, _ := bare.Build(t, rider, docked, automock.When(fleet.RideWriter.Save).Fail(errDown))
	assert.EqualError(t, start(h, t.Context()), "save: down")
}

func TestInnocentErrorTextInARow(t *testing.T) {
	testkit.Table(t, bare.With(rider, docked), (*fleet.Hire).Start, []testkit.Case[fleet.Order, model.Ride]{{
		Name: "no journal", Given: []automock.Option{automock.When(fleet.RideWriter.Save).Fail(errDown)},
		In: order, WantErr: testkit.ErrorText("save: down"),
	}})
}

func TestInnocentErrorThatNeverComes(t *testing.T) {
	testkit.Table(t, bare.With(rider, docked), (*fleet.Hire).Start, []testkit.Case[fleet.Order, model.Ride]{
		{Name: "twice", In: order, WantErr: model.ErrNotFound},
	})
}

func TestInnocentPanicInTheTest(t *testing.T) {
	h, _ := bare.Build(t, rider, docked)
	require.NoError(t, start(h, t.Context()))
	var seen map[string]bool
	seen["b7"] = true
}

func TestInnocentPanicOfAStub(t *testing.T) {
	h, _ := bare.Build(t, rider, docked, automock.When(fleet.RideWriter.Save).Panic("boom"))
	_ = start(h, t.Context())
}

func TestInnocentSum(t *testing.T) {
	h, _ := ready.Build(t, meter, current, automock.When(pricing.Surge.Percent).Return(100, nil))
	cents, err := h.End(t.Context(), "tok")
	require.NoError(t, err)
	assert.Equal(t, int64(601), cents)
}

func TestInnocentStatus(t *testing.T) {
	h, _ := bare.Build(t, automock.When(fleet.Riders.ByToken).Return(model.Rider{Roles: []string{"admin"}}, nil))
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(http.MethodDelete, "/?bike=b7", nil))
	assert.Equal(t, http.StatusOK, w.Code)
}

func TestInnocentGoroutine(t *testing.T) {
	h, _ := ready.Build(t)
	h.Report(t.Context(), "b7", make(chan struct{}))
	ride, _ := h.Start(t.Context(), order)
	assert.Equal(t, nine.Add(time.Hour), ride.Began)
}

func TestInnocentToleratedError(t *testing.T) {
	h, _ := ready.Build(t, automock.When(fleet.Locks.Open).Fail(errDown))
	ride, err := h.Start(t.Context(), order)
	require.NoError(t, err)
	assert.Equal(t, "r2", ride.ID)
}

func TestInnocentSweep(t *testing.T) {
	testkit.Sweep(t, bare.With(rider, docked), func(h *fleet.Hire, ctx context.Context) error { return start(h, ctx) })
}
