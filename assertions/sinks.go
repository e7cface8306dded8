package assertions

import (
	"cmp"
	"log"
	"log/slog"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
)

// A sink is what must write to the recorder before a check on its events can mean anything.
type sink struct {
	kind           journal.Sink
	global         journal.Sink // attached if the library's globals are captured
	writer, events string
	// remedy is for a container, and alone for a recorder without one.
	remedy, alone string
	// belongs reports whether a method is one of the sink's own API, so that a mock of it swallows events.
	belongs func(*method.Method) bool
	// beside reports whether a real value of this type leaves the sink in use, whatever else is mocked.
	beside func(reflect.Type) bool
	// resembles reports whether a method may be, which is worth saying only if there is no sink at all.
	resembles func(*method.Method) bool
	// concrete reports whether a struct type, or a pointer to it, is of the sink's API.
	concrete func(reflect.Type) bool
	// recorded reports whether an event is one of the sink's.
	recorded func(journal.Event) bool
}

// The libraries are known by their paths, since only their adapters may import them.
const (
	otelTrace, otelMetric = "go.opentelemetry.io/otel/trace", "go.opentelemetry.io/otel/metric"
	prometheus            = "github.com/prometheus/client_golang/prometheus"
)

var (
	logSink = sink{
		kind: journal.LogSink, writer: "logger", events: "logs", global: journal.GlobalLogSink, recorded: is[*journal.Log],
		concrete: func(t reflect.Type) bool {
			return t.Kind() == reflect.Struct && (strings.HasSuffix(t.Name(), "Logger") || t.String() == "logrus.Entry")
		},
		remedy: "Have the subject take a *slog.Logger or *log.Logger, or add automock.Provide(zapfake.New), " +
			"a logger that writes to fakes.JSONLog, or automock.Setup(fakes.CaptureGlobals) for slog.Default().",
		alone:   "Give the code a logger from fakes.Slog(r), fakes.StdLog(r), fakes.JSONLog(r) or zapfake.New(r).",
		belongs: func(m *method.Method) bool { return slices.Contains(m.In, reflect.TypeFor[slog.Record]()) },
		beside: func(t reflect.Type) bool {
			return t == reflect.TypeFor[*slog.Logger]() || t == reflect.TypeFor[slog.Handler]() || t == reflect.TypeFor[*log.Logger]() ||
				t.Kind() == reflect.Pointer && t.Elem().PkgPath() == "go.uber.org/zap"
		},
		resembles: func(m *method.Method) bool {
			return slices.Contains([]string{"Info", "Infof", "Infow", "InfoContext", "Printf", "Errorf", "Log", "Logf"}, m.Name)
		},
	}
	spanSink = sink{
		kind: journal.SpanSink, writer: "tracer", events: "spans", global: journal.GlobalSpanSink, recorded: is[*journal.Span],
		concrete: func(t reflect.Type) bool {
			return t.Name() == "TracerProvider" && isOtel(t)
		},
		remedy: "Add automock.Provide(otelfake.New), or automock.Setup(otelfake.CaptureGlobals) for otel.Tracer().",
		alone:  "Give the code a tracer from otelfake.New(r).",
		belongs: func(m *method.Method) bool {
			// A mock that only hands out a tracer hands out the container's, and one that takes no name starts no span.
			return isTrace(m.Owner, "TracerProvider") || slices.Contains(m.In, reflect.TypeFor[string]()) &&
				slices.ContainsFunc(m.Out, func(t reflect.Type) bool { return isTrace(t, "Span") })
		},
	}
	metricSink = sink{
		kind: journal.MetricSink, writer: "meter or registry", events: "metrics",
		concrete: func(t reflect.Type) bool {
			return t.PkgPath() == prometheus && t.Name() == "Registry" || t.Name() == "MeterProvider" && isOtel(t)
		},
		remedy: "Add automock.Provide(otelfake.New) or automock.Provide(promfake.New), " +
			"or automock.Setup(otelfake.CaptureGlobals) for otel.Meter().",
		alone: "Give the code a meter from otelfake.New(r), or the registry from promfake.New(r).",
		belongs: func(m *method.Method) bool {
			return m.Owner.PkgPath() == otelMetric || m.Owner.PkgPath() == prometheus
		},
	}
	requestSink = sink{
		kind: journal.RequestSink, writer: "HTTP client", events: "requests", recorded: is[*journal.Request],
		concrete: func(t reflect.Type) bool { return t == reflect.TypeFor[http.Client]() || isFakeHTTP(t) },
		remedy: "Have the subject take an *http.Client, or provide the fake for the type it takes, " +
			"as in automock.Provide(func(h *fakes.HTTP) http.RoundTripper { return h }).",
		alone: "Give the code the client from fakes.NewHTTP(r).Client().",
		belongs: func(m *method.Method) bool {
			return slices.Contains(m.In, reflect.TypeFor[*http.Request]()) && slices.Contains(m.Out, reflect.TypeFor[*http.Response]())
		},
		beside: func(t reflect.Type) bool {
			return t == reflect.TypeFor[*http.Client]() || t == reflect.TypeFor[http.RoundTripper]()
		},
	}
)

