// Package nomocks is run under the purego tag, with nothing generated.
package nomocks

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

type service struct{ repo fixture.Repo }

func newService(repo fixture.Repo) *service { return &service{repo} }

var bare = automock.Provide(mockgen.NewMockRepo)

func TestBuild(t *testing.T) { automock.Build[*service](t, newService) }

func TestAMockgenMockIsInjectedBare(t *testing.T) {
	s, c := automock.Build[*service](t, newService, bare)
	automock.Mock(c, mockgen.NewMockRepo).EXPECT().Count(int64(1)).Return(2)
	assert.Equal(t, 2, s.repo.Count(1))
}

func TestABareMockServesTwoSlots(t *testing.T) {
	both, c := automock.Build[[]fixture.Repo](t, func(first, second fixture.Repo) []fixture.Repo { return []fixture.Repo{first, second} }, bare)
	automock.Mock(c, mockgen.NewMockRepo).EXPECT().Count(int64(1)).Return(2).Times(2)
	assert.Equal(t, 4, both[0].Count(1)+both[1].Count(1))
}

func TestOneSlotOfABareMock(t *testing.T) {
	both, c := automock.Build[[]fixture.Repo](t, func(first, second fixture.Repo) []fixture.Repo { return []fixture.Repo{first, second} }, bare)
	automock.Mock(c.At("second"), mockgen.NewMockRepo).EXPECT().Count(int64(1)).Return(2)
	both[1].Count(1)
}

func TestABareMockForEachSlot(t *testing.T) {
	both, _ := automock.Build[[]fixture.Repo](t, func(first, second fixture.Repo) []fixture.Repo { return []fixture.Repo{first, second} }, bare,
		automock.Setup(func(c *automock.Container) {
			automock.Mock(c.At("second"), mockgen.NewMockRepo).EXPECT().Count(int64(1)).Return(2)
		}))
	assert.Equal(t, 2, both[1].Count(1))
	assert.NotSame(t, both[0], both[1])
}

func TestABareMockIsStrict(t *testing.T) {
	s, _ := automock.Build[*service](t, newService, bare)
	s.repo.Count(1)
}

func TestCheckOnABareMock(t *testing.T) {
	_, c := automock.Build[*service](t, newService, bare)
	assertions.NotCalled(t, c, fixture.Repo.Count)
}

func TestStubOnABareMock(t *testing.T) {
	automock.Build[*service](t, newService, bare, automock.When(fixture.Repo.Count))
}

func TestAFuncNeedsNoProxy(t *testing.T) {
	c := automock.New(t, automock.When(automock.Func[func() int]()).Return(1))
	assert.Equal(t, 1, automock.Get[func() int](c)())
}

type counter struct{ repo fixture.Repo }

func (c *counter) count() int { return c.repo.Count(1) }

func TestAStandInWithNoMock(t *testing.T) {
	automock.Build[int](t, (*counter).count)
}
