package automock_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

func TestAnExpectationBeatsAStubAndOtherMethodsStayLoose(t *testing.T) {
	store, c := slot[Store](t, automock.When(Store.Load).Return("stub", nil))
	automock.Expect(c, Store.Load, "a").Return("expected", nil)

	assert.Equal(t, "expected stub", load(store, "a")+" "+load(store, "b"))
	assert.NoError(t, store.Put("k", "v"))
	assert.Len(t, c.Calls(Store.Load), 2)
}

func TestExpectationsBeforeTheBuild(t *testing.T) {
	svc, _ := build(t, automock.Setup(func(c *automock.Container) {
		gomock.InOrder(
			automock.Expect(c, Repo.Get, "7").DoAndReturn(func(_ context.Context, id string) (*Order, error) { return &Order{ID: id}, nil }),
			automock.Expect(c, Mailer.Send, "ann").Times(2),
			automock.Expect(c, Repo.Find, "a", "b").Return([]Order{{}}, nil),
		)
	}))

	order, _ := svc.Repo.Get(bg, "7")
	require.NoError(t, svc.Mailer.Send(bg, "ann"))
	require.NoError(t, svc.Mailer.Send(bg, "ann"))
	found, _ := svc.Repo.Find(bg, "a", "b")

	assert.Equal(t, "7", order.ID)
	assert.Len(t, found, 1)
}

func TestAnExpectationOnAMockYetToBeReturned(t *testing.T) {
	db, c := slot[DB](t)
	automock.Expect(c, Tx.Commit).Return(errBoom)

	tx, _ := db.Begin(bg)

	assert.Equal(t, errBoom, tx.Commit())
}

func TestExpectationFailures(t *testing.T) {
	failures(t, []failure{
		{"a call is missing", func(t *TB) {
			svc, c := build(t)
			automock.Expect(c, Repo.Count, 1).Times(2)
			svc.Repo.Count(1)
		}},
		{"Times(0) means never, whatever is stubbed", func(t *TB) {
			svc, c := build(t, automock.When(Repo.Count).Return(1))
			automock.Expect(c, Repo.Count).Times(0)
			svc.Repo.Count(1)
		}},
		{"the arguments fit no expectation", func(t *TB) {
			svc, c := build(t)
			automock.Expect(c, Repo.Save, &Order{ID: "7"}).AnyTimes()
			_ = svc.Repo.Save(bg, &Order{ID: "8"})
		}},
		{"a call is out of order", func(t *TB) {
			svc, c := build(t, automock.When(Mailer.Send))
			gomock.InOrder(automock.Expect(c, Repo.Count), automock.Expect(c, Mailer.Send).MaxTimes(1))
			_ = svc.Mailer.Send(bg, "ann")
			svc.Repo.Count(1)
		}},
		{"a matcher panics under gomock's lock", func(t *TB) {
			svc, c := build(t)
			automock.Expect(c, Repo.Save, gomock.Cond(func(o *Order) bool { return o.ID == "" })).AnyTimes()
			_ = svc.Repo.Save(bg, nil)
		}},
		{"a matcher calls a method that has expectations", func(t *TB) {
			svc, c := build(t)
			automock.Expect(c, Repo.Count).AnyTimes()
			automock.Expect(c, Mailer.Send, gomock.Cond(func(string) bool { return svc.Repo.Count(0) == 0 }))
			_ = svc.Mailer.Send(bg, "ann")
		}},
		{"DoAndReturn has the wrong signature", func(t *TB) {
			svc, c := build(t)
			automock.Expect(c, Repo.Count).DoAndReturn(func() int { return 0 })
			svc.Repo.Count(1)
		}},
		{"Return has too many results", func(t *TB) { _, c := build(t); automock.Expect(c, Repo.Count).Return(1, 2) }},
		{"an argument has the wrong type", func(t *TB) { _, c := build(t); automock.Expect(c, Repo.Get, 7) }},
		{"nothing takes the type", func(t *TB) { _, c := build(t); automock.Expect(c, Store.Load).Times(0) }},
		{"the type is real", func(t *TB) { _, c := slot[Store](t, automock.Use(newMemStore())); automock.Expect(c, Store.Load) }},
		{"the type will be real", func(t *TB) { automock.Expect(automock.New(t, automock.Use(newMemStore())), Store.Load) }},
		{"the type has two mocks", func(t *TB) {
			_, c := automock.Build[*Mirror](t, NewMirror)
			automock.Expect(c, Store.Load)
		}},
		{"the type comes to have two mocks", func(t *TB) {
			automock.Build[*Mirror](t, NewMirror, automock.Setup(func(c *automock.Container) { automock.Expect(c, Store.Load).AnyTimes() }))
		}},
	})
}

func TestMockgenMocksAfterTheBuild(t *testing.T) {
	svc, c := build(t)
	gomock.InOrder(
		automock.Mock(c, mockgen.NewMockRepo).EXPECT().Count(int64(1)).Return(5),
		automock.Mock(c, mockgen.NewMockMailer).EXPECT().Send(gomock.Any(), "ann").Return(errBoom),
	)

	assert.Equal(t, 5, svc.Repo.Count(1))
	assert.Equal(t, errBoom, svc.Mailer.Send(bg, "ann"))
	assert.NoError(t, svc.Repo.Save(bg, nil), "a method with no expectation stays loose")
	assert.Same(t, automock.Mock(c, mockgen.NewMockRepo), automock.Mock(c, mockgen.NewMockRepo))
	assertions.Called(t, c, Mailer.Send, "ann")
}

