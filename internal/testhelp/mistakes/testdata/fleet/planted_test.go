package fleet_test

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/mistakes/testdata/fleet"
	"github.com/mockrig/mockrig/internal/testhelp/mistakes/testdata/fleet/model"
	"github.com/mockrig/mockrig/internal/testhelp/mistakes/testdata/fleet/pricing"
	"github.com/mockrig/mockrig/testkit"
)

// Each test here fails by one mistake. Its comment says which, and after "Named by:" gives the regular
// expressions, between back quotes, that the output must have matched for the mistake to count as named.

var (
	errDown = errors.New("down")
	nine    = time.Date(2030, 5, 6, 9, 0, 0, 0, time.UTC)
	order   = fleet.Order{Token: "tok", Bike: "b7"}
	started = model.Ride{ID: "r1", Rider: "u1", Bike: "b7", Began: nine}

	rider   = automock.When(fleet.Riders.ByToken, "tok").Return(model.Rider{ID: "u1", Roles: []string{"ride"}}, nil)
	docked  = automock.When(fleet.Bikes.Get, "b7").Return(&model.Bike{ID: "b7", State: model.Docked, Battery: 80}, nil)
	clock   = automock.When(fleet.Clock.Now).Return(nine)
	id      = automock.When(automock.Func[fleet.NewID]()).Return("r1")
	current = automock.When(fleet.Rides.Current).Return(model.Ride{Bike: "b7", Began: nine.Add(-time.Hour)}, true, nil)
	meter   = automock.Provide(pricing.NewMeter)

	bare  = testkit.For[*fleet.Hire](fleet.New)
	ready = bare.With(rider, docked, clock, id)
)

func start(h *fleet.Hire, ctx context.Context) error {
	_, err := h.Start(ctx, order)
	return err
}

// The rider is not stubbed, and has no roles. Named by: `Riders\.ByToken` `not stubbed`
func TestNoRoles(t *testing.T) {
	h, _ := bare.Build(t, docked)
	if _, err := h.Start(t.Context(), order); err != nil {
		t.Fatalf("Start: %v", err)
	}
}

// The bike is not stubbed, and a switch rejects its state. Named by: `Bikes\.Get` `not stubbed`
func TestASwitchInASweep(t *testing.T) {
	testkit.Sweep(t, bare.With(rider), start)
}

// The func that makes IDs is not stubbed. Named by: `NewID` `not stubbed`
func TestAnEmptyIDInARow(t *testing.T) {
	testkit.Table(t, bare.With(rider, docked, clock), (*fleet.Hire).Start, []testkit.Case[fleet.Order, model.Ride]{
		{Name: "starts", In: order, Want: started},
	})
}

// The flag is off by default. Named by: `Flags\.On` `not stubbed`
func TestAFlagIsOff(t *testing.T) {
	h, c := ready.Build(t)
	require.NoError(t, start(h, t.Context()))
	assertions.Logged(t, c, slog.LevelInfo, "helmet offered")
}

// No ride is stubbed, so ok is false. Named by: `Rides\.Current` `not stubbed`
func TestNotOKInALoopOfCases(t *testing.T) {
	for _, tc := range []struct {
		name, token string
		wantErr     bool
	}{{"ends", "tok", false}} {
		t.Run(tc.name, func(t *testing.T) {
			h, _ := ready.Build(t, meter)
			_, err := h.End(t.Context(), tc.token)
			if (err != nil) != tc.wantErr {
				t.Errorf("End() error = %v, wantErr %v", err, tc.wantErr)
			}
		})
	}
}

// The surge, inside a collaborator, is not stubbed, so the price is zero. Named by: `Surge\.Percent` `not stubbed`
func TestAZeroFromACollaborator(t *testing.T) {
	h, c := ready.Build(t, meter, current)
	_, err := h.End(t.Context(), "tok")
	require.NoError(t, err)
	assertions.Called(t, c, fleet.Cards.Debit, "u1", int64(600))
}

// The meter is a stand-in, with no unit. Named by: `stand-in` `Provide\(pricing\.NewMeter\)`
func TestAStandInPanicsInARow(t *testing.T) {
	testkit.Table(t, ready.With(current), (*fleet.Hire).End, []testkit.Case[string, int64]{{Name: "an hour", In: "tok", Want: 600}})
}

