package assertions_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/fakes"
)

func writeGolden(t *testing.T, lines ...string) {
	t.Helper()
	require.NoError(t, os.WriteFile("f", []byte(strings.Join(lines, "\n")+"\n"), 0o600))
}

func logOf(value any) *fakes.Recorder {
	r := fakes.NewRecorder()
	fakes.Slog(r).Info("m", "v", value)
	return r
}

func TestGoldenPlaceholders(t *testing.T) {
	s := newTranscript(t)
	inTempDir(t)
	writeGolden(t, `log INFO "made <\1>"`, `log INFO "sent <\1>"`)
	assert.Empty(t, outcome(t, golden(logsOf("made a b", "sent a b"), "f")))
	s.fails("not the same", golden(logsOf("made a", "sent b"), "f"))
	assert.Equal(t, "log INFO \"new\"\nlog INFO \"made <\\1>\"\nlog INFO \"posted <\\1>\"\n", update(t, logsOf("new", "made x", "posted x"), "f"))

	writeGolden(t, `log INFO "m" v=<int\1>`)
	s.fails("outside quotes, with no header", golden(logOf(5), "f"))
	writeGolden(t, "# mockrig golden 2", `log INFO "m" v=<int\1>`)
	assert.Empty(t, outcome(t, golden(logOf(5), "f")))
	s.fails("another kind", golden(logOf(true), "f"))

	writeGolden(t, "# mockrig golden 2", "in any order {", `- log INFO "a"`, `- log INFO "b"`, "}")
	assert.Empty(t, outcome(t, golden(logsOf("b", "a"), "f")))
	assert.Equal(t, "# mockrig golden 2\nin any order {\n  - log INFO \"a\"\n  - log INFO \"b\"\n}\nlog INFO \"c\"\n", update(t, logsOf("b", "a", "c"), "f"))

	writeGolden(t, "# mockrig golden 2", "== row", "=> nil")
	s.misuse("a table's file", golden(logsOf(), "f"))
}

type spelt struct{ text string }

type printed int

var printedTexts = []string{`<\1>`, `<int\*>`, "5"}

func (l printed) String() string { return printedTexts[l] }

func TestTextThatLooksLikeAPlaceholderIsText(t *testing.T) {
	inTempDir(t)
	for _, c := range [][2]any{
		{`<\1>`, "x"}, {`<text\*>`, "x"}, {"<1>", "x"}, {"<time>", "x"}, {`\<\1>`, `\x`}, {"<\x01>", "x"}, {`<unordered\ a, b \>`, "b, a"},
		{spelt{`<\1>`}, spelt{"x"}}, {[]printed{0}, []printed{2}}, {[]printed{1}, []printed{2}},
	} {
		text := update(t, logOf(c[0]), "f")
		assert.Empty(t, outcome(t, golden(logOf(c[0]), "f")), text)
		assert.NotEmpty(t, outcome(t, golden(logOf(c[1]), "f")), text)
	}
}

func TestAnUpdateThatChangesNothingWritesNothing(t *testing.T) {
	inTempDir(t)
	writeGolden(t, "\ufefflog INFO \"a\"\r", "")
	long := time.Now().Add(-time.Hour)
	require.NoError(t, os.Chtimes("f", long, long))
	update(t, logsOf("a"), "f")
	assert.WithinDuration(t, long, must(os.Stat("f")).ModTime(), time.Minute)
}
