package source

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
)

// ConstructorOf returns the name of the likeliest func that makes a pointer to the named type, or "". It looks in
// the package of a file that the compiler named.
func ConstructorOf(typeName, file string) (best string) {
	path := Locate(file)
	if path == "" {
		return ""
	}
	rank := func(name string) int {
		switch {
		case strings.EqualFold(name, "New"+typeName):
			return 4
		case name == "New":
			return 3
		case strings.HasPrefix(strings.ToLower(name), "new"):
			return 2
		}
		return min(len(name), 1)
	}
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") && !strings.HasSuffix(path, "_test.go") {
			continue
		}
		parsed, _ := parser.ParseFile(token.NewFileSet(), filepath.Join(filepath.Dir(path), name), nil, parser.SkipObjectResolution)
		for i := 0; parsed != nil && i < len(parsed.Decls); i++ {
			if fn, ok := parsed.Decls[i].(*ast.FuncDecl); ok && makes(fn, typeName) &&
				(rank(fn.Name.Name) > rank(best) || rank(fn.Name.Name) == rank(best) && fn.Name.IsExported() && !token.IsExported(best)) {
				best = fn.Name.Name
			}
		}
	}
	return best
}

// makes reports whether fn returns a pointer to the type, and does not need one first.
func makes(fn *ast.FuncDecl, typeName string) bool {
	has := func(list *ast.FieldList) bool {
		for i := 0; list != nil && i < len(list.List); i++ {
			if star, ok := list.List[i].Type.(*ast.StarExpr); ok && baseName(star.X) == typeName {
				return true
			}
		}
		return false
	}
	return fn.Recv == nil && has(fn.Type.Results) && !has(fn.Type.Params)
}

func baseName(t ast.Expr) string {
	switch t := t.(type) {
	case *ast.Ident:
		return t.Name
	case *ast.IndexExpr:
		return baseName(t.X)
	case *ast.IndexListExpr:
		return baseName(t.X)
	}
	return ""
}
