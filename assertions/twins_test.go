package assertions_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

type lender interface {
	Lend() any
	TakeBack(any)
}

func TestTwoLookAlikesThatStubsReturnedAreTwo(t *testing.T) {
	for name, twins := range map[string][2]any{
		"structs with a lock": {&guarded{ID: "7"}, &guarded{ID: "7"}},
		"errors":              {errors.New("declined"), errors.New("declined")},
	} {
		passed, wanted := twins[0], twins[1]
		for _, lent := range [][]any{{passed, wanted}, {passed}, {wanted}} {
			c := automock.New(t)
			pool := automock.Get[lender](c)
			for _, one := range lent {
				c.Apply(automock.When(lender.Lend).Return(one))
				pool.Lend()
			}
			pool.TakeBack(passed)
			text := outcome(t, func(t tb) bool { return assertions.NotCalled(t, c, lender.TakeBack, wanted) })
			if len(lent) == 2 {
				assert.Empty(t, text, name)
			} else {
				assert.Contains(t, text, "cannot tell", name)
			}
		}
	}
}
