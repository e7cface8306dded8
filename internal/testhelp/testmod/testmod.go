// Package testmod makes scratch modules, for the tests that have to compile a program.
package testmod

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const kit = "github.com/mockrig/mockrig"

// A Module requires this checkout of mockrig, may import its internal packages, and has automock as a tool.
type Module struct {
	t   testing.TB
	dir string
}

// SkipIfShort skips a test that runs the go command, under -short.
func SkipIfShort(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("it runs the go command")
	}
}

// New makes a module with mockrig's own requirements, so that nothing is downloaded. Under -short it
// skips the test.
func New(t testing.TB) *Module {
	t.Helper()
	SkipIfShort(t)
	m := &Module{t: t}
	root := filepath.Dir(m.Go("env", "GOMOD"))
	m.dir = t.TempDir()
	dependOnSources(t, root)
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := os.ReadFile(filepath.Join(root, name))
		require.NoError(t, err)
		m.Write(name, string(content))
	}
	m.Go("mod", "edit", "-module", kit+"/scratch", "-require", kit+"@v0.0.0", "-replace", kit+"="+root,
		"-tool", kit+"/cmd/automock")
	return m
}

// dependOnSources keeps go test from reusing a cached pass after mockrig has changed. It does not see what
// a child process compiles, but it does note the size and time of each file in a folder that the test lists.
func dependOnSources(t testing.TB, root string) {
	for _, folder := range []string{"automock", "cmd", "fakes", "internal"} {
		require.NoError(t, filepath.WalkDir(filepath.Join(root, folder), func(_ string, entry fs.DirEntry, err error) error {
			if err == nil && entry.Name() == "testdata" {
				return fs.SkipDir
			}
			return err
		}))
	}
}

// Write makes a file in the module's folder.
func (m *Module) Write(name, content string) {
	m.t.Helper()
	require.NoError(m.t, os.WriteFile(filepath.Join(m.dir, name), []byte(content), 0o600))
}

// Go returns what the go command printed, and stops the test if it fails.
func (m *Module) Go(args ...string) string {
	m.t.Helper()
	cmd := exec.CommandContext(m.t.Context(), "go", args...)
	cmd.Dir = m.dir
	cmd.Env = append(cmd.Environ(), "GOWORK=off")
	out, err := cmd.CombinedOutput()
	require.NoError(m.t, err, "go %s\n%s", strings.Join(args, " "), out)
	return strings.TrimSpace(string(out))
}

// Exec is [Module.Go] for "run" and "test". If this test runs under qemu, so does the program.
func (m *Module) Exec(verb string, args ...string) string {
	m.t.Helper()
	if emulator, ok := emulators[runtime.GOARCH]; ok && m.Go("env", "GOHOSTARCH") != runtime.GOARCH && runtime.GOOS == "linux" {
		args = append([]string{"-exec=" + emulator}, args...)
	}
	return m.Go(append([]string{verb}, args...)...)
}

var emulators = map[string]string{"arm64": "qemu-aarch64", "arm": "qemu-arm"}
