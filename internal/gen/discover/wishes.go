package discover

import (
	"go/ast"
	"go/types"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/load"
)

// Wishes returns the interfaces whose mocks src uses by name, as in NewMockVisitor(ctrl), though no
// file declares them. That is how a test gets the mock of something that it passes to a method.
//
// The mocks will be in the package whose import path is output. An interface is sought in the package
// under test, home, and then in the packages that it and its tests import.
func Wishes(program *load.Program, src *load.Source, home *types.Package, output string, imports []string) []Need {
	var wishes []Need
	seen := map[string]bool{}
	wish := func(id *ast.Ident) {
		name, ok := strings.CutPrefix(strings.TrimPrefix(id.Name, "New"), "Mock")
		if _, declares := src.Info.Defs[id]; !ok || declares || src.Info.Uses[id] != nil || seen[name] {
			return
		}
		seen[name] = true
		if obj := seek(program, name, []*types.Package{src.Types, home}, imports); obj != nil {
			wishes = append(wishes, Need{obj.Type(), id.Pos(), src.Types != home})
		}
	}
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Ident:
			if output == home.Path() {
				wish(node)
			}
		case *ast.SelectorExpr:
			id, _ := node.X.(*ast.Ident)
			if name, ok := src.Info.Uses[id].(*types.PkgName); ok && name.Imported().Path() == output {
				wish(node.Sel)
			}
			ast.Inspect(node.X, visit)
			return false
		}
		return true
	}
	for _, file := range src.Files {
		ast.Inspect(file, visit)
	}
	return wishes
}

// seek returns the interface of the given name, or nil if there is none or it may be one of several.
func seek(program *load.Program, name string, own []*types.Package, imports []string) types.Object {
	for _, pkg := range own {
		if obj := pkg.Scope().Lookup(name); IsInterface(obj) {
			return obj
		}
	}
	var found types.Object
	for _, path := range imports {
		pkg, err := program.Import(path)
		if err != nil {
			continue
		}
		if obj := pkg.Scope().Lookup(name); IsInterface(obj) && obj.Exported() {
			if found != nil {
				return nil
			}
			found = obj
		}
	}
	return found
}

// IsInterface reports whether obj declares an interface that values can have as their type.
func IsInterface(obj types.Object) bool {
	if _, ok := obj.(*types.TypeName); !ok {
		return false
	}
	iface, ok := obj.Type().Underlying().(*types.Interface)
	return ok && iface.IsMethodSet()
}
