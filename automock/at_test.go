package automock_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

type Reports struct{ store Store }

func NewReports(store Store) *Reports { return &Reports{store} }

type App struct {
	store   Store
	reports *Reports
	timeout time.Duration
	retry   time.Duration
}

func NewApp(store Store, reports *Reports, timeout, retry time.Duration) *App {
	return &App{store, reports, timeout, retry}
}

func app(t automock.TB, opts ...automock.Option) (*App, *automock.Container) {
	return automock.Build[*App](t, NewApp, automock.Provide(NewReports), automock.Options(opts...))
}

func TestEachWayToNameASlot(t *testing.T) {
	for _, name := range []string{"replica", "NewMirror.replica", "NewMirror.1", "automock_test.NewMirror.replica"} {
		t.Run(name, func(t *testing.T) {
			m, c := automock.Build[*Mirror](t, NewMirror, automock.At(name, automock.When(Store.Load).Return("r", nil)))

			assert.Empty(t, load(m.primary, "p"))
			assert.Equal(t, "r", load(m.replica, "r"))
			assert.Same(t, m.replica, automock.Get[Store](c.At(name)))
			assertions.Called(t, c.At(name), Store.Load, "r")
			assertions.NotCalled(t, c.At(name), Store.Load, "p")
			assert.Len(t, c.Calls(Store.Load), 2)
			assert.Len(t, c.At("NewMirror").Calls(Store.Load), 2)
		})
	}
}

func TestAStubWithNoAtAddressesEveryMock(t *testing.T) {
	m, c := automock.Build[*Mirror](t, NewMirror, automock.When(Store.Load).Return("1", nil).Return("2", nil))
	assert.Equal(t, "12", load(m.replica, "")+load(m.primary, ""))

	c.At("primary").Apply(automock.When(Store.Load).Return("p", nil))
	assert.Equal(t, "2p", load(m.replica, "")+load(m.primary, ""))
}

func TestAtForPlainValues(t *testing.T) {
	a, c := app(t, automock.At("timeout", automock.Use(time.Second)), automock.Use(time.Minute))

	assert.Equal(t, []time.Duration{time.Second, time.Minute}, []time.Duration{a.timeout, a.retry})
	assert.Equal(t, time.Second, automock.Get[time.Duration](c.At("NewApp.2")))
}

func TestOneMockForATypeUnlessAtNamesASlot(t *testing.T) {
	a, _ := app(t)
	assert.Same(t, a.store, a.reports.store)

	a, c := app(t, automock.At("NewReports"))
	load(a.store, "app")
	assert.NotSame(t, a.store, a.reports.store)
	assertions.NotCalled(t, c.At("NewReports"), Store.Load)
	assertions.Called(t, c.At("NewApp.store"), Store.Load)
}

func TestAtForOneConsumerDeepInTheGraph(t *testing.T) {
	for _, at := range []automock.Option{
		automock.At("NewReports", automock.Use(named("deep"))),
		automock.At("NewReports.store", automock.Provide(func() Store { return named("deep") })),
		automock.At("reports", automock.At("store", automock.Use(named("deep")))),
	} {
		a, _ := app(t, at)
		assert.Equal(t, "deep", load(a.store, "")+load(a.reports.store, ""))
	}
}

func TestAtForFields(t *testing.T) {
	type Pair struct{ Hot, Cold Store }
	for _, name := range []string{"Cold", "Pair.Cold", "dep.Cold"} {
		p, _ := slot[*Pair](t, automock.At(name, automock.Use(named("cold"))))
		assert.Equal(t, "cold", load(p.Hot, "")+load(p.Cold, ""))
	}
}

func TestAViewBeforeTheBuild(t *testing.T) {
	c := automock.New(t, automock.Provide(NewMirror))
	automock.Expect(c.At("replica"), Store.Load).Return("r", nil)
	primary := automock.Get[Store](c.At("primary"))

	m := automock.Get[*Mirror](c)

	assert.Equal(t, "r", load(m.replica, ""))
	assert.Same(t, primary, m.primary)
}

type Fanout struct {
	list   []Store
	byName map[region]Store
	rest   []Store
}

type region string

func NewFanout(list []Store, byName map[region]Store, rest ...Store) *Fanout {
	return &Fanout{list, byName, rest}
}

