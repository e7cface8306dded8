//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// mockeryConfig leaves mockery's template and formatter at their defaults. It wants a file for each
// package, and its "all" would take the unexported interfaces too, which is a third more work.
const mockeryConfig = `include-interface-regex: "^[A-Z]"
dir: "mocks/{{.SrcPackagePath}}"
filename: mocks.go
pkgname: mocks
log-level: error
packages:
`

// install builds both tools into dir, and makes it a module for them to write to.
func install(dir string, packages []string) (ours, theirs *tool, err error) {
	kit, err := goCommand("", "list", "-m", "-f", "{{.Dir}}", "github.com/mockrig/mockrig")
	if err != nil {
		return nil, nil, err
	}
	bin := filepath.Join(dir, "bin")
	if err := os.Setenv("GOBIN", bin); err != nil {
		return nil, nil, err
	}
	if _, err := goCommand(string(bytes.TrimSpace(kit)), "install", "./cmd/automock"); err != nil {
		return nil, nil, err
	}
	if _, err := goCommand("", "install", "github.com/vektra/mockery/v3@"+mockeryVersion); err != nil {
		return nil, nil, err
	}
	config := mockeryConfig + "  " + strings.Join(packages, ":\n  ") + ":\n"
	ours = &tool{
		name:    "automock",
		command: append([]string{filepath.Join(bin, "automock"), "-all", "-out", "mocks/mocks.go"}, packages...),
	}
	theirs = &tool{name: "mockery " + mockeryVersion, command: []string{filepath.Join(bin, "mockery")}}
	return ours, theirs, errors.Join(
		os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module example.com/job\n\ngo 1.24.0\n"), 0o666),
		os.WriteFile(filepath.Join(dir, ".mockery.yml"), []byte(config), 0o666))
}

func goCommand(dir string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", strings.Join(args, " "), err)
	}
	return out, nil
}

var private = regexp.MustCompile(`(^|/)(internal|vendor)(/|$)`)

// standardPackages returns the public packages of the standard library that export an interface.
func standardPackages() ([]string, error) {
	out, err := goCommand("", "list", "-json=ImportPath,Dir,GoFiles", "std")
	if err != nil {
		return nil, err
	}
	var paths []string
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var pkg struct {
			ImportPath, Dir string
			GoFiles         []string
		}
		if err := decoder.Decode(&pkg); err != nil {
			return nil, err
		}
		if private.MatchString(pkg.ImportPath) {
			continue
		}
		for _, name := range pkg.GoFiles {
			file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
			if err != nil {
				return nil, err
			}
			if exportsInterface(file) {
				paths = append(paths, pkg.ImportPath)
				break
			}
		}
	}
	return paths, nil
}

func exportsInterface(file *ast.File) (found bool) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.TypeSpec:
			if iface, ok := node.Type.(*ast.InterfaceType); ok && node.Name.IsExported() {
				found = found || hasMethod(iface)
			}
		}
		return false
	})
	return found
}

func hasMethod(iface *ast.InterfaceType) bool {
	for _, member := range iface.Methods.List {
		if _, union := member.Type.(*ast.BinaryExpr); !union {
			return true
		}
	}
	return false
}

var constructor = regexp.MustCompile(`(?m)^(func|var) [nN]ew[mM]ock`)

// countMocks shows that a tool did the job, and how much of it.
func countMocks(dir string) (count int, err error) {
	err = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		count += len(constructor.FindAllIndex(content, -1))
		return err
	})
	return count, err
}
