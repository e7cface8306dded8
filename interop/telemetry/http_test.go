package telemetry_test

import (
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/promfake"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// post returns the response's body, or the error.
func post(t *testing.T, transport http.RoundTripper, url, body string) (string, error) {
	t.Helper()
	req, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url, strings.NewReader(body))
	require.NoError(t, err)
	resp, err := (&http.Client{Transport: transport}).Do(req)
	if err != nil {
		return "", err
	}
	defer func() { _ = resp.Body.Close() }()
	text, err := io.ReadAll(resp.Body)
	return string(text), err
}

func failure(check func(assertions.TB)) string {
	return testtb.Run(func(t *testtb.TB) { check(t) }).ErrorText()
}

func TestOtelhttpOnBothSides(t *testing.T) {
	r := fakes.NewRecorder()
	tracers, _, meters, _ := otelfake.New(r)
	opts := []otelhttp.Option{
		otelhttp.WithTracerProvider(tracers), otelhttp.WithMeterProvider(meters), otelhttp.WithPropagators(propagation.TraceContext{}),
	}
	h := fakes.NewHTTP(r)
	h.Handle("POST /charges", otelhttp.NewHandler(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		_, _ = io.Copy(io.Discard, req.Body)
		fakes.Slog(r).WarnContext(req.Context(), "declined")
		w.WriteHeader(http.StatusBadGateway)
	}), "charges", opts...))
	_, err := post(t, otelhttp.NewTransport(h, opts...), "https://pay.test/charges", "cents=250")
	require.NoError(t, err)

	client := event.Span(gomock.Any(), "url.full", "https://pay.test/charges", "http.response.status_code", 502).WithStatus(codes.Error)
	server := event.Span(gomock.Any(), "url.path", "/charges", "http.response.status_code", 502).ChildOf(client)
	assertions.InOrder(t, r,
		client,
		event.Request("POST", "/charges").WithBody("cents=250").WithHeader("traceparent", gomock.Regex("^00-")).In(client),
		server,
		event.Log(slog.LevelWarn, "declined").In(server),
	)
	assertions.Measured(t, r, "http.client.request.duration_count", 1, "http.response.status_code", 502)
	assertions.Measured(t, r, "http.server.request.body.size", len("cents=250"), "http.request.method", "POST")
	assertions.Measured(t, r, "http.server.request.duration_count", 0, "http.response.status_code", 200)
	assert.Contains(t, failure(func(t assertions.TB) { assertions.Never(t, r, client) }), "http_test.go:")
}

func TestOtelhttpOnTheGlobals(t *testing.T) {
	// Made before either capture, as a package-level client would be.
	h := fakes.NewHTTP(fakes.NewRecorder())
	h.Fail("/", io.ErrUnexpectedEOF)
	transport := otelhttp.NewTransport(h)
	for range 2 {
		t.Run("capturing", func(t *testing.T) {
			r := fakes.NewRecorder()
			otelfake.CaptureGlobals(t, r)
			_, err := post(t, transport, "https://pay.test/", "")
			require.ErrorIs(t, err, io.ErrUnexpectedEOF)

			assertions.Times(t, r, 1, event.Span(gomock.Any()).WithStatus(codes.Error, assertions.Contains("unexpected EOF")))
			assertions.Measured(t, r, "http.client.request.duration_count", 1)
		})
	}
}

func TestOtelhttpLeavesASpanOpenUntilTheBodyIsClosed(t *testing.T) {
	r := fakes.NewRecorder()
	tracers, _, _, _ := otelfake.New(r)
	h := fakes.NewHTTP(r)
	h.Reply("/", http.StatusOK, "unread")
	req, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "https://pay.test/", nil)
	require.NoError(t, err)
	resp, err := otelhttp.NewTransport(h, otelhttp.WithTracerProvider(tracers)).RoundTrip(req)
	require.NoError(t, err)

	assert.Contains(t, failure(func(t assertions.TB) { assertions.Traced(t, r, gomock.Any()) }), "was never ended")
	require.NoError(t, resp.Body.Close())
	assertions.Traced(t, r, gomock.Any())
}

func TestPromhttpOnBothSides(t *testing.T) {
	t.Parallel()
	r := fakes.NewRecorder()
	registry := promfake.New(r)
	registry.MustRegister(collectors.NewGoCollector())
	auto, labels := promauto.With(registry), []string{"code", "method"}
	served := auto.NewCounterVec(prometheus.CounterOpts{Name: "served_total"}, labels)
	sizes := auto.NewHistogramVec(prometheus.HistogramOpts{Name: "response_bytes", NativeHistogramBucketFactor: 1.1}, labels)
	sent := auto.NewCounterVec(prometheus.CounterOpts{Name: "sent_total"}, labels)
	inFlight := auto.NewGauge(prometheus.GaugeOpts{Name: "in_flight"})
	assertions.Measured(t, r, "served_total", 0)
	assert.Contains(t, failure(func(t assertions.TB) { assertions.Measured(t, r, "serve_total", 0) }), "there is no metric named")

	h := fakes.NewHTTP(r)
	h.Handle("/metrics", promhttp.InstrumentMetricHandler(registry, promhttp.HandlerFor(registry, promhttp.HandlerOpts{})))
	h.Handle("/tea", promhttp.InstrumentHandlerCounter(served, promhttp.InstrumentHandlerResponseSize(sizes,
		http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			assertions.Measured(t, r, "in_flight", 1)
			http.Error(w, "no", http.StatusTeapot)
		}))))
	transport := promhttp.InstrumentRoundTripperInFlight(inFlight, promhttp.InstrumentRoundTripperCounter(sent, h))
	var page string
	for _, path := range []string{"/tea", "/tea", "/metrics"} {
		var err error
		page, err = post(t, transport, "http://shop.test"+path, "")
		require.NoError(t, err)
	}

	assert.Contains(t, page, `served_total{code="418",method="post"} 2`)
	assertions.Measured(t, r, "served_total", 2, "code", 418, "method", "post")
	assertions.Measured(t, r, "response_bytes", 2*len("no\n"))
	assertions.Measured(t, r, "sent_total", 3)
	assertions.Measured(t, r, "in_flight", 0)
	assertions.Measured(t, r, "promhttp_metric_handler_requests_total", 1, "code", "200")
	assertions.Measured(t, r, "go_goroutines", gomock.Cond(func(n float64) bool { return n > 0 }))
	assert.Contains(t, failure(func(t assertions.TB) { assertions.Measured(t, r, "sent_total", 3, "code", 418) }), "is 2, and should be 3")
}
