package fleet_test

import (
	"context"
	"log/slog"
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

// These put each kind of suspect in the settings where the twenty do not: a plain test, a check, a row, a sweep, a panic.

type (
	startCase = testkit.Case[fleet.Order, model.Ride]
	noneCase  = testkit.Case[string, testkit.None]
)

var (
	otherBike = automock.When(fleet.Bikes.Get, "b9").Return(&model.Bike{State: model.Docked, Battery: 80}, nil)
	misspelt  = bare.With(rider, automock.At("Bkies", docked))
	retire    = testkit.NoResult((*fleet.Hire).Retire)
)

func end(h *fleet.Hire, ctx context.Context) error {
	_, err := h.End(ctx, "tok")
	return err
}

func balance(h *fleet.Hire, ctx context.Context) error {
	_, err := h.Balance(ctx, "tok")
	return err
}

func spent(h *fleet.Hire, ctx context.Context) error {
	_, err := h.Spent(ctx, "u1")
	return err
}

// Named by: `Riders\.ByToken.* not stubbed.*Rider\{\}`
func TestDefaultPanicsInARow(t *testing.T) {
	testkit.Table(t, bare, (*fleet.Hire).Balance, []testkit.Case[string, string]{{Name: "some", In: "tok", Want: "1.50"}})
}

// Named by: `Riders\.ByToken.* not stubbed`
func TestDefaultPanicsInASweep(t *testing.T) { testkit.Sweep(t, bare, balance) }

// Named by: `Bikes\.Get.* not stubbed`
func TestDefaultStopsAnEventually(t *testing.T) {
	h, c := bare.Build(t, rider)
	_ = start(h, t.Context())
	assertions.Eventually(t, c, time.Millisecond, event.Call(fleet.Locks.Open))
}

// Named by: `Bikes\.Get.* not stubbed`
func TestDefaultStopsAnOrder(t *testing.T) {
	h, c := bare.Build(t, rider)
	_ = start(h, t.Context())
	assertions.InOrder(t, c, event.Call(fleet.Bikes.Get), event.Call(fleet.Locks.Open))
}

// Named by: `Bikes\.Get.* not stubbed`
func TestDefaultStopsAnExactly(t *testing.T) {
	h, c := bare.Build(t, rider)
	_ = start(h, t.Context())
	assertions.Exactly(t, c, event.Call(fleet.Riders.ByToken), event.Call(fleet.Cache.Drop), event.Call(fleet.Bikes.Get), event.Call(fleet.Flags.On))
}

// Named by: `Bikes\.Get.* not stubbed`
func TestDefaultStopsAnExpectation(t *testing.T) {
	h, c := bare.Build(t, rider)
	automock.Expect(c, fleet.Locks.Open, "b7").Return(nil)
	_ = start(h, t.Context())
}

// Named by: `Bikes\.Get.* not stubbed`
func TestDefaultStopsBeforeArgs(t *testing.T) {
	h, c := bare.Build(t, rider)
	_ = start(h, t.Context())
	require.Len(t, assertions.Args[model.Ride](t, c, fleet.RideWriter.Save), 1)
}

// Named by: `Bikes\.Get.* not stubbed`
func TestDefaultGivesTheWrongError(t *testing.T) {
	h, _ := bare.Build(t, rider, automock.When(fleet.RideWriter.Save).Fail(errDown))
	assert.ErrorIs(t, start(h, t.Context()), errDown)
}

// Named by: `Bikes\.Get.* not stubbed`
func TestDefaultAndAnAssertionInAHelper(t *testing.T) {
	h, _ := bare.Build(t, rider)
	succeeds(t, start(h, t.Context()))
}

func succeeds(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Named by: `Bikes\.Get.* not stubbed`
func TestDefaultAndABuildInAHelper(t *testing.T) {
	_, err := build(t).Start(t.Context(), order)
	assert.NoError(t, err)
}

// Named by: `Clock\.Now.* not stubbed`
func TestDefaultResultAndABuildInAHelper(t *testing.T) {
	ride, err := build(t, docked).Start(t.Context(), order)
	assert.NoError(t, err)
	assert.Equal(t, nine, ride.Began)
}

func build(t *testing.T, opts ...automock.Option) *fleet.Hire {
	t.Helper()
	h, _ := bare.With(rider).Build(t, opts...)
	return h
}

// Named by: `Bikes\.Get` `"b9"` `"b7"`
func TestOtherArgumentsInDefaults(t *testing.T) {
	h, _ := automock.Build[*fleet.Hire](t, fleet.New, rider, automock.Defaults(otherBike))
	require.NoError(t, start(h, t.Context()))
}

// Named by: `Bikes\.Get` `"b9"` `"b7"`
func TestOtherArgumentsInASweep(t *testing.T) {
	testkit.Sweep(t, testkit.For[*fleet.Hire](fleet.New, rider, otherBike), start)
}

// Named by: `Riders\.ByToken` `"key"` `"tok"`
func TestOtherArgumentsAndAPanic(t *testing.T) {
	h, _ := bare.With(automock.When(fleet.Riders.ByToken, "key").Return(model.Rider{Wallet: &model.Wallet{}}, nil)).Build(t)
	_ = balance(h, t.Context())
}

// Named by: `Topic\.Publish` `"Alarm"` `"Events"`
func TestAnotherSlotInAPlainTest(t *testing.T) {
	h, _ := ready.Build(t, automock.At("Alarm", automock.When(fleet.Topic.Publish).Fail(errDown)))
	require.ErrorIs(t, start(h, t.Context()), errDown)
}

// Named by: `Topic\.Publish` `"Events"`
func TestAnotherSlotInACheck(t *testing.T) {
	h, c := ready.Build(t)
	require.NoError(t, start(h, t.Context()))
	assertions.Called(t, c.At("Alarm"), fleet.Topic.Publish)
}

// Named by: `Topic\.Publish` `"Events"`
func TestAnotherSlotInACount(t *testing.T) {
	h, _ := ready.Build(t, automock.At("Alarm", automock.When(fleet.Topic.Publish).Times(1)))
	require.NoError(t, start(h, t.Context()))
}

// Named by: `Mutex\.With` `Invoke`
func TestADroppedFuncInAPlainTest(t *testing.T) {
	h, _ := ready.Build(t, automock.When(fleet.Bikes.SetState).Fail(errDown))
	require.ErrorIs(t, h.Retire(t.Context(), "b7"), errDown)
}

// Named by: `Mutex\.With` `Invoke`
func TestADroppedFuncInACheck(t *testing.T) {
	h, c := ready.Build(t)
	require.NoError(t, h.Retire(t.Context(), "b7"))
	assertions.Logged(t, c, slog.LevelInfo, "retired")
}

// Named by: `Mutex\.With` `Invoke`
func TestADroppedFuncInARow(t *testing.T) {
	testkit.Table(t, ready.With(automock.When(fleet.Bikes.SetState).Fail(errDown)), retire, []noneCase{{Name: "down", In: "b7", WantErr: errDown}})
}

// Named by: `RideWriter\.Save` `Mocked\[.*Rides\]`
func TestAnotherInterfaceInAThen(t *testing.T) {
	testkit.Table(t, ready, (*fleet.Hire).Start, []startCase{{Name: "saves", In: order, Want: started, Then: func(t *testing.T, c *automock.Container) {
		assertions.Called(t, c, fleet.Rides.Save, started)
	}}})
}

// Named by: `RideWriter\.Save` `Mocked\[.*Rides\]`
func TestAnotherInterfaceInAPlainTest(t *testing.T) {
	h, _ := ready.Build(t, automock.When(fleet.Rides.Save).Fail(errDown))
	require.ErrorIs(t, start(h, t.Context()), errDown)
}

// Named by: `Locks\.Open`
func TestAnotherMethodInAnExpectation(t *testing.T) {
	h, _ := ready.Build(t, automock.When(fleet.Locks.Shut, "b7").Times(1))
	require.NoError(t, start(h, t.Context()))
}

// Named by: `Rides\.History.* not stubbed`
func TestALoopInASweep(t *testing.T) { testkit.Sweep(t, ready.With(automock.Limit(500)), spent) }

// Named by: `Locks\.Open` `carried on`
func TestCarriesOnInARow(t *testing.T) {
	testkit.Table(t, ready, (*fleet.Hire).Start, []startCase{
		{Name: "stuck", Given: []automock.Option{automock.When(fleet.Locks.Open).Fail(errDown)}, In: order, WantErr: errDown},
	})
}

// Named by: `Locks\.Open` `carried on`
func TestCarriesOnInASweep(t *testing.T) {
	testkit.Sweep(t, ready.With(automock.When(fleet.Locks.Open).Fail(errDown)), start, testkit.Ending(errDown))
}

// Named by: `parent` `subtest`
func TestAParentsCountInALoop(t *testing.T) {
	h, c := ready.Build(t)
	for _, name := range []string{"first", "second"} {
		t.Run(name, func(t *testing.T) {
			require.NoError(t, start(h, t.Context()))
			assertions.Times(t, c, 1, event.Call(fleet.Locks.Open))
		})
	}
}

// Named by: `parent` `subtest`
func TestAParentsStubInALoop(t *testing.T) {
	h, c := ready.Build(t)
	for _, tc := range []struct {
		name string
		err  error
	}{{"down", errDown}, {"up", nil}} {
		t.Run(tc.name, func(t *testing.T) {
			if tc.err != nil {
				c.Apply(automock.When(fleet.RideWriter.Save).Fail(tc.err))
			}
			assert.Equal(t, tc.err, start(h, t.Context()))
		})
	}
}

// Named by: `goroutine` `Eventually`
func TestAGoroutineInAPlainTest(t *testing.T) {
	h, c := ready.Build(t)
	h.Report(t.Context(), "b7", make(chan struct{}))
	assert.Len(t, c.Calls(fleet.Topic.Publish), 1)
}

// Named by: `goroutine` `Eventually`
func TestAGoroutineInARow(t *testing.T) {
	report := func(h *fleet.Hire, ctx context.Context, bike string) error {
		h.Report(ctx, bike, make(chan struct{}))
		return nil
	}
	testkit.Table(t, ready, testkit.NoResult(report), []noneCase{{Name: "raises", In: "b7", Then: func(t *testing.T, c *automock.Container) {
		assertions.Called(t, c, fleet.Topic.Publish)
	}}})
}

// Named by: `"Bkies"` `"Bikes"`
func TestAMisspeltSlotInARow(t *testing.T) {
	testkit.Table(t, misspelt, (*fleet.Hire).Start, []startCase{{Name: "starts", In: order, Want: started}})
}

// Named by: `"Bkies"` `"Bikes"`
func TestAMisspeltSlotInASweep(t *testing.T) { testkit.Sweep(t, misspelt, start) }

// Named by: `"Bkies"` `"Bikes"`
func TestAMisspeltSlotInACheck(t *testing.T) {
	h, c := misspelt.Build(t)
	_ = start(h, t.Context())
	assertions.Called(t, c, fleet.Locks.Open)
}

// Named by: `stand-in` `Provide\(pricing\.NewMeter\)`
func TestAStandInPanicsInAPlainTest(t *testing.T) {
	h, _ := ready.Build(t, current)
	_ = end(h, t.Context())
}

// Named by: `stand-in` `Provide\(pricing\.NewMeter\)`
func TestAStandInPanicsInASweep(t *testing.T) { testkit.Sweep(t, ready.With(current), end) }

// Named by: `stand-in` `Meter\.surge`
func TestANameInsideAStandIn(t *testing.T) {
	ready.Build(t, automock.At("meter", automock.When(pricing.Surge.Percent).Return(100, nil)))
}

// Named by: `stand-in` `Provide\(pricing\.NewMeter\)`
func TestAValueInsideAStandInInARecipe(t *testing.T) {
	h, _ := ready.With(automock.At("meter", automock.Use(time.Minute))).Build(t, current)
	_ = end(h, t.Context())
}