func TestMembers(t *testing.T) {
	f, c := automock.Build[*Fanout](t, NewFanout, automock.Members[Store]("eu", "us", "asia.south"),
		automock.At("eu", automock.Use(named("real"))),
		automock.At("asia.south", automock.When(Store.Load).Return("stubbed", nil)),
	)

	for _, stores := range [][]Store{f.list, f.rest, {f.byName["eu"], f.byName["us"], f.byName["asia.south"]}} {
		assert.Equal(t, []string{"real", "", "stubbed"}, []string{load(stores[0], "a"), load(stores[1], "b"), load(stores[2], "c")})
	}
	assert.Len(t, f.byName, 3)
	assert.Len(t, c.At("us").Calls(Store.Load), 3)
	assertions.NotCalled(t, c.At("us"), Store.Load, "c")
}

func TestMembersOfOneCollection(t *testing.T) {
	f, _ := automock.Build[*Fanout](t, NewFanout, automock.At("byName", automock.Members[Store]("eu")))

	assert.Equal(t, []int{0, 1, 0}, []int{len(f.list), len(f.byName), len(f.rest)})
}

func TestACompositeIsNotItsOwnMember(t *testing.T) {
	type composite struct {
		Store
		parts []Store
	}
	store, _ := slot[Store](t, automock.Members[Store]("a", "b"),
		automock.Provide(func(parts ...Store) Store { return composite{parts: parts} }))

	parts := store.(composite).parts
	assert.Len(t, parts, 2)
	assert.NotSame(t, parts[0], parts[1])
}

func TestAtFailures(t *testing.T) {
	mirror := func(t *TB, opts ...automock.Option) *automock.Container {
		_, c := automock.Build[*Mirror](t, NewMirror, opts...)
		return c
	}
	failures(t, []failure{
		{"a name is misspelt", func(t *TB) { mirror(t, automock.At("replcia", automock.When(Store.Load), automock.Use(newMemStore()))) }},
		{"a position is past the end", func(t *TB) { mirror(t, automock.At("NewMirror.2")) }},
		{"a check's name is misspelt", func(t *TB) { assertions.NotCalled(t, mirror(t).At("Replica"), Store.Load) }},
		{"Get's name is misspelt", func(t *TB) { automock.Get[Store](mirror(t).At("third")) }},
		{"Expect's name is misspelt", func(t *TB) { automock.Expect(mirror(t).At("third"), Store.Load).AnyTimes() }},
		{"a late stub's name is misspelt", func(t *TB) { mirror(t).At("third").Apply(automock.When(Store.Load)) }},
		{"a name stands for two slots", func(t *TB) { automock.Get[Store](mirror(t).At("NewMirror")) }},
		{"the slot has another type", func(t *TB) { app(t, automock.At("timeout", automock.Use(5))) }},
		{"the slot has another interface", func(t *TB) { mirror(t, automock.At("replica", automock.When(Repo.Get))) }},
		{"a check is on one slot of a shared mock", func(t *TB) { _, c := app(t); assertions.NotCalled(t, c.At("NewReports"), Store.Load) }},
		{"a late stub is too", func(t *TB) { _, c := app(t); c.At("NewReports.store").Apply(automock.When(Store.Load)) }},
		{"an expectation is too", func(t *TB) { _, c := app(t); automock.Expect(c.At("NewReports"), Store.Load) }},
		{"a check is on the slot that is real", func(t *TB) {
			assertions.NotCalled(t, mirror(t, automock.At("primary", automock.Use(newMemStore()))).At("primary"), Store.Load)
		}},
		{"the source is not there", func(t *TB) {
			automock.Build[*Mirror](t, elsewhere(), automock.At("replica"))
		}},
		{"a collection has no members", func(t *TB) {
			_, c := automock.Build[*Fanout](t, NewFanout)
			assertions.NotCalled(t, c, Store.Load)
		}},
		{"nothing takes the members", func(t *TB) { mirror(t, automock.Members[Store]("a")) }},
		{"a value is registered for a collection", func(t *TB) { slot[[]Store](t, automock.Use[Store](newMemStore())) }},
	})
}

// The directive holds to the end of the file, so this stays last.
//
//line gone.go:1
func newMirrorElsewhere(primary, replica Store) *Mirror { return &Mirror{primary, replica} }
func elsewhere() any                                    { return newMirrorElsewhere }
