package promfake_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/promfake"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func ExampleNew() {
	r := fakes.NewRecorder()
	jobs := promauto.With(promfake.New(r)).NewCounterVec(prometheus.CounterOpts{Name: "jobs_total"}, []string{"state"})
	jobs.WithLabelValues("done").Add(2)

	m := r.Metrics()[0]
	fmt.Println(m.Name, m.Attrs, m.Value)
	// Output: jobs_total map[state:done] 2
}

// A bubble fails if a goroutine is left in it.
func TestEveryTypeIsReadWhenAsked(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		r, level := fakes.NewRecorder(), 1.0
		registry := promfake.New(r)
		auto := promauto.With(registry)
		auto.NewCounter(prometheus.CounterOpts{Namespace: "a", Name: "total", ConstLabels: prometheus.Labels{"k": "v"}}).Add(2)
		auto.NewGaugeFunc(prometheus.GaugeOpts{Name: "b"}, func() float64 { return level })
		auto.NewHistogram(prometheus.HistogramOpts{Name: "c"}).Observe(3)
		auto.NewSummary(prometheus.SummaryOpts{Name: "d"}).Observe(4)
		auto.NewUntypedFunc(prometheus.UntypedOpts{Name: "e"}, func() float64 { return 5 })
		assertions.Measured(t, r, "b", 1)
		level = 6

		none := map[string]any{}
		assert.Equal(t, []fakes.Metric{
			{Name: "a_total", Kind: "counter", Attrs: map[string]any{"k": "v"}, Value: 2},
			{Name: "b", Kind: "gauge", Attrs: none, Value: 6},
			{Name: "c", Kind: "histogram", Attrs: none, Value: 3, Count: 1},
			{Name: "d", Kind: "histogram", Attrs: none, Value: 4, Count: 1},
			{Name: "e", Kind: "gauge", Attrs: none, Value: 5},
		}, r.Metrics())
	})
}

func measured(r *fakes.Recorder, name string, value any) string {
	return testtb.Run(func(t *testtb.TB) { assertions.Measured(t, r, name, value) }).ErrorText()
}

func TestAVectorWithNoSeriesIsKnownAndAskingLeavesNoTrace(t *testing.T) {
	r := fakes.NewRecorder()
	registry := promfake.New(r)
	for _, name := range []string{"seconds", "seconds_count", "not a name", "\xff"} {
		assert.Contains(t, measured(r, name, 0), "there is no metric named")
	}
	require.NoError(t, registry.Register(prometheus.NewHistogramVec(prometheus.HistogramOpts{Name: "seconds"}, []string{"k"})))
	assert.Empty(t, measured(r, "seconds", 0))
	assert.Empty(t, measured(r, "seconds_count", 0))
	assert.Contains(t, measured(r, "seconds", 1), "has no such series")
	assert.Empty(t, r.Metrics())
}

type broken struct{ desc *prometheus.Desc }

func (b broken) Describe(to chan<- *prometheus.Desc) { to <- b.desc }
func (b broken) Collect(to chan<- prometheus.Metric) {
	to <- prometheus.NewInvalidMetric(b.desc, errors.New("no database"))
}

func TestACollectorsErrorIsNotAZero(t *testing.T) {
	r := fakes.NewRecorder()
	registry := promfake.New(r)
	registry.MustRegister(broken{prometheus.NewDesc("rows", "", nil, nil)})
	promauto.With(registry).NewCounter(prometheus.CounterOpts{Name: "sound"}).Inc()
	assert.Contains(t, measured(r, "rows", 0), "no database")
	assert.Empty(t, measured(r, "sound", 1))
}
