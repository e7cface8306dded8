package flow

import (
	"go/ast"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/source"
)

// A module is what a package needs to find the others of its module. The zero module has none.
type module struct {
	path   string
	dir    string // on disk
	folder string // as the compiler names it
}

// moduleOf takes a file's name as the compiler gave it, and on disk.
func moduleOf(file, found string) module {
	for dir, folder := filepath.Dir(found), path.Dir(file); dir != filepath.Dir(dir); dir, folder = filepath.Dir(dir), path.Dir(folder) {
		if name := source.ModuleIn(dir); name != "" {
			return module{name, dir, folder}
		}
	}
	return module{}
}

// sibling returns a package of the same module, or nil.
func (p *pkg) sibling(importPath string) *pkg {
	rest, ok := strings.CutPrefix(strings.TrimSuffix(importPath, "_test")+"/", p.module.path+"/")
	if !ok || p.module.path == "" {
		return nil
	}
	if known, ok := p.siblings.Load(rest); ok {
		return known.(*pkg)
	}
	var found *pkg
	entries, _ := os.ReadDir(filepath.Join(p.module.dir, filepath.FromSlash(rest)))
	if i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return strings.HasSuffix(e.Name(), ".go") }); i >= 0 {
		found = packageOf(path.Join(p.module.folder, rest, entries[i].Name()))
	}
	p.siblings.Store(rest, found)
	return found
}

// imported returns the sibling that an expression names, or nil.
func (p *pkg) imported(e ast.Expr) *pkg {
	if name, ok := e.(*ast.Ident); ok && p.imports[name.Name] != "" {
		return p.sibling(p.imports[name.Name])
	}
	return nil
}

// methods returns the methods of that name: of one type, or with "" of any. p may be nil.
func (p *pkg) methods(receiver, name string) []*function {
	return p.named(name, func(fn *function) bool {
		return fn.receiverType() != "" && (receiver == "" || fn.receiverType() == receiver)
	})
}

func (p *pkg) named(name string, keep func(*function) bool) []*function {
	if p == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(p.funcs[name]), func(fn *function) bool { return !keep(fn) || fn.isTest() })
}

// targets returns the functions of the module that a call may be to. It keeps s.repo.Save from being taken for the
// Save of s itself, or of a real repository in the same package.
func (p *pkg) targets(call *ast.CallExpr) (all []*function) {
	name, isFunc := calledName(call), func(fn *function) bool { return fn.receiverType() == "" }
	switch on := selectorOperand(call).(type) {
	case nil:
		return p.named(name, isFunc)
	case *ast.SelectorExpr:
		for _, t := range p.fields[on.Sel.Name] {
			if pointer, ok := t.(*ast.StarExpr); ok {
				t = pointer.X
			}
			home := p
			if qualified, ok := t.(*ast.SelectorExpr); ok {
				home = p.imported(qualified.X)
			}
			if receiver := typeName(t); receiver != "" {
				all = append(all, home.methods(receiver, name)...)
			}
		}
		return slices.CompactFunc(all, func(a, b *function) bool { return a.decl == b.decl })
	case *ast.Ident:
		if p.imports[on.Name] != "" {
			return p.imported(on).named(name, isFunc)
		}
	}
	return p.methods("", name)
}
