package testkit

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/settle"
)

// patience is how much longer than ten happy paths an act may take after a fault. A lock or a WaitGroup
// that an error path forgets is just what a sweep is there to find, and must not hang the test binary.
var patience = 10 * time.Second

// A watchdog tells an act that hangs from one that is slow. After a fault it has the happy path's time to go
// by. On the happy path it has only what the goroutines wait for.
type watchdog struct {
	journal  *journal.Journal
	limit    time.Duration // zero on the happy path
	deadline time.Time     // just before go test's, if it has one
	before   settle.Goroutines

	test, act int // goroutines
	began     time.Time
	// stillSince is when a goroutine was last seen to move, and picture is what has been seen ever since.
	stillSince time.Time
	picture    string
}

// start is called on the test's goroutine.
func (w *watchdog) start(act int) {
	w.test, w.act, w.began = settle.ID(), act, time.Now()
}

// look returns nil while the act may yet return.
func (w *watchdog) look() *hang {
	family := w.family()
	if len(family) == 0 || family[0].id != w.act {
		return nil // it has just ended
	}
	h := &hang{waited: time.Since(w.began), events: w.journal.Events(), afterFault: w.limit > 0}
	for _, g := range family {
		h.stacks = append(h.stacks, g.lines()...)
	}
	if picture := fmt.Sprint(len(h.events), family); picture != w.picture {
		w.picture, w.stillSince = picture, time.Now()
	}
	switch {
	case strings.Contains(family[0].state, "(nil chan)") || strings.Contains(family[0].state, "(no cases)"):
		h.forever = true
	case !w.deadline.IsZero() && time.Now().After(w.deadline):
		h.outOfTime = true
	case h.afterFault && h.waited < w.limit, !h.afterFault && !stuck(family, h.events, time.Since(w.stillSince)):
		return nil
	}
	return h
}

// family returns the act's goroutine, and then the others that it or the subject's constructor may have started,
// less those that the standard library keeps waiting, as database/sql does.
func (w *watchdog) family() (family []goroutine) {
	started := settle.Started(w.before, func(id int) bool { return id == w.test || id == w.act })
	for _, g := range allGoroutines() {
		g.header = "" // it counts the minutes, which is no movement
		if g.id == w.act {
			family = slices.Insert(family, 0, g)
		} else if started[g.id] && (!g.onChannel() || !g.isStandard()) {
			family = append(family, g)
		}
	}
	return family
}

// stuck judges goroutines that have not moved for a while. The runtime does not say whether a channel has a
// timer behind it, so the less points to a hang, the longer they are given.
func stuck(family []goroutine, events []journal.Event, still time.Duration) bool {
	if still < patience {
		return false
	}
	onChannel := false
	for _, g := range family {
		switch {
		case g.onChannel():
			onChannel = true
		case !strings.HasPrefix(g.state, "sync.") && g.state != "semacquire" && g.state != "coroutine":
			return false // it runs, sleeps or waits for the system
		}
	}
	nilChannel := len(nilChannels(events)) > 0
	if slices.ContainsFunc(family, setsTimer) || slices.ContainsFunc(events, hasTimeLeft) {
		return nilChannel && still >= 6*patience
	}
	return nilChannel || !onChannel || still >= 3*patience
}

func hasTimeLeft(e journal.Event) bool {
	call, ok := e.(*journal.Call)
	if !ok || call.Context() == nil {
		return false
	}
	_, timed := call.Context().Deadline()
	return timed && call.Context().Err() == nil
}

var timerCall = regexp.MustCompile(`\btime\.(After|AfterFunc|NewTimer|NewTicker|Tick)\(|\.With(Timeout|Deadline)(Cause)?\(`)

// setsTimer reports whether the source of a function that g is in sets a timer.
func setsTimer(g goroutine) bool {
	return slices.ContainsFunc(g.frames, func(f frame) bool {
		_, theUsers := describeFrame(f.function, f.at)
		return theUsers && timerCall.Match(sourceOfFunc(f))
	})
}

// sourceOfFunc returns the text of the innermost function around a frame's line, or nil.
func sourceOfFunc(f frame) (text []byte) {
	whole, err := os.ReadFile(source.Locate(f.at.File))
	if err != nil {
		return nil
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", whole, parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n.(type) {
		case *ast.FuncDecl, *ast.FuncLit:
			if from, to := files.Position(n.Pos()), files.Position(n.End()); from.Line <= f.at.Line && f.at.Line <= to.Line {
				text = whole[from.Offset:to.Offset]
			}
		}
		return true
	})
	return text
}

// A hang is an act that was given up on.
type hang struct {
	waited                         time.Duration
	forever, outOfTime, afterFault bool
	events                         []journal.Event
	stacks                         []string
}

func (h *hang) failure(when string) *report.Failure {
	how := fmt.Sprintf("it had not returned after %s", h.waited.Round(time.Second))
	if h.forever {
		how = "it waits for what can never come"
	} else if h.outOfTime {
		how += ", and go test's -timeout is near"
	}
	f := report.Failf("%s, the act hung: %s", when, how)
	switch {
	case nameNilChannels(f, h.events):
	case h.afterFault:
		f.Linef("Look for a lock, channel or WaitGroup that the error path forgets. If it only sleeps, add testkit.Bubble().")
	default:
		f.Linef("Stub what it waits for: a mock never sends on a channel, or calls back, by itself.").
			Linef("If it only waits for a timer, add testkit.Bubble().")
	}
	return f.Section("Stack:", report.Shorten(h.stacks, mostStackLines)...)
}

// nameNilChannels adds to f the calls that were answered with a nil channel, and reports whether there are any.
func nameNilChannels(f *report.Failure, events []journal.Event) bool {
	lines := nilChannels(events)
	for _, line := range report.Shorten(lines, 8) {
		f.Linef("%s", line)
	}
	return len(lines) > 0
}

// nilChannels returns two lines for each method that gave a nil channel: what happened, and what to do.
func nilChannels(events []journal.Event) (lines []string) {
	named := map[any]bool{}
	for _, e := range events {
		call, ok := e.(*journal.Call)
		if !ok || named[call.Method] || call.Outcome() == nil {
			continue
		}
		outcome := call.Outcome()
		i := slices.IndexFunc(outcome.Results, hasNilChannel)
		failed := i >= 0 && call.Method.Error >= 0 && outcome.Results[call.Method.Error] != nil
		if i < 0 || failed || outcome.By == journal.ByReal {
			continue
		}
		answer := "default answer"
		if outcome.By == journal.ByStub || outcome.By == journal.ByExpectation {
			answer = outcome.By.String()
		}
		named[call.Method] = true
		lines = append(lines,
			fmt.Sprintf("The %s of %s (%s) gave a nil channel, which is never ready.", answer, nameOfCall(call), call.Site),
			fmt.Sprintf("Return one that is filled or closed, with automock.When(%s).Return(...).", double.Expression(call.Method)))
	}
	return lines
}

// hasNilChannel also looks at a struct's exported fields, such as the C of a time.Ticker.
func hasNilChannel(result any) bool {
	isNil := func(v reflect.Value) bool { return v.Kind() == reflect.Chan && v.IsNil() }
	v := reflect.Indirect(reflect.ValueOf(result))
	if v.Kind() != reflect.Struct {
		return isNil(v)
	}
	for i := range v.NumField() {
		if v.Type().Field(i).IsExported() && isNil(v.Field(i)) {
			return true
		}
	}
	return false
}
