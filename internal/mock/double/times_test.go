package double_test

import (
	"context"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

var (
	anyLoad = automock.When(Store.Load)
	loadA   = automock.When(Store.Load, "a")

	startsWithA = automock.When(Store.Load, prefix("a"))
)

func prefix(p string) gomock.Matcher {
	return gomock.Cond(func(key string) bool { return strings.HasPrefix(key, p) })
}

func TestTimesCountsEveryAnswer(t *testing.T) {
	store, _ := mockOf[Store](t, anyLoad.Return("1", nil).Times(3).Return("2", nil))

	assert.Equal(t, "1 2 2", loads(store, "a", "b", "c"))
}

func TestAStubThatOnlyCountsLeavesTheAnswerAsItWas(t *testing.T) {
	shared := automock.Defaults(anyLoad.Return("1", nil).Return("2", nil).Times(1), automock.When(Store.Load, "b").Return("b", nil))
	store, _ := mockOf[Store](t, shared, automock.When(Store.Put).Fail(errBoom), anyLoad, loadA.Times(3))
	assert.Equal(t, "1 2 2 ", loads(store, "a", "a", "a", "c"))

	store, _ = mockOf[Store](t, shared, anyLoad.Return("own", nil), loadA.Times(1))
	assert.Equal(t, "own", loads(store, "a"))

	store, _ = mockOf[Store](t, spy, loadA.Times(1))
	assert.Equal(t, "real a", loads(store, "a"))
}

func TestTimesFromManyGoroutines(t *testing.T) {
	ended := testtb.Run(func(t *TB) {
		store, _ := mockOf[Store](t, anyLoad.Times(199))
		var wg sync.WaitGroup
		for range 200 {
			backport.Go(&wg, func() { loads(store, "a") })
		}
		wg.Wait()
	})

	assert.Len(t, ended.Errors(), 1)
	assert.Contains(t, ended.ErrorText(), "one call too many")
}

func TestCountsThatHold(t *testing.T) {
	passes(t, []scenario{
		{"other arguments do not count", loading("a b a", loadA.Times(2))},
		{"never", loading("b", loadA.Times(0))},
		{"Defaults set only a ceiling", loading("a", automock.Defaults(loadA.Times(2), automock.When(Store.Put).Times(1)))},
		{"the test's stub lifts a ceiling", loading("a a", automock.Defaults(loadA.Times(1)), anyLoad)},
		{"a narrower stub makes an exception", loading("a", anyLoad.Times(0), loadA)},
		{"a later count for the same calls replaces the first", loading("a a", loadA.Times(1), automock.When(Store.Load, "a").Times(2))},
		{"also with a matcher, if they are one stub's", loading("a a", startsWithA.Times(1), startsWithA.Times(2))},
		{"also if that has had no call", loading("", loadA.Times(1), loadA.Times(0))},
		{"a wider stub answers, and both count", loading("a b", loadA.Times(1), anyLoad.Times(2))},
		{"a count is for one method", func(t *TB) {
			store, _ := mockOf[Store](t, automock.When(Store.Put).Times(0), anyLoad.Times(1))
			loads(store, "a")
		}},
		{"a stub that is applied later takes over", func(t *TB) {
			store, c := mockOf[Store](t, loadA.Times(0))
			c.Apply(anyLoad)
			loads(store, "a")
		}},
		{"an expectation answers, and the stub counts", func(t *TB) {
			store, c := mockOf[Store](t, loadA.Times(1), anyLoad)
			automock.Expect(c, Store.Load).Times(2)
			loads(store, "a", "b")
		}},
		{"a narrower expectation makes an exception", func(t *TB) {
			store, c := mockOf[Store](t, anyLoad.Times(0))
			automock.Expect(c, Store.Load, "a")
			loads(store, "a")
		}},
		{"it satisfies a strict mock", loading("a", automock.StrictAll(), loadA.Times(1))},
		{"it needs no recording", loading("a", automock.NoRecording(), loadA.Times(1))},
		{"a context that is not derived from the one given", func(t *TB) {
			repo, _ := mockOf[Repo](t, automock.When(Repo.Get, t.Context(), "7").Times(0))
			_, _ = repo.Get(bg, "7")
		}},
		{"the callback was run", func(t *TB) {
			db, _ := mockOf[fixture.DB](t, automock.When(fixture.DB.Within).Invoke(), automock.When(Sink.Take).Times(0))
			_ = db.Within(bg, func(Sink) error { return nil })
		}},
	})
}

func TestCountsThatFail(t *testing.T) {
	fails(t, []scenario{
		{"one too many", loading("a a", loadA.Times(1))},
		{"one too few", loading("a ab", loadA.Times(2))},
		{"the closest of several calls is shown", func(t *TB) {
			store, _ := mockOf[Store](t, automock.When(Store.Put, "k", "v").Times(1))
			_, _, _ = store.Put("x", "x"), store.Put("k", "w"), store.Put("y", "y")
		}},
		{"no call at all", loading("", loadA.Times(1))},
		{"no call, and no recording", loading("", automock.NoRecording(), loadA.Times(1))},
		{"never", loading("a", loadA.Times(0))},
		{"over the ceiling in Defaults", loading("a a", automock.Defaults(loadA.Times(1)))},
		{"a wider stub does not hide the call", loading("a", loadA.Times(0), anyLoad)},
		{"nor does one for the same calls", loading("a", loadA.Times(0), loadA.Return("", nil))},
		{"nor one that overlaps", loading("ab", automock.When(Store.Load, prefix("a")).Times(0), automock.When(Store.Load, gomock.Len(2)))},
		{"nor an expectation", func(t *TB) {
			store, c := mockOf[Store](t, loadA.Times(0))
			automock.Expect(c, Store.Load)
			loads(store, "a")
		}},
		{"a count in Defaults does not replace the test's", loading("", loadA.Times(1), automock.Defaults(loadA.Times(0)))},
		{"nor does one that is applied later", func(t *TB) { _, c := mockOf[Store](t, loadA.Times(1)); c.Apply(loadA.Times(0)) }},
		{"nor does one for other arguments", loading("b", loadA.Times(1), automock.When(Store.Load, "b").Times(1))},
		{"nor does a narrower one", loading("", anyLoad.Times(1), loadA.Times(0))},
		{"nor does a wider one", loading("", loadA.Times(1), anyLoad.Times(0))},
		{"nor does one for another type", func(t *TB) {
			store, c := mockOf[Store](t, anyLoad.Times(1), automock.When(fixture.ClosingStore.Load).Times(0))
			_, _ = store, automock.Get[fixture.ClosingStore](c)
		}},
		{"nor does one for one slot", func(t *TB) {
			mockOf[struct{ A, B Store }](t, anyLoad.Times(1), automock.At("A", anyLoad.Times(0)))
		}},
		{"a narrower stub took the call", loading("a", anyLoad.Times(1), loadA)},
		{"a negative count", loading("", loadA.Times(-1))},
		{"two counts", loading("", loadA.Times(1).Return("", nil).Times(2))},
		{"only the context differs, and is derived", func(t *TB) {
			repo, _ := mockOf[Repo](t, automock.When(Repo.Get, t.Context(), "7").Times(0))
			_, _ = repo.Get(context.WithoutCancel(t.Context()), "7")
			_, _ = repo.Get(context.WithoutCancel(t.Context()), "7")
		}},
		{"a last Any stands for all the variadic arguments", func(t *TB) {
			repo, _ := mockOf[Repo](t, automock.When(Repo.Find, gomock.Any(), gomock.Any()).Times(0))
			_, _ = repo.Find(bg)
			_, _ = repo.Find(bg, "a", "b")
		}},
		{"a callback was dropped", func(t *TB) {
			c := automock.New(t, automock.When(Store.Load).Times(0))
			store := automock.Get[Store](c)
			_ = automock.Get[fixture.DB](c).Within(bg, func(Sink) error { loads(store, "a"); return nil })
		}},
		{"a matcher panics, which is the only failure", loading("a", automock.When(Store.Load, gomock.Cond(func(string) bool { panic("mine") })).Times(1))},
		{"a forbidden call is the only failure, though a callback was dropped", func(t *TB) {
			db, _ := mockOf[fixture.DB](t, automock.When(fixture.DB.Begin).Times(0))
			_ = db.Within(bg, func(Sink) error { return nil })
			_, _ = db.Begin(bg)
		}},
		{"nothing takes the type", func(t *TB) { automock.New(t, loadA.Times(1)) }},
	})
}
