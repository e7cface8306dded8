package automock_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

func TestTheSuiteRunsOnTheOriginItMeansTo(t *testing.T) {
	_, c := build(t)
	assert.Contains(t, c.Wiring(), "mock ("+origin+")")
}

func TestDefaultAnswers(t *testing.T) {
	s, _ := slot[fixture.Stream](t)

	n, err := s.Read(make([]byte, 4))
	assert.Equal(t, []any{0, io.EOF}, []any{n, err})
	n, err = s.Write(make([]byte, 4))
	assert.Equal(t, []any{4, nil}, []any{n, err})
	_, err = s.Recv()
	assert.Equal(t, io.EOF, err)

	assert.Equal(t, t.Context(), s.Context())
	own, cancel := context.WithCancel(bg)
	defer cancel()
	derived, stop := s.Derive(own)
	assert.Same(t, own, derived)
	assert.NotPanics(t, assert.PanicTestFunc(stop))

	s.Index()["written"] = 1
	assert.Empty(t, s.Index(), "each call gets its own map")
	assert.Nil(t, s.Fault())
	a, b, c, d, e, f, g := s.Plain()
	for _, zero := range []any{a, b, c, d, e, f, g} {
		assert.Zero(t, zero)
	}
}

func TestAResponseHasABody(t *testing.T) {
	do, _ := slot[func(*http.Request) (*http.Response, error)](t) //nolint:bodyclose // this is only the func

	response, err := do(nil)

	require.NoError(t, err)
	assert.NoError(t, response.Body.Close())
	assert.Equal(t, http.StatusOK, response.StatusCode)
}

func TestAPointerResultIsTheContainersOrANewStruct(t *testing.T) {
	repo, _ := slot[Repo](t)
	first, _ := repo.Get(bg, "1")
	second, _ := repo.Get(bg, "1")
	assert.Equal(t, &Order{}, first)
	assert.NotSame(t, first, second)

	order := &Order{ID: "7"}
	repo, _ = slot[Repo](t, automock.Use(order))
	got, _ := repo.Get(bg, "1")
	assert.Same(t, order, got)
}

func TestAnInterfaceResultIsTheContainersMock(t *testing.T) {
	db, c := slot[DB](t, automock.When(Repo.Count).Return(9))
	assertions.NotCalled(t, c, Tx.Commit)

	tx, err := db.Begin(bg)
	require.NoError(t, err)
	require.NoError(t, tx.Commit())

	assert.Equal(t, 9, tx.Repo().Count(0))
	assert.Same(t, tx, automock.Get[Tx](c))
	assertions.Called(t, c, Tx.Commit)
}

func TestAChainStaysOnItsMock(t *testing.T) {
	type pair struct{ A, B fixture.Logger }
	p, c := slot[pair](t)

	p.B.With("k", 1).Print("hello")

	assertions.Called(t, c.At("B"), fixture.Logger.Print, "hello")
	assertions.NotCalled(t, c.At("A"), fixture.Logger.Print)
}

func TestArgumentsOnTheStack(t *testing.T) {
	order := Order{ID: "7", Tags: []string{"a"}, Total: 1 << 40}
	w, c := slot[fixture.Wide](t, automock.When(fixture.Wide.Mix).Return([2]float64{1.5, 2.5}, order, true))

	floats, got, ok := w.Mix(-1, [3]int16{1, 2, 3}, 0.5, order, 1+2i, "f", "g", "h", "i", "j", "k", 7, 8)

	assert.Equal(t, []any{[2]float64{1.5, 2.5}, order, true}, []any{floats, got, ok})
	assert.Equal(t, []any{int8(-1), [3]int16{1, 2, 3}, float32(0.5), order, 1 + 2i, "f", "g", "h", "i", "j", "k", 7.0, 8.0},
		c.Calls(fixture.Wide.Mix)[0].Args)
}

func TestGenericInterface(t *testing.T) {
	cache, c := slot[fixture.Cache[int]](t, automock.When(fixture.Cache[int].Lookup, "a").Return(4, true))

	n, ok := cache.Lookup("a")

	assert.Equal(t, []any{4, true}, []any{n, ok})
	assertions.Called(t, c, fixture.Cache[int].Lookup, "a")
}

func TestAMockIsAnOrdinaryValue(t *testing.T) {
	m, _ := automock.Build[*Mirror](t, NewMirror)
	names := map[Store]string{m.primary: "primary", m.replica: "replica"}
	assert.Len(t, names, 2)
	assert.Equal(t, "replica", names[m.replica])

	wide, _ := slot[fixture.ClosingStore](t, automock.When(fixture.ClosingStore.Close).Fail(errBoom))
	assert.Equal(t, errBoom, any(wide).(io.Closer).Close())

	named, _ := slot[fixture.Named](t, automock.When(fixture.Named.String).Return("stubbed"))
	assert.Equal(t, "stubbed", fmt.Sprint(named))
}

func TestRealConstructorsAsSubjects(t *testing.T) {
	db, c := automock.Build[*sql.DB](t, sql.OpenDB)
	require.NoError(t, db.PingContext(t.Context()))
	require.NoError(t, db.Close())
	assertions.Called(t, c, driver.Connector.Connect)
	assertions.Called(t, c, driver.Conn.Close)

	logger, c := automock.Build[*slog.Logger](t, slog.New)
	logger.Info("hello", "n", 1)
	assertions.Logged(t, c, slog.LevelInfo, "hello", "n", 1)

	logger, c = automock.Build[*slog.Logger](t, slog.New, automock.Mocked[slog.Handler]())
	logger.Info("hello")
	assertions.Called(t, c, slog.Handler.Enabled, slog.LevelInfo)
	assertions.NotCalled(t, c, slog.Handler.Handle)
}

func TestCalls(t *testing.T) {
	m, c := automock.Build[*Mirror](t, NewMirror, automock.When(Store.Load, "bad").Panic("no"), automock.When(Store.Load, "k").Return("v", nil))
	load(m.replica, "k")
	assert.PanicsWithValue(t, "no", func() { load(m.primary, "bad") })
	require.NoError(t, m.primary.Put("a", "b"))

	calls := c.Calls(Store.Load)

	require.Len(t, calls, 2)
	assert.Contains(t, calls[0].File, "harness_test.go")
	assert.Positive(t, calls[0].Line)
	calls[0].File, calls[0].Line, calls[1].File, calls[1].Line = "", 0, "", 0
	assert.Equal(t, []automock.Call{
		{Args: []any{"k"}, Results: []any{"v", nil}, Slot: "replica"},
		{Args: []any{"bad"}, Panic: "no", Slot: "primary"},
	}, calls)
	assert.Len(t, c.At("replica").Calls(Store.Load), 1)
}

func TestHistoryCannotBeRewritten(t *testing.T) {
	svc, c := build(t)
	order := &Order{ID: "7", Tags: []string{"new"}, Err: errBoom}
	require.NoError(t, svc.Repo.Save(bg, order))

	order.Tags[0] = "by the caller"
	c.Calls(Repo.Save)[0].Args[1].(*Order).Tags[0] = "by the test"

	assertions.Called(t, c, Repo.Save, &Order{ID: "7", Tags: []string{"new"}, Err: errBoom})
	assert.Same(t, errBoom, c.Calls(Repo.Save)[0].Args[1].(*Order).Err)
}
