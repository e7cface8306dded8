package otelfake_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

type attrs = map[string]any

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func ExampleNew() {
	r := fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	ctx, span := tracer.Start(context.Background(), "checkout")
	fakes.Slog(r).InfoContext(ctx, "paid")
	span.End()

	fmt.Println(r.Logs()[0].Message, "in", r.Logs()[0].Span)
	// Output: paid in checkout
}

func TestASpanIsRecordedWhileOpenAndAsExported(t *testing.T) {
	r, boom, list := fakes.NewRecorder(), errors.New("boom"), []string{"a"}
	provider, tracer, _, _ := otelfake.New(r)
	ctx, root := tracer.Start(t.Context(), "root")
	_, span := provider.Tracer("another").Start(ctx, "old", trace.WithAttributes(attribute.Int("n", 1)))
	span.SetName("new")
	span.SetAttributes(attribute.Int("n", 2), attribute.StringSlice("list", list), attribute.KeyValue{})
	list[0] = "changed"
	span.AddEvent("e", trace.WithAttributes(attribute.Bool("ok", true)))
	span.RecordError(nil)
	span.RecordError(boom)
	span.SetStatus(codes.Error, "failed")
	span.SetStatus(codes.Unset, "")

	want := fakes.Span{
		Name: "new", Parent: "root", Attrs: attrs{"n": int64(2), "list": []string{"a"}}, Errors: []error{boom}, Status: "Error", Description: "failed",
		Events: []fakes.SpanEvent{{Name: "e", Attrs: attrs{"ok": true}}, {Name: "exception", Attrs: attrs{"exception.message": "boom"}}},
	}
	assert.Equal(t, want, r.Spans()[1])

	span.End()
	span.SetName("too late")
	span.RecordError(boom)
	span.End()
	want.Ended, want.Events[1].Attrs["exception.type"] = true, "*errors.errorString"
	assert.Equal(t, []fakes.Span{{Name: "root", Attrs: attrs{}, Status: "Unset"}, want}, r.Spans())
	assert.Regexp(t, `^otelfake_test\.go:\d+$`, journal.Must(r).Events()[1].Where().String())
	root.End()
}

func TestParents(t *testing.T) {
	r := fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	ctx, root := tracer.Start(t.Context(), "root")
	unsampled := trace.NewSpanContext(trace.SpanContextConfig{TraceID: trace.TraceID{1}, SpanID: trace.SpanID{1}})
	trace.SpanFromContext(ctx).TracerProvider().Tracer("").Start(ctx, "from the span's provider")
	tracer.Start(trace.ContextWithRemoteSpanContext(t.Context(), root.SpanContext()), "across the wire")
	tracer.Start(ctx, "a new root", trace.WithNewRoot())
	tracer.Start(trace.ContextWithRemoteSpanContext(t.Context(), unsampled), "under a stranger")

	var parents []string
	for _, s := range r.Spans() {
		parents = append(parents, s.Parent)
	}
	assert.Equal(t, []string{"", "root", "root", "", ""}, parents)
}

func TestADeferredEndSeesAPanic(t *testing.T) {
	r := fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	assert.PanicsWithValue(t, "boom", func() {
		_, span := tracer.Start(t.Context(), "s")
		defer span.End()
		panic("boom")
	})
	require.Len(t, r.Spans()[0].Events, 1)
	assert.Equal(t, "boom", r.Spans()[0].Events[0].Attrs["exception.message"])
}

func TestTheEnvironmentDropsNothing(t *testing.T) {
	t.Setenv("OTEL_TRACES_SAMPLER", "always_off")
	for _, name := range []string{"OTEL_SPAN_ATTRIBUTE_COUNT_LIMIT", "OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT", "OTEL_SPAN_EVENT_COUNT_LIMIT", "OTEL_GO_X_CARDINALITY_LIMIT"} {
		t.Setenv(name, "2")
	}
	r, long := fakes.NewRecorder(), strings.Repeat("x", 100)
	_, tracer, _, meter := otelfake.New(r)
	_, span := tracer.Start(t.Context(), "s")
	for i := range 200 {
		span.SetAttributes(attribute.String(fmt.Sprint(i), long))
		span.AddEvent("e")
		must(meter.Int64Counter("c")).Add(t.Context(), 1, metric.WithAttributes(attribute.Int("i", i)))
	}
	span.End()

	assert.Len(t, r.Spans()[0].Attrs, 200)
	assert.Len(t, r.Spans()[0].Events, 200)
	assert.Equal(t, long, r.Spans()[0].Attrs["199"])
	assert.Len(t, r.Metrics(), 200)
}

