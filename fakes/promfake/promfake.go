// Package promfake connects a Prometheus registry to a fakes.Recorder.
package promfake

import (
	"math"
	"slices"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	dto "github.com/prometheus/client_model/go"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// New returns an empty registry whose metrics r reads when a check asks. With a container, pass
// automock.Provide(promfake.New): it then fills each prometheus.Registerer and prometheus.Gatherer too.
//
// Labels are a series' attributes. A summary is read as a histogram, and an untyped metric as a gauge.
func New(r *fakes.Recorder) *prometheus.Registry {
	registry := prometheus.NewRegistry()
	journal.Must(r).Telemetry.AttachMeter(func(asked string) ([]journal.Metric, error) {
		families, err := registry.Gather()
		var metrics []journal.Metric
		for _, family := range families {
			metrics = append(metrics, convert(family))
		}
		for _, suffix := range journal.Suffixes {
			name, ok := strings.CutSuffix(asked, suffix)
			if !ok || slices.ContainsFunc(metrics, func(m journal.Metric) bool { return m.Name == name }) {
				continue
			}
			if metric, ok := declared(registry, name); ok {
				metrics = append(metrics, metric)
			}
		}
		return metrics, err
	})
	return registry
}

func convert(family *dto.MetricFamily) journal.Metric {
	metric := journal.Metric{Name: family.GetName(), Kind: journal.Histogram, FixedLabels: true}
	for _, m := range family.GetMetric() {
		series := journal.Series{Labels: true}
		for _, label := range m.GetLabel() {
			series.Attrs = append(series.Attrs, journal.Attr{Key: label.GetName(), Value: label.GetValue()})
			if !slices.Contains(metric.Labels, label.GetName()) {
				metric.Labels = append(metric.Labels, label.GetName())
			}
		}
		switch family.GetType() {
		case dto.MetricType_COUNTER:
			metric.Kind, series.Value = journal.Counter, m.GetCounter().GetValue()
		case dto.MetricType_GAUGE:
			metric.Kind, series.Value = journal.Gauge, m.GetGauge().GetValue()
		case dto.MetricType_UNTYPED:
			metric.Kind, series.Value = journal.Gauge, m.GetUntyped().GetValue()
		case dto.MetricType_SUMMARY:
			series.Value, series.Count = m.GetSummary().GetSampleSum(), m.GetSummary().GetSampleCount()
		default:
			series.Value, series.Count = m.GetHistogram().GetSampleSum(), m.GetHistogram().GetSampleCount()
			for _, b := range m.GetHistogram().GetBucket() {
				if !math.IsInf(b.GetUpperBound(), 1) {
					series.Buckets = append(series.Buckets, journal.Bucket{Bound: b.GetUpperBound(), Count: b.GetCumulativeCount()})
				}
			}
		}
		metric.Series = append(metric.Series, series)
	}
	return metric
}
