//go:build !generated

package automock_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

const origin = "run-time"

func TestAnUnexportedMethod(t *testing.T) {
	sealed, c := slot[fixture.Sealed](t, automock.When(fixture.SealMethod).Return(7))
	assert.Equal(t, 7, fixture.Seal(sealed))
	assertions.Called(t, c, fixture.SealMethod)

	spy, c := slot[fixture.Sealed](t, automock.Use(sealed), automock.Spy[fixture.Sealed]())
	assert.Equal(t, 7, fixture.Seal(spy))
	assertions.Called(t, c, fixture.SealMethod)
}

func TestInvokeRefusesToLoseAnErrorThatTheMethodCannotReturn(t *testing.T) {
	type Runner interface {
		Run(func() error) *strconv.NumError
	}
	run := func(err error) (got *strconv.NumError, test *TB) {
		test = testtb.Run(func(t *TB) {
			got = automock.Get[Runner](automock.New(t, automock.When(Runner.Run).Invoke())).Run(func() error { return err })
		})
		return got, test
	}

	_, test := run(errBoom)
	assert.Contains(t, test.ErrorText(), "fits no result")

	for _, want := range []*strconv.NumError{nil, {Func: "Atoi"}} {
		var err error
		if want != nil {
			err = want
		}
		got, test := run(err)
		assert.True(t, got == want && !test.Failed(), test.ErrorText())
	}
}
