package automock_test

// Cases at the edge of a rule, where a slightly wrong condition would otherwise go unnoticed.

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

func TestOneMethodInTwoInterfacesIsToldApart(t *testing.T) {
	type deps struct {
		Narrow Store
		Wide   fixture.ClosingStore
	}
	d, c := slot[deps](t)

	load(d.Wide, "k")

	assertions.NotCalled(t, c, Store.Load)
	assertions.NotCalled(t, c.At("deps"), Store.Load)
	assertions.Called(t, c, fixture.ClosingStore.Load)
}

func TestGetMakesReachableWhatASetUpHadFirst(t *testing.T) {
	c := automock.New(t, automock.Setup(func(Store) {}))

	load(automock.Get[Store](c), "k")

	assertions.Called(t, c, Store.Load)
}

func TestAStubsResultIsRecordedAsItWasReturned(t *testing.T) {
	svc, c := build(t, automock.When(Repo.Get).Return(&Order{ID: "7"}, nil))

	order, _ := svc.Repo.Get(bg, "7")
	order.ID = "changed"

	assert.Equal(t, &Order{ID: "7"}, c.Calls(Repo.Get)[0].Results[0])
}

func TestAConstantMatchesAnyNumberInAnAny(t *testing.T) {
	sink, c := slot[Sink](t)

	_ = sink.Take(int64(1))

	assertions.Called(t, c, Sink.Take, 1)
	for _, other := range []any{2, 1.5, int32(1), "1"} {
		assertions.NotCalled(t, c, Sink.Take, other)
	}
}

func TestAStubThatMatchedOnceMayMissLater(t *testing.T) {
	svc, _ := build(t, automock.NoRecording(), automock.When(Repo.Count, 1).Return(5))
	assert.Equal(t, 5, svc.Repo.Count(1)+svc.Repo.Count(2))
}

func TestGetFromASlotLeavesOtherGetsAlone(t *testing.T) {
	c := automock.New(t, automock.Use(1), automock.At("n", automock.Use(2)))
	assert.Equal(t, []int{1, 2, 1}, []int{automock.Get[int](c), automock.Get[int](c.At("n")), automock.Get[int](c)})
}

func TestALateRegistrationForASlotYetToBeFilled(t *testing.T) {
	_, c := slot[Store](t)
	c.Apply(automock.Provide(NewReports), automock.At("NewReports.store", automock.Use(named("real"))))

	assert.Equal(t, "real", load(automock.Get[*Reports](c).store, "k"))
}

func TestADigNameHasOneMockForAllWhoTakeIt(t *testing.T) {
	type rw struct {
		In
		Store Store `name:"rw"`
	}
	type deps struct {
		Plain Store
		First rw
		Other *Holder[Store]
	}
	d, c := slot[deps](t, automock.Provide(func(p rw) *Holder[Store] { return &Holder[Store]{p.Store} }))
	load(d.First.Store, "k")

	assert.Same(t, d.First.Store, d.Other.dep)
	assert.NotSame(t, d.First.Store, d.Plain)
	assert.NotEmpty(t, c.Calls(Store.Load)[0].Slot)
}

func TestTwoExpectationsOfDifferentOriginsOnOneMethod(t *testing.T) {
	store, c := slot[Store](t)
	automock.Expect(c, Store.Load, "a").Return("1", nil)
	automock.Mock(c, mockgen.NewMockStore).EXPECT().Load("b").Return("2", nil)

	assert.Equal(t, "12", load(store, "a")+load(store, "b"))
}

func TestOnlyTheUsualReadEndsByDefault(t *testing.T) {
	if origin == "generated" {
		t.Skip("the interface has no generated mock")
	}
	type mailbox interface{ Read(id string) (int, error) }
	box, _ := slot[mailbox](t)

	_, err := box.Read("7")

	assert.NoError(t, err)
}

func TestGomockPrintsAFormatterByName(t *testing.T) {
	if origin == "generated" {
		t.Skip("the interface has no generated mock")
	}
	type deps struct {
		Sink      Sink
		Formatter fmt.Formatter
	}
	d, c := slot[deps](t, automock.When(Sink.Take))
	automock.Mock(c, mockgen.NewMockSink).EXPECT().Take(gomock.Not(d.Formatter)).AnyTimes()

	_ = d.Sink.Take(d.Formatter)

	assertions.NotCalled(t, c, fmt.Formatter.Format)
}

type unprintable struct{ gomock.Matcher }

func (unprintable) String() string { panic("no words") }

func TestEdgeFailures(t *testing.T) {
	failures(t, []failure{
		{"a stub never matched, though another did", func(t *TB) {
			svc, _ := build(t, automock.When(Repo.Save, &Order{ID: "7", Total: 5}), automock.When(Repo.Save, nil))
			for _, order := range []*Order{nil, {ID: "8"}, {ID: "7"}, {ID: "9", Total: 1}} {
				_ = svc.Repo.Save(bg, order)
			}
		}},
		{"Get is asked again once there are two mocks", func(t *TB) {
			c := automock.New(t, automock.Provide(NewMirror))
			automock.Get[Store](c)
			automock.Get[*Mirror](c)
			automock.Get[Store](c)
		}},
		{"nothing in At takes a type that is registered outside too", func(t *TB) {
			build(t, automock.At("repo", automock.Use(1)), automock.Defaults(automock.Use(2)))
		}},
		{"only a mock that is not reachable could return the type", func(t *TB) {
			_, c := build(t, automock.Defaults(automock.Setup(func(DB) {})))
			assertions.NotCalled(t, c, Tx.Commit)
		}},
		{"a name stands for two values", func(t *TB) {
			_, c := automock.Build[*Mirror](t, NewMirror,
				automock.At("primary", automock.Use(named("p"))), automock.At("replica", automock.Use(named("r"))))
			automock.Get[Store](c.At("NewMirror"))
		}},
		{"a stub is for the subject itself", func(t *TB) {
			automock.Build[Store](t, func() Store { return newMemStore() }, automock.When(Store.Load))
		}},
		{"an early expectation gave one slot its own mock", func(t *TB) {
			c := automock.New(t, automock.Provide(NewApp, NewReports))
			automock.Expect(c.At("NewReports"), Store.Load).AnyTimes()
			automock.Get[*App](c)
			automock.Expect(c, Store.Put).AnyTimes()
		}},
		{"DoAndReturn gives a result of another type", func(t *TB) {
			svc, c := build(t)
			automock.Expect(c, Repo.Count).DoAndReturn(func(int64) string { return "many" })
			svc.Repo.Count(1)
		}},
		{"the matcher of a missing call cannot be printed", func(t *TB) {
			_, c := build(t)
			automock.Mock(c, mockgen.NewMockRepo).EXPECT().Count(unprintable{gomock.Any()})
		}},
		{"a func's expectation has a result of another type", func(t *TB) {
			_, c := slot[Clock](t)
			automock.Expect(c, automock.Func[Clock]()).Return(1)
		}},
	})
}
