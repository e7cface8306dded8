package testkit_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"log/slog"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/orders"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/testkit"
)

// onFault returns an act that makes one call, and has handle deal with its error. Inlined, its
// closure would be named as the compiler's version likes.
//
//go:noinline
func onFault(handle func(err error) error) func(*Shop, context.Context) error {
	return func(s *Shop, ctx context.Context) error {
		if err := s.store.Save(ctx, "k"); err != nil {
			return handle(err)
		}
		return nil
	}
}

var (
	pass    = onFault(func(err error) error { return err })
	swallow = onFault(func(error) error { return nil })
)

func TestSweepFailures(t *testing.T) {
	failures(t, []failure{
		{"swallowed", func(t *testing.T) { testkit.Sweep(t, shop, swallow) }},
		{"swallowed though any error will do", func(t *testing.T) { testkit.Sweep(t, shop, swallow, testkit.AcceptAnyError()) }},
		{"swallowed in a helper", func(t *testing.T) {
			cancel := func(s *orders.Service, ctx context.Context) error { return s.Cancel(ctx, "7") }
			testkit.Sweep(t, testkit.For[*orders.Service](orders.NewService), cancel, testkit.Tolerate(orders.Publisher.Publish))
		}},
		{"swallowed behind a library", func(t *testing.T) {
			testkit.Sweep(t, testkit.For[*csv.Writer](csv.NewWriter), func(w *csv.Writer, _ context.Context) error {
				defer w.Flush()
				return w.Write([]string{"tea"})
			})
		}},
		{"swallowed from a func and a request", func(t *testing.T) {
			testkit.Sweep(t, shop, func(s *Shop, _ context.Context) error {
				_, _ = s.notify("sold"), s.fetch("https://ann:secret@shop.example/stock?key=1")
				return nil
			})
		}},
		{"swallowed at another slot than is tolerated", func(t *testing.T) {
			testkit.Sweep(t, testkit.For[*Mirror](NewMirror), (*Mirror).ReadThrough, testkit.TolerateAt("primary", Store.Load))
		}},
		{"retried", func(t *testing.T) {
			testkit.Sweep(t, shop, func(s *Shop, ctx context.Context) error {
				for s.Keep(ctx, "k") != nil {
					continue
				}
				return nil
			})
		}},
		{"replaced", func(t *testing.T) { testkit.Sweep(t, shop, (*Shop).Translate) }},
		{"replaced though tolerated", func(t *testing.T) { testkit.Sweep(t, shop, (*Shop).Translate, testkit.Tolerate(Store.Save)) }},
		{"only its text is kept", func(t *testing.T) {
			testkit.Sweep(t, shop, onFault(func(err error) error { return fmt.Errorf("saving: %s", err.Error()) }))
		}},
		{"a panic though tolerated", func(t *testing.T) {
			testkit.Sweep(t, shop, onFault(func(error) error { panic("boom") }), testkit.Tolerate(Store.Save))
		}},
		{"the goroutine ends", func(t *testing.T) {
			testkit.Sweep(t, shop, onFault(func(err error) error { runtime.Goexit(); return err }))
		}},
		{"not reached again", func(t *testing.T) {
			var once sync.Once
			testkit.Sweep(t, shop, func(s *Shop, ctx context.Context) (err error) {
				once.Do(func() { err = s.Keep(ctx, "k") })
				return err
			})
		}},
		{"the check fails and then panics", func(t *testing.T) {
			testkit.Sweep(t, shop, pass,
				testkit.AfterFault(func(t *testing.T, _ *automock.Container, f testkit.Fault) { t.Error(f.Name) }),
				testkit.AfterFault(func(*testing.T, *automock.Container, testkit.Fault) { panic("boom") }),
			)
		}},
		{"the error path calls a strict mock", func(t *testing.T) {
			testkit.Sweep(t, shop.With(automock.Strict[Mailer]()), func(s *Shop, ctx context.Context) error {
				return onFault(func(err error) error { _ = s.mailer.Send("ann"); return err })(s, ctx)
			})
		}},
	})
}

