package load

import (
	"context"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/output"
	"github.com/mockrig/mockrig/internal/gen/overlay"
)

// Overlay returns the files as a go command that runs in dir sees them.
func Overlay(ctx context.Context, dir string) (overlay.Overlay, error) {
	flags := os.Getenv("GOFLAGS")
	if flags == "" {
		// `go env -w` may have set them.
		var err error
		if flags, err = goCommand(ctx, dir, "env", "GOFLAGS"); err != nil {
			return nil, err
		}
	}
	return overlay.Load(dir, flags)
}

func goCommand(ctx context.Context, dir string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) && len(exit.Stderr) > 0 {
		err = errors.New(strings.TrimSpace(string(exit.Stderr)))
	}
	return string(out), err
}

// goFiles returns the Go files in dir, whatever their build constraints.
func (p *Program) goFiles(dir string) []string {
	return slices.DeleteFunc(p.config.Overlay.Files(dir), func(file string) bool {
		name := filepath.Base(file)
		return !strings.HasSuffix(name, ".go") || name[0] == '.' || name[0] == '_'
	})
}

// parseFile returns as much of a file as parses, or nil if it cannot be read.
func (p *Program) parseFile(fset *token.FileSet, name string, mode parser.Mode) (*ast.File, error) {
	content, err := p.config.Overlay.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return parser.ParseFile(fset, name, content, mode|parser.SkipObjectResolution)
}

func importPaths(file *ast.File) (paths []string) {
	for _, spec := range file.Imports {
		if path, err := strconv.Unquote(spec.Path.Value); err == nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// ours reports whether a file is the output of any run, this one or another.
func (p *Program) ours(file string) bool { return output.Ours(p.config.Overlay.Actual(file)) }

// IsTest reports whether a file is compiled only for tests.
func IsTest(file string) bool { return strings.HasSuffix(file, "_test.go") }
