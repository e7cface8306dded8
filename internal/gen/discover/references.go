package discover

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/gen/load"
)

// A Reference is a use of a mock's name that no file declares, as in NewMockVisitor(ctrl). That is how a
// test gets the mock of something that it passes to a method.
type Reference struct {
	// Need has the likeliest interface of that name, or a nil Type.
	Need
	// Name is the interface's: Visitor for NewMockVisitor.
	Name string
	// Qualified is whether the mock was taken from a package, as in orders.NewMockVisitor.
	Qualified bool
	// Expected is what the tests expect of the mock.
	Expected Methods
}

// References returns those in src to mocks of the package whose import path is output. Each interface is
// sought in the package under test, home, and then in the packages that it and its tests import.
func References(program *load.Program, src *load.Source, home *types.Package, output string, imports []string) []Reference {
	var references []Reference
	expected := sync.OnceValue(func() map[string]Methods { return expectations(src) })
	collect := func(id *ast.Ident, qualified bool) {
		name := mockedName(src, id)
		if name == "" || slices.ContainsFunc(references, func(r Reference) bool { return r.Name == name && r.Qualified == qualified }) {
			return
		}
		own, methods := []*types.Package{src.Types, home}, expected()[name]
		// If none fits, a test has a method wrong, and the compiler will say which.
		found := cmp.Or(seek(program, name, methods, own, imports), seek(program, name, nil, own, imports))
		references = append(references, Reference{Need{found, id.Pos(), src.Types != home}, name, qualified, methods})
	}
	var dotted bool // whether the file imports output with a dot
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Ident:
			if output == home.Path() || dotted {
				collect(node, false)
			}
		case *ast.SelectorExpr:
			id, _ := node.X.(*ast.Ident)
			if name, ok := src.Info.Uses[id].(*types.PkgName); ok && name.Imported().Path() == output {
				collect(node.Sel, true)
			}
			ast.Inspect(node.X, visit)
			return false
		}
		return true
	}
	for _, file := range src.Files {
		dotted = slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool {
			return spec.Name != nil && spec.Name.Name == "." && spec.Path.Value == strconv.Quote(output)
		})
		ast.Inspect(file, visit)
	}
	return references
}

// mockedName returns Visitor for a MockVisitor or NewMockVisitor that no file declares, and otherwise "".
func mockedName(src *load.Source, id *ast.Ident) string {
	name, ok := strings.CutPrefix(strings.TrimPrefix(id.Name, "New"), "Mock")
	if _, declares := src.Info.Defs[id]; !ok || declares || src.Info.Uses[id] != nil {
		return ""
	}
	return name
}

// seek returns the interface with the given name and methods, or nil if there is none or it may be one of several.
func seek(program *load.Program, name string, methods Methods, own []*types.Package, imports []string) types.Type {
	for _, pkg := range own {
		if obj := pkg.Scope().Lookup(name); IsInterface(obj) && methods.In(obj.Type()) {
			return obj.Type()
		}
	}
	var found types.Type
	for _, path := range imports {
		pkg, err := program.Import(path)
		if err != nil {
			continue
		}
		if obj := pkg.Scope().Lookup(name); IsInterface(obj) && obj.Exported() && methods.In(obj.Type()) {
			if found != nil {
				return nil
			}
			found = obj.Type()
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
