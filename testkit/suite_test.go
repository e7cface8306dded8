package testkit_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/suite"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

type freshSuite struct {
	testkit.Suite[*Shop]
	saves []int // at the end of each test
}

func (s *freshSuite) SetupSuite()   { s.Recipe = shop }
func (s *freshSuite) TearDownTest() { s.saves = append(s.saves, len(s.Container().Calls(Store.Save))) }

func (s *freshSuite) TestASubjectLastsForItsTest() {
	s.Same(s.Subject(), s.Subject())
	s.NoError(s.Subject().Sell(s.T().Context()))
}

func (s *freshSuite) TestBuildTakesOptions() {
	built, c := s.Build(loadFails...)

	s.Same(built, s.Subject())
	s.Same(c, s.Container())
	s.ErrorIs(built.Sell(s.T().Context()), errGone)
}

func (s *freshSuite) TestSubtestsInheritNothing() {
	outer, _ := s.Build(loads("outer"))
	for range 2 {
		s.Run("inner", func() {
			name, _ := s.Subject().Name(s.T().Context(), "k")
			s.Equal("tea", name)
			s.Len(s.Container().Calls(Store.Load), 1)
		})
	}
	s.Same(outer, s.Subject())
}

func TestSuite(t *testing.T) {
	s := new(freshSuite)
	suite.Run(t, s)

	assert.Equal(t, []int{1, 0, 0}, s.saves)
	assert.Panics(t, func() { new(freshSuite).Subject() }, "outside suite.Run there is no test to tell")
}

// A scriptedSuite runs the funcs that it is given.
type scriptedSuite struct {
	testkit.Suite[*Shop]
	setUp, first func(s *scriptedSuite)
}

func (s *scriptedSuite) SetupSuite() { s.play(s.setUp) }
func (s *scriptedSuite) TestFirst()  { s.play(s.first) }
func (s *scriptedSuite) TestSecond() { s.NotEmpty(s.T().Name()) }

func (s *scriptedSuite) play(step func(*scriptedSuite)) {
	if step != nil {
		step(s)
	}
}

func TestSuiteMisuse(t *testing.T) {
	run := func(setUp, first func(*scriptedSuite)) func(*testing.T) {
		return func(t *testing.T) { suite.Run(t, &scriptedSuite{setUp: setUp, first: first}) }
	}
	recipe := func(s *scriptedSuite) { s.Recipe = shop }
	failures(t, []failure{
		{"no recipe", run(nil, func(s *scriptedSuite) { s.Subject() })},
		{"a subject in SetupSuite", run(func(s *scriptedSuite) { recipe(s); s.Container() }, nil)},
		{"Build comes second", run(recipe, func(s *scriptedSuite) {
			s.Subject()
			s.Build()
		})},
		{"a set-up asks the suite", run(recipe, func(s *scriptedSuite) {
			s.Build(automock.Setup(func() {
				s.Container()
			}))
		})},
		{"a dependency is missing", run(nil, func(s *scriptedSuite) {
			s.Recipe = testkit.For[*Shop](newWiredShop)
			s.Subject()
		})},
		{"a parallel test", run(recipe, func(s *scriptedSuite) { s.T().Parallel() })},
	})
}
