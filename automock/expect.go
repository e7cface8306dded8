package automock

import (
	"reflect"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
)

// Mock returns the container's mock of the type that newMock makes, for its EXPECT method. newMock is a
// constructor that go tool automock or mockgen generated, such as NewMockRepo.
//
// It works before or after the subject is built, and returns the same mock each time. Methods that get no
// expectation stay loose. It stops the test if the type is real and not spied on, or has several mocks
// and c is not from [Container.At].
func Mock[M any](c *Container, newMock func(*gomock.Controller) M) M {
	mock, f := mockOf(c, newMock, site.Here())
	if f != nil {
		testOf(c).Helper()
		stop(c, f)
	}
	return mock.(M)
}

//go:noinline
func mockOf(c *Container, newMock any, at site.Site) (any, *report.Failure) {
	return viewOf(c).Mock(reflect.ValueOf(newMock), at)
}

// Expect sets a gomock expectation with nothing generated. The method and arguments are as for [When], and
// the result is gomock's own: Return, Times, DoAndReturn and gomock.InOrder work as ever. It stops the
// test where [Mock] would, and if the method or arguments are wrong.
//
// Once a method has an expectation, a call to it that matches none, and no stub, fails the test. Matchers
// in expectations run under gomock's lock, so they must not call a method that has expectations.
func Expect(c *Container, method any, args ...any) *gomock.Call {
	at := site.Here()
	script, err := double.NewScript(method, args, at)
	if err != nil {
		testOf(c).Helper()
		stop(c, report.Misuse("automock.Expect", err))
	}
	ctrl, receiver, f := viewOf(c).Expect(script.Method, at)
	if f != nil {
		testOf(c).Helper()
		stop(c, f)
	}
	// gomock blames the caller of the function that records, so this one must.
	return ctrl.RecordCallWithMethodType(receiver, script.Method.Name, script.Method.Type, viewOf(c).inner.Group().Matchers(script)...)
}
