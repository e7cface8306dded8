package assertions_test

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/promfake"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func labels(route string, code int) metric.MeasurementOption {
	return metric.WithAttributes(attribute.String("route", route), attribute.Int("code", code))
}

// The same measurements, through each library.
var meters = map[string]func(context.Context, *fakes.Recorder){
	"otel": func(ctx context.Context, r *fakes.Recorder) {
		_, _, _, meter := otelfake.New(r)
		requests := must(meter.Int64Counter("requests"))
		requests.Add(ctx, 1, labels("/a", 200))
		requests.Add(ctx, 2, labels("/a", 200))
		requests.Add(ctx, 4, labels("/a", 500))
		requests.Add(ctx, 8, labels("/b", 200))
		must(meter.Int64Counter("unused"))
		depth := must(meter.Int64Gauge("depth"))
		depth.Record(ctx, 9, labels("/a", 200))
		depth.Record(ctx, 5, labels("/a", 200))
		seconds := must(meter.Float64Histogram("seconds"))
		seconds.Record(ctx, 0.1)
		seconds.Record(ctx, 0.2)
	},
	"prometheus": func(_ context.Context, r *fakes.Recorder) {
		keys := []string{"route", "code"}
		requests := prometheus.NewCounterVec(prometheus.CounterOpts{Name: "requests"}, keys)
		depth := prometheus.NewGaugeVec(prometheus.GaugeOpts{Name: "depth"}, keys)
		seconds := prometheus.NewHistogram(prometheus.HistogramOpts{Name: "seconds"})
		promfake.New(r).MustRegister(requests, depth, seconds, prometheus.NewCounterVec(prometheus.CounterOpts{Name: "unused"}, keys))
		requests.WithLabelValues("/a", "200").Inc()
		requests.WithLabelValues("/a", "200").Add(2)
		requests.WithLabelValues("/a", "500").Add(4)
		requests.WithLabelValues("/b", "200").Add(8)
		depth.WithLabelValues("/a", "200").Set(9)
		depth.WithLabelValues("/a", "200").Set(5)
		seconds.Observe(0.1)
		seconds.Observe(0.2)
	},
}

type measure struct {
	name  string
	value any
	attrs []any
}

func m(name string, value any, attrs ...any) measure { return measure{name, value, attrs} }

func (m measure) on(r *fakes.Recorder) func(tb) bool {
	return func(t tb) bool { return assertions.Measured(t, r, m.name, m.value, m.attrs...) }
}

func TestMeasuredIsTheSameForEveryLibrary(t *testing.T) {
	for library, record := range meters {
		r := fakes.NewRecorder()
		record(t.Context(), r)
		for _, c := range []measure{
			m("requests", 15), m("requests", 15.0), m("requests", uint8(15)), m("requests", 7, "route", "/a"), m("requests", 11, "code", 200),
			m("requests", 3, "route", "/a", "code", 200), m("requests", 8, "route", gomock.Not("/a")), m("requests", 0, "route", "/c"),
			m("unused", 0), m("unused", 0, "route", "/a"), m("depth", 5), m("seconds", 0.3), m("seconds_sum", 0.3), m("seconds_count", 2),
			m("requests", gomock.Eq(15)), m("requests", anything), m("requests", assertions.Eq(15)),
			m("requests", gomock.Cond(func(v float64) bool { return v > 14 })), m("requests", gomock.Cond(func(v int) bool { return v > 14 })),
		} {
			assert.Empty(t, outcome(t, c.on(r)), "%s: %v", library, c)
		}
		for _, c := range []measure{
			m("requests", 14), m("requests", 16), m("requests", 0), m("requests", 15.0001), m("requests", 15, "route", "/a"),
			m("requests", 1, "route", "/c"), m("request", 15), m("request", 0), m("requests_count", 0), m("requests_sum", 15), m("unused", 1),
			m("unused", anything), m("depth", 14), m("depth", 9), m("depth", 0, "route", "/c"), m("seconds", 0.3000001), m("seconds", 2),
			m("seconds", 0), m("seconds_count", 0.3), m("requests", gomock.Not(15)), m("requests", math.NaN()), m("requests", 0, "code", "500"),
		} {
			assert.Regexp(t, "^(the metric|there is no metric) ", outcome(t, c.on(r)), "%s: %v", library, c)
		}
	}
}

func TestMeasured(t *testing.T) {
	s, otel, prom := newTranscript(t), fakes.NewRecorder(), fakes.NewRecorder()
	s.misuse("no meter", m("requests", 1).on(otel))
	s.misuse("no meter, 0", m("requests", 0).on(otel))
	meters["otel"](t.Context(), otel)
	meters["prometheus"](t.Context(), prom)
	fakes.Slog(prom).Info("served")

	s.fails("another value", m("requests", 3, "route", "/a").on(otel))
	s.fails("a matcher", m("depth", gomock.Not(5)).on(otel))
	s.fails("no such series", m("requests", 1, "route", "/c").on(otel))
	s.fails("no such name", m("request", 0).on(otel))
	s.fails("a gauge never set", m("depth", 0, "route", "/c").on(otel))
	s.fails("0 only because of a type", m("requests", 0, "code", "500").on(otel))
	s.fails("0 only because of a misspelt label", m("requests", 0, "cod", 500).on(prom))
	assertions.Measured(t, otel, "requests", 0, "error.type", "timeout") // a key that comes only with an error
	s.misuse("text", m("requests", "15").on(otel))
	s.misuse("nil", m("requests", nil).on(otel))
	s.misuse("a duration", m("seconds", time.Second).on(otel))
	s.misuse("a matcher of text", m("requests", assertions.Contains("1")).on(otel))
	s.misuse("a key alone", m("requests", 15, "route").on(otel))
	s.misuse("no name", m("", 0).on(otel))
	s.misuse("a matcher that panics", m("requests", explosive).on(otel))
	s.misuse("an attribute's matcher that panics", m("requests", 0, "route", explosive).on(otel))
}

