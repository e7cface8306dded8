package assertions_test

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
)

type order struct {
	ID        string
	Cancelled bool
	Items     []string
}

type secret string

func (secret) LogValue() slog.Value { return slog.StringValue("***") }

func TestLogPatterns(t *testing.T) {
	r, noon := fakes.NewRecorder(), time.Date(2026, 1, 2, 12, 0, 0, 0, time.UTC)
	logged := &order{ID: "7", Items: []string{"tea"}}
	fakes.Slog(r).With("id", "old").Warn("paid", "id", "7", "n", 3, "big", uint64(math.MaxUint64), "ratio", float32(0.1),
		"ok", true, "none", nil, "took", time.Second, "at", noon, "err", fmt.Errorf("pay: %w", errDeclined), "order", logged,
		"token", secret("hunter2"), "tags", map[string]int{"a": 1}, slog.Group("user", "name", "ann", slog.Group("home", "zip", 99)))
	logged.Items[0] = "changed later"

	for _, attrs := range [][]any{
		{}, {"id", "7"}, {"n", 3, "id", "7"}, {"n", uint8(3)}, {"n", 3.0}, {"big", uint64(math.MaxUint64)}, {"ratio", float32(0.1)},
		{"ok", true}, {"none", nil}, {"took", time.Second}, {"at", noon.In(time.FixedZone("east", 3600))},
		{"err", errDeclined}, {"err", "pay: card declined"}, {"err", assertions.Contains("declined")},
		{"order", &order{ID: "7", Items: []string{"tea"}}}, {"order", assertions.Like(order{ID: "7"})},
		{"token", "***"}, {"token", secret("any")}, {"tags.a", 1}, {"tags", map[string]int{"a": 1}},
		{"user.name", "ann"}, {"user.home.zip", 99}, {"user", anything}, {"user.home", map[string]any{"zip": 99}},
		{slog.Int("n", 3)}, {slog.Group("user", "name", "ann")}, {"id", anything}, {"id", mock.Anything},
		{"n", gomock.Eq(3)}, {"n", gomock.AnyOf(2, 3)}, {"n", assertions.Eq(3)}, {"id", mock.AnythingOfType("string")},
		{"n", gomock.Cond(func(n int) bool { return n > 2 })}, {"n", mock.MatchedBy(func(n int) bool { return n > 2 })},
		{"n", gomock.Not(1), "n", gomock.Not(2)},
	} {
		fits(t, r, 1, event.Log(warn, "paid", attrs...))
		assertions.Logged(t, r, warn, "paid", attrs...)
	}
	for _, attrs := range [][]any{
		{"id", "old"}, {"id", "8"}, {"id", 7}, {"n", "3"}, {"n", 3.5}, {"id", "7", "n", 4}, {"n", 4, "id", "7"}, {"big", -1},
		{"big", uint64(math.MaxUint64 - 1)}, {"ok", false}, {"ok", nil}, {"missing", nil}, {"missing", anything}, {"missing", gomock.Not(1)},
		{"took", time.Minute}, {"at", noon.Add(1)}, {"err", io.EOF}, {"err", errors.New("card declined")}, {"order", logged},
		{"token", "hunter2"}, {"tags.b", 1}, {"name", "ann"}, {"use", anything}, {"user.name", "bob"}, {"username", "ann"},
		{slog.Group("user", "name", "bob")}, {"n", gomock.Not(3)}, {"id", gomock.Cond(func(int) bool { return true })},
	} {
		fits(t, r, 0, event.Log(warn, "paid", attrs...))
	}
	fits(t, r, 1, event.Log(warn, assertions.Contains("pai")))
	fits(t, r, 1, event.Log(warn, gomock.Regex("^pa")))
	fits(t, r, 1, event.Log(warn, mock.Anything))
	fits(t, r, 0, event.Log(warn, "pai"))
	fits(t, r, 0, event.Log(warn, "Paid"))
	fits(t, r, 0, event.Log(info, "paid"))
	fits(t, r, 0, event.Log(fault, "paid"))
}

func TestJSONLogPatterns(t *testing.T) {
	r := fakes.NewRecorder()
	_, _ = io.WriteString(fakes.JSONLog(r), `{"level":"error","id":9007199254740993,"ratio":0.1,"error":"card declined","ids":["a","b"],`+
		`"user":{"name":"ann"},"timestamp":1767323045,"file":"main.go:12","message":"m"}`+"\n")
	for _, attrs := range [][]any{
		{"id", int64(1<<53 + 1)}, {"ratio", 0.1}, {"ratio", float32(0.1)}, {"error", errDeclined}, {"ids", []string{"a", "b"}},
		{"user.name", "ann"}, {"user", map[string]string{"name": "ann"}},
		{"timestamp", 1767323045}, {"file", "main.go:12"}, // the user's, though they look like the logger's own
	} {
		fits(t, r, 1, event.Log(fault, "m", attrs...))
	}
	for _, attrs := range [][]any{{"id", int64(1 << 53)}, {"id", float64(1 << 53)}, {"error", io.EOF}, {"ids", []string{"b", "a"}}, {"file", "a.go:1"}} {
		fits(t, r, 0, event.Log(fault, "m", attrs...))
	}
}

