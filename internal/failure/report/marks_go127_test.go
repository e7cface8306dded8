//go:build go1.27

package report_test

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestJSONMarksAFailureAsAnError(t *testing.T) {
	const begin, end = "\x0f", "\x0e" // markErrBegin and markErrEnd, in testing/testing.go
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestToARealTest$", "-test.v=test2json")
	cmd.Env = append(cmd.Environ(), "REPORT_TEST_CHILD=1")
	out, err := cmd.Output()
	require.Error(t, err)
	assert.Contains(t, string(out), begin+"    mockrig:1: service.go:7: 50% wrong.\n        detail"+end)
}
