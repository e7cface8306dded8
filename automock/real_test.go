package automock_test

import (
	"context"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// A tagged is a decorator that adds to what is loaded.
type tagged struct {
	Store
	tag string
}

func (s tagged) Load(key string) (string, error) { return load(s.Store, key) + s.tag, nil }

func tag(text string) func(Store) Store {
	return func(inner Store) Store { return tagged{inner, text} }
}

func TestDecorators(t *testing.T) {
	stub := automock.When(Store.Load).Return("mock", nil)
	for name, c := range map[string]struct {
		opts []automock.Option
		want string
	}{
		"over the mock":          {[]automock.Option{automock.Provide(tag("+a")), stub}, "mock+a"},
		"in the order given":     {[]automock.Option{automock.Provide(tag("+a"), tag("+b")), stub}, "mock+a+b"},
		"over a value":           {[]automock.Option{automock.Use[Store](named("real")), automock.Provide(tag("+a")), automock.Spy[Store]()}, "real+a"},
		"over an implementation": {[]automock.Option{automock.Use(named("real")), automock.Provide(tag("+a")), stub}, "mock+a"},
		"over Defaults":          {[]automock.Option{automock.Provide(tag("+a")), automock.Defaults(automock.Provide(tag("+d"))), stub}, "mock+d+a"},
		"of a concrete type":     {[]automock.Option{automock.Provide(func(s Store) *tagged { return &tagged{s, "+c"} }), stub}, "mock+c"},
		"in At":                  {[]automock.Option{automock.Provide(tag("+a")), automock.At("dep", automock.Provide(tag("+at")), stub)}, "mock+a+at"},
	} {
		t.Run(name, func(t *testing.T) {
			store, container := slot[Store](t, c.opts...)
			assert.Equal(t, c.want, load(store, "k"))
			assert.Len(t, container.Calls(Store.Load), 1, "checks address what is innermost")
		})
	}
}

func TestADecoratorAsTheSubject(t *testing.T) {
	store, c := automock.Build[Store](t, tag("+subject"), automock.Provide(tag("+a")))
	automock.Expect(c, Store.Load, "k").Return("mock", nil)

	assert.Equal(t, "mock+a+subject", load(store, "k"))
}

func TestADecoratorForOneOfTwoSlots(t *testing.T) {
	m, c := automock.Build[*Mirror](t, NewMirror, automock.At("replica", automock.Provide(tag("+cached"))))
	automock.Expect(c.At("replica"), Store.Load).Return("r", nil)

	assert.Equal(t, "r+cached", load(m.primary, "p")+load(m.replica, "r"))
	assert.Equal(t, m.replica, automock.Get[Store](c.At("replica")))
	assertions.NotCalled(t, c.At("primary"), Store.Load, "r")
}

func TestSpy(t *testing.T) {
	real := newMemStore()
	a, c := app(t, automock.Use(real), automock.Spy[Store]())

	require.NoError(t, a.store.Put("k", "v"))

	assert.Equal(t, "v", load(a.reports.store, "k"))
	assert.Equal(t, "v", real.data["k"])
	assert.Equal(t, []any{"v", nil}, c.Calls(Store.Load)[0].Results)
	assertions.Called(t, c, Store.Put, "k", "v")
}

func TestAStubOnARealValueMakesAPartialMock(t *testing.T) {
	store, c := slot[Store](t, automock.Provide(newMemStore), automock.When(Store.Put, "bad", "v").Fail(errBoom))
	automock.Expect(c, Store.Put, "expected", "v")
	c.Apply(automock.When(Store.Put, "k", "v"))

	assert.Equal(t, errBoom, store.Put("bad", "v"))
	require.NoError(t, store.Put("expected", "v"))
	require.NoError(t, store.Put("k", "v"))

	assert.Equal(t, "v", load(store, "bad")+load(store, "expected")+load(store, "k"))
}

func TestSpiesOnFuncsBuiltInsAndTransients(t *testing.T) {
	double, c := slot[func(int) int](t, automock.Use(func(n int) int { return 2 * n }), automock.Spy[func(int) int]())
	assert.Equal(t, 4, double(2))
	assertions.Called(t, c, automock.Func[func(int) int](), 2)

	handler, c := slot[slog.Handler](t, automock.Spy[slog.Handler]())
	slog.New(handler).Info("seen twice")
	assertions.Called(t, c, slog.Handler.Handle)
	assertions.Logged(t, c, slog.LevelInfo, "seen twice")

	open, c := slot[func() Store](t, automock.Transient(newMemStore), automock.Spy[Store]())
	first, second := open(), open()
	require.NoError(t, first.Put("k", "v"))
	assert.Equal(t, "v", load(first, "k")+load(second, "k"))
	assert.Len(t, c.Calls(Store.Load), 2)
}

func TestLifetimes(t *testing.T) {
	m, _ := automock.Build[*Mirror](t, NewMirror, automock.Provide(newMemStore))
	assert.Same(t, m.primary, m.replica)

	m, c := automock.Build[*Mirror](t, NewMirror, automock.Transient(newMemStore))
	assert.NotSame(t, m.primary, m.replica)
	assert.Same(t, m.replica, automock.Get[Store](c.At("replica")))
	assert.NotSame(t, automock.Get[*memStore](c), automock.Get[*memStore](c))
}

func TestOneCallServesAllOfAConstructorsResults(t *testing.T) {
	calls := 0
	type deps struct {
		Store Store
		Name  string
	}
	d, _ := slot[deps](t, automock.Provide(func() (Store, string, *Table, error) {
		calls++
		return named("s"), "name", nil, nil
	}))

	assert.Equal(t, "sname", load(d.Store, "")+d.Name)
	assert.Equal(t, 1, calls)
}

func TestCleanUpsRunInReverseEvenWhenALaterConstructorFails(t *testing.T) {
	for _, err := range []error{nil, errBoom} {
		var order []string
		note := func(name string) func() { return func() { order = append(order, name) } }
		ended := testtb.Run(func(t *TB) {
			automock.Build[*App](t, func(*Reports) (*App, func(), error) { return nil, note("app"), err },
				automock.Provide(
					func(s Store) (*Reports, func()) { return nil, func() { note("reports")(); _ = s.Put("last", "call") } },
					func() (Store, func(), error) { return newMemStore(), note("store"), nil },
				))
			assert.Empty(t, order)
		})
		want := []string{"app", "reports", "store"}
		if err != nil {
			want = want[1:]
		}
		assert.Equal(t, want, order)
		assert.Equal(t, err != nil, ended.Failed(), ended.ErrorText())
	}
}

func TestACleanUpCanMeetAnExpectation(t *testing.T) {
	_, c := automock.Build[*Reports](t, func(s Store) (*Reports, func()) { return nil, func() { _ = s.Put("flushed", "") } })
	automock.Expect(c, Store.Put, "flushed", "")
}

func TestAConstructorMayCallTheContainer(t *testing.T) {
	reports, _ := automock.Build[*Reports](t, func(c *automock.Container) *Reports { return NewReports(automock.Get[Store](c)) },
		automock.Provide(func() Store { return named("got") }))

	assert.Equal(t, "got", load(reports.store, ""))
}

func TestAMockCalledByAConstructorDoesNotWaitForIt(t *testing.T) {
	order, _ := automock.Build[*Order](t, func(ctx context.Context, repo Repo) (*Order, error) { return repo.Get(ctx, "7") })

	assert.Equal(t, &Order{}, order)
}

type (
	Egg struct{ *Hen }
	Hen struct{ _ *Egg }
)

func NewEgg(hen *Hen) *Egg { return &Egg{hen} }
func NewHen(*Egg) *Hen     { return &Hen{} }

func TestRealFailures(t *testing.T) {
	failures(t, []failure{
		{"a constructor returns an error", func(t *TB) {
			app(t, automock.Provide(func() (Store, error) { return nil, errBoom }))
		}},
		{"a constructor panics", func(t *TB) { app(t, automock.Provide(func(m map[string]int) Store { m["k"]++; return nil })) }},
		{"a constructor stops the test", func(t *TB) { app(t, automock.Provide(func() Store { t.FailNow(); return nil })) }},
		{"a set-up returns an error", func(t *TB) { app(t, automock.Setup(func() error { return errBoom })) }},
		{"a set-up panics", func(t *TB) { app(t, automock.Setup(func() { panic("no") })) }},
		{"a clean-up panics", func(t *TB) { app(t, automock.Provide(func() (Store, func()) { return nil, func() { panic("no") } })) }},
		{"a cycle", func(t *TB) { automock.Build[*Egg](t, NewEgg, automock.Provide(NewHen)) }},
		{"a cycle of transients", func(t *TB) { slot[*Egg](t, automock.Transient(NewEgg), automock.Transient(NewHen)) }},
		{"a cycle through Get", func(t *TB) {
			automock.Build[*Hen](t, func(c *automock.Container) *Hen { return automock.Get[*Egg](c).Hen }, automock.Provide(NewEgg))
		}},
		{"a check is on a real value", func(t *TB) { _, c := app(t, automock.Use(newMemStore())); assertions.NotCalled(t, c, Store.Put) }},
		{"a check is on the subject", func(t *TB) { _, c := automock.Build[Store](t, newMemStore); assertions.NotCalled(t, c, Store.Put) }},
		{"a stub is on the subject", func(t *TB) { automock.Build[Store](t, newMemStore, automock.When(Store.Put)) }},
		{"a stub on a real value comes too late", func(t *TB) { _, c := app(t, automock.Use(newMemStore())); c.Apply(automock.When(Store.Put)) }},
		{"a spy has no real value", func(t *TB) { app(t, automock.Spy[Store]()) }},
		{"a spy's real value is nil", func(t *TB) { app(t, automock.Use[Store](nil), automock.Spy[Store]()) }},
		{"a strict spy gets a call", func(t *TB) { a, _ := app(t, automock.Use(newMemStore()), automock.Strict[Store]()); load(a.store, "k") }},
		{"one slot is checked behind a decorator that two share", func(t *TB) {
			_, c := automock.Build[*Mirror](t, NewMirror, automock.Provide(tag("")))
			assertions.NotCalled(t, c.At("replica"), Store.Load)
		}},
	})
}
