package testkit_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/testkit"
)

// swept runs a sweep that must pass, and returns the name of each fault.
func swept[S any](t *testing.T, s testkit.Subject[S], act func(S, context.Context) error, opts ...testkit.SweepOption) (names []string) {
	t.Helper()
	note := testkit.AfterFault(func(_ *testing.T, _ *automock.Container, f testkit.Fault) { names = append(names, f.Name) })
	testkit.Sweep(t, s, act, append(opts, note)...)
	return names
}

func TestMocksFuncsAndRequestsAreSwept(t *testing.T) {
	names := swept(t, shop, func(s *Shop, ctx context.Context) error {
		s.store.Len() // cannot fail
		return errors.Join(s.Sell(ctx), s.notify("sold"), s.fetch("https://ann:secret@shop.example/stock?key=1"))
	})

	assert.Equal(t, []string{"Store.Load", "Store.Save", "Mailer.Send", "Notify", "GET shop.example/stock"}, names)
}

func TestOnlyOneCallFailsOnAFreshSubject(t *testing.T) {
	var runs []string
	recipe := shop.With(automock.Provide(func() Store { return &memStore{} }), automock.Spy[Store]())
	names := swept(t, recipe, func(s *Shop, ctx context.Context) error {
		first, second := s.Keep(ctx, "a"), s.Keep(ctx, "b")
		runs = append(runs, fmt.Sprint(first != nil, second != nil, s.store.Len()))
		return errors.Join(first, second)
	})

	assert.Equal(t, []string{"Store.Save", "Store.Save#2"}, names)
	assert.Equal(t, []string{"false false 2", "true false 1", "false true 1"}, runs, "a fault keeps the call from the real value")
}

func TestAConstructorsAndACleanUpsCallsAreNotSwept(t *testing.T) {
	recipe := testkit.For[*Shop](func(store Store, mailer Mailer) (*Shop, func(), error) {
		return &Shop{store: store}, func() { assert.NoError(t, mailer.Send("closed")) }, mailer.Send("opened")
	})

	assert.Equal(t, []string{"Store.Save"}, swept(t, recipe, func(s *Shop, ctx context.Context) error { return s.Keep(ctx, "k") }))
}

func TestAfterFaultIsToldWhatHappened(t *testing.T) {
	var seen []string
	testkit.Sweep(t, shop, (*Shop).Sell, testkit.AfterFault(func(t *testing.T, c *automock.Container, f testkit.Fault) {
		require.ErrorIs(t, f.Returned, f.Injected)
		assert.Equal(t, "TestAfterFaultIsToldWhatHappened/"+f.Name, t.Name())
		seen = append(seen, fmt.Sprint(f.In(Store.Load, Store.Save), f.In(event.Call(Mailer.Send, "ann")),
			f.In(event.Call(Mailer.Send, "bob")), len(c.Calls(Store.Save))))
	}))

	assert.Equal(t, []string{"true false false 0", "true false false 1", "false true false 1"}, seen)
	assert.Panics(t, func() { testkit.Fault{}.In(Store.Load) })
}

func TestWhatTolerateCanName(t *testing.T) {
	careless := func(s *Shop, _ context.Context) error {
		_, _, _ = s.mailer.Send("ann"), s.notify("sold"), s.fetch("https://shop.example/stock")
		return nil
	}
	for name, tolerated := range map[string][]any{
		"methods":  {Mailer.Send, automock.Func[Notify](), http.RoundTripper.RoundTrip},
		"patterns": {event.Call(Mailer.Send, "ann"), event.Call(automock.Func[Notify]()), event.Request("GET", "/stock")},
	} {
		t.Run(name, func(t *testing.T) { assert.Len(t, swept(t, shop, careless, testkit.Tolerate(tolerated...)), 3) })
	}
}

func (m *Mirror) ReadThrough(ctx context.Context) error {
	_, _ = m.cache.Load(ctx, "k")
	_, err := m.primary.Load(ctx, "k")
	return err
}

func TestTolerateAt(t *testing.T) {
	names := swept(t, testkit.For[*Mirror](NewMirror), (*Mirror).ReadThrough, testkit.TolerateAt("cache", Store.Load))

	assert.Equal(t, []string{"Store.Load@cache", "Store.Load@primary"}, names)
}

func (s *Shop) Translate(ctx context.Context) error {
	if s.Keep(ctx, "k") != nil {
		return errGone
	}
	return nil
}

