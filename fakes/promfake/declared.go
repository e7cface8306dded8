package promfake

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/mockrig/mockrig/internal/record/journal"
)

// declared returns what the registry knows of a metric that has no series, which Gather leaves out.
func declared(registry *prometheus.Registry, name string) (metric journal.Metric, ok bool) {
	if !has(registry, name) {
		return metric, false
	}
	metric.Name = name
	for _, desc := range descriptions(registry) {
		if labels, ok := labelsOf(desc, name); ok {
			metric.Kind, metric.Labels, metric.FixedLabels = kindOf(registry, desc), labels, true
			break
		}
	}
	return metric, true
}

var errProbe = errors.New("only asking")

// has reports whether a metric of this name was ever registered, which a registry tells only by refusing another.
// The probe's second description is invalid, so it is always refused and leaves nothing behind; what
// matters is whether the registry got that far.
func has(registry *prometheus.Registry, name string) bool {
	desc := prometheus.NewDesc(name, "mockrig asks whether this name is taken.", nil, nil)
	p := probe{desc, prometheus.NewInvalidDesc(errProbe)}
	// An empty registry refuses an invalid name too.
	return !errors.Is(registry.Register(p), errProbe) && errors.Is(prometheus.NewRegistry().Register(p), errProbe)
}

// kindOf tells a vector's kind by its type. A registry hands over a collector only to refuse its double.
func kindOf(registry *prometheus.Registry, desc *prometheus.Desc) journal.MetricKind {
	var taken prometheus.AlreadyRegisteredError
	if err := registry.Register(probe{desc}); err == nil {
		registry.Unregister(probe{desc}) // the code under test has just unregistered its own
	} else if errors.As(err, &taken) {
		switch taken.ExistingCollector.(type) {
		case *prometheus.CounterVec:
			return journal.Counter
		case *prometheus.GaugeVec:
			return journal.Gauge
		case *prometheus.HistogramVec, *prometheus.SummaryVec:
			return journal.Histogram
		}
	}
	return ""
}

func descriptions(registry *prometheus.Registry) (all []*prometheus.Desc) {
	// Before v1.14.0 a registry does not describe itself.
	collector, ok := any(registry).(prometheus.Collector)
	if !ok {
		return nil
	}
	descs, done := make(chan *prometheus.Desc), make(chan struct{})
	go func() {
		defer close(done)
		for desc := range descs {
			all = append(all, desc)
		}
	}()
	defer func() { close(descs); <-done }()
	collector.Describe(descs) // on this goroutine, where a collector's panic is recovered
	return
}

const quoted = `"(?:[^"\\]|\\.)*"`

var (
	descText = regexp.MustCompile(`^Desc\{fqName: (` + quoted + `), (?:\w+: ` + quoted + `, )*` +
		`constLabels: \{((?:[^"]|` + quoted + `)*)\}, variableLabels: (.*)\}$`)
	constLabel = regexp.MustCompile(`,?([^=]+)=` + quoted)
	// The library has written variable labels as [a b], as [{a <nil>} {b 0x1}], and as {a,c(b)}.
	pairedLabel = regexp.MustCompile(`\{(\S+) \S+\}`)
)

// labelsOf returns the labels of a description that has this name. A description shows them only in its text.
func labelsOf(desc *prometheus.Desc, name string) (labels []string, ok bool) {
	parts := descText.FindStringSubmatch(desc.String())
	if parts == nil || parts[1] != strconv.Quote(name) {
		return nil, false
	}
	for _, label := range constLabel.FindAllStringSubmatch(parts[2], -1) {
		labels = append(labels, label[1])
	}
	variable := parts[3]
	if strings.HasPrefix(variable, "[") {
		return append(labels, strings.Fields(pairedLabel.ReplaceAllString(strings.Trim(variable, "[]"), "$1"))...), true
	}
	for _, label := range strings.FieldsFunc(strings.Trim(variable, "{}"), func(r rune) bool { return r == ',' }) {
		if inner, constrained := strings.CutPrefix(label, "c("); constrained {
			label = strings.TrimSuffix(inner, ")")
		}
		labels = append(labels, label)
	}
	return labels, true
}

type probe []*prometheus.Desc

func (p probe) Describe(to chan<- *prometheus.Desc) {
	for _, desc := range p {
		to <- desc
	}
}

func (probe) Collect(chan<- prometheus.Metric) {}
