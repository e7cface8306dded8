package otelfake

import (
	"context"

	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/metric/embedded"
	"go.opentelemetry.io/otel/metric/noop"
)

type relayMeters struct{ noop.MeterProvider }

func (relayMeters) Meter(name string, opts ...metric.MeterOption) metric.Meter {
	return &relayMeter{name: name, opts: opts}
}

// A relayMeter makes instruments that write to whichever test is capturing when they are used. An
// observable one belongs to the test that made it.
type relayMeter struct {
	noop.Meter
	name string
	opts []metric.MeterOption
}

func (m *relayMeter) now() metric.Meter { return current().meters.Meter(m.name, m.opts...) }

// relay returns a func that makes an instrument on the meter of the moment; the SDK keeps one of each.
// It makes it once at the start too, so that the test knows its name and the caller gets any error.
func relay[I, O any](m *relayMeter, create func(metric.Meter, string, ...O) (I, error), name string, opts []O) (func() I, error) {
	_, err := create(m.now(), name, opts...)
	return func() I {
		instrument, _ := create(m.now(), name, opts...)
		return instrument
	}, err
}

type adder[N any] interface {
	Add(context.Context, N, ...metric.AddOption)
}

type recorder[N any] interface {
	Record(context.Context, N, ...metric.RecordOption)
}

// relayed has the markers by which the API tells instruments apart, so that one type can serve for all
// that add, and one for all that record.
type relayed struct {
	embedded.Int64Counter
	embedded.Int64UpDownCounter
	embedded.Int64Histogram
	embedded.Int64Gauge
	embedded.Float64Counter
	embedded.Float64UpDownCounter
	embedded.Float64Histogram
	embedded.Float64Gauge
}

func (relayed) Enabled(context.Context) bool { return captured.Load() != nil }

type relayAdder[N any, I adder[N]] struct {
	relayed
	now func() I
}

func (r *relayAdder[N, I]) Add(ctx context.Context, n N, opts ...metric.AddOption) {
	r.now().Add(ctx, n, opts...)
}

type relayRecorder[N any, I recorder[N]] struct {
	relayed
	now func() I
}

func (r *relayRecorder[N, I]) Record(ctx context.Context, n N, opts ...metric.RecordOption) {
	r.now().Record(ctx, n, opts...)
}

func (m *relayMeter) Int64Counter(name string, opts ...metric.Int64CounterOption) (metric.Int64Counter, error) {
	now, err := relay(m, metric.Meter.Int64Counter, name, opts)
	return &relayAdder[int64, metric.Int64Counter]{now: now}, err
}

func (m *relayMeter) Int64UpDownCounter(name string, opts ...metric.Int64UpDownCounterOption) (metric.Int64UpDownCounter, error) {
	now, err := relay(m, metric.Meter.Int64UpDownCounter, name, opts)
	return &relayAdder[int64, metric.Int64UpDownCounter]{now: now}, err
}

func (m *relayMeter) Int64Histogram(name string, opts ...metric.Int64HistogramOption) (metric.Int64Histogram, error) {
	now, err := relay(m, metric.Meter.Int64Histogram, name, opts)
	return &relayRecorder[int64, metric.Int64Histogram]{now: now}, err
}

func (m *relayMeter) Int64Gauge(name string, opts ...metric.Int64GaugeOption) (metric.Int64Gauge, error) {
	now, err := relay(m, metric.Meter.Int64Gauge, name, opts)
	return &relayRecorder[int64, metric.Int64Gauge]{now: now}, err
}

func (m *relayMeter) Float64Counter(name string, opts ...metric.Float64CounterOption) (metric.Float64Counter, error) {
	now, err := relay(m, metric.Meter.Float64Counter, name, opts)
	return &relayAdder[float64, metric.Float64Counter]{now: now}, err
}

func (m *relayMeter) Float64UpDownCounter(name string, opts ...metric.Float64UpDownCounterOption) (metric.Float64UpDownCounter, error) {
	now, err := relay(m, metric.Meter.Float64UpDownCounter, name, opts)
	return &relayAdder[float64, metric.Float64UpDownCounter]{now: now}, err
}

func (m *relayMeter) Float64Histogram(name string, opts ...metric.Float64HistogramOption) (metric.Float64Histogram, error) {
	now, err := relay(m, metric.Meter.Float64Histogram, name, opts)
	return &relayRecorder[float64, metric.Float64Histogram]{now: now}, err
}

func (m *relayMeter) Float64Gauge(name string, opts ...metric.Float64GaugeOption) (metric.Float64Gauge, error) {
	now, err := relay(m, metric.Meter.Float64Gauge, name, opts)
	return &relayRecorder[float64, metric.Float64Gauge]{now: now}, err
}

func (m *relayMeter) Int64ObservableCounter(name string, opts ...metric.Int64ObservableCounterOption) (metric.Int64ObservableCounter, error) {
	return m.now().Int64ObservableCounter(name, opts...)
}

func (m *relayMeter) Int64ObservableUpDownCounter(name string, opts ...metric.Int64ObservableUpDownCounterOption) (metric.Int64ObservableUpDownCounter, error) {
	return m.now().Int64ObservableUpDownCounter(name, opts...)
}

func (m *relayMeter) Int64ObservableGauge(name string, opts ...metric.Int64ObservableGaugeOption) (metric.Int64ObservableGauge, error) {
	return m.now().Int64ObservableGauge(name, opts...)
}

func (m *relayMeter) Float64ObservableCounter(name string, opts ...metric.Float64ObservableCounterOption) (metric.Float64ObservableCounter, error) {
	return m.now().Float64ObservableCounter(name, opts...)
}

func (m *relayMeter) Float64ObservableUpDownCounter(name string, opts ...metric.Float64ObservableUpDownCounterOption) (metric.Float64ObservableUpDownCounter, error) {
	return m.now().Float64ObservableUpDownCounter(name, opts...)
}

func (m *relayMeter) Float64ObservableGauge(name string, opts ...metric.Float64ObservableGaugeOption) (metric.Float64ObservableGauge, error) {
	return m.now().Float64ObservableGauge(name, opts...)
}

func (m *relayMeter) RegisterCallback(f metric.Callback, instruments ...metric.Observable) (metric.Registration, error) {
	return m.now().RegisterCallback(f, instruments...)
}
