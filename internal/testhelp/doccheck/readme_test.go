package doccheck_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// The README shows what its example prints when the service forgets a line.
func TestTheFailureInTheREADME(t *testing.T) {
	testmod.SkipIfShort(t)
	service, err := filepath.Abs("../../../examples/orders/service.go")
	require.NoError(t, err)
	source, err := os.ReadFile(service)
	require.NoError(t, err)
	broken, overlay := filepath.Join(t.TempDir(), "service.go"), filepath.Join(t.TempDir(), "overlay.json")
	require.NoError(t, os.WriteFile(broken, []byte(strings.Replace(string(source), "order.Cancelled = true", "", 1)), 0o600))
	replace, err := json.Marshal(map[string]map[string]string{"Replace": {service: broken}})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(overlay, replace, 0o600))

	out, err := exec.CommandContext(t.Context(), "go", "test", "-overlay", overlay, "-run", "^TestCancel$", "../../../examples/orders").Output()
	require.Error(t, err, "the test must fail")

	text, _, _ := strings.Cut(string(out), "\nFAIL\n")
	testtb.Golden(t, "testdata/readme.golden", regexp.MustCompile(`\(\d+\.\d+s\)`).ReplaceAllString(text, "(0.00s)"))
}
