// Package testtb is a stand-in for a test, with which mockrig's own tests watch checks fail.
package testtb

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// A TB records what is reported to it. Like a real test, it panics if it is used after its end.
type TB struct {
	ctx context.Context

	mu       sync.Mutex
	errors   []string
	logs     []string
	cleanups []func()
	failed   bool
	stopped  bool
	ended    bool
}

// Run runs body as a test on a goroutine of its own, then its clean-ups, and returns the ended test.
func Run(body func(t *TB)) *TB {
	ctx, cancel := context.WithCancel(context.Background())
	t := &TB{ctx: ctx}
	wait(func() { body(t) })
	cancel()
	for cleanup := t.pop(); cleanup != nil; cleanup = t.pop() {
		wait(cleanup)
	}
	return t
}

func wait(f func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	<-done
}

func (t *TB) pop() func() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.cleanups) == 0 {
		t.ended = true
		return nil
	}
	last := t.cleanups[len(t.cleanups)-1]
	t.cleanups = t.cleanups[:len(t.cleanups)-1]
	return last
}

func (t *TB) change(f func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ended {
		panic("testtb: the test was used after its end")
	}
	f()
}

// Helper does nothing.
func (*TB) Helper() {}

// Name returns a fixed name.
func (*TB) Name() string { return "TestFake" }

// Context is cancelled just before the clean-ups run.
func (t *TB) Context() context.Context { return t.ctx }

// Cleanup registers f to run at the end.
func (t *TB) Cleanup(f func()) { t.change(func() { t.cleanups = append(t.cleanups, f) }) }

// Errorf records an error.
func (t *TB) Errorf(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	t.change(func() { t.errors, t.failed = append(t.errors, text), true })
}

// Logf records a log message.
func (t *TB) Logf(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	t.change(func() { t.logs = append(t.logs, text) })
}

// FailNow marks the test as failed and ends the calling goroutine.
func (t *TB) FailNow() {
	t.change(func() { t.failed, t.stopped = true, true })
	runtime.Goexit()
}

// Failed reports whether Errorf or FailNow was called.
func (t *TB) Failed() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.failed
}

// Stopped reports whether FailNow was called.
func (t *TB) Stopped() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.stopped
}

// Errors returns the text of each error.
func (t *TB) Errors() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.errors)
}

// ErrorText returns all the errors as one text.
func (t *TB) ErrorText() string { return strings.Join(t.Errors(), "\n") }

// LogText returns all the log messages as one text.
func (t *TB) LogText() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return strings.Join(t.logs, "\n")
}
