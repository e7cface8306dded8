package telemetry_test

import (
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/promfake"
)

// The newest SDK keeps 2,000 series of an instrument unless it is told otherwise.
func TestNoSeriesIsDropped(t *testing.T) {
	r := fakes.NewRecorder()
	_, _, _, meter := otelfake.New(r)
	counter, err := meter.Int64Counter("visits")
	require.NoError(t, err)
	for user := range 2500 {
		counter.Add(t.Context(), 1, metric.WithAttributes(attribute.Int("user", user)))
	}
	assert.Len(t, r.Metrics(), 2500)
	assertions.Measured(t, r, "visits", 1, "user", 2499)
}

// An unused vector shows its labels only in the text of its description, which differs between versions.
func TestTheLabelsOfAnUnusedVector(t *testing.T) {
	r := fakes.NewRecorder()
	promfake.New(r).MustRegister(prometheus.V2.NewCounterVec(prometheus.CounterVecOpts{
		CounterOpts:    prometheus.CounterOpts{Name: "errors_total", ConstLabels: prometheus.Labels{"zone": "a"}},
		VariableLabels: prometheus.ConstrainedLabels{{Name: "code"}, {Name: "route", Constraint: strings.ToLower}},
	}))
	assertions.Measured(t, r, "errors_total", 0, "zone", "a", "code", 500, "route", "/")
	assert.Contains(t, failure(func(t assertions.TB) { assertions.Measured(t, r, "errors_total", 0, "status", 500) }),
		"Its labels are: code, route, zone.")
}

func TestBuckets(t *testing.T) {
	r := fakes.NewRecorder()
	_, _, _, meter := otelfake.New(r)
	histogram, err := meter.Int64Histogram("otel", metric.WithExplicitBucketBoundaries(1, 10))
	require.NoError(t, err)
	prom := promauto.With(promfake.New(r)).NewHistogram(prometheus.HistogramOpts{Name: "prom", Buckets: []float64{1, 10}})
	for _, n := range []int64{1, 5, 50} {
		histogram.Record(t.Context(), n)
		prom.Observe(float64(n))
	}
	for _, name := range []string{"otel_bucket", "prom_bucket"} {
		assertions.Measured(t, r, name, 2, "le", 10)
		assertions.Measured(t, r, name, 3, "le", "+Inf")
	}
}
