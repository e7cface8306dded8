// Package otelfake connects the real OpenTelemetry SDK to a fakes.Recorder.
package otelfake

import (
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/record/journal"
)

const scope = "github.com/mockrig/mockrig/fakes/otelfake"

// New returns providers that write to r, with a tracer and a meter from them. With a container, pass
// automock.Provide(otelfake.New).
//
// Every span is sampled and nothing is dropped, whatever the OTEL_* variables say. Metrics are read when
// a check asks, and observable instruments' callbacks run then. The providers start no goroutine, and
// need no shutdown.
func New(r *fakes.Recorder) (trace.TracerProvider, trace.Tracer, metric.MeterProvider, metric.Meter) {
	j := journal.Must(r)
	tracers, meters := newTracers(j), newMeters()
	j.Telemetry.AttachMeter(meters.read)
	return tracers, tracers.Tracer(scope), meters.provider, meters.provider.Meter(scope)
}

func attrsOf(kvs []attribute.KeyValue) journal.Attrs {
	attrs := make(journal.Attrs, 0, len(kvs))
	for _, kv := range kvs {
		if kv.Valid() {
			attrs = append(attrs, journal.Attr{Key: string(kv.Key), Value: kv.Value.AsInterface()})
		}
	}
	return attrs
}
