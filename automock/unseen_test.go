package automock_test

import (
	"bytes"
	"cmp"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

type realTx struct{}

func (realTx) Repo() Repo    { return nil }
func (realTx) Commit() error { return nil }

type (
	listStores func() []Store
	openWriter func() io.Writer
	findJob    func() job
	job        func() error
)

// A twoWays has one dependency under each of two types.
type twoWays[A, B any] struct {
	first  A
	second B
}

func both[A, B any](t automock.TB, opts ...automock.Option) (A, B, *automock.Container) {
	w, c := automock.Build[*twoWays[A, B]](t, func(first A, second B) *twoWays[A, B] { return &twoWays[A, B]{first, second} }, opts...)
	return w.first, w.second, c
}

func commit(db DB) {
	tx, _ := db.Begin(bg)
	_ = tx.Commit()
}

func TestACallThatCouldGoPastTheMocks(t *testing.T) {
	failures(t, []failure{
		{"a stub returned a real value", func(t *TB) {
			db, c := slot[DB](t, automock.When(DB.Begin).Return(realTx{}, nil))
			commit(db)
			assertions.NotCalled(t, c, Tx.Commit)
		}},
		{"an expectation returned one", func(t *TB) {
			db, c := slot[DB](t)
			automock.Expect(c, DB.Begin).Return(realTx{}, nil)
			automock.Expect(c, Tx.Commit).Times(0)
			commit(db)
		}},
		{"a stub's Times(0)", func(t *TB) {
			db, _ := slot[DB](t, automock.When(DB.Begin).Return(realTx{}, nil), automock.When(Tx.Commit).Times(0))
			commit(db)
		}},
		{"another container's mock", func(t *TB) {
			db, c := slot[DB](t, automock.When(DB.Begin).Return(automock.Get[Tx](automock.New(t)), nil))
			commit(db)
			assertions.NotCalled(t, c, Tx.Commit)
		}},
		{"one inside a slice", func(t *TB) {
			list, _, c := both[listStores, Store](t, automock.When(automock.Func[listStores]()).Return([]Store{newMemStore()}))
			_ = list()[0].Put("k", "v")
			assertions.NotCalled(t, c, Store.Put)
		}},
		{"a func", func(t *TB) {
			find, c := slot[findJob](t, automock.When(automock.Func[findJob]()).Return(job(func() error { return nil })))
			_ = find()()
			assertions.NotCalled(t, c, automock.Func[job]())
		}},
		{"an expectation beside a real value", func(t *TB) {
			m, c := automock.Build[*Mirror](t, NewMirror, automock.At("primary", automock.Provide(newMemStore)))
			automock.Expect(c, Store.Put).Times(0)
			_ = m.primary.Put("k", "v")
		}},
		{"the spied value under its own type", func(t *TB) {
			_, real, c := both[Store, *memStore](t, automock.Provide(newMemStore), automock.Spy[Store]())
			_ = real.Put("k", "v")
			assertions.NotCalled(t, c, Store.Put)
		}},
		{"the spied value through another spy", func(t *TB) {
			_, wider, c := both[Store, fixture.ClosingStore](t, automock.Use(newMemStore()), automock.Spy[Store](), automock.Spy[fixture.ClosingStore]())
			_ = wider.Put("k", "v")
			assertions.NotCalled(t, c, Store.Put)
		}},
	})
}

func TestACallThatCannotGoPastTheMocks(t *testing.T) {
	t.Run("a stub returned the container's mock", func(t *testing.T) {
		db, c := slot[DB](t)
		c.Apply(automock.When(DB.Begin).Return(automock.Get[Tx](c), nil))
		_, _ = db.Begin(bg)
		assertions.NotCalled(t, c, Tx.Commit)
	})
	t.Run("or its mock of a func", func(t *testing.T) {
		find, c := slot[findJob](t)
		c.Apply(automock.When(automock.Func[findJob]()).Return(automock.Get[job](c)))
		find()
		assertions.NotCalled(t, c, automock.Func[job]())
	})
	t.Run("or its spy", func(t *testing.T) {
		db, c := slot[DB](t, automock.Use(realTx{}), automock.Spy[Tx]())
		c.Apply(automock.When(DB.Begin).Return(automock.Get[Tx](c), nil))
		_, _ = db.Begin(bg)
		assertions.NotCalled(t, c, Tx.Commit)
	})
	t.Run("or nil", func(t *testing.T) {
		db, c := slot[DB](t, automock.When(DB.Begin).Return(nil, errBoom))
		_, _ = db.Begin(bg)
		assertions.NotCalled(t, c, Tx.Commit)
	})
	t.Run("the stub of a real value never answered", func(t *testing.T) {
		_, c := slot[DB](t, automock.When(DB.Begin).Return(realTx{}, nil))
		assertions.NotCalled(t, c, Tx.Commit)
	})
	t.Run("a slot has the mock of a standard type", func(t *testing.T) {
		open, _, c := both[openWriter, io.Writer](t, automock.When(automock.Func[openWriter]()).Return(new(bytes.Buffer)))
		_, _ = open().Write([]byte("x"))
		assertions.NotCalled(t, c, io.Writer.Write)
	})
	t.Run("the expectation names its slot", func(t *testing.T) {
		m, c := automock.Build[*Mirror](t, NewMirror, automock.At("primary", automock.Provide(newMemStore)))
		automock.Expect(c.At("replica"), Store.Put).Times(0)
		assert.NoError(t, m.primary.Put("k", "v"))
	})
	t.Run("the other type lacks the method", func(t *testing.T) {
		_, closer, c := both[Store, io.Closer](t, automock.Provide(newMemStore), automock.Spy[Store]())
		assert.NoError(t, closer.Close())
		assertions.NotCalled(t, c, Store.Put)
	})
	t.Run("the other spy saw no such call", func(t *testing.T) {
		_, wider, c := both[Store, fixture.ClosingStore](t, automock.Use(newMemStore()), automock.Spy[Store](), automock.Spy[fixture.ClosingStore]())
		load(wider, "k")
		assertions.NotCalled(t, c, Store.Put)
	})
}

func TestTwoNamesForOneSlotBeforeTheBuild(t *testing.T) {
	expect := func(c *automock.Container) {
		automock.Expect(c.At("replica"), Store.Load).Return("r", nil)
		automock.Expect(c.At("NewMirror.1"), Store.Put)
	}
	use := func(t *testing.T, m *Mirror) {
		t.Helper()
		assert.Equal(t, "r", load(m.primary, "k")+load(m.replica, "k"))
		assert.NoError(t, m.replica.Put("k", "v"))
	}
	t.Run("in a set-up", func(t *testing.T) {
		m, _ := automock.Build[*Mirror](t, NewMirror, automock.Setup(expect))
		use(t, m)
	})
	t.Run("before Get", func(t *testing.T) {
		c := automock.New(t, automock.Provide(NewMirror))
		expect(c)
		use(t, automock.Get[*Mirror](c))
	})
	t.Run("its type, and then its name", func(t *testing.T) {
		svc, _ := build(t, automock.Setup(func(c *automock.Container) {
			automock.Expect(c, Repo.Count, 1).Return(1)
			automock.Expect(c.At("repo"), Repo.Count, 2).Return(2)
		}))
		assert.Equal(t, 3, svc.Repo.Count(1)+svc.Repo.Count(2))
	})
	t.Run("two slots stay two", func(t *testing.T) {
		m, _ := automock.Build[*Mirror](t, NewMirror, automock.Setup(func(c *automock.Container) {
			automock.Expect(c.At("primary"), Store.Load).Return("p", nil)
			automock.Expect(c.At("NewMirror.1"), Store.Load).Return("r", nil)
		}))
		assert.Equal(t, "rp", load(m.replica, "k")+load(m.primary, "k"))
	})
}

type (
	wrapTx   func(Tx) Tx
	loggedTx struct{ Tx }
)

func TestMiddlewareAroundTheMockHidesNoCall(t *testing.T) {
	for name, tc := range map[string]struct {
		wrap  func(given, mock Tx) Tx
		give  Tx // or else the mock
		holds bool
	}{
		"around the mock":       {wrap: func(given, _ Tx) Tx { return loggedTx{given} }, holds: true},
		"by pointer":            {wrap: func(given, _ Tx) Tx { return &loggedTx{given} }, holds: true},
		"around a real value":   {wrap: func(given, _ Tx) Tx { return loggedTx{given} }, give: realTx{}},
		"around nothing":        {wrap: func(_, _ Tx) Tx { return loggedTx{} }},
		"in the mock's place":   {wrap: func(_, _ Tx) Tx { return realTx{} }},
		"a fake that embeds it": {wrap: func(_, mock Tx) Tx { return loggedTx{mock} }, give: realTx{}},
	} {
		t.Run(name, func(t *testing.T) {
			wrap, tx, c := both[wrapTx, Tx](t)
			c.Apply(automock.When(automock.Func[wrapTx]()).Do(func(given Tx) Tx { return tc.wrap(given, tx) }))
			wrap(cmp.Or(tc.give, tx))
			assert.Equal(t, tc.holds, assertions.NotCalled(new(TB), c, Tx.Commit))
		})
	}
}
