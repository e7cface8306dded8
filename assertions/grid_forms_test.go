package assertions_test

import (
	"context"
	"database/sql"
	"fmt"
	"io"
	"log/slog"
	"reflect"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/promfake"
	"github.com/mockrig/mockrig/fakes/zapfake"
)

// The ways in which the grid's values reach a record.

// checks returns a check that a matcher fits what was recorded, and a check that it does not.
type checks func(matcher any) (present, absent func(tb) bool)

// A form has the code give v to a mock or a fake. record returns nil if code could not give it there.
type form struct {
	name   string
	record func(t *testing.T, v any) checks
}

var forms = []form{
	{"argument", func(t *testing.T, v any) checks {
		sut, c := openShop(t)
		sut.bus.Publish("topic", v)
		return checksOf(c, func(m any) event.Pattern { return event.Call(Bus.Publish, "topic", m) })
	}},
	{"lone variadic", func(t *testing.T, v any) checks {
		sut, c := openShop(t)
		sut.audit.Note(v)
		return checksOf(c, func(m any) event.Pattern { return event.Call(Audit.Note, m) })
	}},
	{"second variadic", func(t *testing.T, v any) checks {
		sut, c := openShop(t)
		sut.audit.Note("first", v)
		return checksOf(c, func(m any) event.Pattern { return event.Call(Audit.Note, "first", m) })
	}},
	{"SQL argument", func(t *testing.T, v any) checks {
		c := automock.New(t)
		if _, err := automock.Get[*sql.DB](c).ExecContext(t.Context(), "DELETE", 1, v); err != nil {
			return nil
		}
		return checksOf(c, func(m any) event.Pattern { return event.Call(fakes.SQL.Exec, "DELETE", 1, m) })
	}},

	logged("slog", "v", func(r *fakes.Recorder, v any) { fakes.Slog(r).Info("m", "v", v) }),
	logged("slog group", "g.v", func(r *fakes.Recorder, v any) { fakes.Slog(r).Info("m", slog.Group("g", "v", v)) }),
	logged("slog as JSON", "v", func(r *fakes.Recorder, v any) {
		slog.New(slog.NewJSONHandler(fakes.JSONLog(r), nil)).Info("m", "v", v)
	}),
	logged("zap", "v", func(r *fakes.Recorder, v any) { l, _ := zapfake.New(r); l.Info("m", zap.Any("v", v)) }),
	logged("zap.Reflect", "v", func(r *fakes.Recorder, v any) { l, _ := zapfake.New(r); l.Info("m", zap.Reflect("v", v)) }),
	logged("zap as JSON", "v", func(r *fakes.Recorder, v any) {
		encoder := zapcore.NewJSONEncoder(zap.NewProductionEncoderConfig())
		zap.New(zapcore.NewCore(encoder, zapcore.AddSync(fakes.JSONLog(r)), zap.DebugLevel)).Info("m", zap.Any("v", v))
	}),

	withOTel("span attribute", func(ctx context.Context, r *fakes.Recorder, kv attribute.KeyValue) checks {
		_, tracer, _, _ := otelfake.New(r)
		_, span := tracer.Start(ctx, "s", trace.WithAttributes(kv))
		span.End()
		return checksOf(r, func(m any) event.Pattern { return event.Span("s", "v", m) })
	}),
	withOTel("span event", func(ctx context.Context, r *fakes.Recorder, kv attribute.KeyValue) checks {
		_, tracer, _, _ := otelfake.New(r)
		_, span := tracer.Start(ctx, "s")
		span.AddEvent("e", trace.WithAttributes(kv))
		span.End()
		return checksOf(r, func(m any) event.Pattern { return event.Span("s").WithEvent("e", "v", m) })
	}),
	{"span error", func(t *testing.T, v any) checks {
		err, ok := v.(error)
		if !ok {
			return nil
		}
		r, tracer := traced()
		_, span := tracer.Start(t.Context(), "s")
		span.RecordError(err)
		span.End()
		return checksOf(r, func(m any) event.Pattern { return event.Span("s").WithError(m) })
	}},
	withOTel("metric attribute", func(ctx context.Context, r *fakes.Recorder, kv attribute.KeyValue) checks {
		_, _, _, meter := otelfake.New(r)
		counter, _ := meter.Int64Counter("n")
		counter.Add(ctx, 1, metric.WithAttributes(kv))
		return counted(r)
	}),
	{"Prometheus label", func(_ *testing.T, v any) checks {
		if kv, ok := attributeOf(v); !ok || kv.Value.Type() > attribute.STRING {
			return nil
		}
		r, counters := fakes.NewRecorder(), prometheus.NewCounterVec(prometheus.CounterOpts{Name: "n"}, []string{"v"})
		promfake.New(r).MustRegister(counters)
		counters.WithLabelValues(fmt.Sprint(v)).Inc()
		return counted(r)
	}},

	asText("log message", func(_ *testing.T, r *fakes.Recorder, text string) { fakes.StdLog(r).Print(text) },
		func(m any) event.Pattern { return event.Log(info, m) }),
	asText("span name", func(t *testing.T, r *fakes.Recorder, text string) {
		_, tracer, _, _ := otelfake.New(r)
		_, span := tracer.Start(t.Context(), text)
		span.End()
	}, func(m any) event.Pattern { return event.Span(m) }),
	asText("header", func(t *testing.T, r *fakes.Recorder, text string) {
		send(t.Context(), t, fakes.NewHTTP(r), "POST", "http://a.test/", "", "V", text)
	}, func(m any) event.Pattern { return event.Request("POST", "/").WithHeader("V", m) }),
	{"body", func(t *testing.T, v any) checks {
		if r, ok := v.(io.Reader); ok {
			content, err := io.ReadAll(r)
			require.NoError(t, err)
			v = content
		}
		text, ok := textIn(v)
		if !ok {
			return nil
		}
		r := fakes.NewRecorder()
		send(t.Context(), t, fakes.NewHTTP(r), "POST", "http://a.test/", text)
		return checksOf(r, func(m any) event.Pattern { return event.Request("POST", "/").WithBody(m) })
	}},
}

