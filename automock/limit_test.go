package automock_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// It is not parallel, because it weighs the heap.
func TestARunawayLoopIsStopped(t *testing.T) {
	if testing.Short() {
		t.Skip("it fills the timeline five times")
	}
	if runtime.GOARCH != "amd64" {
		t.Skip("it takes minutes under an emulator, and nothing in it depends on the architecture")
	}
	const size, most = 64 << 10, 1 << 30
	buffer := make([]byte, size)
	for _, c := range []struct {
		name string
		arg  func() any
	}{
		{"a small argument", func() any { return 1 }},
		{"one buffer", func() any { return buffer }},
		{"a new buffer each time", func() any { return make([]byte, size) }},
		{"a new string each time", func() any { return strings.Repeat("x", size) }},
		{"a buffer inside a struct", func() any { return &struct{ Body []byte }{make([]byte, size)} }},
	} {
		t.Run(c.name, func(t *testing.T) {
			var heap runtime.MemStats
			ended := testtb.Run(func(t *TB) {
				sink, _ := slot[Sink](t)
				defer runtime.ReadMemStats(&heap)
				for sink.Take(c.arg()) == nil {
					continue
				}
			})

			assert.True(t, ended.Stopped())
			require.Len(t, ended.Errors(), 1)
			assert.Regexp(t, `^limit_test.go:\d+: the timeline has reached its limit, .*\nLikely cause: Sink.Take\(`, ended.ErrorText())
			assert.Less(t, len(ended.ErrorText()+ended.LogText()), 16<<10, "the message fits a screen or two")
			assert.Less(t, heap.HeapAlloc, uint64(most))
		})
		runtime.GC()
	}
}

func TestLimitCountsEveryKindOfEvent(t *testing.T) {
	run := func(events int) *TB {
		return testtb.Run(func(t *TB) {
			svc, _ := build(t, automock.Limit(events), automock.Defaults(automock.Limit(1)))
			svc.Repo.Count(1)
			svc.Log.Info("two")
			svc.Repo.Count(3)
		})
	}
	assert.False(t, run(3).Failed())
	assert.Regexp(t, `its limit, 2 events.\n.* The last event was Repo.Count\(3\)`, run(2).ErrorText())
}
