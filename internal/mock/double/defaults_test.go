package double_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func inDefaults(setUp func(c *automock.Container)) automock.Option {
	return automock.Defaults(automock.Setup(setUp))
}

var (
	expectAAndB = inDefaults(func(c *automock.Container) {
		automock.Expect(c, Store.Load, "a").Return("default a", nil)
		automock.Expect(c, Store.Load, "b").Return("default b", nil)
	})
	expectInOrder = inDefaults(func(c *automock.Container) {
		gomock.InOrder(automock.Expect(c, Store.Load, "a"), automock.Expect(c, Store.Load, "b"), automock.Expect(c, Store.Load, "c"))
	})
)

func TestTheTestsExpectationBeatsOneInDefaults(t *testing.T) {
	store, c := mockOf[Store](t, expectAAndB)
	automock.Expect(c, Store.Load, "a").Return("own", nil)
	assert.Equal(t, "own default b", loads(store, "a", "b"))

	store, c = mockOf[Store](t, inDefaults(func(c *automock.Container) {
		automock.Mock(c, mockgen.NewMockStore).EXPECT().Load(gomock.Any()).Return("default", nil).AnyTimes()
	}))
	automock.Mock(c, mockgen.NewMockStore).EXPECT().Load("a").Return("own", nil).AnyTimes()
	assert.Equal(t, "own default", loads(store, "a", "b"))

	store, c = mockOf[Store](t)
	automock.Expect(c, Store.Load, "a").Return("own", nil)
	c.Apply(expectAAndB)
	assert.Equal(t, "own default b", loads(store, "a", "b"), "whichever came first")
}

func TestAnExpectationInDefaultsBeatsAStubThere(t *testing.T) {
	store, _ := mockOf[Store](t, expectAAndB, automock.Defaults(anyLoad.Return("stub", nil)))

	assert.Equal(t, "default a default b stub", loads(store, "a", "b", "c"))
}

func TestDefaultsThatAreExcused(t *testing.T) {
	passes(t, []scenario{
		{"a stub took the call", loading("a b", expectAAndB, loadA)},
		{"a stub that was used would take them all", loading("c", expectAAndB, anyLoad)},
		{"a stub forbids the call", loading("b", expectAAndB, loadA.Times(0))},
		{"an expectation forbids the call", func(t *TB) {
			store, c := mockOf[Store](t, expectAAndB)
			automock.Expect(c, Store.Load, "a").Times(0)
			loads(store, "b")
		}},
		{"an expectation took the call", func(t *TB) {
			store, c := mockOf[Store](t, inDefaults(func(c *automock.Container) { automock.Expect(c, Store.Load) }))
			automock.Expect(c, Store.Load, "a")
			loads(store, "a")
		}},
		{"the sequence closes up", loading("a b c", expectInOrder, automock.When(Store.Load, "b"))},
		{"a stub lifts a ban", loading("a", inDefaults(func(c *automock.Container) { automock.Expect(c, Store.Load).Times(0) }), loadA)},
	})
}

func TestDefaultsThatAreNotExcused(t *testing.T) {
	fails(t, []scenario{
		{"a stub for other arguments", loading("a", expectAAndB, loadA)},
		{"a stub that was never used", loading("b", expectAAndB, loadA.Return("", nil), automock.When(Store.Put).Times(0))},
		{"an expectation for other arguments, or another method", func(t *TB) {
			store, c := mockOf[Store](t, expectAAndB)
			automock.Expect(c, Store.Load, "a")
			automock.Expect(c, Store.Put).AnyTimes()
			loads(store, "a")
		}},
		{"the rest of the sequence still holds", loading("b c a", expectInOrder, automock.When(Store.Load, "b"))},
		{"Defaults take no call that is one too many for the test", func(t *TB) {
			store, c := mockOf[Store](t, inDefaults(func(c *automock.Container) { automock.Expect(c, Store.Load).AnyTimes() }))
			automock.Expect(c, Store.Load, "a")
			loads(store, "a", "a")
		}},
	})
}

