package bench

import (
	"context"
	"fmt"
	"testing"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/bench/subject"
)

// Each benchmark here reports its time for a unit of work. Growth is linear if that figure is the same at
// both sizes.

var eventCounts = []int{10_000, 100_000}

func reportPer(b *testing.B, units int, unit string) {
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(units), "ns/"+unit)
}

func BenchmarkCallsByEvents(b *testing.B) {
	for _, side := range sides[:2] {
		for _, events := range eventCounts {
			b.Run(fmt.Sprintf("%s/events=%d", side.name, events), func(b *testing.B) {
				t := newReusable(b)
				for b.Loop() {
					call(t, side.build(t).Deps[0], events, answer)
					t.end()
				}
				reportPer(b, events, "call")
			})
		}
	}
}

// Each check has to read the whole timeline, which ends with the only call for the key "last".
var checks = []struct {
	name string
	run  func(t *reusable, c *automock.Container, events int)
}{
	{"Called", func(t *reusable, c *automock.Container, _ int) { assertions.Called(t, c, plainA.Do, "last") }},
	{"NotCalled", func(t *reusable, c *automock.Container, _ int) { assertions.NotCalled(t, c, plainA.Do, "other") }},
	{"Times", func(t *reusable, c *automock.Container, events int) {
		assertions.Times(t, c, events-1, event.Call(plainA.Do, key))
	}},
	{"InOrder", func(t *reusable, c *automock.Container, _ int) {
		assertions.InOrder(t, c, event.Call(plainA.Do, key), event.Call(plainA.Do, "last"))
	}},
	{"Only", func(t *reusable, c *automock.Container, _ int) {
		assertions.Only(t, c, event.Call(plainA.Do, key), event.Call(plainA.Do, "last"))
	}},
}

func BenchmarkCheckByEvents(b *testing.B) {
	for _, check := range checks {
		for _, events := range eventCounts {
			b.Run(fmt.Sprintf("%s/events=%d", check.name, events), func(b *testing.B) {
				t := newReusable(b)
				defer t.end()
				svc, c := automock.Build[*subject.Service](t, newPlain)
				call(t, svc.Deps[0], events-1, 0)
				_, _ = svc.Deps[0].Do(t.ctx, "last")
				for b.Loop() {
					check.run(t, c, events)
				}
				reportPer(b, events, "event")
			})
		}
	}
}

// A dep is a type of its own for each row and column.
type dep[Row, Column any] interface {
	Do(ctx context.Context, key string) (int, error)
}

// A row is the parameter struct of ten dependencies.
type row[Row any] struct {
	A dep[Row, [0]int]
	B dep[Row, [1]int]
	C dep[Row, [2]int]
	D dep[Row, [3]int]
	E dep[Row, [4]int]
	F dep[Row, [5]int]
	G dep[Row, [6]int]
	H dep[Row, [7]int]
	I dep[Row, [8]int]
	J dep[Row, [9]int]
}

// A wired is a dependency, with the method expression that names it in a check.
type wired struct {
	subject.Doer
	method any
}

func wire[D subject.Doer](d D) wired { return wired{d, D.Do} }

func (r row[Row]) appendTo(deps []wired) []wired {
	return append(deps, wire(r.A), wire(r.B), wire(r.C), wire(r.D), wire(r.E), wire(r.F), wire(r.G), wire(r.H), wire(r.I), wire(r.J))
}

type wide struct{ deps []wired }

func newTen(a row[[0]int]) *wide { return &wide{a.appendTo(nil)} }

func newHundred(a row[[0]int], b row[[1]int], c row[[2]int], d row[[3]int], e row[[4]int],
	f row[[5]int], g row[[6]int], h row[[7]int], i row[[8]int], j row[[9]int],
) *wide {
	w := new(wide)
	for _, r := range []interface{ appendTo([]wired) []wired }{a, b, c, d, e, f, g, h, i, j} {
		w.deps = r.appendTo(w.deps)
	}
	return w
}

func byDependencies(b *testing.B, run func(b *testing.B, t *reusable, constructor any, deps int)) {
	for _, size := range []struct {
		deps        int
		constructor any
	}{{10, newTen}, {100, newHundred}} {
		b.Run(fmt.Sprintf("dependencies=%d", size.deps), func(b *testing.B) {
			run(b, newReusable(b), size.constructor, size.deps)
		})
	}
}

// spread builds the service, and shares the calls evenly between its dependencies.
func spread(t *reusable, constructor any, calls int) (*wide, *automock.Container) {
	w, c := automock.Build[*wide](t, constructor)
	for _, d := range w.deps {
		call(t, d.Doer, calls/len(w.deps), 0)
	}
	return w, c
}

func BenchmarkWholeTestByDependencies(b *testing.B) {
	byDependencies(b, func(b *testing.B, t *reusable, constructor any, deps int) {
		for b.Loop() {
			spread(t, constructor, deps)
			t.end()
		}
		reportPer(b, deps, "dependency")
	})
}

func BenchmarkCallsByDependencies(b *testing.B) {
	byDependencies(b, func(b *testing.B, t *reusable, constructor any, _ int) {
		for b.Loop() {
			spread(t, constructor, 10*batch)
			t.end()
		}
		reportPer(b, 10*batch, "call")
	})
}

// BenchmarkCheckByDependencies checks each dependency, on a timeline of the same length at both sizes.
func BenchmarkCheckByDependencies(b *testing.B) {
	byDependencies(b, func(b *testing.B, t *reusable, constructor any, deps int) {
		defer t.end()
		w, c := spread(t, constructor, 100)
		for b.Loop() {
			for _, d := range w.deps {
				assertions.Called(t, c, d.method, key)
			}
		}
		reportPer(b, deps, "check")
	})
}
