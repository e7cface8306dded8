package automock_test

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
)

// Only the call refers to what goes into a mock and comes out of it. If the collector misses either, its memory
// is soon another goroutine's. That is a matter of chance, so CI runs this for MOCKRIG_STRESS.
func TestValuesSurviveTheCollector(t *testing.T) {
	duration, err := time.ParseDuration(os.Getenv("MOCKRIG_STRESS"))
	if err != nil {
		t.Skip("set MOCKRIG_STRESS to a duration, such as 30s")
	}
	defer debug.SetGCPercent(debug.SetGCPercent(1))
	ctx, stop := context.WithTimeout(t.Context(), duration)
	defer stop()

	type box [4]int
	type relay interface{ Pass(b *box, n int) *box }
	spoilt := make(chan box, 1)
	check := func(b *box, n int) {
		if got := *b; got != (box{n, n, n, n}) {
			select {
			case spoilt <- got:
			default:
			}
			stop()
		}
	}
	mock := automock.Get[relay](automock.New(t, automock.NoRecording(), automock.When(relay.Pass).Do(func(b *box, n int) *box {
		check(b, n)
		return &box{n, n, n, n}
	})))

	var wg sync.WaitGroup
	repeat := func(n int, step func(n int)) {
		defer wg.Done()
		for ; ctx.Err() == nil; n++ {
			step(n)
		}
	}
	const callers = 32
	wg.Add(callers + 1)
	go repeat(0, func(int) { runtime.GC() })
	for g := range callers {
		go repeat(g<<25, func(n int) { check(mock.Pass(&box{n, n, n, n}, n), n) })
	}
	wg.Wait()
	close(spoilt)
	got, freed := <-spoilt
	require.False(t, freed, "a value was freed during a call, and came to hold %v", got)
}
