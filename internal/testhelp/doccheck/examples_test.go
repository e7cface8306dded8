package doccheck_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func read(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(name)
	require.NoError(t, err)
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

// A reader copies this page's blocks into an empty module, so it may leave nothing out.
func TestGettingStartedShowsWholeFiles(t *testing.T) {
	page := read(t, "../../../docs/getting-started.md")
	files, err := filepath.Glob("../../../examples/shop/*.go")
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		assert.True(t, strings.Contains(page, "```go\n"+read(t, file)+"```\n"), "%s is not shown whole", file)
	}
}

// The docs show what an example prints after one edit. Each of these makes that edit.
func TestTheFailuresThatTheDocsShow(t *testing.T) {
	testmod.SkipIfShort(t)
	for _, c := range []struct{ golden, file, old, new, test string }{
		{"readme", "orders/service.go", "order.Cancelled = true", "", "TestCancel"},
		{"overcharged", "shop/shop.go", "Charge(ctx, cents)", "Charge(ctx, 2*cents)", "TestBuy"},
		{"chargedtwice", "shop/shop.go", "_ = s.mailer", "s.till.Charge(ctx, cents); _ = s.mailer", "TestTable"},
		{"swallowed", "shop/sweep_test.go", ", testkit.Tolerate(Mailer.Send)", "", "TestSweep"},
	} {
		t.Run(c.golden, func(t *testing.T) {
			file, err := filepath.Abs("../../../examples/" + c.file)
			require.NoError(t, err)
			edited, overlay := filepath.Join(t.TempDir(), "edited.go"), filepath.Join(t.TempDir(), "overlay.json")
			require.NoError(t, os.WriteFile(edited, []byte(strings.Replace(read(t, file), c.old, c.new, 1)), 0o600))
			replace, err := json.Marshal(map[string]map[string]string{"Replace": {file: edited}})
			require.NoError(t, err)
			require.NoError(t, os.WriteFile(overlay, replace, 0o600))

			cmd := exec.CommandContext(t.Context(), "go", "test", "-overlay", overlay, "-run", "^"+c.test+"$", filepath.Dir(file))
			cmd.Env = append(os.Environ(), "MOCKRIG_UPDATE=", "MOCKRIG_VERBOSE=") // an update would approve the edit
			out, err := cmd.Output()
			require.Error(t, err, "the test must fail")

			text, _, _ := strings.Cut(string(out), "\nFAIL\n")
			testtb.Golden(t, "testdata/"+c.golden+".golden", regexp.MustCompile(`\(\d+\.\d+s\)`).ReplaceAllString(text, "(0.00s)"))
		})
	}
}
