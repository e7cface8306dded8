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
	// ReadsCtrl is whether code that a person wrote may read a field of mockgen's mocks, as in mock.ctrl.Finish().
	ReadsCtrl bool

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
		case ignored(f.conditions):
			continue
		case IsTest(name):
			tested = cmp.Or(tested, strings.TrimSuffix(f.pkg, "_test"))
		case len(f.conditions) == 0:
			plain = cmp.Or(plain, f.pkg)
		case constrained == "" || constrained == "main":
			constrained = f.pkg
		}
		d.files = append(d.files, f)
		d.ReadsCtrl = d.ReadsCtrl || !ast.IsGenerated(file) && readsCtrl(file)
	}
	d.Package = cmp.Or(plain, constrained, tested)
	p.scanned[dir] = d
	return d
}

func readsCtrl(file *ast.File) bool {
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok && selector.Sel.Name == "ctrl" {
			return true
		}
	}
	return false
}

func ignored(conditions []constraint.Expr) bool {
	return slices.ContainsFunc(conditions, func(e constraint.Expr) bool { return e.String() == "ignore" })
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

// Taken returns the names that file must not declare. It is in the package called pkg, in the folder whose
// import path is path.
//
// A name clashes in every file that sees it: those of its own package, and those that import the package with
// a dot. The second kind is sought in file's folder and, unless file is a test, in the roots.
func (p *Program) Taken(file, pkg, path string) map[string]bool {
	taken := map[string]bool{}
	take := func(names []string, exportedOnly bool) {
		for _, name := range names {
			if !exportedOnly || token.IsExported(name) {
				taken[name] = true
			}
		}
	}
	home := p.Scan(filepath.Dir(file))
	folders := []*Directory{home}
	for _, root := range p.Roots {
		if root.Editable && !IsTest(file) {
			folders = append(folders, p.Scan(root.Dir))
		}
	}
	for _, d := range folders {
		for _, f := range d.files {
			own := d == home && f.pkg == pkg
			switch {
			case apart(f.base, filepath.Base(file)):
				continue
			case own:
				take(f.names, false)
			case slices.Contains(f.dotImports, path) && pkg != home.Package+"_test":
				take(d.names(f.pkg, true), true)
			default:
				continue
			}
			take(f.importNames, true)
			for _, dot := range f.dotImports {
				if dot == path && own {
					take(home.names(home.Package, true), true)
				} else if listed := p.listed[dot]; listed != nil && dot != path {
					// An external test sees what the tests inside its subject declare.
					imported := p.Scan(listed.Dir)
					take(imported.names(imported.Package, imported == d), true)
				}
			}
		}
	}
	return taken
}

// names returns what the package called pkg declares.
func (d *Directory) names(pkg string, withTests bool) (names []string) {
	for _, f := range d.files {
		if f.pkg == pkg && (withTests || !IsTest(f.base)) {
			names = append(names, f.names...)
		}
	}
	return names
}

// Declares reports whether the folder's package declares name.
func (d *Directory) Declares(name string) bool {
	return slices.Contains(d.names(d.Package, true), name)
}

// DotImports reports whether a file imports path with a dot.
func (d *Directory) DotImports(path string) bool { return slices.Contains(d.dotImports(), path) }

func (d *Directory) dotImports() (paths []string) {
	for _, f := range d.files {
		paths = append(paths, f.dotImports...)
	}
	return paths
}