func is[E journal.Event](e journal.Event) bool {
	_, ok := e.(E)
	return ok
}

func isOtel(t reflect.Type) bool { return strings.HasPrefix(t.PkgPath(), "go.opentelemetry.io/") }

func isTrace(t reflect.Type, name string) bool {
	return t.PkgPath() == otelTrace && t.Name() == name
}

func sinksOf(q *pattern.Query) (sinks []sink) {
	switch q.Kind() {
	case pattern.LogKind:
		sinks = append(sinks, logSink)
	case pattern.RequestKind:
		sinks = append(sinks, requestSink)
	case pattern.CallKind, pattern.SpanKind:
	}
	if q.UsesSpans() {
		sinks = append(sinks, spanSink)
	}
	return sinks
}

// unheard returns a misuse if nothing could have recorded the events that q describes. For a check that
// rests on their absence, it is enough that a mock may have swallowed some.
func (c *check) unheard(q *pattern.Query, absence bool) error {
	for _, s := range sinksOf(q) {
		if err := cmp.Or(c.bypassed(s, absence), c.lacks(s, absence)); err != nil {
			return err
		}
	}
	return nil
}

func (c *check) lacks(s sink, absence bool) error {
	attached := c.journal.Telemetry.Attached(s.kind) && (s.kind != journal.SpanSink || !c.tookOnlyTheMeter())
	if attached && (!absence || s.inUse(c.mocks)) {
		return nil
	}
	never, remedy := couldNever(absence), s.remedy
	if c.mocks == nil {
		remedy = s.alone
	}
	if mock := s.mockIn(c.mocks); mock != "" {
		return report.Misusef("assertions.%s could never %s: %s is a mock, which records no %s", c.name, never, mock, s.events).
			Linef("%s", remedy)
	}
	if attached {
		return nil
	}
	f := report.Misusef("assertions.%s could never %s: no %s writes to the recorder", c.name, never, s.writer).Linef("%s", remedy)
	if mock := mockWith(c.mocks, s.resembles); mock != "" {
		f = f.Linef("If the subject logs through %s, that is a mock: check it with assertions.Called.", mock)
	}
	return f
}

func couldNever(absence bool) string {
	if absence {
		return "fail"
	}
	return "hold"
}

// tookOnlyTheMeter reports whether otelfake.New ran for its meter, and its tracer went to nobody. The subject's
// spans, if it makes any, then go to OpenTelemetry's globals.
func (c *check) tookOnlyTheMeter() (meter bool) {
	if c.mocks == nil || c.journal.Telemetry.Attached(journal.GlobalSpanSink) {
		return false
	}
	for t := range c.mocks.Reached() {
		if method.Mockable(t) && slices.ContainsFunc(method.SetOf(t).Methods, leadsToSpans) {
			return false
		}
		meter = meter || t.PkgPath() == otelMetric
	}
	return meter && !slices.ContainsFunc(c.events, is[*journal.Span])
}

// leadsToSpans is true of a method of a tracer or its provider, and so of an interface that one may have filled.
func leadsToSpans(m *method.Method) bool {
	return slices.ContainsFunc(m.Out, func(t reflect.Type) bool { return t.PkgPath() == otelTrace })
}

func (s sink) inUse(mocks journal.Mocks) bool {
	if mocks == nil || s.beside == nil {
		return false
	}
	for t, mocked := range mocks.Reached() {
		if !mocked && s.beside(t) {
			return true
		}
	}
	return false
}

func (s sink) mockIn(mocks journal.Mocks) string { return mockWith(mocks, s.belongs) }

// mockWith returns the name of a mocked type with such a method, or "".
func mockWith(mocks journal.Mocks, such func(*method.Method) bool) string {
	if mocks == nil || such == nil {
		return ""
	}
	var names []string
	for t, mocked := range mocks.Reached() {
		if mocked && method.Mockable(t) && slices.ContainsFunc(method.SetOf(t).Methods, such) {
			names = append(names, method.TypeName(t))
		}
	}
	if len(names) == 0 {
		return ""
	}
	// The shortest is the one that the subject took: a Meter, and not the Int64Counter that it made.
	return slices.MinFunc(names, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
}
