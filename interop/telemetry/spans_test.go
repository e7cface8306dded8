package telemetry_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"
	"go.opentelemetry.io/otel/trace/noop"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

// The checks read OpenTelemetry's types by their names, and cannot import them, so each version is tried.
func TestKindsLinksAndWrappers(t *testing.T) {
	r := fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	pair := attribute.StringSlice("topics", []string{"a", "b"})
	sent, publish := tracer.Start(t.Context(), "publish", trace.WithSpanKind(trace.SpanKindProducer), trace.WithAttributes(pair))
	publish.End()
	_, consume := tracer.Start(t.Context(), "consume", trace.WithLinks(trace.LinkFromContext(sent, pair)))
	consume.End()

	for _, attrs := range [][]any{{pair}, {pair.Key, pair.Value}, {attribute.NewSet(pair)}} {
		assertions.Times(t, r, 1, event.Span("publish", attrs...).WithKind(trace.SpanKindProducer))
		assertions.Times(t, r, 1, event.Span("consume").WithLink(publish.SpanContext(), attrs...))
	}
	assertions.Never(t, r, event.Span("consume").WithLink(consume.SpanContext()))
}

func TestANoOpProviderBesideTheFake(t *testing.T) {
	build := func(opts ...automock.Option) *automock.Container {
		_, c := automock.Build[*otelhttp.Transport](t, func(tracers trace.TracerProvider, meters metric.MeterProvider) *otelhttp.Transport {
			return otelhttp.NewTransport(nil, otelhttp.WithTracerProvider(tracers), otelhttp.WithMeterProvider(meters))
		}, append([]automock.Option{automock.Provide(otelfake.New)}, opts...)...)
		return c
	}
	assertions.Never(t, build(), event.Span(gomock.Any()))
	c := build(automock.Use[trace.TracerProvider](noop.NewTracerProvider()))
	assert.Contains(t, failure(func(t assertions.TB) { assertions.Never(t, c, event.Span(gomock.Any())) }), "is not the fake")
}
