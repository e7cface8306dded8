package testkit

import (
	"go/ast"
	"go/parser"
	"go/token"
	"strconv"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/failure/source"
)

// lineOfRow returns the line that names a row of the table that was run at call. It returns call itself
// unless the source leaves no doubt.
func lineOfRow(call site.Location, name string) site.Location {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, source.Locate(call.File), nil, 0)
	if err != nil {
		return call
	}
	var found []token.Pos
	ast.Inspect(file, func(n ast.Node) bool {
		if c, ok := n.(*ast.CallExpr); ok && len(c.Args) >= 4 && files.Position(c.Lparen).Line == call.Line {
			found = append(found, rowsNamed(name, literalOf(c.Args[3]))...)
		}
		return true
	})
	if len(found) == 1 {
		call.Line = files.Position(found[0]).Line
	}
	return call
}

// literalOf returns the composite literal that e is, or that the variable e was declared with, or nil.
func literalOf(e ast.Expr) *ast.CompositeLit {
	if name, ok := e.(*ast.Ident); ok && name.Obj != nil {
		var values []ast.Expr
		switch declaration := name.Obj.Decl.(type) {
		case *ast.AssignStmt:
			values = declaration.Rhs
		case *ast.ValueSpec:
			values = declaration.Values
		}
		if len(values) == 1 {
			e = values[0]
		}
	}
	literal, _ := e.(*ast.CompositeLit)
	return literal
}

func rowsNamed(name string, rows *ast.CompositeLit) (found []token.Pos) {
	if rows == nil {
		return nil
	}
	for _, element := range rows.Elts {
		if row, ok := element.(*ast.CompositeLit); ok {
			for _, field := range row.Elts {
				if isName(field, name) {
					found = append(found, field.Pos())
				}
			}
		}
	}
	return found
}

func isName(field ast.Expr, name string) bool {
	pair, ok := field.(*ast.KeyValueExpr)
	if !ok {
		return false
	}
	key, isKey := pair.Key.(*ast.Ident)
	value, isLiteral := pair.Value.(*ast.BasicLit)
	if !isKey || !isLiteral || key.Name != "Name" {
		return false
	}
	text, err := strconv.Unquote(value.Value)
	return err == nil && text == name
}
