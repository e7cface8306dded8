package discover

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/mockrig/mockrig/internal/gen/load"
)

// Methods holds names of methods.
type Methods []string

// In reports whether the interface t has them all.
func (m Methods) In(t types.Type) bool {
	has := slices.Collect(t.Underlying().(*types.Interface).Methods())
	return !slices.ContainsFunc(m, func(name string) bool {
		return !slices.ContainsFunc(has, func(method *types.Func) bool { return method.Name() == name })
	})
}

// expectations returns, by the interface's name, the methods that src calls on the EXPECT() of a mock that does not
// exist yet. Such a mock has no type, so it is known by the declaration of the variable or field that holds it.
func expectations(src *load.Source) map[string]Methods {
	holds := map[types.Object]string{}
	declare := func(names []*ast.Ident, from ast.Expr) {
		for _, id := range names {
			if obj := src.Info.Defs[id]; obj != nil {
				holds[obj] = mockedName(src, head(from))
			}
		}
	}
	called := map[*ast.Ident]string{} // the method, by the identifier before .EXPECT()
	for _, file := range src.Files {
		for node := range ast.Preorder(file) {
			switch n := node.(type) {
			case *ast.Field:
				declare(n.Names, n.Type)
			case *ast.ValueSpec:
				if len(n.Values) != len(n.Names) {
					declare(n.Names, n.Type)
					continue
				}
				for i, value := range n.Values {
					declare(n.Names[i:i+1], value)
				}
			case *ast.AssignStmt:
				for i, value := range n.Rhs {
					declare([]*ast.Ident{head(n.Lhs[min(i, len(n.Lhs)-1)])}, value)
				}
			case *ast.SelectorExpr:
				if call, ok := n.X.(*ast.CallExpr); ok {
					if expect, ok := call.Fun.(*ast.SelectorExpr); ok && expect.Sel.Name == "EXPECT" {
						called[head(expect.X)] = n.Sel.Name
					}
				}
			}
		}
	}
	expected := map[string]Methods{}
	for id, method := range called {
		name := holds[src.Info.Uses[id]]
		expected[name] = append(expected[name], method)
	}
	return expected
}

// head returns the identifier that says what an expression is: MockRepo in *mocks.MockRepo[T], NewMockRepo in a call
// of that, and repo in s.repo.
func head(e ast.Expr) *ast.Ident {
	switch e := e.(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		return e.Sel
	case *ast.CallExpr:
		return head(e.Fun)
	case *ast.StarExpr:
		return head(e.X)
	case *ast.IndexExpr:
		return head(e.X)
	case *ast.IndexListExpr:
		return head(e.X)
	}
	return ast.NewIdent("_")
}
