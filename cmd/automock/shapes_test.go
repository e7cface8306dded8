package main

import (
	"fmt"
	"go/format"
	"os"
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
)

// A module is a scratch folder to run commands in.
type module struct {
	t   *testing.T
	dir string
}

func newModule(t *testing.T, path string) module {
	testmod.SkipIfShort(t)
	m := module{t, t.TempDir()}
	require.NoError(t, writeModule(m.dir, path))
	return m
}

// run returns what a command printed, and stops the test if it fails.
func (m module) run(name string, args ...string) string {
	m.t.Helper()
	env, err := goEnv()
	require.NoError(m.t, err)
	cmd := exec.Command(name, args...)
	cmd.Dir = m.dir
	cmd.Env = append(cmd.Environ(), env...)
	out, err := cmd.CombinedOutput()
	require.NoError(m.t, err, "%s %v\n%s", name, args, out)
	return string(out)
}

// generated returns the files that match a pattern, and checks that gofmt would leave them alone.
func (m module) generated(pattern string) map[string]string {
	m.t.Helper()
	paths, err := filepath.Glob(filepath.Join(m.dir, pattern))
	require.NoError(m.t, err)
	files := map[string]string{}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(m.t, err)
		formatted, err := format.Source(content)
		require.NoError(m.t, err)
		assert.Equal(m.t, string(formatted), string(content), path)
		files[filepath.ToSlash(strings.TrimPrefix(path, m.dir+string(filepath.Separator)))] = string(content)
	}
	return files
}

var constructors = regexp.MustCompile(`(?m)^(?:func|var) [nN]ew((?:Mock|StandIn)[^[( ]*)`)

// TestShapes generates the mocks of every awkward package in one run, then vets them and runs them.
func TestShapes(t *testing.T) {
	t.Parallel()
	m := newModule(t, "shapes")
	require.NoError(t, os.CopyFS(m.dir, os.DirFS(filepath.Join("testdata", "shapes"))))

	// A wildcard would leave out the shapes that have no tests.
	shapes := slices.DeleteFunc(strings.Fields(m.run("go", "list", "./...")), func(path string) bool { return strings.Count(path, "/") > 1 })
	warnings := m.run("automock", shapes...)
	assert.Contains(t, warnings, "skipped unexportedtypes.Vault: in method Open, unexportedtypes.secret is unexported")
	wantWarnings := 1
	if strings.TrimSpace(m.run("go", "env", "CGO_ENABLED")) == "1" {
		assert.Contains(t, warnings, "with_cgo.go:17: skipped cgotypes.Raw: in method Poke, C.int is a C type")
		wantWarnings++
	}
	assert.Equal(t, wantWarnings, strings.Count(warnings, "\n"), warnings)

	files := m.generated("*/automock_gen*_test.go")
	var listing []string
	for path, content := range files {
		var names []string
		for _, match := range constructors.FindAllStringSubmatch(content, -1) {
			names = append(names, match[1])
		}
		if !strings.HasPrefix(path, "cgotypes/") { // its mocks depend on there being a C compiler
			listing = append(listing, path+": "+strings.Join(names, " ")+"\n")
		}
	}
	slices.Sort(listing)
	testtb.Golden(t, filepath.Join("testdata", "shapes.golden"), strings.Join(listing, ""))

	// The bytes depend neither on the earlier output nor on which packages are named together.
	m.run("automock", "-check", "./...")
	m.run("automock", "-check", "./aliastointernal", "./externaltests", "./sameinterfacename")

	m.joinUntested()
	m.run("go", "vet", "-tags", "purego", "./...")
	out := m.run("go", "test", "-vet=off", "-tags", "purego", "./...")
	assert.Regexp(t, `(?m)^ok\s+shapes/all\s`, out)
}

// joinUntested lists the shapes that have no test of their own for the test in the folder all, and
// makes their mocks ordinary files. One test binary then does for them, where each would need a link.
func (m module) joinUntested() {
	shapes, err := os.ReadDir(filepath.Join("testdata", "shapes"))
	require.NoError(m.t, err)
	var imports, entries strings.Builder
	for _, entry := range shapes {
		shape := entry.Name()
		_, err := os.Stat(filepath.Join(m.dir, shape, shape+"_test.go"))
		if err == nil || shape == "dep" {
			continue
		}
		if shape != "functypes" { // it needs no mocks
			require.NoError(m.t, os.Rename(filepath.Join(m.dir, shape, "automock_gen_test.go"), filepath.Join(m.dir, shape, "mocks.go")))
		}
		fmt.Fprintf(&imports, "import %q\n", "shapes/"+shape)
		fmt.Fprintf(&entries, "%q: build[*%[1]s.Service](%[1]s.NewService),\n", shape)
	}
	source := fmt.Sprintf("package all\n%s\nfunc init() { shapes = map[string]builder{\n%s}}\n", &imports, &entries)
	require.NoError(m.t, os.WriteFile(filepath.Join(m.dir, "all", "list_test.go"), []byte(source), 0o666))
}

// TestLeftovers generates beside each file that stops the package staleoutput from compiling.
func TestLeftovers(t *testing.T) {
	t.Parallel()
	shape := filepath.Join("testdata", "shapes", "staleoutput")
	m := newModule(t, "shapes")
	leftovers := []string{"needs_mock_test", "outdated_mock", "truncated_mock"}
	for _, name := range leftovers {
		dir := filepath.Join(m.dir, name)
		require.NoError(t, os.CopyFS(dir, os.DirFS(shape)))
		require.NoError(t, os.Rename(filepath.Join(dir, "testdata", name+".go.txt"), filepath.Join(dir, name+".go")))
	}

	assert.Empty(t, m.run("automock", "./needs_mock_test", "./outdated_mock", "./truncated_mock"))

	files := m.generated("*/automock_gen_test.go")
	for _, name := range leftovers {
		assert.Contains(t, files[name+"/automock_gen_test.go"], "Ledger) Balance() int {", name)
	}
}

func TestStandardLibrary(t *testing.T) {
	t.Parallel()
	m := newModule(t, "example.com/app")
	private := regexp.MustCompile(`(^|/)(internal|vendor)(/|$)`)
	public := slices.DeleteFunc(strings.Fields(m.run("go", "list", "std")), private.MatchString)

	warnings := m.run("automock", append([]string{"-all", "-out", "mocks/mocks.go"}, public...)...)

	// From Go 1.27, one interface takes an internal type so that nobody can implement it.
	assert.Regexp(t, `^(.*skipped json.Options, jsontext.Options: .*NotForPublicUse.*\n)?$`, warnings)
	content := m.generated("mocks/mocks.go")["mocks/mocks.go"]
	assert.GreaterOrEqual(t, len(constructors.FindAllString(content, -1)), 188)
	for _, name := range []string{"MockRoundTripper", "MockIoReader", "MockHttpHandler", "MockSlogHandler"} {
		assert.Contains(t, content, "func New"+name+"(")
	}
	m.run("go", "vet", "./mocks")
}
