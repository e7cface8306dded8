package otelfake

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/metric"
	metricnoop "go.opentelemetry.io/otel/metric/noop"
	"go.opentelemetry.io/otel/trace"
	tracenoop "go.opentelemetry.io/otel/trace/noop"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/global"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// CaptureGlobals sends what is written to OpenTelemetry's global tracer and meter providers to r, until t
// ends. That includes tracers and instruments kept in package-level variables, unless other code set a
// global provider before the first capture: OpenTelemetry binds those to it for good. With a container,
// pass automock.Setup(otelfake.CaptureGlobals).
//
// It stops a parallel test, whose spans could not be told from another's. As after t.Setenv, the test
// cannot call t.Parallel later.
func CaptureGlobals(t fakes.TB, r *fakes.Recorder) {
	t.Helper()
	global.Claim(t, "otelfake.CaptureGlobals", "have the code take a trace.Tracer or metric.Meter")
	j := journal.Must(r)
	oldTracers, oldMeters, outer := otel.GetTracerProvider(), otel.GetMeterProvider(), captured.Load()
	t.Cleanup(func() {
		otel.SetTracerProvider(oldTracers)
		otel.SetMeterProvider(oldMeters)
		captured.Store(outer)
	})
	j.Telemetry.Attach(journal.GlobalSpanSink)
	early, own := earlyMeters(), newMeters()
	j.Telemetry.AttachMeter(func(asked string) ([]journal.Metric, error) { return readBoth(own, early, asked) })
	captured.Store(&providers{newTracers(j), own.provider})
	otel.SetTracerProvider(relayTracers{})
	otel.SetMeterProvider(relayMeters{})
}

// OpenTelemetry binds whatever was got from its globals to the first provider that is ever set. So the
// provider that is set is a relay, to whichever test is capturing now; this state mirrors the globals.
var captured atomic.Pointer[providers]

type providers struct {
	tracers trace.TracerProvider
	meters  metric.MeterProvider
}

func current() providers {
	if p := captured.Load(); p != nil {
		return *p
	}
	return providers{tracenoop.NewTracerProvider(), metricnoop.NewMeterProvider()}
}

// earlyMeters holds the instruments made before the first capture. A callback is registered only once, so
// it needs a provider that every later capture reads.
var earlyMeters = sync.OnceValue(func() *meters {
	early := newMeters()
	captured.Store(&providers{current().tracers, early.provider})
	otel.SetMeterProvider(relayMeters{})
	return early
})

// readBoth prefers a test's own metric to an early one of that name, which an earlier test's subject may
// have left behind.
func readBoth(own, early *meters, asked string) ([]journal.Metric, error) {
	metrics, err := own.read(asked)
	earlier, _ := early.read(asked) // nor is the error of a callback left behind this test's
	for _, m := range earlier {
		if !slices.ContainsFunc(metrics, func(mine journal.Metric) bool { return mine.Name == m.Name }) {
			metrics = append(metrics, m)
		}
	}
	return metrics, err
}

// The relays embed no-ops, so that a method added to the API does not break them.
type relayTracers struct{ tracenoop.TracerProvider }

func (relayTracers) Tracer(name string, opts ...trace.TracerOption) trace.Tracer {
	return &relayTracer{name: name, opts: opts}
}

type relayTracer struct {
	tracenoop.Tracer
	name string
	opts []trace.TracerOption
}

func (t *relayTracer) Start(ctx context.Context, name string, opts ...trace.SpanStartOption) (context.Context, trace.Span) {
	return current().tracers.Tracer(t.name, t.opts...).Start(ctx, name, opts...)
}