// The stub's rider has no wallet. Named by: `Riders\.ByToken` `Wallet`
func TestAStubLacksAPointer(t *testing.T) {
	h, _ := ready.Build(t)
	got, err := h.Balance(t.Context(), "tok")
	require.NoError(t, err)
	assert.Equal(t, "1.50", got)
}

// The recipe stubs another token. Named by: `Riders\.ByToken` `"tok"` `"admin-token"`
func TestAHandlerWithAnotherToken(t *testing.T) {
	h, _ := ready.Build(t)
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodDelete, "/?bike=b7", nil)
	r.Header.Set("Token", "admin-token")
	h.ServeHTTP(w, r)
	assert.Equal(t, http.StatusNoContent, w.Code)
}

// The failure is stubbed on the alarm, and the code publishes an event. Named by: `Topic\.Publish` `"Alarm"` `Events`
func TestAnotherSlotInARow(t *testing.T) {
	testkit.Table(t, ready.With(automock.At("Alarm", automock.When(fleet.Topic.Publish).Fail(errDown))), (*fleet.Hire).Start,
		[]testkit.Case[fleet.Order, model.Ride]{{Name: "no broker", In: order, WantErr: errDown}})
}

// Nothing runs the func under the mutex. Named by: `Mutex\.With` `Invoke`
func TestADroppedFuncInASweep(t *testing.T) {
	testkit.Sweep(t, ready, func(h *fleet.Hire, ctx context.Context) error { return h.Retire(ctx, "b7") })
}

// The code opens the lock where it should shut it. Named by: `Locks\.Open`
func TestOpensForShuts(t *testing.T) {
	h, c := ready.Build(t, meter, current, automock.When(pricing.Surge.Percent).Return(100, nil))
	_, err := h.End(t.Context(), "tok")
	require.NoError(t, err)
	assertions.Called(t, c, fleet.Locks.Shut, "b7")
}

// The code saves through the narrow interface. Named by: `RideWriter\.Save` `Mocked\[.*Rides\]`
func TestAnExpectationOnTheWiderInterface(t *testing.T) {
	h, c := ready.Build(t)
	automock.Expect(c, fleet.Rides.Save, started).Return(nil)
	require.NoError(t, start(h, t.Context()))
}

// No page is the last. Named by: `Rides\.History` `not stubbed`
func TestEndlessPagesInARow(t *testing.T) {
	testkit.Table(t, ready.With(automock.Limit(500)), (*fleet.Hire).Spent, []testkit.Case[string, int64]{{Name: "nothing", In: "u1"}})
}

// The code only logs a lock that is stuck. Named by: `Locks\.Open` `carried on`
func TestAStuckLockIsIgnored(t *testing.T) {
	h, _ := ready.Build(t, automock.When(fleet.Locks.Open).Fail(errDown))
	assert.ErrorIs(t, start(h, t.Context()), errDown)
}

// The first subtest's stub stays. Named by: `parent` `"flat"`
func TestASharedContainer(t *testing.T) {
	h, c := ready.Build(t)
	t.Run("flat", func(t *testing.T) {
		c.Apply(automock.When(fleet.Bikes.Get).Return(&model.Bike{State: model.Docked, Battery: 1}, nil))
		require.ErrorIs(t, start(h, t.Context()), model.ErrFlat)
	})
	t.Run("charged", func(t *testing.T) {
		require.NoError(t, start(h, t.Context()))
	})
}

// The check does not wait. Named by: `goroutine` `Eventually`
func TestALogFromAGoroutine(t *testing.T) {
	h, c := ready.Build(t)
	h.Report(t.Context(), "b7", make(chan struct{}))
	assertions.Logged(t, c, slog.LevelInfo, "reported")
}

// Nothing fills the out-parameter. Named by: `Cache\.Load` `Set\(`
func TestAnOutParameter(t *testing.T) {
	h, _ := ready.Build(t)
	if got, _ := h.Zones(); got != "centre, north" {
		t.Errorf("Zones() = %q", got)
	}
}

// The query has no rows. Named by: `SQL\.Query` `not stubbed`
func TestAQueryWithNoRows(t *testing.T) {
	testkit.Table(t, ready, (*fleet.Hire).Docks, []testkit.Case[string, int]{{Name: "free", In: "s1", Want: 3}})
}

// The request has no route. Named by: `weather\.test` `no route`
func TestARequestWithNoRoute(t *testing.T) {
	h, _ := ready.Build(t)
	raining, err := h.Raining(t.Context())
	require.NoError(t, err)
	assert.True(t, raining)
}
