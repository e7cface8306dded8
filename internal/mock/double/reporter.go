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
	"github.com/mockrig/mockrig/internal/mock/generated"
)

// A reporter holds a container's gomock controller, and is the test that the controller talks to.
//
// A controller has no fallback hook: when no expectation fits, it calls Fatalf under its lock. If the
// engine made the call, the reporter's Fatalf panics with a [rejection], which releases the lock and lets
// the engine try its next layer. One controller serves every mock, so that InOrder works across them.
type reporter struct {
	group  *Group
	ctrl   *gomock.Controller
	finish func() // the controller's check for missing calls

	used    atomic.Bool  // an expectation may have been set
	entered atomic.Int32 // calls of the engine's that are inside the controller
	adopted atomic.Pointer[[]*Adopted]

	mu      sync.Mutex
	hooks   []offer
	known   []*expectations
	missing []*gomock.Call
}

type offer struct {
	mock any
	hook *generated.Hook
}

// A rejection is what gomock passed to Fatalf.
type rejection struct {
	format string
	args   []any
}

const gomockPrefix = "go.uber.org/mock/gomock."

func (r *Group) openReporter() *reporter {
	r.reporterOnce.Do(func() {
		g := &reporter{group: r}
		g.ctrl = gomock.NewController(g)
		r.reporter.Store(g)
	})
	return r.reporter.Load()
}

// Controller returns the container's controller, for the user's own code.
func (r *Group) Controller() *gomock.Controller {
	g := r.openReporter()
	g.used.Store(true)
	return g.ctrl
}

// Cleanup keeps the controller's final check, so that the container decides when it runs.
func (g *reporter) Cleanup(finish func()) { g.finish = finish }

// Accept implements generated.Host.
func (g *reporter) Accept(mock any, hook *generated.Hook) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.hooks = append(g.hooks, offer{mock, hook})
}

// takeHook returns the hook of a generated mock that was just made, and nil for any other mock.
func (g *reporter) takeHook(mock any) *generated.Hook {
	g.mu.Lock()
	defer g.mu.Unlock()
	for i, o := range slices.Backward(g.hooks) {
		if o.mock == mock {
			g.hooks = slices.Delete(g.hooks, i, i+1)
			return o.hook
		}
	}
	return nil
}

// Helper is the first thing that a mockgen recorder calls, so its caller's name tells which method is
// about to get an expectation. The mock's own methods call it too.
func (g *reporter) Helper() {
	adopted := g.adopted.Load()
	if adopted == nil {
		return
	}
	var pcs [2]uintptr
	runtime.Callers(2, pcs[:])
	frame, _ := runtime.CallersFrames(pcs[:1]).Next()
	receiver, name, ok := strings.Cut(frame.Function[strings.LastIndex(frame.Function, "/")+1:], ").")
	if !ok {
		return
	}
	receiver = strings.TrimSuffix(receiver[strings.LastIndex(receiver, "*")+1:], "[...]")
	for _, f := range *adopted {
		switch receiver {
		case f.recorder:
			f.expectations.note(name, site.OfPC(pcs[1]), g.group.inDefaults())
		case f.name:
			f.direct.LoadOrStore(name, site.OfPC(pcs[1]))
		}
	}
}

// Errorf is called by the controller only for missing calls.
func (g *reporter) Errorf(format string, args ...any) {
	if strings.HasPrefix(format, "aborting test") {
		return
	}
	if len(args) == 1 {
		if call, ok := args[0].(*gomock.Call); ok {
			g.mu.Lock()
			defer g.mu.Unlock()
			g.missing = append(g.missing, call)
			return
		}
	}
	g.group.Guard.Fail(report.Failf(format, args...).Blame(site.Outside(gomockPrefix)))
}

// Fatalf must not return: gomock would go on with a nil call.
func (g *reporter) Fatalf(format string, args ...any) {
	if calledByEngine() {
		panic(rejection{format, args})
	}
	var f *report.Failure
	switch text := fmt.Sprintf(format, args...); {
	case strings.HasPrefix(format, "aborting test"):
		g.reportMissing() // the test called Finish itself
		g.group.Guard.Stop()
	case strings.HasPrefix(format, unexpectedCall):
		f = report.Failf("unexpected call to %T.%v, on a mock that was used directly and so is strict", args[0], args[1]).
			Section("gomock says:", reasons(text[strings.LastIndex(text, " because: ")+1:])...).
			Linef("Add an expectation, or give the code what the container hands out: automock.Get of the interface.")
		f.At = parseOrigin(fmt.Sprint(args[3]))
	default:
		g.used.Store(false) // the test is cut short, so its missing calls would only be noise
		f = report.Misusef("gomock: %s", reword(text)).Blame(site.Outside(gomockPrefix))
	}
	g.group.Guard.Fail(f)
	g.group.Guard.Stop()
}

// calledByEngine reports whether the gomock code that called the reporter was itself called by [enter].
func calledByEngine() bool {
	inGomock := false
	for frame := range site.Stack() {
		if strings.HasPrefix(frame.Function, gomockPrefix) {
			inGomock = true
		} else if inGomock {
			return isEnter(frame)
		}
	}
	return false
}

func isEnter(frame runtime.Frame) bool {
	return strings.HasSuffix(frame.Function, "/double.(*pending).enter")
}

// holdsGomockLock reports whether frame is of gomock code that runs under the controller's lock and
// may call the user's.
func holdsGomockLock(frame runtime.Frame) bool {
	name, ok := strings.CutPrefix(frame.Function, gomockPrefix)
	return ok && (name == "callSet.FindMatch" || name == "getString")
}

func underGomockLock() bool {
	for frame := range site.Stack() {
		if holdsGomockLock(frame) {
			return true
		}
	}
	return false
}

// gomockIsPrinting reports whether the call under way comes from gomock formatting an argument.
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
