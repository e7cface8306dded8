package bench

import (
	"context"
	"slices"
	"testing"
)

// A standIn is a test that can end many times. A failure stops the real test or benchmark, so a side that
// does the wrong thing gets no figure.
type standIn struct {
	// B is here only for its Helper, which an embedded pointer reaches through no frame of ours.
	*testing.B
	real     testing.TB
	ctx      context.Context
	cleanups []func()
}

// freeHelper is a stand-in whose Helper does nothing.
type freeHelper struct{ *standIn }

func (freeHelper) Helper() {}

func newStandIn(tb testing.TB) *standIn {
	return &standIn{B: new(testing.B), real: tb, ctx: tb.Context()}
}

func (*standIn) Name() string                        { return "TestStandIn" }
func (*standIn) Logf(string, ...any)                 {}
func (*standIn) Failed() bool                        { return false }
func (t *standIn) Context() context.Context          { return t.ctx }
func (t *standIn) Cleanup(f func())                  { t.cleanups = append(t.cleanups, f) }
func (t *standIn) FailNow()                          { t.real.FailNow() }
func (t *standIn) Errorf(format string, args ...any) { t.real.Fatalf(format, args...) }
func (t *standIn) Fatalf(format string, args ...any) { t.real.Fatalf(format, args...) }

// end runs the clean-ups, and leaves the stand-in ready for another test.
func (t *standIn) end() {
	for _, cleanup := range slices.Backward(t.cleanups) {
		cleanup()
	}
	clear(t.cleanups)
	t.cleanups = t.cleanups[:0]
}
