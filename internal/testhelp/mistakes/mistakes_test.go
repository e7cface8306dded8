package mistakes

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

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

// TestFailures compiles each service once, which is most of its cost.
func TestFailures(t *testing.T) {
	clinic, fleet, library := compile(t, "clinic"), compile(t, "fleet"), compile(t, "library")
	t.Run("the clinic's mistakes are named early", func(t *testing.T) { clinic.namesEach(t, "planted_test.go") })
	t.Run("the fleet's mistakes are named early", func(t *testing.T) { fleet.namesEach(t, "planted_test.go") })
	t.Run("the library's mistakes are named early", func(t *testing.T) { library.namesEach(t, "planted_test.go") })
	t.Run("each suspect is named in each setting", func(t *testing.T) {
		fleet.namesEach(t, "matrix_test.go")
		library.namesEach(t, "matrix_test.go")
	})

	t.Run("innocent defaults are not accused", func(t *testing.T) {
		for _, b := range []binary{fleet, library} {
			for _, m := range mistakesIn(t, filepath.Join(b.dir, "innocent_test.go")) {
				// MOCKRIG_VERBOSE also shows a panic in the search.
				assert.NotRegexp(t, "cause:|cause panicked|<- suspect", strings.Join(b.fail(t, m.test, "MOCKRIG_VERBOSE=1"), "\n"), m.test)
			}
		}
	})
	t.Run("the cause comes first, then the timeline", func(t *testing.T) {
		var all strings.Builder
		for _, test := range []string{"TestAForgottenStub", "TestAForgottenStubBehindAHelper"} {
			fmt.Fprintf(&all, "%s\n%s\n\n", test, strings.Join(clinic.fail(t, test), "\n"))
		}
		testtb.Golden(t, filepath.Join("testdata", "order.golden"), all.String())
	})
	t.Run("the wiring is shown on request", func(t *testing.T) {
		assert.Regexp(t, `(?s)Likely cause:.*Timeline:.*<- suspect.*Wiring:.*blocklist clinic\.Blocklist`,
			strings.Join(clinic.fail(t, "TestAForgottenStub", "MOCKRIG_VERBOSE=1"), "\n"))
	})
	t.Run("source that is newer than the binary is not quoted", func(t *testing.T) {
		long := time.Unix(1e9, 0)
		require.NoError(t, os.Chtimes(clinic.path, long, long))
		assert.NotContains(t, strings.Join(clinic.fail(t, "TestAForgottenStub"), "\n"), "Likely cause")
		assert.Contains(t, strings.Join(clinic.fail(t, "TestARecipeStubsOtherArguments"), "\n"), "is for other arguments")
	})
}

func (b binary) namesEach(t *testing.T, file string) {
	t.Helper()
	var lengths []int
	for _, m := range mistakesIn(t, filepath.Join(b.dir, file)) {
		lines := b.fail(t, m.test)
		line, text := m.namedAt(lines), strings.Join(lines, "\n")
		t.Logf("%-40s named at line %2d of %2d", m.test, line, len(lines))
		assert.True(t, line > 0 && line <= namedWithin, "%s is named at line %d:\n%s", m.test, line, text)
		assert.NotContains(t, text, "Wiring:", m.test)
		lengths = append(lengths, len(lines))
	}
	slices.Sort(lengths)
	t.Logf("the median length is %d", lengths[len(lengths)/2])
	assert.LessOrEqual(t, lengths[len(lengths)/2], medianLength)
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
		if fn, ok := declaration.(*ast.FuncDecl); ok && fn.Recv == nil && strings.HasPrefix(fn.Name.Name, "Test") {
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
	out, err := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-ldflags=-s -w", "-c", "-o", b.path, "./"+filepath.ToSlash(b.dir)).CombinedOutput()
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
