package automock_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

// The compiler builds every generic type that a package can reach once more in that package. A public type, generic
// func or inlined func that leads to the kit's insides makes every user wait for that after each edit.
func TestAUsersTestCompilesNoneOfTheKitsInsides(t *testing.T) {
	m := testmod.New(t)
	object := m.Go("list", "-export", "-f", "{{.Export}}", "github.com/mockrig/mockrig/automock/testdata/consumer")
	var built []string
	for line := range strings.Lines(m.Go("tool", "nm", object)) {
		if _, name, defined := strings.Cut(line, " T "); defined {
			built = append(built, name)
		}
	}
	assert.Contains(t, built, "github.com/mockrig/mockrig/automock/testdata/consumer.Container\n")
	for _, name := range built {
		if !assert.NotRegexp(t, `atomic\.|HashTrieMap|typemap\.`, name) {
			break
		}
	}
}