func TestAcceptAnyError(t *testing.T) {
	assert.Len(t, swept(t, shop, (*Shop).Translate, testkit.AcceptAnyError()), 1)
}

func TestAFaultBeatsStubsAndCutsExpectationsShort(t *testing.T) {
	names := swept(t, shop, (*Shop).Sell, testkit.Given(
		automock.StrictAll(),
		automock.When(Store.Load, "tea").Return("own", nil),
		automock.Setup(func(c *automock.Container) {
			gomock.InOrder(automock.Expect(c, Store.Save, "tea"), automock.Expect(c, Mailer.Send, "ann"))
		}),
	))

	assert.Len(t, names, 3)
}

func TestAToleratedFaultDoesNotPutLaterCallsOutOfOrder(t *testing.T) {
	act := func(s *Shop, ctx context.Context) error {
		_ = s.mailer.Send("ann")
		return s.Keep(ctx, "k")
	}
	names := swept(t, shop, act, testkit.Tolerate(Mailer.Send), testkit.Given(automock.Setup(func(c *automock.Container) {
		gomock.InOrder(automock.Expect(c, Mailer.Send), automock.Expect(c, Store.Save))
	})))

	assert.Len(t, names, 2)
}

func TestALoopIsSampled(t *testing.T) {
	for calls, want := range map[int][]int{
		8:      {1, 2, 3, 4, 5, 6, 7, 8},
		9:      {1, 2, 3, 4, 5, 6, 8, 9},
		10_000: {1, 2, 3, 4, 5, 5001, 9999, 10_000},
	} {
		var failed []int
		swept(t, shop, func(s *Shop, ctx context.Context) error {
			for i := range calls {
				if err := s.Keep(ctx, strconv.Itoa(i)); err != nil {
					failed = append(failed, i+1)
					return err
				}
			}
			return nil
		})
		assert.Equal(t, want, failed)
	}
}

func TestARecursionIsSampled(t *testing.T) {
	var descend func(s *Shop, ctx context.Context, depth int) error
	descend = func(s *Shop, ctx context.Context, depth int) error {
		if err := s.Keep(ctx, "k"); err != nil || depth == 0 {
			return err
		}
		return descend(s, ctx, depth-1)
	}
	names := swept(t, shop, func(s *Shop, ctx context.Context) error { return descend(s, ctx, 500) })

	assert.Contains(t, names, "Store.Save#501")
	assert.Less(t, len(names), 25)
}

func TestCallsAreFoundAgainInAnyOrder(t *testing.T) {
	names := swept(t, shop, func(s *Shop, ctx context.Context) error {
		errs := make([]error, 3)
		var wg sync.WaitGroup
		backport.Go(&wg, func() { errs[0] = s.Keep(ctx, time.Now().String()) })
		backport.Go(&wg, func() { errs[1] = s.Keep(ctx, "k") })
		backport.Go(&wg, func() { errs[2] = s.mailer.Send("ann") })
		wg.Wait()
		return errors.Join(errs...)
	})

	assert.ElementsMatch(t, []string{"Store.Save", "Store.Save#2", "Mailer.Send"}, names)
}

func TestABubbleCoversGoroutinesThatOutliveTheAct(t *testing.T) {
	needBubbles(t)
	act := func(s *Shop, ctx context.Context) error {
		time.Sleep(24 * time.Hour)
		go func() {
			if s.mailer.Send("ann") != nil {
				_ = s.Keep(ctx, "unsent")
			}
		}()
		return nil
	}
	names := swept(t, shop, act, testkit.Bubble(), testkit.Tolerate(Mailer.Send),
		testkit.AfterFault(func(t *testing.T, c *automock.Container, _ testkit.Fault) {
			assertions.Called(t, c, Store.Save, "unsent")
		}))

	assert.Equal(t, []string{"Mailer.Send"}, names)
}

func TestOneFaultCanBeRunByName(t *testing.T) {
	if inChild {
		swept(t, shop, func(s *Shop, ctx context.Context) error {
			return errors.Join(s.Sell(ctx), s.fetch("https://shop.example/stock"))
		})
		return
	}
	for _, name := range []string{"Store.Save", "GET_shop.example/stock"} {
		out := child(t, t.Name()+"/"+name, "-test.v")

		assert.Contains(t, out, "--- PASS: "+t.Name()+"/"+name)
		assert.NotContains(t, out, "Store.Load")
	}
}