func TestAnErrorPathThatHangs(t *testing.T) {
	needBubbles(t)
	failures(t, []failure{
		{"on a lock", func(t *testing.T) {
			testkit.Swap(t, testkit.Patience, time.Second)
			testkit.Sweep(t, shop, onFault(func(err error) error {
				var mu sync.Mutex
				mu.Lock()
				mu.Lock() //nolint:staticcheck // the hang under test
				return err
			}))
		}},
		{"in a bubble", func(t *testing.T) {
			testkit.Sweep(t, shop, onFault(func(error) error { return <-make(chan error) }), testkit.Bubble())
		}},
	})
}

func TestHappyPathFailures(t *testing.T) {
	needBubbles(t)
	failures(t, []failure{
		{"an error", func(t *testing.T) { testkit.Sweep(t, shop, (*Shop).Sell, testkit.Given(loadFails...)) }},
		{"a panic", func(t *testing.T) {
			testkit.Sweep(t, shop.With(automock.When(Mailer.Send).Panic("boom")), (*Shop).Sell)
		}},
		{"no call that can fail", func(t *testing.T) {
			testkit.Sweep(t, shop, func(s *Shop, _ context.Context) error { s.store.Len(); return nil })
		}},
		{"a real dependency with no spy", func(t *testing.T) {
			testkit.Sweep(t, shop, pass, testkit.Given(automock.Use[Store](&memStore{})))
		}},
		{"a mistyped stub", func(t *testing.T) {
			testkit.Sweep(t, shop, pass,
				testkit.Given(automock.When(Store.Save, "other").Return(nil)),
				testkit.AfterFault(func(t *testing.T, _ *automock.Container, _ testkit.Fault) { t.Error("it was swept all the same") }),
			)
		}},
		{"an unmet expectation", func(t *testing.T) {
			testkit.Sweep(t, shop, pass, testkit.Given(automock.Setup(func(c *automock.Container) {
				automock.Expect(c, Mailer.Send)
			})), testkit.Bubble())
		}},
		{"a dependency is missing in a bubble", func(t *testing.T) {
			testkit.Sweep(t, testkit.For[*Shop](newWiredShop), pass, testkit.Bubble())
		}},
	})
}

func TestSweepMisuse(t *testing.T) {
	needBubbles(t)
	with := func(opt testkit.SweepOption) func(*testing.T) {
		return func(t *testing.T) { testkit.Sweep(t, shop, pass, opt) }
	}
	asking := func(methods ...any) func(*testing.T) {
		return with(testkit.AfterFault(func(_ *testing.T, _ *automock.Container, f testkit.Fault) { f.In(methods...) }))
	}
	failures(t, []failure{
		{"no subject", func(t *testing.T) { testkit.Sweep(t, testkit.Subject[*Shop]{}, pass) }},
		{"no act", func(t *testing.T) { testkit.Sweep(t, shop, nil) }},
		{"in a bubble", func(t *testing.T) { backport.Bubble(t, func(t *testing.T) { testkit.Sweep(t, shop, pass) }) }},
		{"a nil option", with(nil)},
		{"no check", with(testkit.AfterFault(nil))},
		{"no recording", with(testkit.Given(automock.NoRecording()))},
		{"Tolerate of a call that is not made", with(testkit.Tolerate(Store.Save, Mailer.Send))},
		{"Tolerate of a type that is not there", with(testkit.Tolerate(orders.Repo.Save))},
		{"Tolerate of a call that cannot fail", with(testkit.Tolerate(Store.Len))},
		{"Tolerate of no method", with(testkit.Tolerate("Store.Save"))},
		{"Tolerate of a log line", with(testkit.Tolerate(event.Log(slog.LevelInfo, "saved")))},
		{"TolerateAt no name", with(testkit.TolerateAt("", Store.Save))},
		{"TolerateAt a wrong name", with(testkit.TolerateAt("stor", Store.Save))},
		{"TolerateAt of a request", with(testkit.TolerateAt("client", event.Request("GET", "/")))},
		{"In no method", asking()},
		{"In a call that cannot fail", asking(Store.Save, Store.Len)},
	})
}
