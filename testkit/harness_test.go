package testkit_test

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// inChild is set in a copy of this test binary that runs the tests which fail on purpose.
var inChild = os.Getenv("TESTKIT_CHILD") != ""

// child runs the tests that fit the pattern in such a copy, and returns what it printed.
func child(t *testing.T, pattern string, flags ...string) string {
	t.Helper()
	if dir := flag.Lookup("test.gocoverdir").Value.String(); dir != "" {
		flags = append(flags, "-test.gocoverdir="+dir)
	}
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), self, append(flags, "-test.run="+pattern, "-test.timeout=1m")...)
	cmd.Env = append(cmd.Environ(), "TESTKIT_CHILD=1", "GORACE=atexit_sleep_ms=0")
	out, _ := cmd.CombinedOutput() // the text says whether it failed
	// Before Go 1.25, package testing puts a place of its own before each of ours.
	return strings.ReplaceAll(string(out), " mockrig:1: ", " ")
}

// needBubbles skips the test on a Go that has none.
func needBubbles(t *testing.T) {
	t.Helper()
	backport.Bubble(t, func(*testing.T) {})
}

// A failure is a test that must fail. Its name says why.
type failure struct {
	name string
	body func(t *testing.T)
}

// failures runs each as a real test, and compares what go test prints with the calling test's golden file.
func failures(t *testing.T, cases []failure) {
	t.Helper()
	if inChild {
		for _, c := range cases {
			t.Run(c.name, c.body)
		}
		return
	}
	out := child(t, "^"+t.Name()+"$")
	for _, c := range cases {
		assert.True(t, strings.Contains(out, "--- FAIL: "+t.Name()+"/"+strings.ReplaceAll(c.name, " ", "_")+" ("), "%q passed", c.name)
	}
	out, _, ended := strings.Cut(out, "\nFAIL\n")
	require.True(t, ended, "the binary crashed:\n%s", out)
	testtb.Golden(t, filepath.Join("testdata", strings.TrimPrefix(t.Name(), "Test")+".golden"), stable(quoteBlamed(t, out)))
}

var blamed = regexp.MustCompile(`(?m)^( +)(\w+\.go):(\d+): `)

// quoteBlamed puts the source of each blamed line above its message, since a golden file has no line numbers.
func quoteBlamed(t *testing.T, out string) string {
	t.Helper()
	return blamed.ReplaceAllStringFunc(out, func(prefix string) string {
		parts := blamed.FindStringSubmatch(prefix)
		require.True(t, strings.HasSuffix(parts[2], "_test.go"), "a line that is not the test's was blamed:\n%s", out)
		source, err := os.ReadFile(parts[2])
		require.NoError(t, err)
		line, err := strconv.Atoi(parts[3])
		require.NoError(t, err)
		return parts[1] + "> " + strings.TrimSpace(strings.Split(string(source), "\n")[line-1]) + "\n" + prefix
	})
}

// unstable is what depends on the run, the compiler, or another package.
var unstable = []struct {
	pattern *regexp.Regexp
	with    string
}{
	{regexp.MustCompile(` \(\d+\.\d+s\)`), ""},
	{regexp.MustCompile(`(\w+\.)+func\d+[\w.]*`), "closure"},
	{regexp.MustCompile(`after \d+s`), "after Ns"},
	// Package automock tests the text of the timeline.
	{regexp.MustCompile(`(?m)^ +> .*\n.*: Timeline:\n(.*[^\n]\n)*?( +(--- |> )|\z)`), "$2"},
}

func stable(out string) string {
	out += "\n"
	for _, u := range unstable {
		out = u.pattern.ReplaceAllString(out, u.with)
	}
	return out
}
