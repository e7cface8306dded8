package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/modfile"

	// The tests run this through the go command. Importing it ties their cached results to it.
	_ "github.com/mockrig/mockrig/automock/mockrt"
	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"automock": main})
}

// TestScripts runs each file of testdata/script in a module called example.com/app, which requires
// this checkout of mockrig, unless the script has a go.mod of its own.
func TestScripts(t *testing.T) {
	testmod.SkipIfShort(t)
	t.Parallel()
	env, err := goEnv()
	require.NoError(t, err)
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		Setup: func(e *testscript.Env) error {
			e.Vars = append(e.Vars, env...)
			if _, err := os.Stat(filepath.Join(e.WorkDir, "go.mod")); err == nil {
				return nil
			}
			return writeModule(e.WorkDir, "example.com/app")
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"windows": windows, "utf16": utf16, "age": age, "aged": aged, "status": status,
		},
	})
}

// goEnv returns the settings with which the go command works offline, from the caches it has.
var goEnv = sync.OnceValues(func() ([]string, error) {
	out, err := exec.Command("go", "env", "-json", "GOCACHE", "GOMODCACHE", "GOPATH").Output()
	if err != nil {
		return nil, err
	}
	var values map[string]string
	if err := json.Unmarshal(out, &values); err != nil {
		return nil, err
	}
	env := []string{"GOPROXY=off", "GOTOOLCHAIN=local", "GOFLAGS=", "GOARCH=", "GOWORK="}
	for name, value := range values {
		env = append(env, name+"="+value)
	}
	return env, nil
})

// writeModule makes dir a module with mockrig's own requirements, so that nothing is downloaded.
func writeModule(dir, path string) error {
	root, err := filepath.Abs(filepath.Join("..", ".."))
	if err != nil {
		return err
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			return err
		}
		if name == "go.mod" {
			kit := modfile.ModulePath(content)
			content = []byte(strings.Replace(string(content), kit, path, 1) +
				"\nrequire " + kit + " v0.0.0\n\nreplace " + kit + " => " + modfile.AutoQuote(root) + "\n")
		}
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// windows gives files a byte-order mark and CRLF line ends.
func windows(ts *testscript.TestScript, _ bool, files []string) {
	for _, file := range files {
		content := "\ufeff" + strings.ReplaceAll(ts.ReadFile(file), "\n", "\r\n")
		ts.Check(os.WriteFile(ts.MkAbs(file), []byte(content), 0o666))
	}
}

// utf16 saves a file of ASCII as PowerShell's > does.
func utf16(ts *testscript.TestScript, _ bool, args []string) {
	content := "\xff\xfe" + strings.Join(strings.Split(ts.ReadFile(args[0]), ""), "\x00") + "\x00"
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(content), 0o666))
}

var longAgo = time.Date(2001, time.January, 1, 0, 0, 0, 0, time.UTC)

// age backdates a file, and aged checks that it has not been written since.
func age(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.Chtimes(ts.MkAbs(args[0]), longAgo, longAgo))
}

func aged(ts *testscript.TestScript, negated bool, args []string) {
	info, err := os.Stat(ts.MkAbs(args[0]))
	ts.Check(err)
	if info.ModTime().Equal(longAgo) == negated {
		ts.Fatalf("%s was last written at %v", args[0], info.ModTime())
	}
}

// status runs a command, and checks that it fails with the given exit code.
func status(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}