func TestMeasuredKeepsLargeIntegersExact(t *testing.T) {
	r := fakes.NewRecorder()
	_, _, _, meter := otelfake.New(r)
	must(meter.Int64Counter("exact")).Add(t.Context(), 1<<60+1)
	must(meter.Float64Counter("bytes")).Add(t.Context(), 1e15)
	assertions.Measured(t, r, "exact", int64(1<<60+1))
	assertions.Measured(t, r, "exact", gomock.Eq(int64(1<<60+1)))
	assert.NotEmpty(t, outcome(t, m("exact", int64(1<<60)).on(r)))
	assert.NotEmpty(t, outcome(t, m("bytes", 1e15+1).on(r)))
}

func TestMeasuredWithBrokenCallbacks(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	_, _, _, meter := otelfake.New(r)
	must(meter.Int64Counter("errors")).Add(t.Context(), 1)
	observe := func() error { return errDeclined }
	_, err := meter.Int64ObservableCounter("queued", metric.WithInt64Callback(func(context.Context, metric.Int64Observer) error { return observe() }))
	require.NoError(t, err)

	assertions.Measured(t, r, "errors", 1)
	s.fails("an error is not a 0", m("queued", 0).on(r))
	observe = func() error { panic("kaboom") }
	s.fails("a panic", m("errors", 1).on(r))
}

func TestMeasuredDoesNotTrustAReadingCutShort(t *testing.T) {
	r := fakes.NewRecorder()
	meters["prometheus"](t.Context(), r)
	_, _, _, meter := otelfake.New(r)
	must(meter.Int64Counter("requests")).Add(t.Context(), 1)
	must(meter.Int64ObservableGauge("g", metric.WithInt64Callback(func(context.Context, metric.Int64Observer) error { panic("kaboom") })))
	assert.Contains(t, outcome(t, m("requests", 15).on(r)), "could not be read")
}

func TestMeasuredNames(t *testing.T) {
	r := fakes.NewRecorder()
	registry := promfake.New(r)
	auto := promauto.With(registry)
	auto.NewHistogramVec(prometheus.HistogramOpts{Name: "unused"}, []string{"k"})
	auto.NewCounter(prometheus.CounterOpts{Name: "bytes"}).Add(123456789)
	auto.NewGauge(prometheus.GaugeOpts{Name: "ratio"}).Set(0.5)
	auto.NewGauge(prometheus.GaugeOpts{Name: "vast"}).Set(1e30)
	_, _, _, meter := otelfake.New(r)
	must(meter.Int64Histogram("jobs")).Record(t.Context(), 5)
	must(meter.Int64Counter("jobs_count")).Add(t.Context(), 7)

	assertions.Measured(t, r, "unused_count", 0)
	assertions.Measured(t, r, "jobs_count", 7) // its own name comes before a histogram's
	assertions.Measured(t, r, "ratio", mock.MatchedBy(func(v float64) bool { return v < 1 }))
	assertions.Measured(t, r, "jobs", gomock.Cond(func(v float64) bool { return v == 5 }))
	for c, want := range map[*measure]string{
		{"bytes", 1, nil}: "is 123456789,", {"ratio", 1, nil}: "is 0.5,", {"vast", 1, nil}: "is 1e+30,",
		{"ratio", gomock.Eq(0), nil}: "is 0.5,", {"job", 1, nil}: "  bytes\n  jobs\n  jobs_count\n  ratio\n",
	} {
		assert.Contains(t, outcome(t, c.on(r)), want)
	}
}

func TestALabelMatchesOnlyWhatPrintsTheSame(t *testing.T) {
	r := fakes.NewRecorder()
	promauto.With(promfake.New(r)).NewCounterVec(prometheus.CounterOpts{Name: "n"}, []string{"ok", "ratio", "list"}).
		WithLabelValues("true", "0.5", "[1]").Inc()
	assertions.Measured(t, r, "n", 1, "ok", true, "ratio", 0.5)
	assertions.Measured(t, r, "n", 0, "ok", false)
	assertions.Measured(t, r, "n", 0, "list", []int{1})

	r = fakes.NewRecorder()
	meters["otel"](t.Context(), r)
	assertions.Measured(t, r, "requests", 0, "code", "404")
}

func TestAMetricThatNeverCameHasALikelyCause(t *testing.T) {
	type transactor interface {
		InTx(ctx context.Context, work func() error) error
	}
	c := automock.New(t, automock.Provide(otelfake.New))
	saved := must(automock.Get[metric.Meter](c).Int64Counter("saved"))
	save := func() error {
		saved.Add(t.Context(), 1)
		return nil
	}
	require.NoError(t, automock.Get[transactor](c).InTx(t.Context(), save))
	savedOne := func(t tb) bool { return assertions.Measured(t, c, "saved", 1) }

	assert.Contains(t, outcome(t, savedOne), "Likely cause: transactor.InTx")

	saved.Add(t.Context(), 2)
	assert.NotContains(t, outcome(t, savedOne), "Likely cause")
}
