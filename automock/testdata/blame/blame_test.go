// Package blame holds tests that fail on purpose. Each line that must be blamed ends in a comment that names its test.
package blame

import (
	"context"
	"log/slog"
	"testing"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

type service struct {
	repo   fixture.Repo
	notify func(string)
	log    *slog.Logger
}

func newService(repo fixture.Repo, notify func(string), log *slog.Logger) *service {
	return &service{repo, notify, log}
}

func (s *service) count() int {
	return s.repo.Count(1) // TestStrict TestWorker TestOneTooMany TestLimit
}

func build(t testing.TB, opts ...automock.Option) (*service, *automock.Container) {
	t.Helper()
	return automock.Build[*service](t, newService, opts...)
}

func TestBuild(t *testing.T) {
	automock.Build[*service](t, nil) // TestBuild
}

func TestBuildInAHelper(t *testing.T) {
	build(t, nil) // TestBuildInAHelper
}

func TestGet(t *testing.T) {
	c := automock.New(t)
	automock.Get[**service](c) // TestGet
}

func TestFill(t *testing.T) {
	automock.Fill(automock.New(t), 1) // TestFill
}

func TestBadAnswer(t *testing.T) {
	stub := automock.When(fixture.Repo.Count)
	stub = stub.Return("one") // TestBadAnswer
	build(t, stub)
}

func TestUnusedOption(t *testing.T) {
	build(t,
		automock.StrictAll(),
		automock.Use(5), // TestUnusedOption
	)
}

func TestUnmatchedStub(t *testing.T) {
	s, _ := build(t,
		automock.When(fixture.Repo.Count, 2).Return(1), // TestUnmatchedStub
	)
	s.count()
}

func TestStrict(t *testing.T) {
	s, _ := build(t, automock.StrictAll())
	s.count()
}

func TestStrictFunc(t *testing.T) {
	s, _ := build(t, automock.StrictAll())
	s.notify("x") // TestStrictFunc
}

func TestWorker(t *testing.T) {
	s, _ := build(t, automock.StrictAll())
	done := make(chan int)
	go func() { done <- s.count() }()
	<-done
}

func TestMissingCall(t *testing.T) {
	_, c := build(t)
	automock.Expect(c, fixture.Repo.Count) // TestMissingCall
}

func TestMissingMockgenCall(t *testing.T) {
	_, c := build(t)
	repo := automock.Mock(c, mockgen.NewMockRepo)
	repo.EXPECT().Count(gomock.Any()) // TestMissingMockgenCall
}

func TestOneTooMany(t *testing.T) {
	s, c := build(t)
	automock.Expect(c, fixture.Repo.Count).Times(0)
	s.count()
}

func TestMatcherPanics(t *testing.T) {
	s, c := build(t)
	broken := gomock.Cond(func(int64) bool { panic("in the matcher") })
	automock.Expect(c, fixture.Repo.Count, broken).AnyTimes() // TestMatcherPanics
	s.count()
}

func TestCheck(t *testing.T) {
	_, c := build(t)
	assertions.Called(t, c, fixture.Repo.Count) // TestCheck
}

func TestCalls(t *testing.T) {
	_, c := build(t)
	c.Calls(fixture.Store.Load) // TestCalls
}

func TestLimit(t *testing.T) {
	s, _ := build(t, automock.Limit(10))
	for s.count() == 0 {
	}
}

var leaked *service

func TestPassesAndLeaks(t *testing.T) { leaked, _ = build(t, automock.StrictAll()) }

func TestPassesAfterTheLeak(*testing.T) {
	leaked.count()
	leaked.log.Info("late")
}

func TestPassesBySkipping(t *testing.T) {
	_, c := build(t, automock.Use(5))
	automock.Expect(c, fixture.Repo.Count)
	t.Skip()
}

func TestPanic(t *testing.T) {
	s, c := build(t, automock.When(fixture.Repo.Get).Return(nil, nil))
	automock.Expect(c, fixture.Repo.Save)
	order, _ := s.repo.Get(context.Background(), "7")
	order.ID = "nil" // the panic
}
