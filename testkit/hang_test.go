package testkit_test

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

func TestASlowHappyPathIsNotStopped(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits on real timers")
	}
	const patience = 100 * time.Millisecond
	testkit.Swap(t, testkit.Patience, patience)
	for name, wait := range map[string]func(<-chan string){
		"asleep": func(<-chan string) { time.Sleep(4 * patience) },
		"on a timer beside a nil channel": func(never <-chan string) {
			select {
			case <-never:
			case <-time.After(4 * patience):
			}
		},
		"for a goroutine that is asleep": func(<-chan string) {
			done := make(chan struct{})
			go func() { time.Sleep(4 * patience); close(done) }()
			<-done
		},
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, ctx context.Context) error {
				events, err := d.feed.Watch(ctx)
				if err == nil {
					wait(events)
				}
				return err
			})
		})
	}
}

// impatient is for a test whose cases hang.
func impatient(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits on real timers")
	}
	testkit.Swap(t, testkit.Patience, 200*time.Millisecond)
}

// A Till has a clean-up that needs its lock.
type Till struct {
	sync.Mutex
	store Store
}

var till = testkit.For[*Till](func(store Store) (*Till, func()) {
	till := &Till{store: store}
	return till, func() {
		till.Lock()
		defer till.Unlock()
	}
})

// ring forgets to unlock after an error.
func (l *Till) ring(ctx context.Context) error {
	l.Lock()
	if err := l.store.Save(ctx, "k"); err != nil {
		return err
	}
	l.Unlock()
	return nil
}

func TestACleanUpThatHangs(t *testing.T) {
	impatient(t)
	failures(t, []failure{
		{"on a lock that the error path kept", func(t *testing.T) { testkit.Sweep(t, till, (*Till).ring) }},
		{"behind an act that hung", func(t *testing.T) {
			testkit.Sweep(t, till, func(l *Till, _ context.Context) error {
				l.Lock()
				select {}
			})
		}},
	})
}

func TestAHappyPathThatHangs(t *testing.T) {
	impatient(t)
	hanging := func(act func(*Depot, context.Context) error, opts ...testkit.SweepOption) func(*testing.T) {
		return func(t *testing.T) {
			testkit.Sweep(t, depot, act, opts...)
		}
	}
	failures(t, []failure{
		{"on a nil channel", hanging((*Depot).follow)},
		{"on a ticker that no constructor made", hanging(func(d *Depot, ctx context.Context) error {
			select {
			case <-d.feed.Ticker().C:
			case <-ctx.Done():
			}
			return nil
		})},
		{"on a lock", hanging(func(*Depot, context.Context) error {
			var mu sync.Mutex
			mu.Lock()
			mu.Lock() //nolint:staticcheck // the hang under test
			return nil
		})},
		{"beside a ticker", hanging(func(d *Depot, ctx context.Context) error {
			events, err := d.feed.Watch(ctx)
			for ticks := time.Tick(10 * time.Millisecond); ; {
				select {
				case <-events:
					return err
				case <-ticks:
				}
			}
		})},
		{"until the test ends", hanging(func(_ *Depot, ctx context.Context) error { <-ctx.Done(); return nil })},
		{"on a field that no constructor set", func(t *testing.T) {
			type limiter struct{ slots chan struct{} }
			testkit.Sweep(t, testkit.For[*limiter](automock.Struct[limiter]), func(l *limiter, _ context.Context) error {
				l.slots <- struct{}{}
				return nil
			})
		}},
	})
}

// This has no golden file, since the loop may be caught at any line.
func TestALoopThatPollsIsStopped(t *testing.T) {
	if impatient(t); inChild {
		testkit.Sweep(t, depot, func(d *Depot, _ context.Context) error {
			for d.audit("ready?") == nil {
				time.Sleep(10 * time.Millisecond)
			}
			return nil
		})
		return
	}
	assert.Regexp(t, `It kept repeating audit \(hang_test.go:\d+\)\. Stub that`, child(t, "^"+t.Name()+"$"))
}

func (d *Depot) follow(ctx context.Context) error {
	events, err := d.feed.Watch(ctx)
	for range events {
		continue
	}
	return err
}

func TestAHangIsExplainedBeforeTheTimeout(t *testing.T) {
	if inChild {
		testkit.Swap(t, testkit.Patience, 2*time.Second)
		testkit.Sweep(t, depot, func(*Depot, context.Context) error { <-time.After(time.Hour); return nil })
		return
	}
	if testing.Short() {
		t.Skip("it waits for a real timeout")
	}
	// The flag comes before child's own, and what follows "--" is no flag.
	out := child(t, "", "-test.run=^"+t.Name()+"$", "-test.timeout=4s", "--")
	assert.Contains(t, out, "and go test's -timeout is near")
}
