package automock_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// Each demands one call to Store.Load, and answers it with "expected".
var loadOnce = map[string]automock.Option{
	"Expect": automock.Setup(func(c *automock.Container) { automock.Expect(c, Store.Load).Return("expected", nil) }),
	"Mock": automock.Setup(func(c *automock.Container) {
		automock.Mock(c, mockgen.NewMockStore).EXPECT().Load(gomock.Any()).Return("expected", nil)
	}),
	"Provide": automock.Provide(func(ctrl *gomock.Controller) *mockgen.MockStore {
		m := mockgen.NewMockStore(ctrl)
		m.EXPECT().Load(gomock.Any()).Return("expected", nil)
		return m
	}),
}

func TestExpectationsInDefaults(t *testing.T) {
	own := automock.When(Store.Load, "k").Return("own", nil)
	for name, expectation := range loadOnce {
		defaults := automock.Defaults(expectation)
		t.Run(name+"/lose to the test's stub", func(t *testing.T) {
			store, _ := slot[Store](t, defaults, own)
			assert.Equal(t, "own", load(store, "k"))
		})
		t.Run(name+"/answer what that does not match", func(t *testing.T) {
			store, _ := slot[Store](t, defaults, own)
			assert.Equal(t, "expected", load(store, "other"))
		})
		t.Run(name+"/beat a default stub", func(t *testing.T) {
			store, _ := slot[Store](t, defaults, automock.Defaults(own))
			assert.Equal(t, "expected", load(store, "k"))
		})
		t.Run(name+"/the test's own beat its stub", func(t *testing.T) {
			store, _ := slot[Store](t, automock.Defaults(automock.Setup(func() {})), expectation, own)
			assert.Equal(t, "expected", load(store, "k"))
		})
		t.Run(name+"/may be for a type that is not reachable", func(t *testing.T) { build(t, defaults) })
		t.Run(name+"/are otherwise demanded", func(t *testing.T) {
			ended := testtb.Run(func(t *TB) {
				store, _ := slot[Store](t, defaults, own, automock.When(Store.Put))
				_ = store.Put("k", "v")
			})
			assert.Contains(t, ended.ErrorText(), "missing call(s) to Store.Load")
		})
	}
}

func TestAnExcusedDefaultExcusesNoExpectationOfTheTests(t *testing.T) {
	ended := testtb.Run(func(t *TB) {
		store, c := slot[Store](t, automock.Defaults(loadOnce["Expect"]), automock.When(Store.Load))
		load(store, "k")
		automock.Expect(c, Store.Load, "own")
	})
	assert.Contains(t, ended.ErrorText(), `missing call(s) to Store.Load("own")`)
}
