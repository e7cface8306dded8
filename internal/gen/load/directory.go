package load

import (
	"cmp"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A Directory is what a folder's files declare under every build constraint, since a generated file
// is compiled on other systems than the one it was written on.
type Directory struct {
	// Package is the name of the folder's package, or "" if it has no Go files.
	Package string

	files []scannedFile
}

type scannedFile struct {
	base       string
	pkg        string
	names      []string
	dotImports []string
	// importNames holds the names given to imports, if they look like those of mocks.
	importNames []string
	conditions  []constraint.Expr
}

// Scan reads the declarations in dir, less those of hidden files.
func (p *Program) Scan(dir string) *Directory {
	if d := p.scanned[dir]; d != nil {
		return d
	}
	d := &Directory{}
	var plain, constrained, tested string
	for _, name := range p.goFiles(dir) {
		if p.config.Hide(name) {
			continue
		}
		// As much as parses will do.
		file, _ := p.parseFile(token.NewFileSet(), name, parser.ParseComments)
		if file == nil || file.Name.Name == "" {
			continue
		}
		f := scanFile(name, file)
		switch {
		case slices.ContainsFunc(f.conditions, func(e constraint.Expr) bool { return e.String() == "ignore" }):
			continue
		case IsTest(name):
			tested = cmp.Or(tested, strings.TrimSuffix(f.pkg, "_test"))
		case len(f.conditions) == 0:
			plain = cmp.Or(plain, f.pkg)
		case constrained == "" || constrained == "main":
			constrained = f.pkg
		}
		d.files = append(d.files, f)
	}
	d.Package = cmp.Or(plain, constrained, tested)
	p.scanned[dir] = d
	return d
}

func scanFile(name string, file *ast.File) scannedFile {
	base := filepath.Base(name)
	f := scannedFile{base: base, pkg: file.Name.Name, conditions: append(nameConditions(base), lineConditions(file)...)}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.ImportSpec:
			path, _ := strconv.Unquote(n.Path.Value)
			switch {
			case path == "C":
				f.conditions = append(f.conditions, &constraint.TagExpr{Tag: "cgo"})
			case n.Name == nil:
			case n.Name.Name == ".":
				f.dotImports = append(f.dotImports, path)
			case n.Name.IsExported():
				f.importNames = append(f.importNames, n.Name.Name)
			}
		case *ast.FuncDecl:
			if n.Recv == nil {
				f.names = append(f.names, n.Name.Name)
			}
		case *ast.TypeSpec:
			f.names = append(f.names, n.Name.Name)
		case *ast.ValueSpec:
			for _, id := range n.Names {
				f.names = append(f.names, id.Name)
			}
		}
		return false
	})
	return f
}

// Taken returns the names that file must not declare. It is in the package called pkg, whose import
// path is path.
func (p *Program) Taken(file, pkg, path string) map[string]bool {
	d := p.Scan(filepath.Dir(file))
	// External tests that import the package with a dot share its names.
	shared := d.DotImports(path)
	taken := map[string]bool{}
	for _, f := range d.files {
		if apart(f.base, filepath.Base(file)) {
			continue
		}
		for _, name := range f.names {
			if f.pkg == pkg || shared && token.IsExported(name) {
				taken[name] = true
			}
		}
		if f.pkg != pkg {
			continue
		}
		for _, name := range f.importNames {
			taken[name] = true
		}
		for _, dot := range f.dotImports {
			if dot == path {
				continue
			}
			if imported, err := p.Import(dot); err == nil {
				for _, name := range imported.Scope().Names() {
					taken[name] = taken[name] || token.IsExported(name)
				}
			}
		}
	}
	return taken
}

// DotImports reports whether a file imports path with a dot.
func (d *Directory) DotImports(path string) bool {
	return slices.ContainsFunc(d.files, func(f scannedFile) bool { return slices.Contains(f.dotImports, path) })
}
