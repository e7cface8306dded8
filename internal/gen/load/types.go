package load

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// A Source is a package that was checked from its files.
type Source struct {
	Types *types.Package
	Files []*ast.File
	Info  *types.Info
	// External is the package's external test package, or nil.
	External *Source
}

type imported struct {
	pkg *types.Package
	err error
}

// Import returns the package at path as its importers see it: from export data if it compiles, and
// otherwise from source.
func (p *Program) Import(importPath string) (*types.Package, error) {
	if importPath == "unsafe" {
		return types.Unsafe, nil
	}
	result, ok := p.imported[importPath]
	if !ok {
		p.imported[importPath] = imported{err: errors.New("import cycle")}
		result.pkg, result.err = p.read(importPath)
		p.imported[importPath] = result
	}
	return result.pkg, result.err
}

func (p *Program) read(importPath string) (*types.Package, error) {
	pkg := p.listed[importPath]
	switch {
	case pkg != nil && len(pkg.GoFiles) > 0:
	case importPath == p.config.Pending:
		return p.empty(importPath, ""), nil
	case pkg == nil:
		return nil, fmt.Errorf("cannot find package %q", importPath)
	default:
		return nil, listError(pkg)
	}
	if pkg.ExportFile != "" && !p.builtOnOutput(importPath) {
		// Export data from a newer Go than this program knows is no error: the source will do.
		if exported, err := p.readExportData(pkg); err == nil {
			return exported, nil
		}
	}
	files, err := p.parse(pkg.CompiledGoFiles)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return p.empty(importPath, pkg.Name), nil
	}
	return p.check(importPath, files, nil, p.importer(pkg, nil))
}

// builtOnOutput reports whether a package was compiled with the file that is being replaced, as its
// own or a dependency's. All such packages are read from source, so that they agree on each type.
func (p *Program) builtOnOutput(importPath string) bool {
	pending := p.listed[p.config.Pending]
	return pending != nil && (importPath == pending.ID || p.DependsOn(importPath, pending.ID)) &&
		slices.ContainsFunc(pending.GoFiles, p.config.Hide)
}

// empty stands for a package that holds nothing but mocks that are yet to be written.
func (p *Program) empty(importPath, name string) *types.Package {
	if importPath == p.config.Pending {
		name = p.config.PendingName
	}
	pkg := types.NewPackage(importPath, cmp.Or(name, path.Base(importPath)))
	pkg.MarkComplete()
	return pkg
}

// readExportData uses the standard library's reader, which knows the format of the Go that built this
// program. That of x/tools knows only the releases before its own.
func (p *Program) readExportData(pkg *packages.Package) (_ *types.Package, err error) {
	defer func() {
		if failure := recover(); failure != nil { // as it does for a format that it does not know
			err = fmt.Errorf("cannot read the export data of %s: %v", pkg.ID, failure)
		}
	}()
	return p.exported.Import(pkg.ID)
}

func (p *Program) openExportData(path string) (io.ReadCloser, error) {
	return os.Open(p.listed[path].ExportFile)
}

// Check reads a root from source, with its unexported names and its tests. The result is not the
// package that [Program.Import] returns, so compare packages by path.
func (p *Program) Check(root *Root) (*Source, error) {
	pkg := p.listed[root.Path]
	if pkg == nil {
		return nil, fmt.Errorf("cannot find package %q", root.Path)
	}
	// The go command leaves out a file whose header it cannot read. To go on without it would drop its mocks.
	for _, file := range p.goFiles(root.Dir) {
		if len(pkg.Errors) > 0 && !slices.Contains(slices.Concat(pkg.GoFiles, pkg.IgnoredFiles, root.tests), file) && !p.ours(file) {
			return nil, fmt.Errorf("%s: the go command cannot read it: %w", file, listError(pkg))
		}
	}
	files, err := p.parse(slices.Concat(pkg.CompiledGoFiles, root.tests))
	if err != nil {
		return nil, err
	}
	own, external := &Source{Info: newInfo()}, &Source{Info: newInfo()}
	name := p.Scan(root.Dir).Package
	for _, file := range files {
		if file.Name.Name == name+"_test" && IsTest(p.Fset.File(file.FileStart).Name()) {
			external.Files = append(external.Files, file)
		} else {
			own.Files = append(own.Files, file)
		}
	}
	if own.Types, err = p.check(root.Path, own.Files, own.Info, p.importer(pkg, nil)); err != nil {
		return nil, err
	}
	if len(own.Files) == 0 {
		own.Types.SetName(name)
	}
	if len(external.Files) > 0 {
		own.External = external
		external.Types, err = p.check(root.Path+"_test", external.Files, external.Info, p.importer(pkg, own.Types))
	}
	return own, err
}

