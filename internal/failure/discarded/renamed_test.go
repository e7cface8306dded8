package discarded_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	am "github.com/mockrig/mockrig/automock"
)

func TestARenamedImport(t *testing.T) {
	assert.Len(t, run(func(*am.Container) { am.Options(am.When(load)) }).Errors(), 1)
}