func TestLogged(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	log := fakes.Slog(r)
	s.fails("nothing logged", func(t tb) bool { return assertions.Logged(t, r, info, "started") })
	log.Info("started", "port", 80)
	log.Warn("order cancelled", "id", "6")
	log.Info("order cancelled", "id", "7", "order", order{ID: "7"})

	s.fails("a typo", func(t tb) bool { return assertions.Logged(t, r, info, "order canceled") })
	s.fails("another level", func(t tb) bool { return assertions.Logged(t, r, fault, "order cancelled", "id", "7") })
	s.fails("another type", func(t tb) bool { return assertions.Logged(t, r, info, "started", "port", "80") })
	s.fails("no such key", func(t tb) bool { return assertions.Logged(t, r, info, "started", "host", "a") })
	s.fails("a struct", func(t tb) bool {
		return assertions.Logged(t, r, info, "order cancelled", "order", order{ID: "7", Cancelled: true})
	})
	s.fails("a matcher", func(t tb) bool { return assertions.Logged(t, r, warn, assertions.Contains("refund")) })
	s.fails("Never", func(t tb) bool { return assertions.Never(t, r, event.Log(warn, anything)) })
	s.fails("too many", func(t tb) bool { return assertions.Times(t, r, 1, event.Log(info, anything)) })
	s.fails("too few", func(t tb) bool { return assertions.Times(t, r, 2, event.Log(info, "order cancelled")) })
	s.fails("none", func(t tb) bool { return assertions.Times(t, r, 2, event.Log(info, "stopped")) })
}

func TestLogMisuse(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	s.misuse("no logger", func(t tb) bool { return assertions.Logged(t, r, info, "m") })
	s.misuse("no logger, Never", func(t tb) bool { return assertions.Never(t, r, event.Log(info, "m")) })
	s.misuse("no logger, Times 0", func(t tb) bool { return assertions.Times(t, r, 0, event.Log(info, "m")) })
	s.misuse("no logger, Times 1", func(t tb) bool { return assertions.Times(t, r, 1, event.Log(info, "m")) })
	fakes.Slog(r).Info("m", "k", 1)
	never := func(why string, p event.Pattern) {
		t.Helper()
		s.misuse(why, func(t tb) bool { return assertions.Never(t, r, p) })
	}
	never("a key alone", event.Log(info, "m", "k"))
	never("a key that is none", event.Log(info, "m", 1, "k"))
	never("a matcher for a key", event.Log(info, "m", mock.Anything, 2))
	never("a key twice", event.Log(info, "m", "k", 1, "k", 2))
	never("an empty group", event.Log(info, "m", slog.Group("g")))
	never("a func", event.Log(info, "m", "k", func() {}))
	never("a number for a message", event.Log(info, 7))
	never("nil for a message", event.Log(info, nil))
	never("a matcher of numbers for a message", event.Log(info, gomock.Eq(7)))
	never("Like with no field", event.Log(info, "m", "k", assertions.Like(order{})))
	never("the zero pattern", event.Pattern{})
	never("another kind's refinement", event.Log(info, "m").WithBody("x"))
	never("a matcher that panics", event.Log(info, "m", "k", explosive))
	s.misuse("a matcher that panics, Logged", func(t tb) bool { return assertions.Logged(t, r, info, explosive) })
	s.misuse("a negative count", func(t tb) bool { return assertions.Times(t, r, -1, event.Log(info, "m")) })
	for _, src := range []assertions.Source{nil, (*fakes.Recorder)(nil), &fakes.Recorder{}} {
		s.misuse(fmt.Sprintf("a source of type %T", src), func(t tb) bool { return assertions.Never(t, src, event.Log(info, "x")) })
	}
}

func TestTextWhereJSONWasDue(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	w := fakes.JSONLog(r)
	_, _ = io.WriteString(w, `time="2026-01-02T03:04:05Z" level=info msg=started port=80`+"\n")
	fits(t, r, 0, event.Log(fault, anything))
	fits(t, r, 0, event.Log(info, "stopped"))
	fits(t, r, 0, event.Log(info, assertions.Contains("password")))
	fits(t, r, 0, event.Log(info, anything, "password", anything))
	fits(t, r, 1, event.Log(info, assertions.Contains("started")))
	s.misuse("a message", func(t tb) bool { return assertions.Never(t, r, event.Log(info, "started")) })
	s.misuse("an attribute", func(t tb) bool { return assertions.Never(t, r, event.Log(info, anything, "port", 80)) })

	_, _ = io.WriteString(w, "level=error msg=down\n")
	s.misuse("a level", func(t tb) bool { return assertions.Never(t, r, event.Log(fault, anything)) })
	s.fails("Logged", func(t tb) bool { return assertions.Logged(t, r, fault, "down") })

	_, _ = io.WriteString(w, `{"level":"warn"`)
	s.misuse("half a line", func(t tb) bool { return assertions.Never(t, r, event.Log(warn, anything)) })
	s.fails("half a line, Logged", func(t tb) bool { return assertions.Logged(t, r, warn, "") })
	_, _ = io.WriteString(w, "}\n")
	assertions.Logged(t, r, warn, "")
}

