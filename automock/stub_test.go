package automock_test

import (
	"context"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

func TestAnswersPlayInOrderAndTheLastRepeats(t *testing.T) {
	store, _ := slot[Store](t, automock.When(Store.Load).
		Return("first", nil).
		Fail(errBoom).
		Panic("third").
		Do(func(key string) (string, error) { return key + "!", nil }))

	assert.Equal(t, "first", load(store, "k"))
	_, err := store.Load("k")
	assert.Equal(t, errBoom, err)
	assert.PanicsWithValue(t, "third", func() { load(store, "k") })
	assert.Equal(t, "a!b!", load(store, "a")+load(store, "b"))
}

func TestTheLatestMatchingStubWinsAndTheRestStay(t *testing.T) {
	store, c := slot[Store](t,
		automock.When(Store.Load).Return("any", nil),
		automock.When(Store.Load, "a").Return("old", nil),
		automock.When(Store.Load, "a").Return("new", nil),
		automock.Defaults(automock.When(Store.Load, "a").Return("default", nil)),
	)
	assert.Equal(t, "new any", load(store, "a")+" "+load(store, "b"))

	c.Apply(automock.When(Store.Load, "b").Return("late", nil))
	assert.Equal(t, "new late", load(store, "a")+" "+load(store, "b"))
}

func TestAStubIsImmutableAndHoldsNoState(t *testing.T) {
	base := automock.When(Repo.Count).Return(1)
	two, three := base.Return(2), base.Return(3)
	for range 4 {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			for want, stub := range map[int]automock.Stub{1: base, 2: two, 3: three} {
				repo, _ := slot[Repo](t, stub)
				assert.Equal(t, []int{1, want}, []int{repo.Count(0), repo.Count(0)})
			}
		})
	}
}

func TestStubArguments(t *testing.T) {
	noon := time.Date(2020, 1, 1, 12, 0, 0, 0, time.UTC)
	save := func(o *Order) func(Repo) error { return func(r Repo) error { return r.Save(bg, o) } }
	find := func(tags ...string) func(Repo) error {
		return func(r Repo) error { _, err := r.Find(bg, tags...); return err }
	}
	for name, c := range map[string]struct {
		stub      automock.Stub
		hit, miss func(Repo) error
	}{
		"context left out":  {automock.When(Repo.Save, &Order{ID: "1"}), save(&Order{ID: "1"}), save(&Order{ID: "2"})},
		"context given":     {automock.When(Repo.Save, gomock.Any(), &Order{ID: "1"}), save(&Order{ID: "1"}), save(nil)},
		"nil for a pointer": {automock.When(Repo.Save, nil), save(nil), save(&Order{})},
		"gomock matcher":    {automock.When(Repo.Save, gomock.Nil()), save(nil), save(&Order{})},
		"testify matcher": {
			automock.When(Repo.Save, mock.Anything, mock.MatchedBy(func(o *Order) bool { return o.Total > 5 })),
			save(&Order{Total: 6}), save(&Order{Total: 5}),
		},
		"time in another zone": {
			automock.When(Repo.Save, &Order{At: noon}),
			save(&Order{At: noon.In(time.FixedZone("", 3600))}), save(&Order{At: noon.Add(1)}),
		},
		"wrapped error": {
			automock.When(Repo.Save, &Order{Err: errBoom}),
			save(&Order{Err: fmt.Errorf("x: %w", errBoom)}), save(&Order{Err: io.EOF}),
		},
		"variadic":        {automock.When(Repo.Find, "a", "b"), find("a", "b"), find("a")},
		"variadic prefix": {automock.When(Repo.Find, "a"), find("a"), find("a", "b")},
	} {
		t.Run(name, func(t *testing.T) {
			repo, _ := slot[Repo](t, c.stub.Fail(errBoom))
			assert.Equal(t, errBoom, c.hit(repo))
			assert.NoError(t, c.miss(repo))
		})
	}
}

func TestValuesAreConvertedWhereNothingIsLost(t *testing.T) {
	repo, _ := slot[Repo](t, automock.When(Repo.Count, 1).Return(int64(2)), automock.When(Repo.Get).Return(nil, nil))

	order, _ := repo.Get(bg, "")

	assert.Equal(t, 2, repo.Count(1))
	assert.Nil(t, order)
}

func TestMocksAreMatchedByIdentity(t *testing.T) {
	type deps struct {
		A, B Store
		Sink Sink
	}
	d, c := slot[deps](t)
	c.Apply(automock.When(Sink.Take, d.A).Fail(errBoom))

	assert.Equal(t, errBoom, d.Sink.Take(d.A))
	assert.NoError(t, d.Sink.Take(d.B))
}

func TestStubsAndMatchersMayCallMocksAndTheContainer(t *testing.T) {
	svc, c := build(t, automock.When(Repo.Count).Return(1))
	c.Apply(automock.When(Repo.Get, gomock.Cond(func(string) bool { return svc.Repo.Count(0) == 1 })).
		Do(func(ctx context.Context, id string) (*Order, error) {
			c.Apply(automock.When(Mailer.Send).Fail(errBoom))
			return nil, automock.Get[Mailer](c).Send(ctx, id)
		}))

	_, err := svc.Repo.Get(bg, "7")

	assert.Equal(t, errBoom, err)
}

