package testkit

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/record/golden"
)

// Much that a test makes once is different each time that it starts: an ID or a time in a row's In, a port, the
// process's ID. No repeat within the process shows that, so an update starts the test binary again.
const (
	requestVariable = "MOCKRIG_SAMPLE"
	optOutVariable  = "MOCKRIG_RESTART"
)

// A sampleRequest asks a second process for the runs of one table or sweep.
type sampleRequest struct {
	Test string
	Turn int
	To   string // the file to add them to
}

type sample struct {
	Section string
	Run     golden.Run
}

var (
	// The second process starts as this one did, whatever tests have changed since.
	startEnvironment = os.Environ()
	startFolder, _   = os.Getwd()
	processStart     = time.Now()

	// request is nil, except in the second process.
	request = func() (r *sampleRequest) {
		_ = json.Unmarshal([]byte(os.Getenv(requestVariable)), &r)
		return r
	}()

	turns lazy.Map // *testing.T → how many files it has opened
)

func nextTurn(t *testing.T) int {
	last, _ := turns.Load(t)
	turn, opened := last.(int)
	if !opened {
		t.Cleanup(func() { turns.Delete(t) })
	}
	turns.Store(t, turn+1)
	return turn
}

// sampling reports whether this is the second process, which judges nothing and writes no golden file.
func (f *goldenFile) sampling() bool { return f != nil && request != nil }

func (r *sampleRequest) isFor(f *goldenFile) bool { return r.Test == f.t.Name() && r.Turn == f.turn }

// answer ignores errors: the first process learns from what it gets, and reads no output.
func (r *sampleRequest) answer(f *goldenFile) {
	out, err := os.OpenFile(r.To, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return
	}
	defer out.Close()
	for _, l := range slices.Backward(f.lessons) {
		l.tested.saved.Restore() // for the test's next run
		if !l.t.Failed() {
			_ = json.NewEncoder(out).Encode(sample{l.tested.name, l.tested.run})
		}
	}
}

// restart runs the test so many times in a second process, and adds its runs to the lessons. It reports whether
// there were any.
func (f *goldenFile) restart(lessons []*lesson, times int) (answered bool) {
	self, err := os.Executable()
	if err != nil || os.Getenv(optOutVariable) == "0" {
		return false
	}
	answers, err := os.CreateTemp("", "mockrig-runs")
	if err != nil {
		return false
	}
	defer os.Remove(answers.Name())
	defer answers.Close()
	asked, _ := json.Marshal(sampleRequest{f.t.Name(), f.turn, answers.Name()}) //nolint:errchkjson // strings and an int

	// It may wait for something that this process holds, such as a lock on a file.
	ctx, cancel := context.WithTimeout(context.Background(), min(patience+3*time.Since(processStart), time.Minute))
	defer cancel()
	flags := []string{"-test.run=" + f.runPattern(), "-test.count=" + strconv.Itoa(times), "-test.short=" + strconv.FormatBool(testing.Short())}
	cmd := exec.CommandContext(ctx, self, append(flags, ownFlags(os.Args[1:])...)...) //nolint:gosec // it is this test binary
	cmd.Dir = startFolder
	cmd.Env = append(slices.Clone(startEnvironment), requestVariable+"="+string(asked), "GORACE="+os.Getenv("GORACE")+" atexit_sleep_ms=0")
	_ = cmd.Run() // other parts of the test may well fail there

	for decoder := json.NewDecoder(answers); ; {
		var s sample
		if decoder.Decode(&s) != nil {
			return answered
		}
		s.Run.Origin = golden.Restarted
		if i := slices.IndexFunc(lessons, func(l *lesson) bool { return l.tested.name == s.Section }); i >= 0 {
			lessons[i].runs, answered = append(lessons[i].runs, s.Run), true
		}
	}
}

// runPattern selects the test, and no row that this process did not run.
func (f *goldenFile) runPattern() string {
	var levels, rows []string
	for level := range strings.SplitSeq(f.t.Name(), "/") {
		levels = append(levels, "^"+regexp.QuoteMeta(level)+"$")
	}
	for _, l := range f.lessons {
		if name, ok := strings.CutPrefix(l.t.Name(), f.t.Name()+"/"); ok {
			name, _, _ = strings.Cut(name, "/")
			rows = append(rows, regexp.QuoteMeta(name))
		}
	}
	if len(f.lessons) < len(f.expected) {
		levels = append(levels, "^("+strings.Join(rows, "|")+")$")
	}
	return strings.Join(levels, "/")
}

// ownFlags returns the arguments that are not package testing's.
func ownFlags(args []string) (own []string) {
	valueNext := false
	for _, arg := range args {
		ofTesting := strings.HasPrefix(strings.TrimLeft(arg, "-"), "test.") && arg[0] == '-'
		if !ofTesting && (!valueNext || strings.HasPrefix(arg, "-")) {
			own = append(own, arg)
		}
		valueNext = ofTesting && !strings.Contains(arg, "=")
	}
	return own
}