func TestControlCharactersForgeNoLine(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	const forged = "x\n  2  log INFO \"paid\"\r\x1b[2K\u2028\u202e\xff"
	fakes.Slog(r).WithGroup(forged).Info(forged, forged, forged, "err", errors.New(forged))
	s.fails("in every part", func(t tb) bool { return assertions.Logged(t, r, info, "paid", "k", 1) })
	assert.NotRegexp(t, `(?m)^\s*2 |[\r\x1b\x{2028}\x{202e}]`, s.text.String())
}

func TestAFailureFitsAScreenOrTwo(t *testing.T) {
	r, huge := fakes.NewRecorder(), strings.Repeat("word\n", 1<<18)
	log := fakes.Slog(r)
	for i := range 100_000 {
		if i < 20 || i > 99_950 {
			log.Info(huge, huge, huge, "list", make([]int, 1000))
		} else {
			log.Info("tick")
		}
	}
	for name, check := range map[string]func(tb) bool{
		"Logged":  func(t tb) bool { return assertions.Logged(t, r, info, huge+"!", "list", make([]int, 999)) },
		"Never":   func(t tb) bool { return assertions.Never(t, r, event.Log(info, anything)) },
		"InOrder": func(t tb) bool { return assertions.InOrder(t, r, event.Log(info, "tick"), event.Log(warn, huge)) },
	} {
		text := outcome(t, check)
		assert.Contains(t, text, "100000  log INFO", name)
		assert.Regexp(t, `\.\.\. 999\d\d more, such as log lines`, text, name)
		assert.Less(t, strings.Count(text, "\n"), 80, name)
		assert.Less(t, len(text), 8000, name)
	}
}

func TestAKeyIsLookedUpInMapsAndGroups(t *testing.T) {
	r := fakes.NewRecorder()
	fakes.Slog(r).Info("m", "tags", map[string]int{"a": 1}, "byID", map[int]int{1: 1}, "text", "x", "username", "ann",
		slog.Group("user", "name", "ann", "age", 30), "deep", map[string]int{"z": 0}, "deep.in", map[string]int{"k": 1})
	for _, attrs := range [][]any{
		{"user", map[string]any{"name": "ann", "age": 30}}, {"deep.in.k", 1}, {"tags.a", 1, "tags.a", anything}, {"tags.a", anything, "tags.a", 1},
	} {
		fits(t, r, 1, event.Log(info, "m", attrs...))
	}
	for _, attrs := range [][]any{
		{"user", map[string]any{"age": 30}}, {"tags.b", anything}, {"a", anything}, {"byID.1", anything}, {"text.a", anything}, {"tagsa", anything},
	} {
		fits(t, r, 0, event.Log(info, "m", attrs...))
	}
}

func TestEachTextFormatLeavesNeverInDoubt(t *testing.T) {
	for _, line := range []string{
		"3:04AM ERR down db.port=80", "1.7e+09\terror\tdown\t{\"db\": {\"port\": 80}}", "\x1b[31mERRO\x1b[0m[0000] down \x1b[31mdb.port\x1b[0m=80",
	} {
		r, _ := traced()
		_, _ = fmt.Fprintln(fakes.JSONLog(r), line)
		assert.Contains(t, outcome(t, never(r, event.Log(fault, "down", "db.port", 80))), "cannot tell", "%q", line)
		for _, p := range []event.Pattern{
			event.Log(fault, "up", "db.port", 80), event.Log(fault, "down", "host", anything, "db.port", 80), event.Log(warn, "down"), event.Span("down"),
		} {
			fits(t, r, 0, p)
		}
	}
}

func TestHalfALineLeavesOtherKindsAlone(t *testing.T) {
	r, _ := traced()
	_, _ = io.WriteString(fakes.JSONLog(r), "{")
	fits(t, r, 0, event.Span("s"))
	assert.NotContains(t, outcome(t, func(t tb) bool { return assertions.Traced(t, r, "s") }), "JSONLog")
}

func TestAFailureSaysWhenCopyingHasStopped(t *testing.T) {
	if testing.Short() {
		t.Skip("it copies 256 MiB")
	}
	r, block := fakes.NewRecorder(), make([]byte, 16<<20)
	log, warning := fakes.Slog(r), "a value may have changed"
	log.Info("m", "block", block)
	assert.NotContains(t, outcome(t, never(r, event.Log(info, "m"))), warning)
	for range 17 {
		log.Info("m", "block", block)
	}
	assert.Contains(t, outcome(t, never(r, event.Log(info, "m"))), warning)
}