func TestStrict(t *testing.T) {
	svc, c := build(t, automock.Strict[Repo](), automock.When(Repo.Save), automock.When(Repo.Count, 1).Return(2))
	automock.Expect(c, Repo.Find).Return(nil, nil)

	require.NoError(t, svc.Repo.Save(bg, nil))
	require.NoError(t, svc.Mailer.Send(bg, "another type stays loose"))
	_, _ = svc.Repo.Find(bg)
	assert.Equal(t, 2, svc.Repo.Count(1))
}

func TestStubsThatMayGoUnmatched(t *testing.T) {
	store, c := slot[Store](t,
		automock.When(Store.Put, "never", "called"),
		automock.Defaults(automock.When(Store.Load, "in defaults"), automock.When(Repo.Get), automock.Use(1), automock.At("none")),
		automock.When(Store.Load, "a").Return("overridden", nil),
		automock.When(Store.Load, "a").Return("wins", nil),
	)

	assert.Equal(t, "wins", load(store, "a")+load(store, "b"))
	assertions.Called(t, c, Store.Load, "b")
}

func TestStubFailures(t *testing.T) {
	failures(t, []failure{
		{"a strict mock gets a call", func(t *TB) {
			svc, _ := build(t, automock.Strict[Repo](), automock.When(Repo.Get, "7"))
			order, err := svc.Repo.Get(bg, "8")
			assert.NotNil(t, order, "it still gets the default answer")
			assert.NoError(t, err)
		}},
		{"StrictAll comes after the build, and reaches a mock made later still", func(t *TB) {
			db, c := slot[DB](t, automock.When(DB.Begin))
			c.Apply(automock.StrictAll())
			tx, _ := db.Begin(bg)
			_ = tx.Commit()
			_ = db.Within(bg, nil)
		}},
		{"a stub's arguments are wrong", func(t *TB) {
			svc, _ := build(t, automock.When(Repo.Save, &Order{ID: "7", Total: 5}).Fail(errBoom))
			_ = svc.Repo.Save(bg, &Order{ID: "8", Total: 6, Tags: []string{"x"}})
			_ = svc.Repo.Save(bg, &Order{ID: "7", Total: 6})
		}},
		{"the same with no recording", func(t *TB) {
			svc, _ := build(t, automock.NoRecording(), automock.When(Repo.Count, 1).Return(1))
			svc.Repo.Count(2)
		}},
		{"a stub comes after its call", func(t *TB) {
			svc, c := build(t)
			svc.Repo.Count(1)
			c.Apply(automock.When(Repo.Count, 1).Return(1))
		}},
		{"a matcher panics", func(t *TB) {
			svc, _ := build(t, automock.When(Repo.Save, gomock.Cond(func(o *Order) bool { return o.ID == "" })))
			_ = svc.Repo.Save(bg, nil)
		}},
		{"a stub is for a type that nothing takes", func(t *TB) { build(t, automock.When(Store.Load).Return("", nil)) }},
		{"a stub names an embedded interface", func(t *TB) { slot[fixture.ClosingStore](t, automock.When(Store.Load)) }},
		{"Strict is for a type that nothing takes", func(t *TB) { build(t, automock.Strict[Store]()) }},
		{"Calls is for a type that nothing takes", func(t *TB) { _, c := build(t); c.Calls(Store.Load) }},
		{"Calls has no recording", func(t *TB) { _, c := build(t, automock.NoRecording()); c.Calls(Repo.Get) }},
		{"a loop never ends", func(t *TB) {
			svc, _ := build(t, automock.Limit(100))
			defer svc.Repo.Count(-1)
			for svc.Repo.Count(0) == 0 {
				continue
			}
		}},
	})
}

func TestBadStubs(t *testing.T) {
	with := func(o automock.Option) func(*TB) { return func(t *TB) { build(t, o) } }
	failures(t, []failure{
		{"a nil method", with(automock.When(nil))},
		{"a method's name", with(automock.When("Get"))},
		{"a method value", with(automock.When(Store(newMemStore()).Load))},
		{"a closure", with(automock.When(func(s Store, key string) (string, error) { return s.Load(key) }))},
		{"a concrete type's method", with(automock.When((*memStore).Load))},
		{"Func of no func", with(automock.When(automock.Func[int]()))},
		{"the zero Method", with(automock.When(automock.Method{}))},
		{"the zero Stub", with(automock.Stub{}.Return(1))},
		{"too many arguments", with(automock.When(Repo.Count, 1, 2))},
		{"too few arguments", with(automock.When(Store.Put, "k"))},
		{"an argument of the wrong type", with(automock.When(Repo.Get, 7))},
		{"an argument that would lose its fraction", with(automock.When(Repo.Count, 1.5))},
		{"a value for a pointer", with(automock.When(Repo.Save, Order{}))},
		{"a func as an argument", with(automock.When(DB.Within, func(Sink) error { return nil }))},
		{"a matcher that may be the context's", with(automock.When(Repo.Find, gomock.Eq("a")))},
		{"too few results", with(automock.When(Repo.Get).Return(nil))},
		{"a result of the wrong type", with(automock.When(Repo.Get).Return(Order{}, nil))},
		{"nil for a number", with(automock.When(Repo.Count).Return(nil))},
		{"Fail with no error to return", with(automock.When(Repo.Count).Fail(errBoom))},
		{"Do with nil", with(automock.When(Repo.Count).Do(nil))},
		{"Do with the wrong signature", with(automock.When(Repo.Count).Do(func(int) int { return 0 }))},
		{"a mistake inside Defaults", with(automock.Defaults(automock.When(Store.Load, 1)))},
	})
}
