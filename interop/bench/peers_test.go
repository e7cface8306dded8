package bench

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/interop/bench/generated"
	"github.com/mockrig/mockrig/interop/bench/subject"
)

// batch is how many calls one service takes. A record that grew with b.N would make the figure depend on
// how long the benchmark ran.
const batch = 10_000

func wholeTest(t *reusable, build func(*reusable) *subject.Service) {
	if sum, err := build(t).Run(t.ctx, key); sum != answer || err != nil {
		t.Fatalf("Run() = %d, %v; want %d", sum, err, answer)
	}
	t.end()
}

func call(t *reusable, dep subject.Doer, times, want int) {
	for range times {
		if n, err := dep.Do(t.ctx, key); n != want || err != nil {
			t.Fatalf("Do() = %d, %v; want %d", n, err, want)
		}
	}
}

// BenchmarkWholeTest builds ten dependencies, stubs one, calls each, and cleans up.
func BenchmarkWholeTest(b *testing.B) {
	for _, side := range sides {
		b.Run(side.name, func(b *testing.B) {
			b.ReportAllocs()
			t := newReusable(b)
			for b.Loop() {
				wholeTest(t, side.build)
			}
		})
	}
}

// BenchmarkCall makes a call that a stub matches by its argument.
func BenchmarkCall(b *testing.B) { benchmarkCall(b, 0, answer) }

// BenchmarkLooseCall makes a call that the test only allows.
func BenchmarkLooseCall(b *testing.B) { benchmarkCall(b, 1, 0) }

func benchmarkCall(b *testing.B, dep, want int) {
	for _, side := range sides {
		b.Run(side.name, func(b *testing.B) {
			b.ReportAllocs()
			t := newReusable(b)
			// Building and cleaning up are timed too, and come to a few nanoseconds a call.
			for left := b.N; left > 0; left -= batch {
				call(t, side.build(t).Deps[dep], min(left, batch), want)
				t.end()
			}
		})
	}
}

// BenchmarkMemoryKept measures the heap that a stubbed call still holds after a collection.
func BenchmarkMemoryKept(b *testing.B) {
	const calls = 100_000
	for _, side := range sides {
		b.Run(side.name, func(b *testing.B) {
			t := newReusable(b)
			var kept float64
			for b.Loop() {
				svc := side.build(t)
				before := liveHeap()
				call(t, svc.Deps[0], calls, answer)
				kept += max(0, liveHeap()-before)
				runtime.KeepAlive(svc)
				t.end()
			}
			b.ReportMetric(kept/float64(b.N)/calls, "B-kept/call")
			b.ReportMetric(0, "ns/op") // hides it: the time is mostly the collector's
		})
	}
}

func liveHeap() float64 {
	// The second collection empties what the first left in sync.Pools.
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestEverySideDoesTheWork(t *testing.T) {
	for _, side := range sides {
		t.Run(side.name, func(t *testing.T) { wholeTest(newReusable(t), side.build) })
	}
}

func TestMockrigsSidesHaveTheMocksTheyAreNamedFor(t *testing.T) {
	test := newReusable(t)
	defer test.end()
	type withExpect interface {
		EXPECT() *generated.MockAMockRecorder
	}
	assert.Implements(t, (*withExpect)(nil), withGeneratedMocks(test).Deps[0])
	assert.NotImplements(t, (*withExpect)(nil), withRunTimeMocks(test).Deps[0])
}
