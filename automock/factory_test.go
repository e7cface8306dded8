package automock_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

type Clock func() time.Time

func TestFuncDependencies(t *testing.T) {
	noon := time.Date(2020, 1, 1, 12, 0, 0, 0, time.UTC)
	type deps struct {
		Now    Clock
		Notify func(ctx context.Context, to string, cc ...string) error
	}
	notify := automock.Func[func(context.Context, string, ...string) error]()
	d, c := slot[deps](t, automock.When(automock.Func[Clock]()).Return(noon))
	automock.Expect(c, notify, "ann", "bob").Return(errBoom)

	assert.Equal(t, noon, d.Now())
	assert.Equal(t, errBoom, d.Notify(bg, "ann", "bob"))
	assertions.Called(t, c, automock.Func[Clock]())
	assertions.NotCalled(t, c, notify, "bob")
}

func TestAFactorysProductIsTheContainersMock(t *testing.T) {
	open, c := slot[func(string) (Store, error)](t, automock.When(Store.Load).Return("stubbed", nil))

	store, err := open("eu")

	require.NoError(t, err)
	assert.Equal(t, "stubbed", load(store, "k"))
	assert.Same(t, store, automock.Get[Store](c))
}

type Session struct {
	user, role string
	store      Store
	tags       []int
}

func NewSession(store Store, user, role string, tags ...int) (*Session, error) {
	if user == "" {
		return nil, errBoom
	}
	return &Session{user, role, store, tags}, nil
}

func TestAFactorysArgumentsGoToTheConstructor(t *testing.T) {
	start, c := slot[func(string, string, ...int) (*Session, error)](t, automock.Provide(NewSession))
	assertions.NotCalled(t, c, Store.Load)

	ann, _ := start("ann", "admin", 1, 2)
	bob, _ := start("bob", "guest")
	_, err := start("", "")

	store := automock.Get[Store](c)
	assert.Equal(t, &Session{"ann", "admin", store, []int{1, 2}}, ann)
	assert.Equal(t, &Session{"bob", "guest", store, nil}, bob)
	assert.Equal(t, errBoom, err, "the constructor's error is the factory's")
}

func TestAFactorysArgumentFillsAnInterface(t *testing.T) {
	report, _ := slot[func(*memStore) *Reports](t, automock.Provide(NewReports))
	store := newMemStore()

	assert.Same(t, store, report(store).store)
}

func TestALazyFuncBuildsNothingUntilItIsCalled(t *testing.T) {
	built := 0
	counted := func() *memStore { built++; return newMemStore() }

	get, _ := slot[func() Store](t, automock.Provide(counted))
	assert.Zero(t, built)
	assert.Same(t, get(), get())
	assert.Equal(t, 1, built)

	slot[func() Store](t, automock.Provide(counted)) // never called, and no failure
	assert.Equal(t, 1, built)
}

func TestALazyFuncBreaksACycle(t *testing.T) {
	var lay func() *Egg
	hen, _ := automock.Build[*Hen](t, func(f func() *Egg) *Hen { lay = f; return &Hen{} }, automock.Provide(NewEgg))

	assert.Same(t, hen, lay().Hen)
}

func TestASlotOfAProductCanBeNamedBeforeItIsBuilt(t *testing.T) {
	start, c := slot[func(string) (*Session, error)](t, automock.Provide(NewSession), automock.At("role", automock.Use("guest")))
	automock.Expect(c.At("NewSession.store"), Store.Load).Return("expected", nil)

	session, _ := start("ann")

	assert.Equal(t, "guest expected", session.role+" "+load(session.store, "k"))
}

func TestFactoryFailures(t *testing.T) {
	failures(t, []failure{
		{"a stub names the unnamed func type", func(t *TB) { slot[Clock](t, automock.When(automock.Func[func() time.Time]())) }},
		{"a value has the unnamed func type", func(t *TB) { slot[Clock](t, automock.Use(time.Now)) }},
		{"a strict func is called", func(t *TB) { now, _ := slot[Clock](t, automock.StrictAll()); now() }},
		{"the constructor fails, and the factory returns no error", func(t *TB) {
			start, _ := slot[func(string) *Session](t, automock.Provide(NewSession))
			assert.NotNil(t, start(""))
		}},
		{"the product cannot be built", func(t *TB) {
			open, _ := slot[func() (*Table, error)](t, automock.Provide(NewTable))
			_, _ = open()
		}},
		{"a constructor calls a factory that needs it", func(t *TB) {
			automock.Build[*Hen](t, func(lay func() *Egg) *Hen { lay(); return nil }, automock.Provide(NewEgg))
		}},
		{"a constructor calls its own factory without end", func(t *TB) {
			hatch, _ := slot[func(int) *Hen](t, automock.Provide(func(n int, hatch func(int) *Hen) *Hen { return hatch(n + 1) }))
			hatch(0)
		}},
	})
}
