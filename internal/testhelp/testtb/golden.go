package testtb

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/require"
)

var (
	lineNumber = regexp.MustCompile(`\.go:\d+`)
	address    = regexp.MustCompile(`0x[0-9a-f]{6,}`)
)

// Normalize removes from a message what changes when a test file is edited or run again: line
// numbers, addresses, and the no-break spaces that go-cmp scatters on purpose.
func Normalize(text string) string {
	text = lineNumber.ReplaceAllString(text, ".go:N")
	text = address.ReplaceAllString(text, "0x0")
	return strings.ReplaceAll(text, "\u00a0", " ")
}

// Golden compares text, normalised, with a file. While MOCKRIG_UPDATE=1 it writes the file first.
func Golden(t testing.TB, file, text string) {
	t.Helper()
	text = strings.TrimRight(Normalize(text), "\n") + "\n"
	if os.Getenv("MOCKRIG_UPDATE") == "1" {
		require.NoError(t, os.MkdirAll(filepath.Dir(file), 0o755))
		require.NoError(t, os.WriteFile(file, []byte(text), 0o644))
	}
	want, err := os.ReadFile(file)
	require.NoError(t, err, "run with MOCKRIG_UPDATE=1 to write it")
	if diff := cmp.Diff(string(want), text); diff != "" {
		t.Fatalf("%s is out of date; run with MOCKRIG_UPDATE=1, and read the change (-want +got):\n%s", file, diff)
	}
}
