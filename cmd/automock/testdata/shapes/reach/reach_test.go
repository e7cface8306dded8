package reach

import (
	"log/slog"
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/stretchr/testify/require"

	"shapes/dep/wiring"
)

func TestResultsOfResults(t *testing.T) {
	svc, _ := automock.Build[*Service](t, NewService)

	tx, err := svc.DB.Begin()
	require.NoError(t, err)
	require.IsType(t, &MockTx{}, tx)
	require.IsType(t, &MockConn{}, svc.Dial())
	require.IsType(t, &MockCache{}, svc.Deps.Cache)
	require.IsType(t, &MockQueue{}, svc.Deps.Nested.Queue)
}

func TestMembers(t *testing.T) {
	type got struct {
		slice    []InSlice
		byName   map[string]InMap
		variadic []InVariadic
	}
	g, _ := automock.Build[*got](t,
		func(s []InSlice, m map[string]InMap, v ...InVariadic) *got { return &got{s, m, v} },
		automock.Members[InSlice]("a"), automock.Members[InMap]("b"), automock.Members[InVariadic]("c"))

	require.IsType(t, &MockInSlice{}, g.slice[0])
	require.IsType(t, &MockInMap{}, g.byName["b"])
	require.IsType(t, &MockInVariadic{}, g.variadic[0])
}

func TestFill(t *testing.T) {
	c := automock.New(t)
	var svc Service
	var holder wiring.Holder
	var drain Drain[float64]
	automock.Fill(c, &svc)
	automock.Fill(c, &holder)
	automock.Fill(c, &drain)

	require.IsType(t, &MockInField{}, svc.field)
	require.IsType(t, &MockPrivate{}, holder.Private())
	require.IsType(t, &MockSink[float64]{}, drain.Sink)
}

func TestOtherConstructors(t *testing.T) {
	session, _ := automock.Build[*Session](t, Open)
	require.NotNil(t, session)

	table, _ := automock.Build[*wiring.Table](t, wiring.MakeTable)
	require.IsType(t, &MockPricer{}, table.Pricer)
}

func TestInstanceOnlyInTests(t *testing.T) {
	cache, _ := automock.Build[*Cache[string]](t, NewCache[string],
		automock.Setup(func(cursor *MockCursor[string]) { cursor.EXPECT().Next().Return("first") }))

	require.Equal(t, "first", cache.store.Load().Next())
}

func TestListedConstructors(t *testing.T) {
	constructors := []any{wiring.MakeRoute}

	route := automock.Get[*wiring.Route](automock.New(t, automock.Provide(constructors...)))

	require.IsType(t, &MockPlanner{}, route.Planner())
}

func TestFillOfAnEmbeddedStruct(t *testing.T) {
	var outer struct{ wiring.Base }
	automock.Fill(automock.New(t), &outer)

	require.IsType(t, &MockInherited{}, outer.Inherited())
}

func TestMockInPlaceOfABuiltIn(t *testing.T) {
	c := automock.New(t, automock.Mocked[slog.Handler]())

	require.IsType(t, &MockHandler{}, automock.Get[slog.Handler](c))
}

type watcher struct{ calls int }

func (w *watcher) Watch() { w.calls++ }

func TestSpy(t *testing.T) {
	real := &watcher{}
	c := automock.New(t, automock.Use[Spied](real), automock.Spy[Spied]())

	automock.Get[Spied](c).Watch()

	require.Equal(t, 1, real.calls)
	require.Len(t, c.Calls(Spied.Watch), 1)
}