func TestMockgenMocksBeforeTheBuild(t *testing.T) {
	c := automock.New(t, automock.Provide(NewService, mockgen.NewMockMailer),
		automock.Setup(func(m *mockgen.MockMailer) { m.EXPECT().Send(gomock.Any(), "ann").Return(errBoom) }))
	automock.Mock(c, mockgen.NewMockRepo).EXPECT().Count(int64(1)).Return(5)

	svc := automock.Get[*Service](c)

	assert.Equal(t, 5, svc.Repo.Count(1))
	assert.Equal(t, errBoom, svc.Mailer.Send(bg, "ann"))
}

func TestAMockgenMockFromAFuncThatSetsExpectations(t *testing.T) {
	repo, _ := slot[Repo](t, automock.Provide(func(ctrl *gomock.Controller) *mockgen.MockRepo {
		m := mockgen.NewMockRepo(ctrl)
		m.EXPECT().Count(gomock.Any()).Return(3).AnyTimes()
		return m
	}))

	assert.Equal(t, 3, repo.Count(1))
	assert.NoError(t, repo.Save(bg, nil))
}

func TestAMockgenMockIsMatchedByItsMethods(t *testing.T) {
	named, c := slot[fixture.Named](t)
	automock.Mock(c, mockgen.NewNameable).EXPECT().String().Return("renamed")

	assert.Equal(t, "renamed", named.String())
}

func TestMockgenMocksBySlot(t *testing.T) {
	m, c := automock.Build[*Mirror](t, NewMirror)
	automock.Mock(c.At("primary"), mockgen.NewMockStore).EXPECT().Load("k").Return("p", nil)
	automock.Mock(c.At("replica"), mockgen.NewMockStore).EXPECT().Load("k").Return("r", nil)

	assert.Equal(t, "rp", load(m.replica, "k")+load(m.primary, "k"))
}

func TestAMockgenMockThatAnotherHandsOver(t *testing.T) {
	db, c := slot[DB](t)
	tx, sink := automock.Mock(c, mockgen.NewMockTx), automock.Mock(c, mockgen.NewMockSink)
	automock.Mock(c, mockgen.NewMockDB).EXPECT().Begin(gomock.Any()).Return(tx, nil)
	tx.EXPECT().Commit().Return(errBoom)
	sink.EXPECT().Take(1).Return(errBoom)
	c.Apply(automock.When(DB.Within).Do(func(_ context.Context, work func(Sink) error) error { return work(sink) }))

	got, _ := db.Begin(bg)

	assert.Equal(t, errBoom, got.Commit())
	assert.Equal(t, errBoom, db.Within(bg, func(s Sink) error { return s.Take(1) }))
	assertions.Called(t, c, Tx.Commit)
}

func TestMockgenExpectationsInDefaultsYieldToARealValue(t *testing.T) {
	defaults := automock.Defaults(automock.Setup(func(c *automock.Container) {
		automock.Mock(c, mockgen.NewMockStore).EXPECT().Load("k").Return("default", nil)
		automock.Expect(c, Store.Put).Times(0)
	}))

	store, _ := slot[Store](t, defaults)
	assert.Equal(t, "default", load(store, "k"))

	store, _ = slot[Store](t, defaults, automock.Use(&memStore{name: "real", data: map[string]string{}}))
	assert.Equal(t, "real", load(store, "k"))
	assert.NoError(t, store.Put("k", "v"))
}

func TestMockgenFailures(t *testing.T) {
	failures(t, []failure{
		{"a call is missing", func(t *TB) {
			_, c := build(t)
			automock.Mock(c, mockgen.NewMockMailer).EXPECT().Send(gomock.Any(), "ann")
		}},
		{"the arguments fit no expectation", func(t *TB) {
			svc, c := build(t)
			automock.Mock(c, mockgen.NewMockRepo).EXPECT().Count(int64(1)).AnyTimes()
			svc.Repo.Count(2)
		}},
		{"nothing takes its interface", func(t *TB) { _, c := build(t); automock.Mock(c, mockgen.NewMockStore) }},
		{"nothing takes the interface of one provided", func(t *TB) { build(t, automock.Provide(mockgen.NewMockStore)) }},
		{"its interface is real", func(t *TB) {
			_, c := slot[Store](t, automock.Use(newMemStore()))
			automock.Mock(c, mockgen.NewMockStore)
		}},
		{"its interface has two mocks", func(t *TB) {
			_, c := automock.Build[*Mirror](t, NewMirror)
			automock.Mock(c, mockgen.NewMockStore)
		}},
		{"a set-up takes one that was not provided", func(t *TB) { build(t, automock.Setup(func(*mockgen.MockRepo) {})) }},
		{"the constructor is nil", func(t *TB) { automock.Mock[*mockgen.MockRepo](automock.New(t), nil) }},
		{"the constructor makes no mock", func(t *TB) { automock.Mock(automock.New(t), func(*gomock.Controller) int { return 0 }) }},
	})
}
