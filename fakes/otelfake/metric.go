package otelfake

import (
	"context"
	"maps"
	"slices"
	"sync"

	sdk "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"

	"github.com/mockrig/mockrig/internal/record/journal"
)

type meters struct {
	provider *sdk.MeterProvider
	reader   *sdk.ManualReader

	mu   sync.Mutex
	made map[string]journal.MetricKind
}

func newMeters() *meters {
	m := &meters{reader: sdk.NewManualReader(), made: map[string]journal.MetricKind{}}
	m.provider = sdk.NewMeterProvider(append(unlimited(), sdk.WithReader(m.reader), sdk.WithView(m.note))...)
	return m
}

// note is a view that changes nothing. A reader does not see an instrument that was never used, and
// without its name a counter that stayed at 0 could not be told from a misspelt one.
func (m *meters) note(instrument sdk.Instrument) (sdk.Stream, bool) {
	forgetLimitVariable()
	kind := journal.Counter
	switch instrument.Kind {
	case sdk.InstrumentKindGauge, sdk.InstrumentKindObservableGauge:
		kind = journal.Gauge
	case sdk.InstrumentKindHistogram:
		kind = journal.Histogram
	default:
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.made[instrument.Name] = kind
	return sdk.Stream{}, false
}

func (m *meters) read(string) ([]journal.Metric, error) {
	var collected metricdata.ResourceMetrics
	err := m.reader.Collect(context.Background(), &collected)
	series := map[string][]journal.Series{}
	for _, scope := range collected.ScopeMetrics {
		for _, metric := range scope.Metrics {
			series[metric.Name] = slices.Concat(series[metric.Name], seriesOf[int64](metric.Data), seriesOf[float64](metric.Data))
		}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	var metrics []journal.Metric
	for _, name := range slices.Sorted(maps.Keys(m.made)) {
		metrics = append(metrics, journal.Metric{Name: name, Kind: m.made[name], Series: series[name]})
	}
	return metrics, err
}

func seriesOf[N int64 | float64](data metricdata.Aggregation) (series []journal.Series) {
	var points []metricdata.DataPoint[N]
	switch data := data.(type) {
	case metricdata.Sum[N]:
		points = data.DataPoints
	case metricdata.Gauge[N]:
		points = data.DataPoints
	case metricdata.Histogram[N]:
		for _, p := range data.DataPoints {
			s, count := journal.Series{Attrs: attrsOf(p.Attributes.ToSlice()), Value: p.Sum, Count: p.Count}, uint64(0)
			for i, bound := range p.Bounds {
				count += p.BucketCounts[i]
				s.Buckets = append(s.Buckets, journal.Bucket{Bound: bound, Count: count})
			}
			series = append(series, s)
		}
	}
	for _, p := range points {
		series = append(series, journal.Series{Attrs: attrsOf(p.Attributes.ToSlice()), Value: p.Value})
	}
	return series
}
