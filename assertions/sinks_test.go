package assertions_test

import (
	"context"
	"log"
	"log/slog"
	"net/http"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/zap"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/promfake"
	"github.com/mockrig/mockrig/fakes/zapfake"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// using returns a container whose subject does its work in its constructor, with a dependency of type T.
func using[T any](t automock.TB, work func(context.Context, T), opts ...automock.Option) *automock.Container {
	t.Helper()
	type subject struct{}
	_, c := automock.Build[*subject](t, func(ctx context.Context, dependency T) *subject {
		work(ctx, dependency)
		return &subject{}
	}, opts...)
	return c
}

func pay(ctx context.Context, tracer trace.Tracer) {
	ctx, span := tracer.Start(ctx, "pay")
	trace.SpanFromContext(ctx).AddEvent("paid")
	span.End()
}

func payThrough(ctx context.Context, tracers trace.TracerProvider) { pay(ctx, tracers.Tracer("shop")) }

func count(ctx context.Context, meter metric.Meter) { must(meter.Int64Counter("paid")).Add(ctx, 1) }

func countIn(_ context.Context, registry prometheus.Registerer) {
	promauto.With(registry).NewCounter(prometheus.CounterOpts{Name: "paid"}).Inc()
}

type (
	Doer interface {
		Do(*http.Request) (*http.Response, error)
	}
	Logger interface {
		Infof(format string, args ...any)
	}
)

func fetch(ctx context.Context, client Doer) {
	if resp, err := client.Do(must(http.NewRequestWithContext(ctx, http.MethodGet, "https://api.test/rates", nil))); err == nil && resp.Body != nil {
		_ = resp.Body.Close()
	}
}

func fetchWith(ctx context.Context, client *http.Client) { fetch(ctx, client) }

func never(src assertions.Source, p event.Pattern) func(tb) bool {
	return func(t tb) bool { return assertions.Never(t, src, p) }
}

func TestEachAdapterFillsItsSlots(t *testing.T) {
	withOtel, paid := automock.Provide(otelfake.New), event.Log(info, "paid")
	span, request := event.Span("pay").WithEvent("paid"), event.Request("GET", "/rates")
	for p, containers := range map[*event.Pattern][]*automock.Container{
		&span: {using(t, pay, withOtel), using(t, payThrough, withOtel)},
		&request: {
			using(t, fetchWith),
			using(t, fetch,
				automock.Provide(func(h *fakes.HTTP) Doer { return h.Client() }),
			),
		},
		&paid: {
			using(t, func(_ context.Context, l *slog.Logger) { l.Info("paid") }),
			using(t, func(_ context.Context, h slog.Handler) { slog.New(h).Info("paid") }),
			using(t, func(_ context.Context, l *log.Logger) { l.Print("paid") }),
			using(t, func(_ context.Context, l *zap.Logger) { l.Info("paid") }, automock.Provide(zapfake.New)),
			using(t, func(_ context.Context, l Logger) { l.Infof("paid") }, automock.Provide(zapfake.New)),
		},
	} {
		for _, c := range containers {
			fits(t, c, 1, *p)
		}
	}
	assertions.Measured(t, using(t, count, withOtel), "paid", 1)
	assertions.Measured(t, using(t, func(ctx context.Context, p metric.MeterProvider) { count(ctx, p.Meter("shop")) }, withOtel), "paid", 1)
	assertions.Measured(t, using(t, countIn, automock.Provide(promfake.New)), "paid", 1)
}

func TestAContainerCapturesTheGlobals(t *testing.T) {
	c := using(t, func(ctx context.Context, _ Mailer) {
		pay(ctx, otel.Tracer("shop"))
		count(ctx, otel.Meter("shop"))
		slog.Info("paid")
	}, automock.Setup(fakes.CaptureGlobals), automock.Setup(otelfake.CaptureGlobals))

	assertions.InOrder(t, c, event.Span("pay"), event.Log(info, "paid"))
	assertions.Never(t, c, event.Log(fault, anything))
	assertions.Measured(t, c, "paid", 1)
}

// Each of these subjects runs with no adapter, and what it did would be missed.
func TestNoCheckHoldsForWantOfASink(t *testing.T) {
	s, span, line, request := newTranscript(t), event.Span("pay"), event.Log(info, "paid"), event.Request("GET", "/rates")
	mocked, bare := using(t, pay), using(t, func(context.Context, Mailer) {})
	s.misuse("a mocked tracer", never(mocked, span))
	s.misuse("a mocked tracer, Times 0", func(t tb) bool { return assertions.Times(t, mocked, 0, span) })
	s.misuse("a mocked tracer, Traced", func(t tb) bool { return assertions.Traced(t, mocked, "pay") })
	s.misuse("a mocked tracer, In", never(mocked, event.Call(trace.Tracer.Start).In(span)))
	s.misuse("a mocked provider", never(using(t, payThrough), span))
	s.misuse("no tracer", never(bare, span))
	s.misuse("the adapter's meter, and the global tracer", never(using(t, func(ctx context.Context, _ metric.Meter) {
		pay(ctx, otel.Tracer("shop"))
	}, automock.Provide(otelfake.New)), span))

	otelfake.New(automock.Get[*fakes.Recorder](mocked))
	s.misuse("a mocked tracer beside an adapter", never(mocked, span))
	s.fails("a mocked tracer beside an adapter, Traced", func(t tb) bool { return assertions.Traced(t, mocked, "pay") })

	meter := using(t, count)
	s.misuse("a mocked meter", func(t tb) bool { return assertions.Measured(t, meter, "paid", 0) })
	promfake.New(automock.Get[*fakes.Recorder](meter))
	s.fails("a mocked meter beside a registry", func(t tb) bool { return assertions.Measured(t, meter, "paid", 0) })
	registry := using(t, countIn)
	s.misuse("a mocked registry", func(t tb) bool { return assertions.Measured(t, registry, "paid", 0) })

	s.misuse("no logger", never(bare, line))
	s.misuse("a logger of the test's own", never(using(t, func(context.Context, *slog.Logger) {}, automock.Use(slog.New(slog.DiscardHandler))), line))
	s.misuse("a logging interface", never(using(t, func(_ context.Context, l Logger) { l.Infof("paid") }), line))
	s.misuse("a mocked handler", never(using(t, func(context.Context, slog.Handler) {}, automock.Mocked[slog.Handler]()), line))

	s.misuse("no client", never(bare, request))
	s.misuse("a client of the test's own", never(using(t, func(context.Context, *http.Client) {}, automock.Use(&http.Client{})), request))
	s.misuse("a mocked client", never(using(t, fetch), request))
	s.misuse("a mocked client beside routes", never(using(t, fetch, automock.Setup(func(h *fakes.HTTP) { h.Reply("/", http.StatusOK, "") })), request))
}

func TestEventuallyDoesNotWaitOnAMockedTracer(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		c, start := using(t, pay), time.Now()
		assert.Regexp(t, `(?s)^misuse: .*otelfake\.New`, outcome(t, func(t tb) bool { return assertions.Eventually(t, c, time.Hour, event.Span("pay")) }))
		assert.Zero(t, time.Since(start))
	})
}

