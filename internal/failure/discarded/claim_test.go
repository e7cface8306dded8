package discarded_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/discarded"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// claimant stands for a container that t makes at a site. These tests claim by hand, so that they do not fail.
func claimant(t any, at site.Site) discarded.Claimant {
	return discarded.Claimant{Test: t, Goroutine: proxy.Goroutine(), At: at}
}

func claims(c discarded.Claimant) int { return len(discarded.Claim(c)) }

func TestAStatementAboveASubtest(t *testing.T) {
	automock.When(load)
	t.Run("", func(t *testing.T) { assert.Equal(t, 1, claims(claimant(t, site.Site{}))) })

	t.Run("outer", func(t *testing.T) {
		automock.When(load)
		t.Run("inner", func(t *testing.T) { assert.Equal(t, 1, claims(claimant(t, site.Here()))) })
	})
}

func TestAStatementBelowAContainer(t *testing.T) {
	whole := claimant(t, site.Site{})
	t.Run("", func(*testing.T) { automock.When(load) })
	assert.Equal(t, 1, claims(whole))

	t.Run("outer", func(t *testing.T) {
		outer := claimant(t, site.Here())
		t.Run("inner", func(*testing.T) { automock.When(load) })
		assert.Equal(t, 1, claims(outer))
	})
}

// meanwhile runs f on a goroutine of its own, so that no test is on its stack.
func meanwhile(f func()) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() { defer wg.Done(); f() }()
	wg.Wait()
}

func TestAStatementInASiblingSubtest(t *testing.T) {
	innocent := func(t *testing.T) { assert.Zero(t, claims(claimant(t, site.Here()))) }
	t.Run("guilty", func(guilty *testing.T) {
		own := claimant(guilty, site.Here())
		automock.When(load)
		t.Run("innocent", innocent)
		assert.Equal(t, 1, claims(own))
		assert.Zero(t, claims(own), "it is reported once")
	})
}

func stranger() discarded.Claimant { return claimant(nil, site.Here()) }

func TestAContainerOfNoKnownTest(t *testing.T) {
	var unknown discarded.Claimant
	meanwhile(func() { unknown = claimant(nil, site.Site{}) })
	unknown.Goroutine = 0

	automock.When(load)
	meanwhile(func() { automock.When(load) })
	assert.Zero(t, claims(unknown))
	assert.Equal(t, 2, claims(stranger()), "its site tells the test")

	meanwhile(discardOutsideATest)
	assert.Equal(t, 1, claims(unknown))
}

func discardOutsideATest() { automock.When(load) }

// A suite's method is named as a test is.
type suite struct{}

//go:noinline
func (suite) TestOther() { meanwhile(func() { automock.When(load) }) }

func TestAStatementInAnotherTest(t *testing.T) {
	suite{}.TestOther()

	assert.Zero(t, claims(claimant(t, site.Here())))
	t.Run("TestOther", func(t *testing.T) { assert.Equal(t, 1, claims(claimant(t, site.Here()))) })
}

//go:noinline
func subtestsOfAHelper(t *testing.T) { //nolint:thelper // its closures must not be named after a test
	t.Run("outer", func(t *testing.T) {
		automock.When(load)
		t.Run("inner", func(t *testing.T) { assert.Equal(t, 1, claims(claimant(nil, site.Here()))) })
	})
}

func TestAStatementInAHelpersSubtest(t *testing.T) { subtestsOfAHelper(t) }

func TestEachGoroutineThatRunsAStatementIsBlamed(t *testing.T) {
	subtest := func(inside func()) func(*testing.T) {
		return func(t *testing.T) { //nolint:thelper // it is a test
			automock.When(load)
			inside()
			assert.Equal(t, 1, claims(claimant(t, site.Here())))
		}
	}
	t.Run("first", subtest(func() { t.Run("second", subtest(func() {})) }))
}