type name string

func TestStubsThatMayBeMeantToGoUnmatched(t *testing.T) {
	shared := automock.Defaults(anyLoad)
	passes(t, []scenario{
		{"another key", loading("order-8", shared, automock.When(Store.Load, "order-7"))},
		{"another case", loading("alice", spy, automock.When(Store.Load, "Alice"))},
		{"another ending", loading("order", shared, automock.When(Store.Load, "orders"))},
		{"another beginning", loading("order", shared, automock.When(Store.Load, "border"))},
		{"a short word", loading("cart", shared, automock.When(Store.Load, "cat"))},
		{"a letter after a separator", loading("my-key", shared, automock.When(Store.Load, "my-ey"))},
		{"a pointer to another type", taking(&Order{}, "")},
		{"a separator", loading("my-key", shared, automock.When(Store.Load, "mykey"))},
		{"the test has a stub for each spelling", loading("trial", automock.When(Store.Load, "trail"), automock.When(Store.Load, "trial"))},
		{"or an expectation", func(t *TB) {
			store, c := mockOf[Store](t, automock.When(Store.Load, "trail"))
			automock.Expect(c, Store.Load, "trial")
			loads(store, "trial")
		}},
		{"another argument differs too", func(t *TB) {
			store, _ := mockOf[Store](t, automock.Defaults(automock.When(Store.Put)), automock.When(Store.Put, "odrer", "1"))
			_ = store.Put("order", "2")
		}},
		{"another number", taking(int32(7), int64(8))},
		{"another value behind the pointer", taking(Order{ID: "7"}, &Order{ID: "8"})},
		{"nil", taking("ann", nil)},
		{"nil, for a text", taking(nil, "ann")},
		{"a text that reflect would print for the number", taking("<int Value>", 7)},
		{"a number for a text", taking(int32(7), "8")},
		{"a nil pointer", taking(Order{}, (*Order)(nil))},
	})
}

// taking is a test whose stub wants one value, while a stub in Defaults answers the call with another.
func taking(stubbed, passed any) func(*TB) {
	return func(t *TB) {
		sink, _ := mockOf[Sink](t, automock.Defaults(automock.When(Sink.Take)), automock.When(Sink.Take, stubbed).Fail(errBoom))
		_ = sink.Take(passed)
	}
}

func TestMistypedStubs(t *testing.T) {
	fails(t, []scenario{
		{"two letters are swapped, and Defaults answered", loading("order", automock.Defaults(anyLoad), automock.When(Store.Load, "odrer"))},
		{"a letter is dropped, and a spy answered", loading("user-1", spy, automock.When(Store.Load, "usr-1"))},
		{"a letter is doubled, and a wider stub answered", loading("order", anyLoad, automock.When(Store.Load, "ordder"))},
		{"another type of number", taking(int32(7), int64(7))},
		{"another type of unsigned number", taking(uint32(7), uint8(7))},
		{"another type of text", taking("ann", name("ann"))},
		{"a value for a pointer", taking(Order{ID: "7"}, &Order{ID: "7"})},
		{"a pointer for a value", taking(&Order{ID: "7"}, Order{ID: "7"})},
		{"a derived context", func(t *TB) {
			repo, _ := mockOf[Repo](t, automock.Defaults(automock.When(Repo.Get)), automock.When(Repo.Get, t.Context(), "7"))
			_, _ = repo.Get(context.WithoutCancel(t.Context()), "7")
		}},
	})
}

func TestAnotherGoroutinesExpectationIsNotOneOfDefaults(t *testing.T) {
	ended := testtb.Run(loading("a", loadA, inDefaults(func(c *automock.Container) {
		done := make(chan bool)
		go func() { automock.Expect(c, Store.Load, "a").Times(0); close(done) }()
		<-done
	})))

	assert.Contains(t, ended.ErrorText(), "one call too many")
}