func logged(name, key string, log func(*fakes.Recorder, any)) form {
	return form{name, func(_ *testing.T, v any) checks {
		if _, ok := v.(io.Reader); ok && name != "slog" {
			return nil // a logger does not read it, so its bytes are never written
		}
		r := fakes.NewRecorder()
		log(r, v)
		return checksOf(r, func(m any) event.Pattern { return event.Log(info, "m", key, m) })
	}}
}

func counted(r *fakes.Recorder) checks {
	return func(m any) (present, absent func(tb) bool) {
		return func(t tb) bool { return assertions.Measured(t, r, "n", 1, "v", m) },
			func(t tb) bool { return assertions.Measured(t, r, "n", 0, "v", m) }
	}
}

func withOTel(name string, record func(context.Context, *fakes.Recorder, attribute.KeyValue) checks) form {
	return form{name, func(t *testing.T, v any) checks {
		if kv, ok := attributeOf(v); ok {
			return record(t.Context(), fakes.NewRecorder(), kv)
		}
		return nil
	}}
}

// attributeOf returns the attribute that code would make of v.
func attributeOf(v any) (attribute.KeyValue, bool) {
	switch v := v.(type) {
	case io.Reader:
	case error:
		return attribute.String("v", v.Error()), true
	case fmt.Stringer:
		return attribute.Stringer("v", v), true
	case string:
		return attribute.String("v", v), true
	case accountID:
		return attribute.String("v", string(v)), true
	case int:
		return attribute.Int("v", v), true
	case uint8:
		return attribute.Int("v", int(v)), true
	case int64:
		return attribute.Int64("v", v), true
	case float32:
		return attribute.Float64("v", float64(v)), true
	case float64:
		return attribute.Float64("v", v), true
	case bool:
		return attribute.Bool("v", v), true
	case []string:
		return attribute.StringSlice("v", v), true
	case []int:
		return attribute.IntSlice("v", v), true
	}
	return attribute.KeyValue{}, false
}

func asText(name string, record func(*testing.T, *fakes.Recorder, string), p func(any) event.Pattern) form {
	return form{name, func(t *testing.T, v any) checks {
		text, ok := textIn(v)
		if !ok {
			return nil
		}
		r := fakes.NewRecorder()
		record(t, r, text)
		return checksOf(r, p)
	}}
}

func textIn(v any) (string, bool) {
	if value := reflect.ValueOf(v); value.Kind() == reflect.String || value.Kind() == reflect.Slice && value.Type().Elem().Kind() == reflect.Uint8 {
		return fmt.Sprintf("%s", v), true
	}
	return "", false
}
