package assertions_test

import (
	"math"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/promfake"
)

func TestBuckets(t *testing.T) {
	s, otel, prom := newTranscript(t), fakes.NewRecorder(), fakes.NewRecorder()
	bounds := prometheus.LinearBuckets(0.1, 0.1, 3) // the last is not quite 0.3
	_, _, _, meter := otelfake.New(otel)
	auto := promauto.With(promfake.New(prom))
	histogram := must(meter.Float64Histogram("seconds", metric.WithExplicitBucketBoundaries(bounds...)))
	vector := auto.NewHistogramVec(prometheus.HistogramOpts{Name: "seconds", Buckets: bounds}, []string{"route", "code"})
	for _, r := range []*fakes.Recorder{otel, prom} {
		assertions.Measured(t, r, "seconds_bucket", 0, "le", 0.1)
	}
	for route, values := range map[string][]float64{"/a": {0.1, 0.15, 9}, "/b": {0.25}} {
		for _, v := range values {
			histogram.Record(t.Context(), v, labels(route, 200))
			vector.WithLabelValues(route, "200").Observe(v)
		}
	}
	const name = "seconds_bucket"
	for _, r := range []*fakes.Recorder{otel, prom} {
		for _, c := range []measure{
			m(name, 1, "le", 0.1), m(name, 1, "le", float32(0.1)), m(name, 2, "le", "0.2"), m(name, 3, "le", 0.3), m(name, 4, "le", "+Inf"),
			m(name, 4, "le", math.Inf(1)), m(name, 0, "le", 0.2, "route", "/b"), m(name, 1, "route", "/b", "le", 0.3),
			m(name, 0, "le", 0.2, "route", "/c"), m(name, gomock.Not(0), "le", 0.1),
		} {
			assert.Empty(t, outcome(t, c.on(r)), "%v", c)
		}
		for _, c := range []measure{m(name, 1, "le", 0.2), m(name, 0, "le", 0.05), m(name, 0, "le", 0.05, "route", "/c"), m(name, 0, "le", 0.1, "rout", "/a")} {
			assert.Regexp(t, "^the metric ", outcome(t, c.on(r)), "%v", c)
		}
	}
	auto.NewSummary(prometheus.SummaryOpts{Name: "sizes"}).Observe(1)
	s.fails("another count", m(name, 3, "le", 0.2).on(otel))
	s.fails("no such bound", m(name, 0, "le", 0.05).on(prom))
	s.fails("a summary", m("sizes_bucket", 0, "le", 0.5).on(prom))
	s.misuse("no bound", m(name, 4).on(otel))
	s.misuse("a matcher for a bound", m(name, 4, "le", anything).on(otel))
	s.misuse("a duration for a bound", m(name, 1, "le", 100*time.Millisecond).on(otel))
}

func TestAnUnusedVectorHasOnlyItsOwnLabels(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	registry := promfake.New(r)
	auto := promauto.With(prometheus.WrapRegistererWith(prometheus.Labels{"zone": `a",b="}`}, registry))
	opts := prometheus.Opts{Name: "errors_total", Help: `a "trap", variableLabels: [status]}`}
	promauto.With(registry).NewCounterVec(prometheus.CounterOpts(opts), []string{"code", "route"})
	auto.NewGaugeVec(prometheus.GaugeOpts{Name: "depth"}, []string{"queue"})
	promauto.With(registry).NewCounter(prometheus.CounterOpts{Name: "plain"})

	assertions.Measured(t, r, "errors_total", 0, "code", 500, "route", anything)
	assertions.Measured(t, r, "depth", 0, "queue", "a", "zone", anything)
	s.fails("another label", m("errors_total", 0, "status", 500).on(r))
	s.fails("a wrapped vector", m("depth", 0, "b", "x").on(r))
	s.fails("no labels", m("plain", 0, "code", 500).on(r))
	s.fails("a counter has no count", m("errors_total_count", 0).on(r))
}

func TestAnAttributeThatLooksLikeASlipIsNotZero(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	_, _, _, meter := otelfake.New(r)
	must(meter.Int64Counter("n")).Add(t.Context(), 1, metric.WithAttributes(
		attribute.Int("http.status_code", 500), attribute.String("route", "/a"), attribute.String("host", "db1"),
		attribute.Bool("cached", true), attribute.Bool("ipv4", true), attribute.Int("rx", 1),
	))
	for _, key := range []string{"http_status_code", "http.statusCode", "Route", "rout", "routes", "ruote", "http.status_cade"} {
		assert.Contains(t, outcome(t, m("n", 0, key, anything).on(r)), "Did you mean", key)
	}
	s.fails("a value under another key", m("n", 0, "status", "500").on(r))
	for _, attrs := range [][]any{{"error.type", "timeout"}, {"error", true}, {"ipv6", true}, {"tx", 1}, {"cost", 3}, {"host", "db1", "primary", "db1"}} {
		assertions.Measured(t, r, "n", 0, attrs...)
	}
}