// A mock that only looks like a sink must not make a sound check a misuse.
func TestAMockBesideARealSinkIsNoMisuse(t *testing.T) {
	type (
		Archive interface{ Keep(slog.Record) }
		Scope   interface{ Current() trace.Span }
		Deps    struct {
			Client  *http.Client
			Log     *slog.Logger
			Tracer  trace.Tracer
			Partner Doer
			Archive Archive
			Scope   Scope
		}
	)
	c := using(t, func(context.Context, Deps) {}, automock.Provide(otelfake.New), automock.Mocked[Doer]())
	fits(t, c, 0, event.Request("GET", anything))
	fits(t, c, 0, event.Log(info, anything))
	fits(t, c, 0, event.Span(anything))
}

func TestAMeterDoesNotHideATracer(t *testing.T) {
	type Starter interface {
		Start(context.Context, string, ...trace.SpanStartOption) (context.Context, trace.Span)
	}
	withOtel, refund := automock.Provide(otelfake.New), event.Span("refund")
	for _, take := range []func(*automock.Container){
		func(c *automock.Container) { automock.Get[trace.Tracer](c) },
		func(c *automock.Container) { automock.Get[trace.TracerProvider](c) },
		func(c *automock.Container) { c.Apply(automock.Setup(pay)) },
		func(c *automock.Container) { c.Apply(automock.Setup(otelfake.CaptureGlobals)) },
	} {
		c := using(t, count, withOtel)
		take(c)
		fits(t, c, 0, refund)
	}
	type Deps struct {
		Meter   metric.Meter
		Starter Starter
	}
	fits(t, using(t, func(context.Context, Deps) {}, withOtel, automock.Provide(func(t trace.Tracer) Starter { return t })), 0, refund)
	fits(t, using(t, func(_ context.Context, r *fakes.Recorder) { otelfake.New(r) }), 0, refund)
}

