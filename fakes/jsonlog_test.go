package fakes_test

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"math"
	"math/big"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

type attrs = map[string]any

func timeless(logs []fakes.Log) []fakes.Log {
	for i := range logs {
		logs[i].Time = time.Time{}
	}
	return logs
}

func parse(writes ...string) []fakes.Log {
	r := fakes.NewRecorder()
	w := fakes.JSONLog(r)
	for _, text := range writes {
		_, _ = io.WriteString(w, text)
	}
	return timeless(r.Logs())
}

var jsonLines = []struct {
	why, line string
	level     slog.Level
	message   string
	attrs     attrs
}{
	{"zerolog", `{"level":"warn","id":7,"time":"2026-01-02T03:04:05Z","caller":"/a/b.go:3","message":"m"}`, slog.LevelWarn, "m", attrs{"id": int64(7)}},
	{"logrus", `{"fields.msg":"mine","level":"warning","msg":"m","time":"2026-01-02T03:04:05+01:00"}`, slog.LevelWarn, "m", attrs{"msg": "mine"}},
	{"zap", `{"level":"dpanic","ts":1767323045.123,"msg":"m","message":"mine"}`, slog.LevelError, "m", attrs{"message": "mine"}},
	{"slog", `{"time":"2026-01-02T03:04:05Z","level":"ERROR+2","source":{"function":"f","file":"a.go","line":1},"msg":"m","message":"mine"}`, slog.LevelError + 2, "m", attrs{"message": "mine"}},
	{"zerolog with the user's msg", `{"level":"info","msg":"mine","message":"m"}`, slog.LevelInfo, "m", attrs{"msg": "mine"}},
	{"a second level is the user's", `{"level":"fatal","level":"gold"}`, slog.LevelError, "", attrs{"level": "gold"}},
	{"an unknown level is kept", `{"level":"loud","msg":"m"}`, slog.LevelInfo, "m", attrs{"level": "loud"}},
	{"trace", `{"severity":"TRACE"}`, slog.LevelDebug - 4, "", attrs{}},
	{"a time, file or source that is the user's", `{"time":12,"file":"a.txt","source":"web"}`, slog.LevelInfo, "", attrs{"time": int64(12), "file": "a.txt", "source": "web"}},
	{"a message that is no string is kept", `{"msg":1}`, slog.LevelInfo, "", attrs{"msg": int64(1)}},
	{"large integers", `{"a":9007199254740993,"b":18446744073709551615,"c":18446744073709551616,"d":[9007199254740993]}`, slog.LevelInfo, "", attrs{
		"a": int64(1<<53 + 1), "b": uint64(math.MaxUint64), "c": new(big.Int).Lsh(big.NewInt(1), 64), "d": []any{int64(1<<53 + 1)},
	}},
	{"other numbers", `{"a":1.5,"b":1e999}`, slog.LevelInfo, "", attrs{"a": 1.5, "b": "1e999"}},
	{"objects are groups", `{"g": {"h":{"k":null}},"e":{}}`, slog.LevelInfo, "", attrs{"g.h.k": nil, "e": attrs{}}},
	{"not JSON", `panic: boom`, slog.LevelInfo, "panic: boom", attrs{}},
	{"not an object", `[1]`, slog.LevelInfo, "[1]", attrs{}},
	{"cut short", `{"msg":"m"`, slog.LevelInfo, `{"msg":"m"`, attrs{}},
}

func TestJSONLog(t *testing.T) {
	for _, c := range jsonLines {
		t.Run(c.why, func(t *testing.T) {
			want := []fakes.Log{{Level: c.level, Message: c.message, Attrs: c.attrs}}
			assert.Equal(t, want, parse(c.line+"\n"))
			assert.Equal(t, want, parse(strings.Split(c.line+"\r\n\n", "")...), "a byte at a time")
		})
	}
}

func TestJSONLogWaitsForTheRestOfALine(t *testing.T) {
	assert.Empty(t, parse(`{"g":{"k":1}`))
	assert.Len(t, parse(`{"msg":"a"}`+"\n"+`{"msg"`, `:"b"}`), 2, "a whole object needs no newline")
}

func TestJSONLogReadsTheTime(t *testing.T) {
	want := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	for _, text := range []string{`"2026-01-02T03:04:05Z"`, `"2026-01-02T04:04:05.000+0100"`, "1767323045", "1767323045000"} {
		r := fakes.NewRecorder()
		_, _ = io.WriteString(fakes.JSONLog(r), `{"time":`+text+"}\n")
		assert.True(t, want.Equal(r.Logs()[0].Time), text)
	}
}

// Whatever is written, every line that is not blank is one event, however the writes are cut, and one line of
// the timeline.
func FuzzJSONLog(f *testing.F) {
	for _, c := range jsonLines {
		f.Add(c.line, uint(9))
	}
	f.Add(strings.Repeat(`{"a":`, 40)+"1"+strings.Repeat("}", 40), uint(0))
	f.Fuzz(func(t *testing.T, text string, cut uint) {
		text += "\n"
		lines := 0
		for line := range strings.Lines(text) {
			if strings.TrimSpace(line) != "" {
				lines++
			}
		}
		r := fakes.NewRecorder()
		n, err := io.WriteString(fakes.JSONLog(r), text)
		require.NoError(t, err)
		require.Len(t, text, n)
		require.Len(t, r.Logs(), lines)
		require.Zero(t, journal.Must(r).Telemetry.OpenLines.Load())
		for _, line := range timeline.Lines(journal.Must(r)) {
			require.False(t, strings.ContainsFunc(line, func(r rune) bool { return !strconv.IsPrint(r) }), "%q", line)
		}
		// A write that ends with a whole object ends its line, so only there does the cut matter.
		at := cut % uint(len(text))
		if begun := text[strings.LastIndex(text[:at], "\n")+1 : at]; !json.Valid([]byte(begun)) {
			require.Equal(t, timeless(r.Logs()), parse(text[:at], text[at:]))
		}
	})
}

// What slog writes as JSON gives the record that it gives directly.
func FuzzJSONLogAgreesWithSlog(f *testing.F) {
	f.Add(int8(4), "m", "k", "v", int64(math.MinInt64))
	f.Add(int8(0), "", "msg", "line\nbreak", int64(1767323045))
	f.Fuzz(func(t *testing.T, level int8, message, key, value string, n int64) {
		valid := func(s string) string { return string(bytes.ToValidUTF8([]byte(s), nil)) }
		direct, viaJSON := fakes.NewRecorder(), fakes.NewRecorder()
		jsonLogger := slog.New(slog.NewJSONHandler(fakes.JSONLog(viaJSON), &slog.HandlerOptions{Level: slog.Level(math.MinInt8)}))
		if strings.HasPrefix(key, "fields.") || strings.Contains(value, ".go:") {
			t.Skip("read as logrus's renaming, or as the caller")
		}
		for _, logger := range []*slog.Logger{fakes.Slog(direct), jsonLogger} {
			logger.Log(t.Context(), slog.Level(level), valid(message), valid(key), valid(value), slog.Group("g", valid(key), n))
		}
		require.Equal(t, timeless(direct.Logs()), timeless(viaJSON.Logs()))
	})
}
