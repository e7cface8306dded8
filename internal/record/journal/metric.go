package journal

import (
	"errors"
	"fmt"
	"slices"
)

// A MetricKind says how a metric's measurements add up.
type MetricKind string

// The kinds. A metric that has no series yet may have none.
const (
	Counter   MetricKind = "counter"
	Gauge     MetricKind = "gauge"
	Histogram MetricKind = "histogram"
)

// Suffixes are what may follow a metric's name in a check: nothing, or a part of a histogram.
var Suffixes = [...]string{"", "_count", "_sum", "_bucket"}

// A Metric is one instrument, as it stood when it was read. It has no series if it was made and never
// used.
type Metric struct {
	Name   string
	Kind   MetricKind
	Series []Series
	// FixedLabels is set if the library fixes a metric's keys when it is made. Labels are then all of them.
	FixedLabels bool
	Labels      []string
}

// A Series is a metric's value for one set of attributes.
type Series struct {
	Attrs Attrs
	// Labels is set if the library can keep attributes only as text.
	Labels bool
	Value  any    // an int64 or float64: a counter's sum, a gauge's last value, a histogram's sum
	Count  uint64 // of a histogram's observations
	// Buckets are a histogram's, in order, less the last, which has no bound and holds Count.
	Buckets []Bucket
}

// A Bucket counts a histogram's observations that were no greater than its bound.
type Bucket struct {
	Bound float64
	Count uint64
}

// A MetricReader reads one library's metrics. Some libraries cannot list a metric that has no series,
// but can tell whether they have one of a given name: asked is that name, or empty.
type MetricReader func(asked string) ([]Metric, error)

// AttachMeter attaches a metric sink.
func (t *Telemetry) AttachMeter(read MetricReader) {
	for {
		old := t.meters.Load()
		all := []MetricReader{read}
		if old != nil {
			all = slices.Concat(*old, all)
		}
		if t.meters.CompareAndSwap(old, &all) {
			break
		}
	}
	t.Attach(MetricSink)
}

// ErrCallbackPanicked is among the errors of a reading that a panic cut short.
var ErrCallbackPanicked = errors.New("a callback panicked")

// Metrics reads every metric now. It runs the callbacks and collectors of the code under test. With an
// error, it returns what could be read.
func (t *Telemetry) Metrics(asked string) (all []Metric, err error) {
	readers := t.meters.Load()
	if readers == nil {
		return nil, nil
	}
	defer func() {
		if p := recover(); p != nil {
			err = errors.Join(err, fmt.Errorf("%w: %v", ErrCallbackPanicked, p))
		}
	}()
	for _, read := range *readers {
		metrics, readErr := read(asked)
		all, err = append(all, metrics...), errors.Join(err, readErr)
	}
	return all, err
}

// Float returns a series' value, an int64 or a float64, as a float64.
func Float(value any) float64 {
	if n, ok := value.(int64); ok {
		return float64(n)
	}
	f, _ := value.(float64)
	return f
}
