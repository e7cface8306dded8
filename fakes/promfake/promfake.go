// Package promfake connects a Prometheus registry to a fakes.Recorder.
package promfake

import (
	"errors"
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
		// Gather leaves out a vector that has no series yet.
		for _, name := range []string{asked, strings.TrimSuffix(asked, "_count"), strings.TrimSuffix(asked, "_sum")} {
			if !slices.ContainsFunc(metrics, func(m journal.Metric) bool { return m.Name == name }) && has(registry, name) {
				metrics = append(metrics, journal.Metric{Name: name})
			}
		}
		return metrics, err
	})
	return registry
}

func convert(family *dto.MetricFamily) journal.Metric {
	metric := journal.Metric{Name: family.GetName(), Kind: journal.Histogram}
	for _, m := range family.GetMetric() {
		series := journal.Series{Labels: true}
		for _, label := range m.GetLabel() {
			series.Attrs = append(series.Attrs, journal.Attr{Key: label.GetName(), Value: label.GetValue()})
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
		}
		metric.Series = append(metric.Series, series)
	}
	return metric
}

var errProbe = errors.New("only asking")

// has reports whether a metric of this name is registered, which a registry tells only by refusing another.
// The probe's second description is invalid, so it is always refused and leaves nothing behind; what
// matters is whether the registry got that far.
func has(registry *prometheus.Registry, name string) bool {
	desc := prometheus.NewDesc(name, "mockrig asks whether this name is taken.", nil, nil)
	p := probe{desc, prometheus.NewInvalidDesc(errProbe)}
	// An empty registry refuses an invalid name too.
	return !errors.Is(registry.Register(p), errProbe) && errors.Is(prometheus.NewRegistry().Register(p), errProbe)
}

type probe []*prometheus.Desc

func (p probe) Describe(to chan<- *prometheus.Desc) {
	for _, desc := range p {
		to <- desc
	}
}

func (probe) Collect(chan<- prometheus.Metric) {}
