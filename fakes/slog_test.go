package fakes_test

import (
	"errors"
	"log"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"testing/slogtest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func TestSlogKeepsTheHandlerContract(t *testing.T) {
	var r *fakes.Recorder
	slogtest.Run(t, func(*testing.T) slog.Handler {
		r = fakes.NewRecorder()
		return fakes.Slog(r).Handler()
	}, func(t *testing.T) map[string]any {
		require.Len(t, r.Logs(), 1)
		l := r.Logs()[0]
		m := map[string]any{slog.LevelKey: l.Level, slog.MessageKey: l.Message}
		if !l.Time.IsZero() {
			m[slog.TimeKey] = l.Time
		}
		for key, value := range l.Attrs {
			group, path := m, strings.Split(key, ".")
			for _, name := range path[:len(path)-1] {
				if group[name] == nil {
					group[name] = map[string]any{}
				}
				group = group[name].(map[string]any)
			}
			group[path[len(path)-1]] = value
		}
		return m
	})
}

func TestSlogRecordsEveryLevelAndFlattensGroups(t *testing.T) {
	r, boom := fakes.NewRecorder(), errors.New("boom")
	base := fakes.Slog(r).With("a", 1, "b", 1).WithGroup("g")
	left, right := base.With("side", "left"), base.With("side", "right")
	left.Log(t.Context(), slog.LevelDebug-8, "quiet", "err", boom)
	right.Info("loud", "side", "last")

	logs := r.Logs()
	require.Len(t, logs, 2)
	assert.Equal(t, slog.LevelDebug-8, logs[0].Level)
	assert.Equal(t, map[string]any{"a": int64(1), "b": int64(1), "g.side": "left", "g.err": boom}, logs[0].Attrs)
	assert.Same(t, boom, logs[0].Attrs["g.err"])
	assert.Equal(t, "last", logs[1].Attrs["g.side"])
}

func TestALaterChangeDoesNotRewriteTheRecord(t *testing.T) {
	r, early, late := fakes.NewRecorder(), []int{1}, map[string]int{"n": 1}
	fakes.Slog(r).With("early", early).Info("m", "late", late)
	early[0], late["n"] = 2, 2
	r.Logs()[0].Attrs["early"].([]int)[0] = 3

	assert.Equal(t, map[string]any{"early": []int{1}, "late": map[string]int{"n": 1}}, r.Logs()[0].Attrs)
}

type endless struct{}

func (e endless) LogValue() slog.Value { return slog.GroupValue(slog.Any("again", e)) }

func TestSlogSurvivesAGroupThatHoldsItself(t *testing.T) {
	r := fakes.NewRecorder()
	fakes.Slog(r).Info("m", "v", endless{})
	assert.Len(t, r.Logs()[0].Attrs, 1)
}

func TestStdLogRecordsOneMessageForEachCall(t *testing.T) {
	r := fakes.NewRecorder()
	fakes.StdLog(r).Printf("two\nlines %d", 2)
	require.Len(t, r.Logs(), 1)
	assert.Equal(t, "two\nlines 2", r.Logs()[0].Message)
	assert.Equal(t, slog.LevelInfo, r.Logs()[0].Level)
}

func TestEventsKnowTheLineThatCausedThem(t *testing.T) {
	r := fakes.NewRecorder()
	fakes.Slog(r).Info("m")
	fakes.StdLog(r).Print("m")
	_, _ = fakes.JSONLog(r).Write([]byte("m\n"))
	get(t, fakes.NewHTTP(r), "http://a.test")

	events := journal.Must(r).Events()
	require.Len(t, events, 4)
	for _, e := range events {
		assert.Regexp(t, `^\w+_test\.go:\d+$`, e.Where().String(), "%T", e)
	}
}

func TestNoLineIsLostBetweenGoroutines(t *testing.T) {
	r := fakes.NewRecorder()
	logger, std, json := fakes.Slog(r).With("k", 1), fakes.StdLog(r), fakes.JSONLog(r)
	var wg sync.WaitGroup
	for range 8 {
		backport.Go(&wg, func() {
			for range 20 {
				logger.With("j", 2).Info("m")
				std.Print("m")
				_, _ = json.Write([]byte(`{"msg":"m"}` + "\n"))
				r.Logs()
			}
		})
	}
	wg.Wait()
	assert.Len(t, r.Logs(), 8*20*3)
}

var kept *fakes.Recorder

func TestNewRecorderAllocatesOnce(t *testing.T) {
	assert.InDelta(t, 1, testing.AllocsPerRun(10, func() { kept = fakes.NewRecorder() }), 0)
}

func TestAFakeRefusesARecorderThatWasNotMade(t *testing.T) {
	for _, r := range []*fakes.Recorder{nil, {}} {
		assert.Contains(t, panicOf(func() { fakes.Slog(r) }), "fakes.NewRecorder()")
	}
}

func panicOf(f func()) (p any) {
	defer func() { p = recover() }()
	f()
	return nil
}

func TestCaptureGlobalsCapturesAndRestores(t *testing.T) {
	r := fakes.NewRecorder()
	logger, output, flags := slog.Default(), log.Writer(), log.Flags()
	t.Run("capturing", func(t *testing.T) {
		fakes.CaptureGlobals(t, r)
		slog.Debug("one", "n", 1)
		log.Print("two")
	})

	require.Len(t, r.Logs(), 2)
	assert.Equal(t, "one", r.Logs()[0].Message)
	assert.Equal(t, "two", r.Logs()[1].Message)
	assert.Same(t, logger, slog.Default())
	assert.Same(t, output, log.Writer())
	assert.Equal(t, flags, log.Flags())
}

// watched fails in place of a real test, and leaves it to say whether it is parallel.
type watched struct {
	*testtb.TB
	real *testing.T
}

func (w watched) Setenv(key, value string) { w.real.Setenv(key, value) }

func TestCaptureGlobalsRefusesAParallelTest(t *testing.T) {
	t.Parallel()
	before := slog.Default()
	tb := testtb.Run(func(tb *testtb.TB) {
		fakes.CaptureGlobals(watched{tb, t}, fakes.NewRecorder())
		t.Error("the test went on")
	})
	assert.Same(t, before, slog.Default())
	testtb.Golden(t, "testdata/parallel.golden", tb.ErrorText())
}
