// Package load turns package patterns into types.
//
// It takes file lists and export data from go/packages but runs the type checker itself, for two
// reasons. The generator's own output must be left out, so that a stale file can neither break a run
// nor change its result. And go/packages reaches test files only by compiling them, which is slow
// and fails for a test that uses a mock not generated yet.
package load

import (
	"context"
	"errors"
	"fmt"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/tools/go/packages"

	"github.com/mockrig/mockrig/internal/gen/overlay"
)

// A Config says what to load.
type Config struct {
	Dir      string
	Tags     string
	Patterns []string
	// Overlay is what every file is read through.
	Overlay overlay.Overlay
	// Optional is whether it is no error for a pattern to name a folder without a package.
	Optional bool
	// Extra holds import paths that are wanted too, if they exist.
	Extra []string
	// Hide reports whether a file is about to be regenerated, and so is not to be read.
	Hide func(file string) bool
	// Pending is the import path of the one package being generated, which may not exist yet. PendingDir is
	// its folder, and PendingName its name if it has no other files. All are empty if each root gets its own mocks.
	Pending, PendingDir, PendingName string
	// Warn is told of an error that did not stop the run, but may have hidden something.
	Warn func(text string)
}

// A Program is the packages that were asked for, and all that they and their tests import.
type Program struct {
	Fset  *token.FileSet
	Roots []*Root // sorted by path
	// Untested holds the packages that would be roots, but that only a wildcard matched and no test could
	// use a mock in. An earlier output is a test file, so its package stays a root.
	Untested []*Root

	config   Config
	sizes    types.Sizes
	listed   map[string]*packages.Package
	exported types.Importer // it reads all export data into one set of packages
	imported map[string]imported
	scanned  map[string]*Directory
	// tolerated holds the type errors that did not stop the run, by "file:line".
	tolerated map[string]string

	// These serve [Program.Cycle].
	modules   map[string]string // the folder of each main module
	writtenBy map[string]written
	leading   map[string]bool
}

// A Root is a package that a pattern matched.
type Root struct {
	Path, Dir string
	// Editable is whether the package is in the main module or workspace.
	Editable bool
	// Imports holds the paths that the package and its tests import, less those of hidden files.
	Imports []string
	// Direct holds those that the package imports outside its tests and our own output.
	Direct []string

	tests []string
}

// Load lists and builds the packages. Their types are read later, as they are needed.
func Load(ctx context.Context, config Config) (*Program, error) {
	p := &Program{
		Fset:      token.NewFileSet(),
		config:    config,
		listed:    map[string]*packages.Package{},
		imported:  map[string]imported{},
		scanned:   map[string]*Directory{},
		tolerated: map[string]string{},
		modules:   map[string]string{},
		writtenBy: map[string]written{},
		leading:   map[string]bool{},
	}
	p.exported = importer.ForCompiler(p.Fset, "gc", p.openExportData)
	if err := p.findRoots(ctx); err != nil {
		return nil, err
	}

	if config.PendingDir == "" {
		if err := p.leaveUntested(ctx); err != nil || len(p.Roots) == 0 {
			return p, err
		}
	}

	// Files of other builds count for their dot imports, whose names a mock must not take.
	wanted := slices.Concat(config.Extra, p.Scan(config.PendingDir).dotImports())
	patterns := config.Patterns
	if len(p.Untested) > 0 {
		// They need not be built.
		patterns = nil
		for _, root := range p.Roots {
			patterns = append(patterns, root.Path)
		}
	}
	mode := packages.NeedCompiledGoFiles | packages.NeedImports | packages.NeedDeps | packages.NeedExportFile
	for _, root := range p.Roots {
		if root.Editable {
			wanted = slices.Concat(wanted, root.Imports, p.Scan(root.Dir).dotImports(), []string{"testing"})
			mode |= packages.NeedTypesSizes // for constants such as unsafe.Sizeof(x)
		}
	}
	slices.Sort(wanted)
	wanted = slices.DeleteFunc(slices.Compact(wanted), func(path string) bool { return !plainPath(path) })

	pkgs, err := p.list(ctx, mode, slices.Concat(patterns, wanted))
	if err != nil {
		return nil, err
	}
	editable := false
	packages.Visit(pkgs, nil, func(pkg *packages.Package) {
		p.listed[pkg.ID], p.sizes = pkg, pkg.TypesSizes
		editable = editable || p.EditableDir(pkg.ID) != ""
	})
	if editable && config.Pending != "" {
		err = p.findModules(ctx)
	}
	return p, err
}

