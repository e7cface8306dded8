// Package fails runs tests that are meant to fail.
package fails

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// T is the test that is meant to fail.
type T = testtb.TB

// With checks that body fails, and that its errors have each of the fragments. go test -v shows them.
func With(t *testing.T, body func(t *T), fragments ...string) {
	t.Helper()
	ended := testtb.Run(body)
	text := testtb.Normalize(ended.ErrorText())
	t.Logf("%s\n%s", text, ended.LogText())
	assert.True(t, ended.Failed(), "the test passed")
	for _, fragment := range fragments {
		assert.Contains(t, text, fragment)
	}
}