func newInfo() *types.Info {
	return &types.Info{
		Types:      map[ast.Expr]types.TypeAndValue{},
		Defs:       map[*ast.Ident]types.Object{},
		Uses:       map[*ast.Ident]types.Object{},
		Instances:  map[*ast.Ident]types.Instance{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
	}
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

func (p *Program) importer(from *packages.Package, underTest *types.Package) types.Importer {
	return importerFunc(func(path string) (*types.Package, error) {
		if underTest != nil && path == underTest.Path() {
			return underTest, nil
		}
		if vendored := from.Imports[path]; vendored != nil {
			path = vendored.ID
		}
		return p.Import(path)
	})
}

// parse skips hidden files, and the remains of earlier mocks: files that are empty, or generated
// and cut short.
func (p *Program) parse(names []string) ([]*ast.File, error) {
	var files []*ast.File
	var errs []error
	for _, name := range names {
		if p.config.Hide(name) {
			continue
		}
		file, err := p.parseFile(p.Fset, name, parser.ParseComments)
		var syntax scanner.ErrorList
		switch {
		case err == nil:
			files = append(files, file)
		case !errors.As(err, &syntax):
			errs = append(errs, err)
		case !p.ours(name) && !brokenMock(file):
			errs = append(errs, syntax[0])
		}
	}
	return files, errors.Join(errs...)
}

// brokenMock reports whether a file that does not parse is some generator's mock. Any other
// generated file may hold constructors, and to go on without it would drop their mocks.
func brokenMock(file *ast.File) bool {
	if !ast.IsGenerated(file) {
		return false
	}
	mock := len(file.Decls) == 0
	ast.Inspect(file, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && strings.Contains(strings.ToLower(id.Name), "mock") {
			mock = true
		}
		return !mock
	})
	return mock
}

var missingMock = regexp.MustCompile(`^undefined: (\S+\.)?(New)?Mock\S`)

// maxErrors is where the compiler stops too.
const maxErrors = 10

// check type-checks files; with a nil info, only their declarations. Errors in tests and generated
// files are put up with, since the cure for them may be this very run.
func (p *Program) check(path string, files []*ast.File, info *types.Info, importer types.Importer) (*types.Package, error) {
	lenient := map[*token.File]bool{}
	for _, file := range files {
		f := p.Fset.File(file.FileStart)
		// cgo marks its rewriting of a user's file as generated, and the name of that has no suffix.
		lenient[f] = IsTest(f.Name()) || ast.IsGenerated(file) && strings.HasSuffix(f.Name(), ".go")
	}
	var errs []error
	config := types.Config{
		Importer:         importer,
		Sizes:            p.sizes,
		IgnoreFuncBodies: info == nil,
		FakeImportC:      true,
		Error: func(err error) {
			var e types.Error
			if errors.As(err, &e) && tolerable(e, lenient[p.Fset.File(e.Pos)]) {
				p.tolerate(e)
			} else if len(errs) < maxErrors {
				errs = append(errs, err)
			}
		},
	}
	pkg, _ := config.Check(path, p.Fset, files, info)
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	return pkg, nil
}

func tolerable(e types.Error, lenientFile bool) bool {
	// A line that starts with a tab continues the error before it.
	return lenientFile || e.Soft || strings.HasPrefix(e.Msg, "\t") || missingMock.MatchString(e.Msg)
}

func (p *Program) tolerate(e types.Error) {
	line := p.Line(e.Pos)
	if p.tolerated[line] != "" {
		return
	}
	p.tolerated[line] = e.Msg
	// A package of mocks may simply be next in line to be generated.
	if rest, ok := strings.CutPrefix(e.Msg, "could not import "); ok {
		importPath, why, _ := strings.Cut(rest, " ")
		if !strings.HasPrefix(path.Base(importPath), "mock") && !strings.Contains(importPath, "/mocks/") {
			why = strings.TrimSuffix(strings.TrimPrefix(why, "("), ")")
			p.config.Warn(fmt.Sprintf("%s: could not import %s, so mocks that are needed through it are left out: %s", line, importPath, why))
		}
	}
}

// Line returns "file:line".
func (p *Program) Line(pos token.Pos) string {
	position := p.Fset.Position(pos)
	return fmt.Sprintf("%s:%d", position.Filename, position.Line)
}

// Tolerated returns the type error that was put up with on the line of pos, or "".
func (p *Program) Tolerated(pos token.Pos) string { return p.tolerated[p.Line(pos)] }
