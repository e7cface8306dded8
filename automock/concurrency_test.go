package automock_test

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// CI runs this under -race and GOGC=1 too.
func TestStress(t *testing.T) {
	const containers, workers, calls = 200, 4, 10
	shared := automock.When(Repo.Count).Do(func(n int64) int { return int(n) })
	for range containers {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			var built atomic.Int32
			db, c := slot[DB](t, shared, automock.Provide(func() *memStore { built.Add(1); return newMemStore() }))
			automock.Expect(c, Tx.Commit).Times(workers * calls)
			var wg sync.WaitGroup
			for w := range workers {
				backport.Go(&wg, func() {
					for i := range calls {
						id := w*calls + i
						tx, _ := db.Begin(bg)
						c.Apply(automock.When(Repo.Get, fmt.Sprint(id)).Return(&Order{Total: int64(id)}, nil))
						order, _ := tx.Repo().Get(bg, fmt.Sprint(id))
						assert.Equal(t, id, tx.Repo().Count(order.Total))
						assert.NoError(t, tx.Commit())
						assertions.Times(t, c, 1, event.Call(Repo.Count, id))
						assert.NotNil(t, automock.Get[*memStore](c))
					}
					assert.NotEmpty(t, c.Wiring())
				})
			}
			wg.Wait()
			for _, method := range []any{DB.Begin, Repo.Get, Repo.Count, Tx.Commit} {
				assert.Len(t, c.Calls(method), workers*calls)
			}
			assert.EqualValues(t, 1, built.Load())
		})
	}
}

func TestAFailedCallOnAWorkerReturns(t *testing.T) {
	var returned atomic.Int32
	ended := testtb.Run(func(t *TB) {
		svc, c := build(t, automock.Strict[Mailer]())
		automock.Expect(c, Repo.Count).Times(0)
		var wg sync.WaitGroup
		backport.Go(&wg, func() { _ = svc.Mailer.Send(bg, "ann"); returned.Add(1) })
		backport.Go(&wg, func() { svc.Repo.Count(1); svc.Repo.Count(2); returned.Add(1) })
		wg.Wait()
	})

	assert.EqualValues(t, 2, returned.Load())
	assert.Len(t, ended.Errors(), 3)
	assert.False(t, ended.Stopped())
}

func TestAFailureWithNoLineOfItsOwnBlamesTheContainers(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		ended := testtb.Run(func(t *TB) {
			c := automock.New(t, automock.Provide(NewTable))
			go automock.Get[func() *Table](c)()
			backport.Wait()
		})

		assert.Regexp(t, `^concurrency_test.go:\d+: cannot make the \*automock_test.Table`, ended.ErrorText())
	})
}

func TestCallsAfterTheEndAreAnswered(t *testing.T) {
	var svc *Service
	var db DB
	ended := testtb.Run(func(t *TB) {
		var c *automock.Container
		svc, c = build(t, automock.Strict[Mailer](), automock.When(Repo.Count).Return(1), automock.Limit(1))
		automock.Expect(c, Repo.Save).Times(0)
		db = automock.Get[DB](c)
	})

	// The stand-in panics if it is used now.
	for range 2000 {
		assert.Equal(t, 1, svc.Repo.Count(0))
	}
	require.NoError(t, svc.Mailer.Send(bg, "ann"))
	require.NoError(t, svc.Repo.Save(bg, nil))
	tx, _ := db.Begin(bg)
	require.NoError(t, tx.Commit())
	svc.Log.Info("late")
	assert.False(t, ended.Failed())
}

func TestALoopOfBadCallsIsReportedOnlySoOften(t *testing.T) {
	ended := testtb.Run(func(t *TB) {
		svc, _ := build(t, automock.StrictAll())
		for range 1000 {
			svc.Repo.Count(0)
		}
	})

	assert.Len(t, ended.Errors(), 11)
}

func TestPrintingAnArgumentNeverCallsAMock(t *testing.T) {
	type deps struct {
		Named fixture.Named
		Sink  Sink
	}
	var printed int
	ended := testtb.Run(func(t *TB) {
		d, c := slot[deps](t)
		automock.Expect(c, fixture.Named.String).Times(0)
		automock.Expect(c, Sink.Take, gomock.Nil()).AnyTimes()
		_ = d.Sink.Take(d.Named)
		printed = len(c.Calls(fixture.Named.String))
	})

	assert.Zero(t, printed)
	require.Len(t, ended.Errors(), 1)
	assert.Contains(t, ended.ErrorText(), "Sink.Take(mock(Named))")
}

// The race detector is the judge of this one.
func TestValuesInUseAreNotRead(t *testing.T) {
	type counter struct {
		sync.Mutex
		n int
	}
	sink, c := slot[Sink](t, automock.When(Sink.Do, "k").Return(1, nil))
	busy := &counter{}
	ctx, cancel := context.WithCancel(bg)
	var wg sync.WaitGroup
	backport.Go(&wg, func() { cancel(); busy.Lock(); busy.n++; busy.Unlock() })

	_, _ = sink.Do(ctx, "k")
	_ = sink.Take(busy)

	assertions.Called(t, c, Sink.Do, "k")
	assert.Same(t, busy, c.Calls(Sink.Take)[0].Args[0])
	wg.Wait()
}

func TestACycleAcrossTwoGoroutinesIsReported(t *testing.T) {
	ended := testtb.Run(func(t *TB) {
		var both, wg sync.WaitGroup
		both.Add(2)
		c := automock.New(t, automock.Provide(
			func(c *automock.Container) *Egg { both.Done(); both.Wait(); return &Egg{automock.Get[*Hen](c)} },
			func(c *automock.Container) *Hen { both.Done(); both.Wait(); return automock.Get[*Egg](c).Hen },
		))
		backport.Go(&wg, func() { automock.Get[*Egg](c) })
		backport.Go(&wg, func() { automock.Get[*Hen](c) })
		wg.Wait()
	})

	assert.Contains(t, ended.ErrorText(), "there is a dependency cycle")
}

func TestAConstructorThatWaitsForItselfIsReported(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		ended := testtb.Run(func(t *TB) {
			automock.Build[*Hen](t, func(c *automock.Container) *Hen {
				var wg sync.WaitGroup
				backport.Go(&wg, func() { automock.Get[*Hen](c) })
				wg.Wait()
				return nil
			})
		})

		assert.Contains(t, ended.ErrorText(), "has been running on another goroutine for 24h")
	})
}
