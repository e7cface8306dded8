package golden_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/record/golden"
)

func TestDiffLinesUpWhatIsCommon(t *testing.T) {
	for _, c := range [][3]string{
		{"a b", "a b", ""},
		{"a b c", "x a b c", "+ x|  a|  ..."},
		{"a b c", "b c a", "- a|  b|  c|+ a"},
		{"c a b", "a b a b", "- c|  a|  b|+ a|+ b"},
		{"a b c d", "c d b", "- a|- b|  c|  d|+ b"},
		{"a 1 2 3 4 5 b", "A 1 2 3 4 5 B", "- a|+ A|  1|  ...|  5|- b|+ B"},
	} {
		rows, _ := golden.Diff(strings.Fields(c[0]), strings.Fields(c[1]))
		assert.Equal(t, c[2], strings.Join(rows, "|"), "%s against %s", c[0], c[1])
	}
}

func TestDiffSaysWhenItDidNotLookAtAll(t *testing.T) {
	long := slices.Repeat([]string{"a"}, 300)
	changed := append([]string{"b"}, long[:199]...)
	for _, pair := range [][2][]string{{long, changed}, {changed, long}} {
		rows, first := golden.Diff(pair[0], pair[1])
		assert.Equal(t, 1, first)
		assert.Contains(t, rows[len(rows)-1], "the file has")
	}
}

func TestDiffOfLongLines(t *testing.T) {
	long := strings.Repeat("語", 200) + "."
	for _, pair := range [][2]string{{long + "x", long + "y"}, {long, long + "y"}, {long + "x", long}} {
		rows, _ := golden.Diff([]string{pair[0]}, []string{pair[1]})
		require.Len(t, rows, 2)
		assert.NotEqual(t, rows[0][1:], rows[1][1:], "the difference is in sight")
		assert.True(t, utf8.ValidString(rows[0]) && !strings.Contains(rows[0], `\x`), "no character is cut: %s", rows[0])
	}
}

func TestRead(t *testing.T) {
	file := filepath.Join(t.TempDir(), "f")
	read := func(content string) ([]string, error) {
		require.NoError(t, os.WriteFile(file, []byte(content), 0o600))
		f, err := golden.Load(file)
		if err != nil {
			return nil, err
		}
		return f.Top.Text(), nil
	}
	lines, err := read("a\n \t\nb\n\x1a")
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "b"}, lines)
	for why, content := range map[string]string{"UTF-16 with no mark": "a\x00\n\x00", "UTF-16 cut short": "\xff\xfea\x00b"} {
		_, err := read(content)
		assert.ErrorContains(t, err, "not UTF-8", why)
	}
}
