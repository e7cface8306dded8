package doccheck_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

type door interface {
	Open()
	Shut()
	Lock()
}

// The docs say what each way of being strict catches. The code is meant to open a door and then shut it.
func TestTheTableOfStrictness(t *testing.T) {
	columns := [][]func(door){
		{door.Open, door.Shut, door.Lock},
		{door.Open, door.Shut, door.Shut},
		{door.Open},
		{door.Shut, door.Open},
	}
	page := read(t, "../../../docs/recipes.md")
	for name, way := range map[string]struct {
		options []automock.Option
		check   func(assertions.TB, assertions.Source, ...event.Pattern) bool
	}{
		"automock.Strict[T]()": {options: []automock.Option{automock.Strict[door](), automock.When(door.Open), automock.When(door.Shut)}},
		"When(...).Times(1)":   {options: []automock.Option{automock.When(door.Open).Times(1), automock.When(door.Shut).Times(1)}},
		"assertions.Only":      {check: assertions.Only},
		"assertions.Exactly":   {check: assertions.Exactly},
	} {
		fails := func(calls ...func(door)) bool {
			return testtb.Run(func(t *testtb.TB) {
				c := automock.New(t, way.options...)
				for _, call := range calls {
					call(automock.Get[door](c))
				}
				if way.check != nil {
					way.check(t, c, event.Call(door.Open), event.Call(door.Shut))
				}
			}).Failed()
		}
		assert.False(t, fails(door.Open, door.Shut), name)
		cells := strings.Split(regexp.MustCompile("(?m)^\\| `"+regexp.QuoteMeta(name)+".*").FindString(page), " | ")
		require.Len(t, cells, 1+len(columns), name)
		for i, calls := range columns {
			assert.Equal(t, strings.HasPrefix(cells[1+i], "fails"), fails(calls...), "%s, column %d", name, i+1)
		}
	}
}
