package testkit

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mockrig/mockrig/automock"
)

// A silentTest stands for a row while an update repeats its act. Nothing that it is told reaches the real test.
type silentTest struct {
	testing.TB // for the private method, without which no constructor could take it as a testing.TB

	name   string
	ctx    context.Context
	failed atomic.Bool

	mu       sync.Mutex
	cleanups []func()
}

// silently runs body as a test, clean-ups included. It gives up after limit, unless that is zero.
func silently(real testing.TB, name string, limit time.Duration, body func(automock.TB)) (passed, ended bool) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	t := &silentTest{TB: real, name: name, ctx: ctx}
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer t.cleanUp()
		defer cancel()
		defer t.absorb()
		body(t)
	}()
	var expired <-chan time.Time
	if limit > 0 {
		expired = time.After(limit)
	}
	select {
	case <-done:
		return !t.Failed(), true
	case <-expired:
		return false, false
	}
}

func (t *silentTest) absorb() {
	if recover() != nil {
		t.Fail()
	}
}

func (t *silentTest) cleanUp() {
	t.mu.Lock()
	last := len(t.cleanups) - 1
	if last < 0 {
		t.mu.Unlock()
		return
	}
	f := t.cleanups[last]
	t.cleanups = t.cleanups[:last]
	t.mu.Unlock()
	defer t.cleanUp()
	defer t.absorb()
	f()
}

func (t *silentTest) Cleanup(f func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.cleanups = append(t.cleanups, f)
}

func (t *silentTest) Name() string             { return t.name }
func (t *silentTest) Context() context.Context { return t.ctx }
func (t *silentTest) Failed() bool             { return t.failed.Load() }
func (t *silentTest) Fail()                    { t.failed.Store(true) }
func (t *silentTest) Error(...any)             { t.Fail() }
func (t *silentTest) Errorf(string, ...any)    { t.Fail() }
func (t *silentTest) Fatal(...any)             { t.FailNow() }
func (t *silentTest) Fatalf(string, ...any)    { t.FailNow() }
func (t *silentTest) Skip(...any)              { t.FailNow() }
func (t *silentTest) Skipf(string, ...any)     { t.FailNow() }
func (t *silentTest) SkipNow()                 { t.FailNow() }
func (*silentTest) Skipped() bool              { return false }
func (*silentTest) Helper()                    {}
func (*silentTest) Log(...any)                 {}
func (*silentTest) Logf(string, ...any)        {}
func (*silentTest) Attr(string, string)        {}
func (*silentTest) Output() io.Writer          { return io.Discard }
func (t *silentTest) ArtifactDir() string      { return t.TempDir() }

func (t *silentTest) FailNow() {
	t.Fail()
	runtime.Goexit()
}

func (t *silentTest) must(err error) {
	if err != nil {
		t.FailNow()
	}
}

// TempDir returns a path of the same form as package testing's first.
func (t *silentTest) TempDir() string {
	parent, err := os.MkdirTemp(os.Getenv("GOTMPDIR"), "mockrig")
	t.must(err)
	t.Cleanup(func() { _ = os.RemoveAll(parent) })
	dir := filepath.Join(parent, "001")
	t.must(os.Mkdir(dir, 0o700))
	return dir
}

func (t *silentTest) Setenv(key, value string) {
	old, was := os.LookupEnv(key)
	t.must(os.Setenv(key, value))
	t.Cleanup(func() {
		if _ = os.Unsetenv(key); was {
			_ = os.Setenv(key, old)
		}
	})
}

func (t *silentTest) Chdir(dir string) {
	old, err := os.Getwd()
	t.must(err)
	t.must(os.Chdir(dir))
	t.Cleanup(func() { _ = os.Chdir(old) })
}
