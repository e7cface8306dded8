package double_test

import (
	"context"
	"math/big"
	"testing"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

// expecting is a test that sets expectations, and then loads the keys.
func expecting(expect func(c *automock.Container), keys ...string) func(*TB) {
	return func(t *TB) {
		store, c := mockOf[Store](t)
		expect(c)
		loads(store, keys...)
	}
}

func TestBansThatHold(t *testing.T) {
	passes(t, []scenario{
		{"all but one", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Load, "a").AnyTimes()
			automock.Expect(c, Store.Load).Times(0)
		}, "a")},
		{"once, and no more", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Load)
			automock.Expect(c, Store.Load).Times(0)
		}, "a")},
		{"all others", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Load, "a").Times(0)
			automock.Expect(c, Store.Load).AnyTimes()
		}, "b")},
		{"the ban is lifted", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Load).Times(0)
			automock.Expect(c, Store.Load).AnyTimes()
		}, "a")},
		{"the ban is lifted by a wider expectation, in a later stage", func(t *TB) {
			store, c := mockOf[Store](t)
			automock.Expect(c, Store.Load, "a").Times(0)
			_ = store.Put("a", "")
			automock.Expect(c, Store.Load).AnyTimes()
			loads(store, "a")
		}},
		{"the ban has not begun", func(t *TB) {
			store, c := mockOf[Store](t)
			gomock.InOrder(automock.Expect(c, Store.Load).AnyTimes(), automock.Expect(c, Store.Put), automock.Expect(c, Store.Load).Times(0))
			loads(store, "a")
			_ = store.Put("a", "")
		}},
		{"a doubt about an expectation that is no ban", func(t *TB) {
			repo, c := mockOf[Repo](t, automock.When(Repo.Get))
			automock.Expect(c, Repo.Get, t.Context(), "7").AnyTimes()
			_, _ = repo.Get(context.WithoutCancel(t.Context()), "7")
		}},
		{"another argument surely differs", func(t *TB) {
			repo, c := mockOf[Repo](t, automock.When(Repo.Get))
			automock.Expect(c, Repo.Get, t.Context(), "7").Times(0)
			_, _ = repo.Get(context.WithoutCancel(t.Context()), "8")
		}},
		{"EXPECT lists variadic arguments", func(t *TB) {
			repo, c := mockOf[Repo](t, automock.When(Repo.Find))
			automock.Mock(c, mockgen.NewMockRepo).EXPECT().Find(gomock.Not(nil), "a", gomock.Eq([]string{"b"})).Times(0)
			_, _ = repo.Find(bg, "b")
		}},
		{"EXPECT's first argument is no context", func(t *TB) {
			logger, c := mockOf[fixture.Logger](t, automock.When(fixture.Logger.Print))
			automock.Expect(c, fixture.Logger.Print, "x").AnyTimes()
			automock.Get[*gomock.Controller](c).RecordCall(logger, "Print", "a").Times(0) // as a recorder does
			logger.Print("b")
		}},
		{"the test took the callback", func(t *TB) {
			db, c := mockOf[fixture.DB](t)
			automock.Expect(c, fixture.DB.Begin).Times(0)
			_ = db.Within(bg, func(Sink) error { return nil })
			c.Calls(fixture.DB.Within)
		}},
		{"a ban in Defaults is no check of the test's", func(t *TB) {
			db, _ := mockOf[fixture.DB](t, inDefaults(func(c *automock.Container) { automock.Expect(c, fixture.DB.Begin).Times(0) }))
			_ = db.Within(bg, func(Sink) error { return nil })
		}},
	})
}

func TestBansThatFail(t *testing.T) {
	derived := func(rest func(c *automock.Container)) func(*TB) {
		return func(t *TB) {
			repo, c := mockOf[Repo](t)
			automock.Expect(c, Repo.Get, t.Context(), "7").Times(0)
			rest(c)
			_, _ = repo.Get(context.WithoutCancel(t.Context()), "7")
		}
	}
	fails(t, []scenario{
		{"an earlier AnyTimes does not hide the call", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Load).AnyTimes()
			automock.Expect(c, Store.Load).Times(0)
		}, "a")},
		{"nor does a wider one beside it", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Load, "a").Times(0)
			automock.Expect(c, Store.Load).MinTimes(1)
		}, "a")},
		{"a derived context, and nothing else to answer", derived(func(*automock.Container) {})},
		{"a derived context, and a stub", derived(func(c *automock.Container) { c.Apply(automock.When(Repo.Get)) })},
		{"a derived context, and AnyTimes", derived(func(c *automock.Container) { automock.Expect(c, Repo.Get).AnyTimes() })},
		{"a derived context, and an expectation in Defaults", derived(func(c *automock.Container) {
			c.Apply(inDefaults(func(c *automock.Container) { automock.Expect(c, Repo.Get) }))
		})},
		{"EXPECT was given a value of another type", func(t *TB) {
			repo, c := mockOf[Repo](t, automock.When(Repo.Count))
			automock.Mock(c, mockgen.NewMockRepo).EXPECT().Count(1).Times(0)
			repo.Count(1)
		}},
		{"EXPECT was given a value that means the same", func(t *TB) {
			sink, c := mockOf[Sink](t, automock.When(Sink.Take))
			automock.Mock(c, mockgen.NewMockSink).EXPECT().Take(gomock.AnyOf(big.NewInt(0))).Times(0)
			five := big.NewInt(5)
			_ = sink.Take(five.Sub(five, five))
		}},
		{"a callback was dropped", func(t *TB) {
			db, c := mockOf[fixture.DB](t)
			automock.Expect(c, fixture.DB.Begin).Times(0)
			_ = db.Within(bg, func(Sink) error { return nil })
		}},
	})
}