func TestHTTPFailsItsContainersTest(t *testing.T) {
	s := newTranscript(t)
	routes := func(add func(*fakes.HTTP)) automock.Option { return automock.Setup(add) }
	for _, c := range []struct {
		why string
		opt automock.Option
	}{
		{"no route fits", routes(func(h *fakes.HTTP) { h.Reply("GET api.test/prices", http.StatusOK, "") })},
		{"StrictAll, with no routes", automock.StrictAll()},
		{"a route that could never answer", routes(func(h *fakes.HTTP) { h.Reply("https://api.test/rates", http.StatusOK, "") })},
	} {
		stand := testtb.Run(func(t *testtb.TB) { using(t, fetchWith, c.opt) })
		require.Len(t, stand.Errors(), 1, c.why)
		assert.False(t, stand.Stopped(), c.why)
		s.text.WriteString("=== " + c.why + "\n" + stand.ErrorText() + "\n\n")
	}
	stand := testtb.Run(func(t *testtb.TB) {
		using(t, fetchWith, routes(func(h *fakes.HTTP) {
			h.Handle("/", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("kaboom") }))
		}))
	})
	assert.Contains(t, stand.ErrorText(), `the handler for GET https://api.test/rates panicked: "kaboom"`)
}

func TestEachRealSinkOutweighsAMockOfItsAPI(t *testing.T) {
	type Archive interface{ Keep(slog.Record) }
	line, request := event.Log(info, anything), event.Request("GET", anything)
	mocks := func(opts ...automock.Option) *automock.Container {
		c := using(t, func(context.Context, Archive) {}, opts...)
		automock.Get[Doer](c)
		r := automock.Get[*fakes.Recorder](c)
		fakes.Slog(r)
		fakes.NewHTTP(r)
		return c
	}
	assert.Contains(t, outcome(t, never(mocks(), line)), "Archive is a mock")
	assert.Contains(t, outcome(t, never(mocks(), request)), "Doer is a mock")

	std, handler, sugared := mocks(), mocks(), mocks(automock.Provide(zapfake.New))
	automock.Get[*log.Logger](std)
	automock.Get[slog.Handler](handler)
	automock.Get[*zap.SugaredLogger](sugared)
	for _, c := range []*automock.Container{std, handler, sugared} {
		fits(t, c, 0, line)
	}
	transport := mocks(automock.Provide(func(h *fakes.HTTP) http.RoundTripper { return h }))
	automock.Get[http.RoundTripper](transport)
	fits(t, transport, 0, request)

	mocked := mocks()
	automock.Get[http.RoundTripper](mocked)
	assert.Contains(t, outcome(t, never(mocked, request)), "is a mock")
}

func TestAMockOfSomethingElseIsNotBlamed(t *testing.T) {
	type Other interface {
		Sign(*http.Request)
		Cached(key string) *http.Response
		Cell(name string) Span
	}
	c := using(t, func(context.Context, Other) {})
	for _, check := range []func(tb) bool{
		never(c, event.Span("s")), never(c, event.Request("GET", "/")), func(t tb) bool { return assertions.Measured(t, c, "n", 0) },
	} {
		assert.Contains(t, outcome(t, check), "writes to the recorder")
	}
	unused := using(t, func(context.Context, trace.TracerProvider) {})
	otelfake.New(automock.Get[*fakes.Recorder](unused))
	assert.Contains(t, outcome(t, never(unused, event.Span("s"))), "is a mock")
}

// A Span is not OpenTelemetry's.
type Span struct{}
