package telemetry_test

import (
	"log/slog"
	"testing"

	"github.com/go-logr/logr"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/rs/zerolog"
	"github.com/sirupsen/logrus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/promfake"
)

func TestAContainerWiresEveryLogger(t *testing.T) {
	type subject struct{}
	_, c := automock.Build[*subject](t, func(z zerolog.Logger, l logrus.FieldLogger, r logr.Logger) *subject {
		z.Info().Int("n", 1).Msg("started")
		l.WithField("n", 1).Info("started")
		r.Info("started", "n", 1)
		return &subject{}
	}, automock.Provide(newZerolog, newLogrus, logr.FromSlogHandler))

	assertions.Times(t, c, 3, event.Log(slog.LevelInfo, "started", "n", 1))
}

func newInstrumented(h *fakes.HTTP, tracers trace.TracerProvider, meters metric.MeterProvider, registry prometheus.Registerer) *otelhttp.Transport {
	sent := promauto.With(registry).NewCounterVec(prometheus.CounterOpts{Name: "sent_total"}, []string{"code"})
	return otelhttp.NewTransport(promhttp.InstrumentRoundTripperCounter(sent, h),
		otelhttp.WithTracerProvider(tracers), otelhttp.WithMeterProvider(meters))
}

func TestInstrumentationInAContainer(t *testing.T) {
	transport, c := automock.Build[*otelhttp.Transport](t, newInstrumented, automock.Provide(otelfake.New, promfake.New))
	_, err := post(t, transport, "https://pay.test/charges", "")
	require.NoError(t, err)

	assertions.Times(t, c, 1, event.Request("POST", "/charges").In(event.Span(gomock.Any())))
	assertions.Measured(t, c, "sent_total", 1, "code", 200)
	assertions.Measured(t, c, "http.client.request.duration_count", 1)
}

func TestInstrumentationRunsWithNoAdapter(t *testing.T) {
	transport, c := automock.Build[*otelhttp.Transport](t, newInstrumented)
	_, err := post(t, transport, "https://pay.test/charges", "")
	require.NoError(t, err)

	assertions.Requested(t, c, "POST", "/charges")
	assert.Contains(t, failure(func(t assertions.TB) { assertions.Never(t, c, event.Span(gomock.Any())) }), "otelfake.New")
	assert.Contains(t, failure(func(t assertions.TB) { assertions.Measured(t, c, "sent_total", 0) }), "promfake.New")
}
