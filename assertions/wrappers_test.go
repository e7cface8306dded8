package assertions_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/mock/gomock"
	"go.uber.org/zap"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/zapfake"
)

// wrapped returns the ways to ask for the attribute code=n in a library's own words.
func wrapped(n int) [][]any {
	pair := attribute.Int("code", n)
	return [][]any{
		{"code", attribute.IntValue(n)}, {pair.Key, pair.Value}, {pair}, {[]attribute.KeyValue{pair}}, {attribute.NewSet(pair)},
		{"code", slog.IntValue(n)}, {slog.Int("code", n)}, {[]slog.Attr{slog.Int("code", n)}},
		{zap.Int("code", n)}, {[]zap.Field{zap.Int("code", n)}}, {map[string]any{"code": n}},
	}
}

func TestAWantedWrapperMeansWhatItHolds(t *testing.T) {
	r := fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	logger, _ := zapfake.New(r)
	_, span := tracer.Start(t.Context(), "s", trace.WithAttributes(attribute.Int("code", 500)))
	span.AddEvent("e", trace.WithAttributes(attribute.Int("code", 500)))
	span.End()
	logger.Info("m", zap.Int("code", 500))
	fakes.Slog(r).Info("m", "code", 500)
	slog.New(slog.NewJSONHandler(fakes.JSONLog(r), nil)).Info("m", "code", 500)
	for code, n := range map[int]int{500: 1, 404: 0} {
		for _, attrs := range wrapped(code) {
			fits(t, r, n, event.Span("s", attrs...))
			fits(t, r, n, event.Span("s").WithEvent("e", attrs...))
			fits(t, r, 3*n, event.Log(info, "m", attrs...))
		}
	}
	for _, record := range meters {
		r := fakes.NewRecorder()
		record(t.Context(), r)
		for _, attrs := range wrapped(500) {
			assertions.Measured(t, r, "requests", 4, attrs...)
			assert.NotEmpty(t, outcome(t, m("requests", 0, attrs...).on(r)), "%v", attrs)
		}
		assertions.Measured(t, r, "requests", 8, prometheus.Labels{"route": "/b"})
	}

	// How an attribute.Value prints depends on OpenTelemetry's version, so this one is not in the transcript.
	assert.Regexp(t, "(?s)^misuse: .*has a key of its own", outcome(t, never(r, event.Span("s", "code", attribute.Int("code", 500)))))
	s := newTranscript(t)
	s.misuse("a field for a value", never(r, event.Log(info, "m", "code", zap.Int("code", 500))))
	s.misuse("a field that logs nothing", never(r, event.Log(info, "m", zap.Error(nil))))
	s.misuse("an empty set", never(r, event.Span("s", attribute.NewSet())))
	for _, inMatcher := range []any{
		gomock.Eq(attribute.IntValue(500)), assertions.Eq(attribute.IntValue(500)), gomock.AnyOf(attribute.IntValue(500)),
		gomock.Cond(func(v attribute.Value) bool { return v.AsInt64() == 500 }), gomock.Eq(slog.IntValue(500)),
	} {
		assert.NotEmpty(t, outcome(t, never(r, event.Span("s", "code", inMatcher))), "%v", inMatcher)
	}
}

func TestARecordedWrapperMeansWhatItHolds(t *testing.T) {
	r, pair := fakes.NewRecorder(), attribute.String("token", "hunter2")
	set := attribute.NewSet(pair)
	fakes.Slog(r).Info("value", "v", pair.Value)
	fits(t, r, 1, event.Log(info, "value", "v", "hunter2"))
	fits(t, r, 1, event.Log(info, "value", "v", pair.Value))
	fits(t, r, 1, event.Log(info, "value", "v", gomock.Eq(pair.Value)))
	fits(t, r, 1, event.Log(info, "value", "v", gomock.Cond(func(v attribute.Value) bool { return v == pair.Value })))
	fits(t, r, 0, event.Log(info, "value", "v", gomock.Not("hunter2")))
	fits(t, r, 0, event.Log(info, "value", "v", "other"))

	for _, value := range []any{pair, []attribute.KeyValue{pair}, set, &set, zap.String("token", "hunter2"), slog.String("token", "hunter2")} {
		r := fakes.NewRecorder()
		fakes.Slog(r).LogAttrs(t.Context(), info, "pairs", slog.Any("v", value))
		fits(t, r, 1, event.Log(info, "pairs", "v.token", "hunter2"))
		fits(t, r, 1, event.Log(info, "pairs", "v", assertions.Contains("hunter2")))
		fits(t, r, 0, event.Log(info, "pairs", "v", assertions.Contains("swordfish")))
	}
}

func TestABodyIsCheckedAsItsServerReadsIt(t *testing.T) {
	// "hunter2 hunter2 hunter2". Each Go compresses it in its own way.
	const zipped = "\x1f\x8b\b\x00\x00\x00\x00\x00\x00\xff\xca(\xcd+I-2R@\xa3\x01\x01\x00\x00\xff\xff\x1b\xfc\x9c'\x17\x00\x00\x00"
	s, r := newTranscript(t), fakes.NewRecorder()
	h := fakes.NewHTTP(r)
	send(t.Context(), t, h, "POST", "http://a.test/gzip", zipped, "Content-Encoding", "gzip")
	send(t.Context(), t, h, "POST", "http://a.test/zstd", "\x28\xb5\x2f\xfd", "Content-Encoding", "zstd")

	request := event.Request("POST", "/gzip")
	fits(t, r, 1, request.WithBody("hunter2 hunter2 hunter2"))
	fits(t, r, 1, request.WithBody([]byte(zipped)))
	fits(t, r, 1, request.WithBody(assertions.Eq(zipped)))
	fits(t, r, 1, request.WithBody(gomock.Cond(func(sent string) bool { return sent == zipped })))
	fits(t, r, 1, request.WithBody(assertions.Contains("2 h")))
	fits(t, r, 0, request.WithBody(gomock.Not(assertions.Contains("hunter2 hunter2"))))
	fits(t, r, 0, request.WithBody(assertions.Contains("swordfish")))
	fits(t, r, 1, event.Request("POST", "/zstd").WithBody("\x28\xb5\x2f\xfd"))
	s.fails("another body", once(r, request.WithBody("hunter3")))
	s.misuse("an encoding that cannot be read", never(r, event.Request("POST", "/zstd").WithBody(assertions.Contains("hunter2"))))
}

func TestAHeaderIsCheckedAsItWasSent(t *testing.T) {
	r := fakes.NewRecorder()
	req := must(http.NewRequestWithContext(t.Context(), http.MethodPut, "http://a.test", bytes.NewBufferString("abc")))
	req.Host, req.Header["Host"] = "sent.test", []string{"ignored.test"}
	require.NoError(t, must(fakes.NewHTTP(r).RoundTrip(req)).Body.Close()) //nolint:bodyclose // this line does

	request := event.Request("PUT", "/")
	fits(t, r, 1, request.WithHeader("Host", "sent.test").WithHeader("Content-Length", "3"))
	fits(t, r, 0, request.WithHeader("Host", "ignored.test"))
	assert.Equal(t, req.Header, r.Requests()[0].Header)
}
