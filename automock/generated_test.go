//go:build generated

package automock_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mocks"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// Importing the mocks registers them, so under this file's tag the whole suite runs on them.
const origin = "generated"

func TestGeneratedMocksAreInjectedUnderTheirOwnType(t *testing.T) {
	svc, c := build(t, automock.Setup(func(r *mocks.MockRepo) { r.EXPECT().Count(int64(1)).Return(5) }))

	assert.Equal(t, 5, svc.Repo.Count(1))
	assert.Same(t, svc.Repo, automock.Mock(c, mocks.NewMockRepo))
	assert.Same(t, svc.Repo, automock.Get[*mocks.MockRepo](c))
	assertions.Called(t, c, Repo.Count, 1)
}

func TestGeneratedMocksBySlot(t *testing.T) {
	m, c := automock.Build[*Mirror](t, NewMirror,
		automock.At("replica", automock.Setup(func(s *mocks.MockStore) { s.EXPECT().Load("k").Return("r", nil) })))
	automock.Mock(c.At("primary"), mocks.NewMockStore).EXPECT().Load("k").Return("p", nil)

	assert.Equal(t, "pr", load(m.primary, "k")+load(m.replica, "k"))
}

func TestGeneratedMockOfANarrowerInterface(t *testing.T) {
	store, c := slot[Store](t, automock.Mocked[fixture.ClosingStore]())
	automock.Mock(c, mocks.NewMockStore).EXPECT().Load("k").Return("v", nil)
	automock.Mock(c, mocks.NewMockClosingStore).EXPECT().Close().Return(errBoom)

	assert.Equal(t, "v", load(store, "k"))
	assert.Equal(t, errBoom, store.(fixture.ClosingStore).Close())
}

func TestGeneratedMockFromAFuncThatSetsExpectations(t *testing.T) {
	repo, _ := slot[Repo](t, automock.Provide(func(ctrl *gomock.Controller) *mocks.MockRepo {
		m := mocks.NewMockRepo(ctrl)
		m.EXPECT().Count(gomock.Any()).Return(3).AnyTimes()
		return m
	}))

	assert.Equal(t, 3, repo.Count(1))
	assert.NoError(t, repo.Save(bg, nil), "other methods stay loose")
}

func TestGeneratedExpectationsInDefaultsYieldToARealValue(t *testing.T) {
	defaults := automock.Defaults(automock.Setup(func(s *mocks.MockStore) { s.EXPECT().Load("k").Return("default", nil) }))

	store, _ := slot[Store](t, defaults)
	assert.Equal(t, "default", load(store, "k"))

	store, _ = slot[Store](t, defaults, automock.Use(&memStore{name: "real"}))
	assert.Equal(t, "real", load(store, "k"))
}

func TestGeneratedMockThatIsNotReachable(t *testing.T) {
	ended := testtb.Run(func(t *TB) {
		build(t, automock.Setup(func(s *mocks.MockStore) { s.EXPECT().Load("k").AnyTimes() }))
	})
	assert.Contains(t, ended.ErrorText(), "nothing that was built takes fixture.Store")
}
