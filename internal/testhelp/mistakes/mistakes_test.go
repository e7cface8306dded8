package mistakes

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"

	// The services' binaries are built from these, and importing them keeps go test from reusing an old result.
	_ "github.com/mockrig/mockrig/assertions"
	_ "github.com/mockrig/mockrig/testkit"
)

const (
	namedWithin  = 5
	medianLength = 18
)

func TestMistakesAreNamedEarly(t *testing.T) {
	for _, service := range []string{"clinic"} {
		t.Run(service, func(t *testing.T) {
			binary := compile(t, service)
			var lengths []int
			var all strings.Builder
			for _, m := range mistakesIn(t, filepath.Join("testdata", service, "planted_test.go")) {
				lines := binary.fail(t, m.test)
				line := m.namedAt(lines)
				t.Logf("%-40s named at line %2d of %2d", m.test, line, len(lines))
				assert.True(t, line > 0 && line <= namedWithin, "%s is named at line %d", m.test, line)
				lengths = append(lengths, len(lines))
				fmt.Fprintf(&all, "%s\n%s\n\n", m.test, strings.Join(lines, "\n"))
			}
			slices.Sort(lengths)
			t.Logf("the median length is %d", lengths[len(lengths)/2])
			assert.LessOrEqual(t, lengths[len(lengths)/2], medianLength)
			testtb.Golden(t, filepath.Join("testdata", service+".golden"), all.String())
		})
	}
}

// A mistake is a test that fails, and the patterns that its output must match to have named the cause.
type mistake struct {
	test  string
	signs []*regexp.Regexp
}

var quoted = regexp.MustCompile("`([^`]+)`")

func mistakesIn(t *testing.T, file string) (all []mistake) {
	t.Helper()
	parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ParseComments)
	require.NoError(t, err)
	for _, declaration := range parsed.Decls {
		if fn, ok := declaration.(*ast.FuncDecl); ok && strings.HasPrefix(fn.Name.Name, "Test") {
			m := mistake{test: fn.Name.Name}
			for _, sign := range quoted.FindAllStringSubmatch(fn.Doc.Text(), -1) {
				m.signs = append(m.signs, regexp.MustCompile(sign[1]))
			}
			all = append(all, m)
		}
	}
	require.NotEmpty(t, all)
	return all
}

// namedAt returns the number of the line by which all the signs have appeared, or 0.
func (m mistake) namedAt(lines []string) int {
	for n := range lines {
		text := strings.Join(lines[:n+1], "\n")
		if len(m.signs) > 0 && !slices.ContainsFunc(m.signs, func(sign *regexp.Regexp) bool { return !sign.MatchString(text) }) {
			return n + 1
		}
	}
	return 0
}

// A binary is the compiled tests of one service.
type binary struct{ path, dir string }

func compile(t *testing.T, service string) binary {
	t.Helper()
	testmod.SkipIfShort(t)
	b := binary{filepath.Join(t.TempDir(), service+".exe"), filepath.Join("testdata", service)}
	out, err := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-c", "-o", b.path, "./"+filepath.ToSlash(b.dir)).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return b
}

// notTheKits matches what package testing, testify and the runtime print.
var notTheKits = regexp.MustCompile(`(?m)^ *--- FAIL.*\n|^.*: \n( +\t.*\n)+|^(FAIL|panic: .*)\n(?s:.*)`)

// fail runs one test, which must fail, and returns the lines that mockrig printed.
func (b binary) fail(t *testing.T, test string, env ...string) []string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), b.path, "-test.run=^"+test+"$", "-test.timeout=1m")
	cmd.Dir, cmd.Env = b.dir, append(append(cmd.Environ(), "MOCKRIG_UPDATE=", "MOCKRIG_VERBOSE="), env...)
	out, _ := cmd.CombinedOutput() // the text says whether it failed
	require.Contains(t, string(out), "--- FAIL: "+test+" ")
	return strings.Split(strings.TrimRight(notTheKits.ReplaceAllString(string(out), ""), "\n"), "\n")
}
