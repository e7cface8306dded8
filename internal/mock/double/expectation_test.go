package double_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func TestExpectationsThatFail(t *testing.T) {
	typed := func(expect func(*mockgen.MockRepo), call func(Repo)) func(*TB) {
		return func(t *TB) {
			repo, c := mockOf[Repo](t)
			expect(automock.Mock(c, mockgen.NewMockRepo))
			call(repo)
		}
	}
	fails(t, []scenario{
		{"a later call has ended it", expecting(func(c *automock.Container) {
			gomock.InOrder(automock.Expect(c, Store.Load, "a").AnyTimes(), automock.Expect(c, Store.Load, "b"))
		}, "a", "b", "a")},
		{"two are missing, and are named in the order of the source", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Put)
			automock.Expect(c, Store.Load).Times(2)
		}, "a")},
		{"the test calls Finish itself", func(t *TB) {
			_, c := mockOf[Store](t)
			automock.Expect(c, Store.Load)
			automock.Get[*gomock.Controller](c).Finish()
			panic("Finish must stop the test")
		}},
		{"Return has too few values", expecting(func(c *automock.Container) { automock.Expect(c, Store.Load).Return("") })},
		{"DoAndReturn has too few parameters", expecting(func(c *automock.Container) { automock.Expect(c, Store.Load).DoAndReturn(func() {}) }, "a")},
		{"DoAndReturn has a parameter of another type", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Load).DoAndReturn(func(int) (string, error) { return "", nil })
		}, "a")},
		{"DoAndReturn has too few results", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Load).DoAndReturn(func(string) error { return nil })
		}, "a")},
		{"DoAndReturn has a parameter, and the method none", func(t *TB) {
			tx, c := mockOf[fixture.Tx](t)
			automock.Expect(c, fixture.Tx.Commit).DoAndReturn(func(int) error { return nil })
			_ = tx.Commit()
		}},
		{"gomock objects where no line of the test's is on the stack", func(t *TB) {
			_, c := mockOf[Store](t)
			call := automock.Expect(c, Store.Load)
			go call.After(call)
			for !t.Stopped() {
				runtime.Gosched()
			}
		}},
		{"EXPECT lists other variadic arguments", typed(
			func(m *mockgen.MockRepo) { m.EXPECT().Find(bg, "a", "b").AnyTimes() },
			func(r Repo) { _, _ = r.Find(bg, "a") })},
		{"EXPECT has another second argument", typed(
			func(m *mockgen.MockRepo) { m.EXPECT().Get(bg, "7").AnyTimes() },
			func(r Repo) { _, _ = r.Get(bg, "8") })},
		{"EXPECT has a number of another type", typed(
			func(m *mockgen.MockRepo) { m.EXPECT().Count(1).AnyTimes() },
			func(r Repo) { r.Count(1) })},
		{"a matcher given to EXPECT panics", typed(
			func(m *mockgen.MockRepo) {
				m.EXPECT().Count(gomock.Cond(func(int64) bool { panic("mine") })).AnyTimes()
			},
			func(r Repo) { r.Count(1) })},
		{"mockgen's mock is called directly", func(t *TB) {
			_, c := mockOf[Store](t)
			loads(automock.Mock(c, mockgen.NewMockStore), "a")
		}},
		{"a mock that the container did not adopt lacks a call", func(t *TB) {
			mockgen.NewMockStore(automock.Get[*gomock.Controller](automock.New(t))).EXPECT().Load("a")
		}},
	})
}

func TestOnlyTheFirstFailuresAreShown(t *testing.T) {
	ended := testtb.Run(loading("1 2 3 4 5 6 7 8 9 10 11 12 13", automock.StrictAll()))

	assert.Len(t, ended.Errors(), 11)
	assert.Regexp(t, `^harness_test.go:\d+: more than 10 calls have failed`, ended.Errors()[10])
}

func TestAnswersAreRecordedAsTheyWere(t *testing.T) {
	order := &Order{}
	repo, c := mockOf[Repo](t,
		automock.When(Repo.Get).Return(order, nil),
		automock.When(Repo.Get, "do").Do(func() (*Order, error) { return order, nil }),
		automock.When(Repo.Get, "other").Return(order, nil),
	)
	for i, id := range []string{"a", "a", "other", "do", "a", "a"} {
		order.Total = int64(max(i-2, 0))
		_, _ = repo.Get(bg, id)
	}

	var totals []int64
	for _, call := range c.Calls(Repo.Get) {
		totals = append(totals, call.Results[0].(*Order).Total)
	}
	assert.Equal(t, []int64{0, 0, 0, 1, 2, 3}, totals)
	j, _ := journal.Open(c)
	answerer := func(i int) string { return j.Events()[i].(*journal.Call).Outcome().Stub.String() }
	assert.NotEqual(t, answerer(1), answerer(2))
}

