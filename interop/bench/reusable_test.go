package bench

import (
	"context"
	"slices"
	"testing"
)

// A reusable is a test that can end many times. A failure stops the real test or benchmark, so a side that
// does the wrong thing gets no figure.
type reusable struct {
	// B is here only for its Helper, which an embedded pointer reaches through no frame of ours.
	*testing.B
	real     testing.TB
	ctx      context.Context
	cleanups []func()
}

// freeHelper is a test whose Helper does nothing.
type freeHelper struct{ *reusable }

func (freeHelper) Helper() {}

func newReusable(tb testing.TB) *reusable {
	return &reusable{B: new(testing.B), real: tb, ctx: tb.Context()}
}

func (*reusable) Name() string                        { return "TestReusable" }
func (*reusable) Logf(string, ...any)                 {}
func (*reusable) Failed() bool                        { return false }
func (t *reusable) Context() context.Context          { return t.ctx }
func (t *reusable) Cleanup(f func())                  { t.cleanups = append(t.cleanups, f) }
func (t *reusable) FailNow()                          { t.real.FailNow() }
func (t *reusable) Errorf(format string, args ...any) { t.real.Fatalf(format, args...) }
func (t *reusable) Fatalf(format string, args ...any) { t.real.Fatalf(format, args...) }

// end runs the clean-ups, and leaves the test ready to run again.
func (t *reusable) end() {
	for _, cleanup := range slices.Backward(t.cleanups) {
		cleanup()
	}
	clear(t.cleanups)
	t.cleanups = t.cleanups[:0]
}
