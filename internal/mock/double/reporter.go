package double

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/ledger"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A reporter holds a container's gomock controller, and is the test that the controller talks to. One
// controller serves every mock, so that InOrder works across them.
type reporter struct {
	group  *Group
	ctrl   *gomock.Controller
	finish func() // the controller's check for missing calls

	used    atomic.Bool // an expectation may have been set
	stopped atomic.Bool // gomock cut the test short, so its missing calls would only be noise
	adopted atomic.Pointer[[]*Adopted]

	ledgerOnce   sync.Once
	ledger       *ledger.Ledger                 // nil if this version of gomock cannot be read
	expectations map[*ledger.Entry]*expectation // under the ledger's lock

	entering lazy.Map // without a ledger: a goroutine → the arguments that it is giving the controller

	hasDefaults       atomic.Bool // some expectation may be from Defaults
	recordingDefaults atomic.Bool // the latest one is

	firstAt  atomic.Int64 // one more than the length of the timeline when the first expectation was set
	inStages atomic.Bool  // something may have happened between two of them

	mu        sync.Mutex
	hooks     []mockHook
	receivers []*receiver
	missing   []shortfall
}

type mockHook struct {
	mock any
	hook *generated.Hook
}

// A rejection is what gomock passed to Fatalf while the engine was calling it.
type rejection struct {
	format string
	args   []any
}

const gomockPrefix = "go.uber.org/mock/gomock."

func (g *Group) openReporter() *reporter {
	g.reporterOnce.Do(func() {
		r := &reporter{group: g}
		r.ctrl = gomock.NewController(r)
		g.reporter.Store(r)
	})
	return g.reporter.Load()
}

// use opens the ledger, which a test that only has generated mocks does not need.
func (r *reporter) use() {
	r.ledgerOnce.Do(func() {
		if ledger.Readable() {
			r.ledger, r.expectations = ledger.Of(r.ctrl), map[*ledger.Entry]*expectation{}
		}
		r.used.Store(true)
	})
}

// Controller returns the container's controller, for the user's own code.
func (g *Group) Controller() *gomock.Controller {
	r := g.openReporter()
	r.use()
	return r.ctrl
}

// Cleanup keeps the controller's final check, so that the container decides when it runs.
func (r *reporter) Cleanup(finish func()) { r.finish = finish }

// Accept implements generated.Host.
func (r *reporter) Accept(mock any, hook *generated.Hook) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.hooks = append(r.hooks, mockHook{mock, hook})
}

// takeHook returns the hook of a generated mock that was just made, and nil for any other mock.
func (r *reporter) takeHook(mock any) *generated.Hook {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i, h := range slices.Backward(r.hooks) {
		if h.mock == mock {
			r.hooks = slices.Delete(r.hooks, i, i+1)
			return h.hook
		}
	}
	return nil
}

// Helper is the first thing that a mockgen recorder calls, so its caller's name tells which method is
// about to get an expectation. The mock's own methods call it too.
func (r *reporter) Helper() {
	adopted := r.adopted.Load()
	if adopted == nil {
		return
	}
	var pcs [2]uintptr
	runtime.Callers(2, pcs[:])
	frame, _ := runtime.CallersFrames(pcs[:1]).Next()
	owner, name, ok := strings.Cut(frame.Function[strings.LastIndex(frame.Function, "/")+1:], ").")
	if !ok {
		return
	}
	owner = strings.TrimSuffix(owner[strings.LastIndex(owner, "*")+1:], "[...]")
	for _, a := range *adopted {
		switch owner {
		case a.recorder:
			r.willExpect(&a.receiver, name, site.OfPC(pcs[1]))
		case a.name:
			a.direct.LoadOrStore(name, site.OfPC(pcs[1]))
		}
	}
}

// These are in gomock's messages.
const (
	aborting = "aborting test"
	because  = " because: "
)

// Errorf is called by the controller only for missing calls, and under its lock.
func (r *reporter) Errorf(format string, args ...any) {
	if strings.HasPrefix(format, aborting) {
		return
	}
	if len(args) == 1 && r.used.Load() {
		switch call, ok := args[0].(*gomock.Call); {
		case ok && r.ledger != nil:
			r.noteMissing(r.expectation(r.ledger.Entry(call)))
			return
		case ok && r.excusedByText(fmt.Sprint(call)):
			return
		}
	}
	r.group.Guard.Fail(report.Failf("%s", reword(fmt.Sprintf(format, args...))).Blame(r.group.Container.Site()))
}

func (r *reporter) noteMissing(e *expectation) {
	if e.excused.Load() {
		return
	}
	least, _, calls := e.Times()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.missing = append(r.missing, shortfall{e, least, calls})
}

