package otelfake_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/metric"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// As a library keeps them: made before any test runs.
var (
	earlyTracer  = otel.Tracer("early")
	earlyCounter = must(otel.Meter("early").Int64Counter("early_counter"))
	_            = must(otel.Meter("early").Int64ObservableGauge("early_gauge",
		metric.WithInt64Callback(func(_ context.Context, o metric.Int64Observer) error { o.Observe(7); return nil })))
)

func work(ctx context.Context) {
	ctx, early := earlyTracer.Start(ctx, "early")
	defer early.End()
	_, late := otel.Tracer("late").Start(ctx, "late")
	defer late.End()
	earlyCounter.Add(ctx, 1)
}

func TestEachCaptureGetsItsOwnTestsTelemetry(t *testing.T) {
	tracers, meters := otel.GetTracerProvider(), otel.GetMeterProvider()
	recorders := []*fakes.Recorder{fakes.NewRecorder(), fakes.NewRecorder()}
	for _, r := range recorders {
		t.Run("capturing", func(t *testing.T) {
			otelfake.CaptureGlobals(t, r)
			assertions.Measured(t, r, "early_counter", 0)
			work(t.Context())
			useEveryInstrument(t.Context(), otel.Meter("late"))
		})
		work(t.Context()) // between captures, this goes nowhere
		assert.Same(t, tracers, otel.GetTracerProvider())
		assert.Same(t, meters, otel.GetMeterProvider())
	}
	for _, r := range recorders {
		if assert.Len(t, r.Spans(), 2) {
			assert.Equal(t, "early", r.Spans()[1].Parent)
		}
		assertions.Measured(t, r, "early_counter", 1)
		assertions.Measured(t, r, "early_gauge", 7)
		checkEveryInstrument(t, r)
	}
}

func TestASubtestsCaptureGivesWayToItsParents(t *testing.T) {
	outer, inner := fakes.NewRecorder(), fakes.NewRecorder()
	otelfake.CaptureGlobals(t, outer)
	t.Run("inner", func(t *testing.T) {
		otelfake.CaptureGlobals(t, inner)
		work(t.Context())
	})
	work(t.Context())
	work(t.Context())
	assertions.Measured(t, inner, "early_counter", 1)
	assertions.Measured(t, outer, "early_counter", 2)
	assert.Len(t, outer.Spans(), 4)
}

// watched fails in place of a real test, and leaves it to say whether it is parallel.
type watched struct {
	*testtb.TB
	real *testing.T
}

func (w watched) Setenv(key, value string) { w.real.Setenv(key, value) }

func TestCaptureGlobalsRefusesAParallelTest(t *testing.T) {
	t.Parallel()
	before := otel.GetTracerProvider()
	tb := testtb.Run(func(tb *testtb.TB) {
		otelfake.CaptureGlobals(watched{tb, t}, fakes.NewRecorder())
		t.Error("the test went on")
	})
	assert.Same(t, before, otel.GetTracerProvider())
	testtb.Golden(t, "testdata/parallel.golden", tb.ErrorText())
}
