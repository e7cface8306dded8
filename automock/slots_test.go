package automock_test

import (
	"bytes"
	"context"
	"database/sql"
	"io"
	"log"
	"log/slog"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

func named(name string) *memStore { return &memStore{name: name, data: map[string]string{}} }

func TestWhichRegistrationWins(t *testing.T) {
	exact := func(name string) automock.Option { return automock.Use[Store](named(name)) }
	concrete := func(name string) automock.Option { return automock.Use(named(name)) }
	for name, c := range map[string]struct {
		opts []automock.Option
		want string // "" for a mock
	}{
		"an implementation":                    {[]automock.Option{concrete("a")}, "a"},
		"the later of two":                     {[]automock.Option{exact("a"), exact("b")}, "b"},
		"the later of two implementations":     {[]automock.Option{concrete("a"), concrete("b")}, "b"},
		"the exact type":                       {[]automock.Option{concrete("a"), exact("b")}, "b"},
		"Mocked":                               {[]automock.Option{exact("a"), concrete("b"), automock.Mocked[Store]()}, ""},
		"a value over Mocked":                  {[]automock.Option{automock.Mocked[Store](), exact("a")}, "a"},
		"At over all":                          {[]automock.Option{automock.At("dep", concrete("a")), exact("b")}, "a"},
		"anything over later Defaults":         {[]automock.Option{concrete("a"), automock.Defaults(exact("b"))}, "a"},
		"anything over At in Defaults":         {[]automock.Option{concrete("a"), automock.Defaults(automock.At("dep", exact("b")))}, "a"},
		"Defaults over a mock":                 {[]automock.Option{automock.Defaults(exact("a"))}, "a"},
		"a bundle, in its place":               {[]automock.Option{automock.Options(exact("a"), automock.Options()), exact("b")}, "b"},
		"a value, dropping the stubs it hides": {[]automock.Option{automock.Defaults(automock.When(Store.Load).Return("x", nil)), exact("a")}, "a"},
		"a stub on a value in Defaults":        {[]automock.Option{automock.Defaults(automock.When(Store.Load).Return("x", nil), exact("a"))}, "x"},
	} {
		t.Run(name, func(t *testing.T) {
			store, _ := slot[Store](t, c.opts...)
			assert.Equal(t, c.want, load(store, "k"))
		})
	}
}

func TestOneValueBehindSeveralInterfaces(t *testing.T) {
	type deps struct {
		Store  Store
		Closer io.Closer
		Own    *memStore
	}
	d, _ := slot[deps](t, automock.Provide(newMemStore))

	assert.Same(t, d.Own, d.Store)
	assert.Same(t, d.Own, d.Closer)
}

func TestAWiderMockFillsNarrowerSlots(t *testing.T) {
	store, c := slot[Store](t, automock.Mocked[fixture.ClosingStore](),
		automock.When(Store.Load).Return("narrow", nil), automock.When(fixture.ClosingStore.Close).Fail(errBoom))

	assert.Equal(t, "narrow", load(store, "k"))
	assert.Equal(t, errBoom, store.(io.Closer).Close())
	assertions.Called(t, c, Store.Load, "k")
	assertions.Called(t, c, fixture.ClosingStore.Load, "k")
}

func TestBuiltIns(t *testing.T) {
	type deps struct {
		Ctx       context.Context
		TB        testing.TB
		T         *testing.T
		Cleaner   interface{ Cleanup(func()) }
		Container *automock.Container
		Ctrl      *gomock.Controller
		Recorder  *fakes.Recorder
		HTTP      *fakes.HTTP
		Slog      *slog.Logger
		Handler   slog.Handler
		Log       *log.Logger
		Client    *http.Client
	}
	d, c := slot[deps](t)

	assert.Equal(t, t.Context(), d.Ctx)
	for _, test := range []any{d.TB, d.T, d.Cleaner} {
		assert.Same(t, t, test)
	}
	assert.Same(t, c, d.Container)
	assert.Same(t, d.Ctrl, automock.Get[*gomock.Controller](c))
	d.Slog.Info("one")
	slog.New(d.Handler).Info("two")
	d.Log.Print("three")
	assert.Len(t, d.Recorder.Logs(), 3)
	d.HTTP.Reply("GET /tea", http.StatusTeapot, "")
	resp, err := d.Client.Get("http://example.test/tea")
	require.NoError(t, err)
	require.NoError(t, resp.Body.Close())
	assert.Equal(t, http.StatusTeapot, resp.StatusCode)
}

func TestStructsAreMadeAndPlainDataIsZero(t *testing.T) {
	type Config struct {
		Name    string
		Timeout time.Duration
	}
	type Deps struct {
		Repo   Repo
		Config Config
		DB     *sql.DB
		Next   *Deps
		Stores []Store
		ByName map[string]Store
		hidden Mailer
	}
	var got []any
	d, _ := automock.Build[Deps](t, func(d Deps, cfg *Config, n int, ch chan int, v any, err error, at time.Time, more ...Store) Deps {
		got = []any{n, ch, v, err, at, more}
		assert.Equal(t, &Config{Timeout: time.Second}, cfg)
		return d
	}, automock.Use(time.Second))

	assert.NotNil(t, d.Repo)
	assert.Equal(t, Config{Timeout: time.Second}, d.Config)
	for _, empty := range append(got, d.DB, d.Next, d.Stores, d.ByName, d.hidden) {
		assert.Empty(t, empty)
	}
}

func TestBuildAlwaysCallsItsConstructor(t *testing.T) {
	store, c := automock.Build[*memStore](t, func() *memStore { return named("subject") }, automock.Use(named("other")))

	assert.Equal(t, "subject", store.name)
	assert.Same(t, store, automock.Get[*memStore](c))
	assert.NotSame(t, store, automock.Get[Store](c), "the subject is never picked as an implementation")

	asInterface, _ := automock.Build[Store](t, newMemStore)
	assert.IsType(t, store, asInterface)
}

func TestNilCanBeRegistered(t *testing.T) {
	type deps struct {
		Repo Repo
		DB   *sql.DB
	}
	d, c := automock.Build[deps](t, func(r Repo, db *sql.DB) deps { return deps{r, db} }, automock.Use[*sql.DB](nil), automock.Use[Repo](nil))

	assert.Equal(t, deps{}, d)
	assert.Nil(t, automock.Get[Repo](c))
}

func TestSetup(t *testing.T) {
	var order []string
	svc, _ := automock.Build[*Service](t,
		func(repo Repo) *Service { order = append(order, "build"); return &Service{Repo: repo} },
		automock.Setup(func(repo Repo, c *automock.Container) {
			order = append(order, "first")
			assert.Equal(t, 4, repo.Count(0), "later options are in")
			c.Apply(automock.When(Repo.Count, 1).Return(5))
		}),
		automock.Setup(func() error { order = append(order, "second"); return nil }),
		automock.When(Repo.Count).Return(4),
	)

	assert.Equal(t, []string{"first", "second", "build"}, order)
	assert.Equal(t, 5, svc.Repo.Count(1))
}

func TestARegistrationMayComeLateForATypeNotHandedOut(t *testing.T) {
	svc, c := build(t)
	before, _ := svc.Repo.Get(bg, "1")
	c.Apply(automock.Provide(newMemStore), automock.Use(&Order{ID: "late"}))

	after, _ := svc.Repo.Get(bg, "1")

	assert.Equal(t, "late", before.ID+after.ID)
	assert.IsType(t, &memStore{}, automock.Get[Store](c))
}

// Nothing can stand in for a pointer to an interface.
type Table struct{ db *DB }

func NewTable(db *DB) *Table { return &Table{db} }

type halfStore struct{}

func (halfStore) Load(string) (string, error) { return "", nil }

func TestSlotFailures(t *testing.T) {
	type otherStore struct{ *memStore }
	failures(t, []failure{
		{"nothing provides a pointer, deep in the graph", func(t *TB) { slot[*Table](t, automock.Provide(NewTable)) }},
		{"a value is registered for a pointer", func(t *TB) { slot[*bytes.Buffer](t, automock.Use(bytes.Buffer{})) }},
		{"and no stand-in is made", func(t *TB) { slot[*bytes.Buffer](t, automock.Use(bytes.Buffer{}), automock.StrictAll()) }},
		{"an interface is registered for its implementation", func(t *TB) { slot[*memStore](t, automock.Use[Store](newMemStore())) }},
		{"two types implement an interface", func(t *TB) { slot[Store](t, automock.Use(newMemStore()), automock.Use(otherStore{})) }},
		{"an override has the wrong number type", func(t *TB) { slot[time.Duration](t, automock.Use(5)) }},
		{"an override implements the interface only by pointer", func(t *TB) { slot[Store](t, automock.Use(memStore{})) }},
		{"an override lacks a method", func(t *TB) { slot[Store](t, automock.Use(halfStore{})) }},
		{"an override is under a wider interface", func(t *TB) { slot[Store](t, automock.Use[fixture.ClosingStore](newMemStore())) }},
		{"an implementation loses to an earlier Mocked", func(t *TB) { slot[Store](t, automock.Mocked[Store](), automock.Use(newMemStore())) }},
		{"a constructor is never needed", func(t *TB) { build(t, automock.Provide(NewTable)) }},
		{"only a set-up takes the value", func(t *TB) { build(t, automock.Provide(newMemStore), automock.Setup(func(*memStore) {})) }},
		{"only a set-up takes the mock", func(t *TB) { build(t, automock.Setup(func(Store) {})) }},
		{"Mocked is for a type that nothing takes", func(t *TB) { build(t, automock.Mocked[Store]()) }},
		{"a registration comes too late", func(t *TB) { _, c := build(t); c.Apply(automock.Use[Repo](nil)) }},
		{"an implementation comes too late", func(t *TB) { _, c := slot[Store](t); c.Apply(automock.Provide(newMemStore)) }},
		{"Get has two mocks to choose from", func(t *TB) {
			_, c := automock.Build[*Mirror](t, NewMirror)
			automock.Get[Store](c)
		}},
	})
}

func TestBadOptions(t *testing.T) {
	with := func(o automock.Option) func(*TB) { return func(t *TB) { build(t, o) } }
	from := func(constructor any) func(*TB) { return func(t *TB) { automock.Build[*Service](t, constructor) } }
	failures(t, []failure{
		{"a nil constructor", from(nil)},
		{"a nil func", from((func() *Service)(nil))},
		{"a constructor's result", from(&Service{})},
		{"an option for a constructor", from(automock.StrictAll())},
		{"a constructor of another type", from(NewMirror)},
		{"a constructor of nothing", from(func() error { return nil })},
		{"a nil option", with(nil)},
		{"a nil option in a bundle", with(automock.Defaults(nil))},
		{"Provide with a value", with(automock.Provide(newMemStore()))},
		{"Provide with two results of a type", with(automock.Provide(func() (a, b Store) { return nil, nil }))},
		{"Transient with nil", with(automock.Transient(nil))},
		{"Mocked with a struct", with(automock.Mocked[*Order]())},
		{"Spy with error", with(automock.Spy[error]())},
		{"Strict with any", with(automock.Strict[any]())},
		{"Setup with a result", with(automock.Setup(newMemStore))},
		{"Setup with no func", with(automock.Setup(1))},
		{"Members with one name twice", with(automock.Members[Store]("a", "a"))},
		{"At with no name", with(automock.At(""))},
		{"Limit of none", with(automock.Limit(0))},
		{"Limit inside At", with(automock.At("repo", automock.Limit(5)))},
	})
}

func TestAContainerMustBeMade(t *testing.T) {
	const text = "automock: the *Container is nil or zero; make one with automock.Build or automock.New"
	assert.PanicsWithValue(t, text, func() { automock.Get[Repo](nil) })
	assert.PanicsWithValue(t, text, func() { new(automock.Container).Apply() })
}