func TestAConstructorThatTakesTheControllerNeedNotMakeAMock(t *testing.T) {
	order, _ := mockOf[*Order](t, automock.Provide(func(*gomock.Controller) *Order { return &Order{ID: "7"} }))

	assert.Equal(t, "7", order.ID)
}

func TestAMethodsDefaultMapIsNotTheContainers(t *testing.T) {
	stream, _ := mockOf[fixture.Stream](t, automock.Defaults(automock.Use(map[string]int{"a": 1})))

	assert.Empty(t, stream.Index())
}

func TestGomockPrintingAMockIsNoCall(t *testing.T) {
	named, c := mockOf[fixture.Named](t)
	automock.Expect(c, fixture.Named.String).Times(0)

	assert.Contains(t, gomock.Eq(named).String(), "mock(")
	assert.Contains(t, gomock.InAnyOrder([]any{named}).String(), "mock(")
	assert.Empty(t, c.Calls(fixture.Named.String))
}

func TestAStubThatReturnsAMockgenMockIsNotChanged(t *testing.T) {
	db, c := mockOf[fixture.DB](t)
	tx := automock.Mock(c, mockgen.NewMockTx)
	stub := automock.When(fixture.DB.Begin).Return(tx, nil)
	c.Apply(stub)
	other, _ := mockOf[fixture.DB](t, stub)

	inFront, _ := db.Begin(bg)
	itself, _ := other.Begin(bg)
	assert.NotSame(t, tx, inFront)
	assert.Same(t, tx, itself)
}

func TestAFixedAnswerAllocatesNoMoreThanTheDefault(t *testing.T) {
	allocations := func(opts ...automock.Option) float64 {
		store, _ := mockOf[Store](t, opts...)
		return testing.AllocsPerRun(1000, func() { _, _ = store.Load("a") })
	}

	assert.LessOrEqual(t, allocations(anyLoad.Return("v", nil)), allocations())
}

func TestAfterTheEnd(t *testing.T) {
	for want, late := range map[string]func(Store, *automock.Container){
		"this expectation would never be checked":  func(_ Store, c *automock.Container) { automock.Expect(c, Store.Load) },
		"this stub's Times would never be checked": func(_ Store, c *automock.Container) { c.Apply(anyLoad.Times(1)) },
		"Store.Load was called after":              func(s Store, c *automock.Container) { loads(s, "a"); c.Calls(Store.Load) },
		"":                                         func(s Store, c *automock.Container) { c.Apply(anyLoad); loads(s, "a"); c.Calls(Store.Put) },
	} {
		var store Store
		var c *automock.Container
		ended := &lateTB{}
		testtb.Run(func(t *TB) { ended.TB = t; store, c = mockOf[Store](ended) })
		late(store, c)

		assert.Contains(t, ended.text, want)
		assert.Equal(t, want == "", ended.text == "", ended.text)
	}
}

// A lateTB takes failures after its end too.
type lateTB struct {
	*TB
	text string
}

func (t *lateTB) Errorf(format string, args ...any) { t.text += fmt.Sprintf(format, args...) }

func TestOnlyARecvWithNoParametersEndsByDefault(t *testing.T) {
	type queue interface {
		Recv(topic string) (string, error)
	}
	q, _ := mockOf[queue](t)

	_, err := q.Recv("a")
	assert.NoError(t, err)
}

func TestFailsLooksOnlyAtFixedAnswers(t *testing.T) {
	script, err := double.NewScript(Store.Put, nil, site.Here())
	require.NoError(t, err)
	script = script.Panic(1)
	failing, err := script.Fail(errBoom)
	require.NoError(t, err)

	assert.False(t, script.Fails())
	assert.True(t, failing.Fails())
}

func TestOnlyAWritersWriteIsSpecial(t *testing.T) {
	type log interface {
		Write(line string) (int, error)
	}
	l, _ := mockOf[log](t)

	n, _ := l.Write("a")
	assert.Zero(t, n)
}
