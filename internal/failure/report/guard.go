package report

import (
	"runtime"
	"sync"
)

// Test is the part of a test that a [Guard] needs.
type Test interface {
	T
	FailNow()
}

// A Guard stands between mocks, which any goroutine may call at any time, and a test, which panics if
// it is used after its end.
type Guard struct {
	t     Test
	mu    sync.RWMutex // held for reading while t is in use
	ended bool
}

// NewGuard returns a guard for t.
func NewGuard(t Test) *Guard { return &Guard{t: t} }

// Fail marks the test as failed, unless it has ended.
func (g *Guard) Fail(f *Failure) {
	g.mu.RLock()
	defer g.mu.RUnlock()
	if !g.ended {
		g.t.Helper()
		f.To(g.t)
	}
}

// Stop ends the calling goroutine: through FailNow, unless the test has ended.
func (g *Guard) Stop() {
	g.mu.RLock()
	defer g.mu.RUnlock()
	if !g.ended {
		g.t.FailNow()
	}
	runtime.Goexit()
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
