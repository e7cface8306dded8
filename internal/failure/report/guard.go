package report

import (
	"reflect"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
)

// Test is the part of a test that a [Guard] needs.
type Test interface {
	T
	FailNow()
	Cleanup(func())
}

// A Guard stands between mocks, which any goroutine may call at any time, and a test, which panics if
// it is used after its end.
type Guard struct {
	t      Test
	mu     sync.RWMutex // held for reading while t is in use
	ended  bool
	failed atomic.Bool
}

// NewGuard returns a guard for t.
func NewGuard(t Test) *Guard { return &Guard{t: t} }

// Fail marks the test as failed, unless it has ended.
func (g *Guard) Fail(f *Failure) {
	g.mu.RLock()
	defer g.mu.RUnlock()
	if !g.ended {
		defer carryOn()
		g.failed.Store(true)
		g.t.Helper()
		f.To(g.t)
	}
}

// Failed reports whether a failure has passed through the guard.
func (g *Guard) Failed() bool { return g.failed.Load() }

// Stop ends the calling goroutine: through FailNow, unless the test has ended.
func (g *Guard) Stop() {
	g.unlessEnded(func() {
		defer carryOn()
		g.t.FailNow()
	})
	runtime.Goexit()
}

// Cleanup registers f with the test, unless it has ended.
func (g *Guard) Cleanup(f func()) { g.unlessEnded(func() { g.t.Cleanup(f) }) }

func (g *Guard) unlessEnded(use func()) {
	g.mu.RLock()
	defer g.mu.RUnlock()
	if !g.ended {
		use()
	}
}

// carryOn stops the panic with which Ginkgo follows a failure that it has recorded (Fail, in its core_dsl.go). On a
// goroutine of the code under test that would end the whole suite. Any other panic may be all that fails the test.
func carryOn() {
	if value := recover(); value != nil && !strings.HasPrefix(reflect.TypeOf(value).PkgPath(), "github.com/onsi/ginkgo/") {
		panic(value)
	}
}

// Ended reports whether [Guard.End] was called.
func (g *Guard) Ended() bool {
	g.mu.RLock()
	defer g.mu.RUnlock()
	return g.ended
}

// End waits for reports under way, and drops all later ones.
func (g *Guard) End() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.ended = true
}
