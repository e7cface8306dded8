//go:build !generated

package automock_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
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