// Fatalf must not return: gomock would go on with a nil call.
func (r *reporter) Fatalf(format string, args ...any) {
	if calledByEngine() {
		panic(rejection{format, args})
	}
	var f *report.Failure
	switch text := fmt.Sprintf(format, args...); {
	case strings.HasPrefix(format, aborting):
		r.reportMissing() // the test called Finish itself
		r.group.Guard.Stop()
	case strings.HasPrefix(format, "Unexpected call to"):
		f = report.Failf("unexpected call to %T.%v, on a mock that was used directly and so is strict", args[0], args[1]).
			Section("gomock says:", reasons(text[strings.LastIndex(text, because)+len(because):])...).
			Linef("Add an expectation, or give the code what the container hands out: automock.Get of the interface.")
		f.At = callerOfMock(parseOrigin(fmt.Sprint(args[3])))
	default:
		r.stopped.Store(true)
		f = report.Misusef("gomock: %s", reword(text)).Blame(site.Outside(gomockPrefix))
		// After "go call.Return(...)" no line of the user's is on the stack, but gomock names the expectation's last.
		if origin := origins().FindStringSubmatch(text); f.At == (site.Location{}) && origin != nil {
			f.At = parseOrigin(origin[1])
		}
	}
	if f.At == (site.Location{}) {
		f.Blame(r.group.Container.Site())
	}
	r.group.Guard.Fail(f)
	r.group.Guard.Stop()
}

// callerOfMock corrects the line that gomock blames, which is the mock's own if an engine lay between the two.
func callerOfMock(blamed site.Location) site.Location {
	depth := 0
	for frame := range site.Stack() {
		if depth > 0 || strings.HasSuffix(frame.Function, "/double.(*adoptedEngine).Call") {
			depth++
		} else if (site.Location{File: frame.File, Line: frame.Line}) == blamed {
			break
		}
		if depth == 3 {
			return site.Location{File: frame.File, Line: frame.Line}
		}
	}
	return blamed
}

var (
	origins   = lazy.Regexp(`\[([^\[\]]+\.go:\d+)\]$`)
	folders   = lazy.Regexp(`(call at |\[|\) )[^\[\]()\n]*/([^/\n]+\.go:\d+)`)
	mockNames = lazy.Regexp(`\*(?:mock\(\w+\.(\w+)\)|\w+\.Mock(\w+))\.`)
)

// reword cuts the files that gomock names down to their base names, and calls a mock by its interface.
func reword(text string) string {
	text = strings.ReplaceAll(text, "*double.funcReceiver.", "the func")
	return mockNames().ReplaceAllString(folders().ReplaceAllString(text, "$1$2"), "$1$2.")
}

// reasons returns gomock's reasons for rejecting a call, cut down to fit a screen.
func reasons(text string) []string {
	lines := report.Shorten(strings.Split(strings.TrimSpace(text), "\n"), 40)
	for i, line := range lines {
		lines[i] = show.Text(reword(strings.ReplaceAll(line, "\t", "    ")))
	}
	return lines
}

// inGomock goes by the file too, because an inlined closure takes the name of the function that it was inlined into.
func inGomock(frame runtime.Frame) bool {
	return strings.HasPrefix(frame.Function, gomockPrefix) || strings.HasSuffix(frame.File, "/gomock/call.go") ||
		strings.HasSuffix(frame.Function, "/ledger.(*Entry).Run")
}

// calledByEngine reports whether the gomock code that called the reporter was itself called by the engine.
func calledByEngine() bool {
	entered := false
	for frame := range site.Stack() {
		if inGomock(frame) {
			entered = true
		} else if entered {
			return entersGomock(frame)
		}
	}
	return false
}

// entersGomock reports whether frame is of one of the engine's functions that recover a rejection.
func entersGomock(frame runtime.Frame) bool {
	return strings.HasSuffix(frame.Function, "/double.(*pending).runActions") || strings.HasSuffix(frame.Function, "/double.(*pending).enterController")
}

// insideMatcher reports whether the call under way comes from the user's code that runs under a controller's lock.
func insideMatcher() bool {
	for frame := range site.Stack() {
		name := strings.TrimPrefix(frame.Function, gomockPrefix)
		if name == "callSet.FindMatch" || name == "getString" || strings.HasSuffix(name, "/double.(*pending).offer") {
			return true
		}
	}
	return false
}

// gomockIsPrinting reports whether the call under way comes from gomock formatting a value.
func gomockIsPrinting() bool {
	viaFmt := false
	for frame := range site.Stack() {
		switch {
		case strings.HasPrefix(frame.Function, "fmt."):
			viaFmt = true
		case viaFmt || strings.HasPrefix(frame.Function, gomockPrefix):
			return viaFmt && strings.HasPrefix(frame.Function, gomockPrefix) || frame.Function == gomockPrefix+"getString"
		}
	}
	return false
}