// useEveryInstrument adds, records or observes 1 and then 2 on each kind of instrument.
func useEveryInstrument(ctx context.Context, meter metric.Meter) {
	for n := range int64(2) {
		must(meter.Int64Counter("counter.a")).Add(ctx, n+1)
		must(meter.Float64Counter("counter.b")).Add(ctx, float64(n+1))
		must(meter.Int64UpDownCounter("counter.c")).Add(ctx, n+1)
		must(meter.Float64UpDownCounter("counter.d")).Add(ctx, float64(n+1))
		must(meter.Int64Gauge("gauge.a")).Record(ctx, n+1)
		must(meter.Float64Gauge("gauge.b")).Record(ctx, float64(n+1))
		must(meter.Int64Histogram("histogram.a")).Record(ctx, n+1)
		must(meter.Float64Histogram("histogram.b")).Record(ctx, float64(n+1))
	}
	ints := map[metric.Int64Observable]int64{
		must(meter.Int64ObservableCounter("counter.e")): 3, must(meter.Int64ObservableUpDownCounter("counter.f")): 3,
		must(meter.Int64ObservableGauge("gauge.c")): 2,
	}
	for instrument, n := range ints {
		must(meter.RegisterCallback(func(_ context.Context, o metric.Observer) error { o.ObserveInt64(instrument, n); return nil }, instrument))
	}
	observe := func(f float64) metric.Float64ObservableOption {
		return metric.WithFloat64Callback(func(_ context.Context, o metric.Float64Observer) error { o.Observe(f); return nil })
	}
	must(meter.Float64ObservableCounter("counter.g", observe(3)))
	must(meter.Float64ObservableUpDownCounter("counter.h", observe(3)))
	must(meter.Float64ObservableGauge("gauge.d", observe(2)))
}

func checkEveryInstrument(t *testing.T, r *fakes.Recorder) {
	t.Helper()
	for range 2 { // reading changes nothing
		seen := 0
		for _, m := range r.Metrics() {
			if kind, _, ok := strings.Cut(m.Name, "."); ok {
				want := map[string]fakes.Metric{"counter": {Value: 3}, "gauge": {Value: 2}, "histogram": {Value: 3, Count: 2}}[kind]
				want.Name, want.Kind, want.Attrs = m.Name, kind, attrs{}
				assert.Equal(t, want, m)
				seen++
			}
		}
		assert.Equal(t, 14, seen)
	}
}

// A bubble fails if a goroutine is left in it.
func TestEveryInstrument(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		r := fakes.NewRecorder()
		_, _, _, meter := otelfake.New(r)
		useEveryInstrument(t.Context(), meter)
		checkEveryInstrument(t, r)
	})
}

func TestOneNameIsSummedAcrossMetersAndProviders(t *testing.T) {
	r := fakes.NewRecorder()
	_, _, provider, first := otelfake.New(r)
	_, _, _, third := otelfake.New(r)
	for _, meter := range []metric.Meter{first, provider.Meter("second"), third} {
		must(meter.Int64Counter("c")).Add(t.Context(), 1)
	}
	assertions.Measured(t, r, "c", 3)
}

func TestGoroutinesWriteWhileOthersRead(t *testing.T) {
	r := fakes.NewRecorder()
	_, tracer, _, meter := otelfake.New(r)
	ctx, root := tracer.Start(t.Context(), "root")
	var wg sync.WaitGroup
	for range 8 {
		backport.Go(&wg, func() {
			for i := range 10 {
				root.SetAttributes(attribute.Int("i", i))
				root.AddEvent("e")
				_, span := tracer.Start(ctx, "child")
				must(meter.Int64Counter("c")).Add(ctx, 1)
				span.End()
				r.Spans()
				r.Metrics()
			}
		})
	}
	wg.Wait()
	root.End()
	assert.Len(t, r.Spans(), 81)
	assert.Len(t, r.Spans()[0].Events, 80)
	assertions.Measured(t, r, "c", 80)
}

func TestAnOpenSpansErrorHasItsAttributes(t *testing.T) {
	r := fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	_, span := tracer.Start(t.Context(), "s")
	span.RecordError(context.Canceled, trace.WithAttributes(attribute.Int("try", 2)))
	assert.EqualValues(t, 2, r.Spans()[0].Events[0].Attrs["try"])
}
