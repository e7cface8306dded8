package doccheck_test

import (
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/doccheck"
)

func TestDocs(t *testing.T) {
	root := os.DirFS("../../..")
	pages, err := fs.Glob(root, "docs/*.md")
	require.NoError(t, err)
	for _, name := range append(pages, "README.md", "CONTRIBUTING.md") {
		for _, problem := range doccheck.Check(root, name) {
			t.Error(problem)
		}
	}
}

func TestCheck(t *testing.T) {
	const from = "<!-- from: a.go -->|"
	// In a page, | ends a line and ' is a backquote.
	for _, c := range []struct{ name, page, want string }{
		{"whole", from + "'''go|func f() {|  one()|  two()||  three()|}|'''", ""},
		{"gaps", from + "'''go|// ...|one()|// ...|// ...|three()|// ...|'''", ""},
		{"in a list", "- item|  " + from + "  '''go|  one()|  '''", ""},
		{"Windows", "\ufeff<!-- from: a.go -->\r|'''go\r|one()\r|'''\r|", ""},
		{"output", "<!-- from: a.golden -->|'''|a_test.go:31: failed.|...|last|'''", ""},
		{"other output", "<!-- from: a.golden -->|'''|b_test.go:31: failed.|'''", `2: line 3 is not at that place in a.golden: "b_test.go:31: failed."`},
		{"changed", from + "'''go|one()|Two()|'''", `2: line 4 is not at that place in a.go: "Two()"`},
		{"not contiguous", from + "'''go|two()|three()|'''", `2: line 4 is not at that place in a.go: "three()"`},
		{"out of order", from + "'''go|two()|// ...|one()|'''", `2: line 5 is not at that place in a.go: "one()"`},
		{"repeated", from + "'''go|one()|// ...|one()|'''", `2: line 5 is not at that place in a.go: "one()"`},
		{"part of a line", from + "'''go|one|'''", `2: line 3 is not at that place in a.go: "one"`},
		{"only a gap", from + "'''go|// ...|'''", "2: the block shows nothing of a.go"},
		{"no such file", "<!-- from: b.go -->|'''go|one()|'''", "2: the block's file cannot be read: b.go"},
		{"no marker", "'''go|one()|'''", "1: a Go block needs <!-- from: path/from/root.go --> on the line before it"},
		{"tildes", "~~~ Go|one()|~~~", "1: a Go block needs <!-- from: path/from/root.go --> on the line before it"},
		{"stray marker", from + "|'''|x|'''", "1: no fenced block follows this marker on the next line"},
		{"unclosed", "'''sh|ls", "1: this block is never closed"},
		{"commands", "'''sh|go test ./...|'''", ""},
		{"quoted block", "''''md|'''go|[a](gone)|'''|''''", ""},
		{"links", "# Top|[a](../a.go#L2) [b](other.md#when-and-do-1) [c](#top) [d](/docs) [e](https://example.com/x)", ""},
		{"code is no link", "'Use[T](value)' and ''Get[T](c)''", ""},
		{"broken link", "|see [a](a.go)", "2: a link leads to no file: a.go"},
		{"broken reference", "[a]: gone.md", "1: a link leads to no file: gone.md"},
		{"broken anchor", "['a'](other.md#when)", "1: a link leads to no heading: other.md#when"},
	} {
		got := doccheck.Check(fstest.MapFS{
			"a.go":          {Data: []byte("func f() {\n\tone()\n\ttwo()\n\n\tthree()\n}\n")},
			"a.golden":      {Data: []byte("a_test.go:N: failed.\n  more\nlast\n")},
			"docs/other.md": {Data: []byte("# `When`, and Do\n## When and do\n")},
			"docs/p.md":     {Data: []byte(strings.NewReplacer("|", "\n", "'", "`").Replace(c.page))},
		}, "docs/p.md")
		assert.Equal(t, c.want, strings.TrimPrefix(strings.Join(got, "\n"), "docs/p.md:"), c.name)
	}
}

func TestAMissingPageIsAProblem(t *testing.T) {
	assert.Len(t, doccheck.Check(fstest.MapFS{}, "README.md"), 1)
}