// leaveUntested moves packages from Roots to Untested.
func (p *Program) leaveUntested(ctx context.Context) error {
	untested := func(root *Root) bool { return root.Editable && !slices.ContainsFunc(p.goFiles(root.Dir), IsTest) }
	named := slices.DeleteFunc(slices.Clone(p.config.Patterns), isWildcard)
	if len(named) == len(p.config.Patterns) || !slices.ContainsFunc(p.Roots, untested) {
		return nil
	}
	var pkgs []*packages.Package
	if len(named) > 0 {
		var err error
		if pkgs, err = p.list(ctx, 0, named); err != nil {
			return err
		}
	}
	p.Roots = slices.DeleteFunc(p.Roots, func(root *Root) bool {
		leave := untested(root) && !slices.ContainsFunc(pkgs, func(pkg *packages.Package) bool { return pkg.ID == root.Path })
		if leave {
			p.Untested = append(p.Untested, root)
		}
		return leave
	})
	return nil
}

func isWildcard(pattern string) bool {
	return strings.Contains(pattern, "...") || slices.Contains([]string{"all", "cmd", "std", "tool", "work"}, pattern)
}

// plainPath reports whether the go command takes path for one package, and not for a pattern.
func plainPath(path string) bool {
	return module.CheckImportPath(path) == nil && path != "C" && !isWildcard(path)
}

func (p *Program) list(ctx context.Context, mode packages.LoadMode, patterns []string) ([]*packages.Package, error) {
	config := &packages.Config{
		Context: ctx,
		Dir:     p.config.Dir,
		Mode:    mode | packages.NeedName | packages.NeedFiles | packages.NeedModule,
	}
	if p.config.Tags != "" {
		config.BuildFlags = []string{"-tags=" + p.config.Tags}
	}
	pkgs, err := packages.Load(config, patterns...)
	if err == nil && len(pkgs) == 0 && mode&packages.NeedExportFile != 0 {
		// When it builds, go/packages takes any failure of the go command for a package that does not compile.
		return p.list(ctx, mode&^packages.NeedExportFile, patterns)
	}
	if err != nil {
		// What the go command printed is the part that a user can act on.
		if _, stderr, ok := strings.Cut(err.Error(), "stderr: "); ok && strings.TrimSpace(stderr) != "" {
			return nil, errors.New(strings.TrimSpace(stderr))
		}
	}
	packages.Visit(pkgs, nil, func(pkg *packages.Package) {
		// go/packages gives a package that is missing the file that imports it.
		if pkg.Dir == "" && len(pkg.Errors) > 0 {
			pkg.GoFiles, pkg.CompiledGoFiles = nil, nil
		}
	})
	return pkgs, err
}

// findRoots resolves the patterns, which builds nothing and reads no dependency.
func (p *Program) findRoots(ctx context.Context) error {
	pkgs, err := p.list(ctx, 0, p.config.Patterns)
	if err != nil {
		return err
	}
	var errs []error
	for _, pkg := range pkgs {
		root := &Root{Path: pkg.ID, Dir: pkg.Dir, Editable: pkg.Module != nil && pkg.Module.Main}
		if root.Editable {
			root.tests = p.testFiles(pkg)
			root.Imports = p.importsOf(slices.Concat(pkg.GoFiles, root.tests))
			root.Direct = p.importsOf(slices.DeleteFunc(slices.Clone(pkg.GoFiles), p.ours))
		}
		switch {
		case pkg.ID == "command-line-arguments":
			errs = append(errs, errors.New("name packages, such as . or ./..., and not files"))
		case len(pkg.GoFiles)+len(root.tests) == 0 && len(pkg.Errors) > 0:
			if p.config.Optional {
				continue
			}
			err := listError(pkg)
			if pkg.ID == "." {
				err = fmt.Errorf("%w; give ./... for the packages below it", err)
			}
			errs = append(errs, err)
		}
		p.Roots = append(p.Roots, root)
	}
	if len(pkgs) == 0 {
		return fmt.Errorf("no package matches %s", strings.Join(p.config.Patterns, " "))
	}
	slices.SortFunc(p.Roots, func(a, b *Root) int { return strings.Compare(a.Path, b.Path) })
	return errors.Join(errs...)
}

func listError(pkg *packages.Package) error {
	if len(pkg.Errors) == 0 {
		return fmt.Errorf("%s has no Go files", pkg.ID)
	}
	return errors.New(pkg.Errors[0].Msg)
}

// testFiles returns the package's test files that the build constraints let in.
func (p *Program) testFiles(pkg *packages.Package) []string {
	return slices.DeleteFunc(p.goFiles(pkg.Dir), func(file string) bool {
		return !IsTest(file) || slices.Contains(pkg.IgnoredFiles, file)
	})
}

func (p *Program) importsOf(files []string) []string {
	var paths []string
	for _, name := range files {
		if p.config.Hide(name) {
			continue
		}
		// A syntax error is reported when the whole file is parsed.
		if file, _ := p.parseFile(token.NewFileSet(), name, parser.ImportsOnly); file != nil {
			paths = append(paths, importPaths(file)...)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}
