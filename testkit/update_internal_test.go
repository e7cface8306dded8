package testkit

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestABusyMachineDoesNotCutRepeatsShort(t *testing.T) {
	quick := repeatFor / 1000
	assert.True(t, hasTime(3, 2*repeatFor, quick), "a quick act that was kept waiting")
	assert.False(t, hasTime(3, 2*repeatFor, repeatFor/2), "a slow act")
	assert.False(t, hasTime(3, 10*repeatFor, quick), "an act that is only sometimes quick")
	assert.True(t, hasTime(1, repeatFor/2, repeatFor/2))
}
