package zapfake_test

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/zapfake"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

func ExampleNew() {
	r := fakes.NewRecorder()
	logger, _ := zapfake.New(r)
	logger.Warn("slow", zap.Int("ms", 900))

	l := r.Logs()[0]
	fmt.Println(l.Level, l.Message, l.Attrs)
	// Output: WARN slow map[ms:900]
}

func TestEveryLevelIsOnAndFatalReturns(t *testing.T) {
	r := fakes.NewRecorder()
	logger, sugar := zapfake.New(r)
	logger.Debug("debug")
	sugar.Infof("in%s", "fo")
	logger.Warn("warn")
	logger.Error("error")
	logger.DPanic("dpanic")
	assert.PanicsWithValue(t, "panic", func() { logger.Panic("panic") })
	logger.Named("n").With(zap.Int("k", 1)).Fatal("fatal")
	sugar.Fatalw("sugared")
	require.NoError(t, logger.Sync())

	var got []string
	for _, l := range r.Logs() {
		got = append(got, l.Level.String()+" "+l.Message)
	}
	assert.Equal(t, []string{
		"DEBUG debug", "INFO info", "WARN warn", "ERROR error", "ERROR dpanic", "ERROR panic", "ERROR fatal", "ERROR sugared",
	}, got)
	for _, e := range journal.Must(r).Events() {
		assert.Regexp(t, `^zapfake_test\.go:\d+$`, e.Where().String())
	}
}

type user struct{ Name string }

func (u *user) MarshalLogObject(e zapcore.ObjectEncoder) error {
	e.AddString("name", u.Name)
	return nil
}

func TestFieldsGiveTheRecordThatSlogDoes(t *testing.T) {
	boom, now := errors.New("boom"), time.Unix(1767323045, 0).UTC()
	viaZap, viaSlog := fakes.NewRecorder(), fakes.NewRecorder()
	logger, _ := zapfake.New(viaZap)
	logger.Named("a").Named("b").With(zap.Int8("n", 1), zap.Namespace("g")).Info("m", zap.Error(boom), zap.NamedError("none", nil),
		zap.Uint16("u", 2), zap.Float32("f", 0.5), zap.Bool("ok", true), zap.Duration("took", time.Second), zap.Time("at", now),
		zap.Object("user", &user{"ann"}), zap.Inline(&user{"bob"}), zap.Any("plain", user{"cy"}), zap.Stringer("level", slog.LevelWarn), zap.Skip())
	fakes.Slog(viaSlog).With("logger", "a.b", "n", 1).WithGroup("g").Info("m", "error", boom,
		"u", uint16(2), "f", 0.5, "ok", true, "took", time.Second, "at", now,
		slog.Group("user", "name", "ann"), "name", "bob", "plain", user{"cy"}, "level", "WARN")

	assert.Equal(t, viaSlog.Logs()[0].Attrs, viaZap.Logs()[0].Attrs)
	assert.Same(t, boom, viaZap.Logs()[0].Attrs["g.error"])
}

func TestALaterChangeDoesNotRewriteTheRecord(t *testing.T) {
	r := fakes.NewRecorder()
	logger, _ := zapfake.New(r)
	u, data, list, counts := &user{"ann"}, []byte("a"), []int{1}, map[string]int{"n": 1}
	logger.With(zap.Object("u", u)).Info("m", zap.Binary("data", data), zap.Ints("list", list), zap.Any("counts", counts))
	u.Name, data[0], list[0], counts["n"] = "bob", 'b', 2, 2

	assert.Equal(t, map[string]any{"u.name": "ann", "data": []byte("a"), "list": []any{1}, "counts": map[string]int{"n": 1}}, r.Logs()[0].Attrs)
}

func TestAContextFieldTellsTheSpan(t *testing.T) {
	r := fakes.NewRecorder()
	logger, _ := zapfake.New(r)
	_, tracer, _, _ := otelfake.New(r)
	ctx, span := tracer.Start(t.Context(), "s")
	defer span.End()
	logger.Info("m", zap.Any("ctx", ctx))
	logger.With(zap.Any("ctx", ctx)).Info("m")

	require.Len(t, r.Logs(), 2)
	for _, l := range r.Logs() {
		assert.Equal(t, "s", l.Span)
		assert.Empty(t, l.Attrs)
	}
}

func TestLoggersMadeFromOneShareNoFields(t *testing.T) {
	r := fakes.NewRecorder()
	logger, _ := zapfake.New(r)
	logger = logger.With(zap.Int("a", 1), zap.Int("b", 1), zap.Int("c", 1))
	var wg sync.WaitGroup
	for i := range 50 {
		backport.Go(&wg, func() { logger.Info(fmt.Sprint(i), zap.Int("i", i)) })
	}
	wg.Wait()

	require.Len(t, r.Logs(), 50)
	for _, l := range r.Logs() {
		assert.Equal(t, l.Message, fmt.Sprint(l.Attrs["i"]))
	}
}
