package assertions

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
	"github.com/mockrig/mockrig/internal/record/suspect"
	"github.com/mockrig/mockrig/internal/record/timeline"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Measured reads the metrics now, and checks a counter's sum, a gauge's last value or a histogram's sum.
// The series that have these key, value pairs among their attributes are added up. A histogram's name with
// "_count" after it gives the number of its observations. With "_bucket" after it, and the attribute "le" for a
// bucket's bound, it gives the number that were no greater than that bound, in OpenTelemetry as in Prometheus.
//
// value is a number or a matcher. 0 also holds for a counter or histogram that exists and has no such series,
// but never for an unknown name, bound or Prometheus label, nor for an attribute that looks like a slip for one
// that was recorded. A matcher needs a series to look at.
func Measured(t TB, src Source, name string, value any, attrs ...any) bool {
	t.Helper()
	return run(t, src, "Measured", func(c *check) (err error) {
		m := measurement{check: c, name: name, value: value}
		if m.want, err = pattern.NewNumber(value); err != nil {
			return err
		}
		if m.attrs, err = pattern.NewAttrs(attrs); err != nil {
			return err
		}
		if name == "" {
			return errors.New("the name is empty; give the metric's")
		}
		m.title = show.Text(name) + m.attrs.String()
		if err := m.read(); err != nil || !m.wantsZero() {
			return err
		}
		return c.dropped()
	})
}

type measurement struct {
	*check
	name   string
	title  string // the name and attributes, as they were given
	series string // what stands before the attributes of each series in a failure
	value  any
	want   pattern.Value
	attrs  pattern.Attrs
}

func (m measurement) String() string { return m.title }

func (m measurement) read() error {
	// Even a value of 0 needs a metric of this name, so a mock beside the sink cannot fake it.
	if err := m.lacks(metricSink, false); err != nil {
		return err
	}
	all, readErr := m.journal.Telemetry.Metrics(m.name)
	metric, suffix, known := find(all, m.name)
	if m.series = show.Text(m.name); suffix == "_bucket" {
		bound, rest, err := m.attrs.CutBound()
		if err != nil {
			return err
		}
		if f := inBucket(metric, bound); f != nil {
			return m.end(f)
		}
		m.attrs, m.series = rest, m.series+" le="+digits(bound)
	}
	var fitting []journal.Series
	for _, s := range metric.Series {
		switch verdict, err := m.attrs.Judge(s.Attrs, s.Labels); {
		case err != nil:
			return err
		case verdict.Doubt() != "" && !m.printsAlike(s):
			return report.Misusef("assertions.Measured cannot tell whether this series fits:").
				Linef("  %s", m.line(s)).Linef("%s", sentence(verdict.Doubt()))
		case verdict.Fits():
			fitting = append(fitting, s)
		}
	}
	got := sum(fitting)
	if len(fitting) > 0 && !errors.Is(readErr, journal.ErrCallbackPanicked) {
		// Another metric's callback may fail by the test's own design, and that is no reason to fail here.
		if ok, err := m.matches(got); ok || err != nil {
			return err
		}
	}
	// A wrong sum may as well come of too much work as of too little.
	if len(fitting) == 0 && readErr == nil && !m.wantsZero() {
		m.symptom.Kind = suspect.Missing
	}
	switch {
	case readErr != nil:
		return m.end(report.Failf("the metric %s could not be read: %s", m, show.Text(readErr.Error())).
			Linef("Fix the callback or collector, or stub what it calls."))
	case !known:
		return m.unknown(all)
	case len(fitting) == 0:
		return m.noSeries(metric)
	}
	return m.failure(report.Failf("the metric %s is %s, and should be %s", m, digits(got), m.wanted()), metric)
}

// end adds the timeline if there is one. Metrics are not on it, so its being empty says nothing.
func (m measurement) end(f *report.Failure) error {
	if len(m.events) == 0 {
		return f
	}
	return m.withTimeline(f)
}

func (m measurement) wantsZero() bool {
	zero, _ := m.matchesNumber(int64(0))
	return zero
}

func (m measurement) wanted() string {
	if m.want.IsMatcher() {
		return "matched by: " + m.want.String()
	}
	return m.want.String()
}

func (m measurement) matches(got any) (bool, error) {
	switch {
	case m.want.WantsInteger():
		return m.want.Match(got)
	case m.want.IsMatcher():
		return m.want.Match(journal.Float(got))
	}
	return m.matchesNumber(got)
}

func (m measurement) matchesNumber(got any) (bool, error) {
	if m.want.IsMatcher() {
		return false, nil
	}
	if f, ok := got.(float64); ok && math.Abs(f) < 1e12 && nearly(f, reflect.ValueOf(m.value).Convert(reflect.TypeFor[float64]()).Float()) {
		return true, nil
	}
	return m.want.Match(got)
}

// noSeries decides whether having no such series means 0.
func (m measurement) noSeries(metric journal.Metric) error {
	f := report.Failf("the metric %s has no such series, and should be %s", m, m.wanted())
	if !m.wantsZero() {
		return m.failure(f, metric)
	}
	if metric.Kind == journal.Gauge && (len(metric.Series) > 0 || !metric.FixedLabels) { // an unused vector is 0 throughout
		return m.failure(f.Linef("A gauge that was never set has no value, not 0."), metric)
	}
	if why := lacking(metric, m.attrs); why != "" {
		return m.failure(f.Linef("%s", why), metric)
	}
	if slices.ContainsFunc(metric.Series, m.printsAlike) {
		return m.failure(f.Linef("A series has values that print alike. Give them in the types that were recorded."), metric)
	}
	return nil
}

func (m measurement) printsAlike(s journal.Series) bool {
	alike, _ := m.attrs.Match(s.Attrs, true)
	return alike
}

func (m measurement) line(s journal.Series) string {
	return m.series + timeline.Attrs(s.Attrs) + " = " + digits(s.Value)
}

func (m measurement) failure(f *report.Failure, metric journal.Metric) error {
	var lines []string
	for _, s := range metric.Series {
		lines = append(lines, m.line(s))
	}
	slices.Sort(lines)
	return m.end(f.Section("Its series:", report.Shorten(lines, 15)...))
}

func (m measurement) unknown(all []journal.Metric) error {
	f := report.Failf("there is no metric named %s", show.Value(m.name))
	var names []string
	for _, metric := range all {
		names = append(names, show.Text(metric.Name))
	}
	slices.Sort(names)
	f = f.Section("Metrics:", report.Shorten(slices.Compact(names), 20)...)
	if mock := metricSink.mockIn(m.mocks); mock != "" {
		f = f.Linef("%s is a mock, which records no metrics. %s", mock, metricSink.remedy)
	} else if apart := m.meterApart(); apart != "" {
		f = f.Linef("%s", apart)
	}
	return m.end(f)
}

// digits writes a count in full, which Prometheus keeps as a float.
func digits(number any) string {
	if f, ok := number.(float64); ok && f == math.Trunc(f) && math.Abs(f) < 1e18 {
		number = int64(f)
	}
	return fmt.Sprint(number)
}

// sum is an exact int64 if every value is one, and otherwise a float64 that is the same in any order.
func sum(series []journal.Series) any {
	var whole int64
	var fractions []float64
	for _, s := range series {
		if n, ok := s.Value.(int64); ok {
			whole += n
		} else {
			fractions = append(fractions, journal.Float(s.Value))
		}
	}
	if len(fractions) == 0 {
		return whole
	}
	total := float64(whole)
	for _, f := range slices.Sorted(slices.Values(fractions)) {
		total += f
	}
	return total
}
