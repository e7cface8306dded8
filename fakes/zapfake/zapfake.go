// Package zapfake connects zap to a fakes.Recorder.
package zapfake

import (
	"context"
	"log/slog"
	"maps"
	"slices"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// New returns a logger that writes to r, with all levels on, and its sugared form. With a container,
// pass automock.Provide(zapfake.New).
//
// Levels above error are recorded as slog.LevelError. Fatal records its line and returns, where it would
// exit; Panic still panics. A logger's name is the attribute "logger". A field that holds a
// context.Context is no attribute: it tells which span the line was logged in.
func New(r *fakes.Recorder) (*zap.Logger, *zap.SugaredLogger) {
	j := journal.Must(r)
	j.Telemetry.Attach(journal.LogSink)
	logger := zap.New(core{j: j}, zap.WithFatalHook(carryOn{}))
	return logger, logger.Sugar()
}

// A check may be given a zap.Field, and means what logging that field records.
func init() {
	journal.AddDecoder(func(v any) (journal.Attrs, bool) {
		fields, ok := v.([]zap.Field)
		if field, isField := v.(zap.Field); isField {
			fields, ok = []zap.Field{field}, true
		}
		if !ok {
			return nil, false
		}
		return core{j: &journal.Journal{}}.with(fields).attrs, true
	})
}

// carryOn stands in for zapcore.WriteThenNoop, which zap overrules for Fatal. A panic or a Goexit would
// end the test binary just as an exit does.
type carryOn struct{}

func (carryOn) OnWrite(*zapcore.CheckedEntry, []zapcore.Field) {}

type core struct {
	j      *journal.Journal
	ctx    context.Context
	attrs  journal.Attrs
	prefix string // the open namespaces, each followed by a dot
}

func (core) Enabled(zapcore.Level) bool { return true }

func (core) Sync() error { return nil }

func (c core) Check(entry zapcore.Entry, checked *zapcore.CheckedEntry) *zapcore.CheckedEntry {
	return checked.AddCore(entry, c)
}

func (c core) With(fields []zapcore.Field) zapcore.Core { return c.with(fields) }

func (c core) Write(entry zapcore.Entry, fields []zapcore.Field) error {
	if c.j.Off() {
		return nil
	}
	c = c.with(fields)
	if entry.LoggerName != "" {
		c.attrs = slices.Concat(journal.Attrs{{Key: "logger", Value: entry.LoggerName}}, c.attrs)
	}
	c.j.AddLog(c.ctx, &journal.Log{
		Time: entry.Time, Level: min(slog.Level(entry.Level)*4, slog.LevelError), Message: entry.Message, Attrs: c.attrs,
		Capped: entry.Level > zapcore.ErrorLevel, Site: site.Outside("go.uber.org/zap", "github.com/go-logr/"),
	})
	return nil
}

func (c core) with(fields []zapcore.Field) core {
	c.attrs = slices.Clip(c.attrs)
	for _, f := range fields {
		if ctx, ok := f.Interface.(context.Context); ok {
			c.ctx = ctx
			continue
		}
		switch f.Type {
		case zapcore.NamespaceType:
			c.prefix += f.Key + "."
		case zapcore.ErrorType: // kept whole, for errors.Is; the encoder would keep only its text
			c.attrs = append(c.attrs, journal.Attr{Key: c.prefix + f.Key, Value: f.Interface})
		case zapcore.ReflectType:
			c.attrs = c.attrs.AppendSlog(c.prefix, slog.Any(f.Key, f.Interface), c.j.Copies.Copy)
		default:
			encoder := zapcore.NewMapObjectEncoder()
			f.AddTo(encoder)
			c.attrs = c.attrs.AppendSlog(c.prefix, slog.Attr{Value: group(encoder.Fields, maxDepth)}, c.j.Copies.Copy)
		}
	}
	return c
}

// maxDepth stops at a map that holds itself.
const maxDepth = 8

// group turns an encoded object into slog's form, which also gives numbers the types they have there.
func group(fields map[string]any, depth int) slog.Value {
	var attrs []slog.Attr
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		value := slog.AnyValue(fields[key])
		if object, ok := fields[key].(map[string]any); ok && depth > 0 {
			value = group(object, depth-1)
		}
		attrs = append(attrs, slog.Attr{Key: key, Value: value})
	}
	return slog.GroupValue(attrs...)
}
