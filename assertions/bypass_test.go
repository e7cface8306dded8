package assertions_test

import (
	"context"
	"io"
	"log"
	"log/slog"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/metric"
	metricnoop "go.opentelemetry.io/otel/metric/noop"
	sdk "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
	"go.opentelemetry.io/otel/trace/noop"
	"go.uber.org/zap"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/zapfake"
)

// taking returns a container whose subject takes a T, and does nothing.
func taking[T any](t *testing.T, opts ...automock.Option) *automock.Container {
	t.Helper()
	return using(t, func(context.Context, T) {}, opts...)
}

type (
	tracerAndMeter struct {
		Tracer trace.Tracer
		Meter  metric.Meter
	}
	wrappedTracer struct{ trace.Tracer }
	transportFunc func(*http.Request) (*http.Response, error)
)

func (f transportFunc) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func TestATracerBesideTheFake(t *testing.T) {
	s, withOtel, span := newTranscript(t), automock.Provide(otelfake.New), event.Span("pay")
	silent := noop.NewTracerProvider().Tracer("")
	s.misuse("a no-op tracer", never(taking[tracerAndMeter](t, withOtel, automock.Use(silent)), span))
	s.misuse("a span that is wanted", once(taking[tracerAndMeter](t, withOtel, automock.Use(silent)), span))
	for name, opt := range map[string]automock.Option{
		"provided":       automock.Provide(func() trace.Tracer { return silent }),
		"turned off":     automock.Provide(func(trace.TracerProvider) trace.Tracer { return silent }),
		"wrapped":        automock.Use[trace.Tracer](wrappedTracer{silent}),
		"another SDK's":  automock.Use(sdk.NewTracerProvider().Tracer("")),
		"the global one": automock.Use(otel.Tracer("")),
	} {
		assert.Contains(t, outcome(t, never(taking[tracerAndMeter](t, withOtel, opt), span)), "is not the fake", name)
	}
	c := taking[tracerAndMeter](t, withOtel, automock.Use(silent))
	_, own := automock.Get[trace.TracerProvider](c).Tracer("test").Start(t.Context(), "test")
	own.End()
	assert.Contains(t, outcome(t, never(c, span)), "is not the fake", "the test's own span")

	type both struct {
		Tracer   trace.Tracer
		Provider trace.TracerProvider
	}
	for _, c := range []*automock.Container{
		taking[tracerAndMeter](t, withOtel),
		taking[tracerAndMeter](t, withOtel, automock.Provide(func(p trace.TracerProvider) trace.Tracer { return wrappedTracer{p.Tracer("")} })),
		using(t, func(ctx context.Context, d both) { _, s := d.Provider.Tracer("").Start(ctx, "other"); s.End() }, withOtel, automock.Use(silent)),
		taking[trace.Tracer](t, automock.Use(otel.Tracer("")), automock.Setup(otelfake.CaptureGlobals)),
	} {
		fits(t, c, 0, span)
	}
}

func TestAMeterBesideTheFake(t *testing.T) {
	s, withOtel := newTranscript(t), automock.Provide(otelfake.New)
	work := func(ctx context.Context, d tracerAndMeter) { count(ctx, d.Meter) }
	silent, sound := using(t, work, withOtel, automock.Use[metric.Meter](metricnoop.Meter{})), using(t, work, withOtel)
	s.fails("a no-op meter", func(t tb) bool { return assertions.Measured(t, silent, "paid", 0) })
	s.fails("the fake, and another name", func(t tb) bool { return assertions.Measured(t, sound, "payed", 0) }) //nolint:misspell // the slip under test
}

func TestAClientBesideTheFake(t *testing.T) {
	type config struct{ Client *http.Client }
	s, request := newTranscript(t), event.Request("GET", anything)
	routes := automock.Setup(func(h *fakes.HTTP) { h.Reply("/", http.StatusOK, "") })
	stub := &http.Client{Transport: transportFunc(func(*http.Request) (*http.Response, error) { return nil, io.EOF })}
	s.misuse("a client of the test's own", never(taking[*http.Client](t, routes, automock.Use(&http.Client{})), request))
	for name, c := range map[string]*automock.Container{
		"a func":        taking[*http.Client](t, routes, automock.Use(stub)),
		"an interface":  taking[Doer](t, routes, automock.Use[Doer](stub)),
		"a config":      taking[config](t, routes, automock.Use(config{stub})),
		"another fake":  taking[*http.Client](t, routes, automock.Use(fakes.NewHTTP(fakes.NewRecorder()).Client())),
		"a constructor": taking[http.RoundTripper](t, routes, automock.Provide(func() http.RoundTripper { return &http.Transport{} })),
	} {
		assert.Contains(t, outcome(t, never(c, request)), "is not the fake", name)
	}
	got := taking[*http.Client](t, automock.Use(&http.Client{}))
	automock.Get[*fakes.HTTP](got)
	assert.Contains(t, outcome(t, never(got, request)), "is not the fake")

	type both struct {
		Client  *http.Client
		Partner Doer
	}
	late := &http.Client{}
	for _, c := range []*automock.Container{
		taking[*http.Client](t, automock.Provide(func(h *fakes.HTTP) *http.Client { return &http.Client{Transport: transportFunc(h.RoundTrip)} })),
		taking[*http.Client](t, automock.Use(late), automock.Setup(func(h *fakes.HTTP) { late.Transport = h })),
		taking[both](t, automock.Use[Doer](stub)),
	} {
		fits(t, c, 0, request)
	}
}

func TestALoggerBesideTheFake(t *testing.T) {
	s, line := newTranscript(t), event.Log(fault, anything)
	attach := automock.Setup(func(*slog.Logger) {})
	s.misuse("a no-op logger", never(taking[*zap.Logger](t, attach, automock.Use(zap.NewNop())), line))
	for name, c := range map[string]*automock.Container{
		"text":    taking[slog.Handler](t, automock.Setup(func(*log.Logger) {}), automock.Use[slog.Handler](slog.NewTextHandler(io.Discard, nil))),
		"log":     taking[*log.Logger](t, attach, automock.Use(log.New(io.Discard, "", 0))),
		"sugared": taking[Logger](t, attach, automock.Use[Logger](zap.NewNop().Sugar())),
	} {
		assert.Contains(t, outcome(t, never(c, line)), "is not the fake", name)
	}

	type both struct {
		Own     *slog.Logger
		Library *zap.Logger
	}
	for _, c := range []*automock.Container{
		taking[both](t, automock.Use(zap.NewNop())),
		taking[Logger](t, automock.Provide(zapfake.New)),
		taking[*slog.Logger](t, automock.Provide(func(r *fakes.Recorder) *slog.Logger { return slog.New(slog.NewJSONHandler(fakes.JSONLog(r), nil)) })),
		taking[*log.Logger](t, automock.Provide(func(h slog.Handler) *log.Logger { return slog.NewLogLogger(h, info) })),
		taking[*zap.Logger](t, automock.Use(zap.NewNop()), automock.Setup(fakes.CaptureGlobals)),
	} {
		assertions.Never(t, c, line)
	}
}
