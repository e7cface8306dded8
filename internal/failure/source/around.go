package source

import (
	"go/ast"
	"go/parser"
	"go/token"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// Around returns the body of the innermost function around a line, and the first of the innermost statements on
// that line. Both are nil if the source cannot be found.
func Around(at site.Location) (body *ast.BlockStmt, statement ast.Stmt) {
	positions := token.NewFileSet()
	file, _ := parser.ParseFile(positions, Locate(at.File), nil, parser.SkipObjectResolution)
	if file == nil {
		return nil, nil
	}
	var visit func(root ast.Node, inBody *ast.BlockStmt, inStatement ast.Stmt)
	visit = func(root ast.Node, inBody *ast.BlockStmt, inStatement ast.Stmt) {
		ast.Inspect(root, func(n ast.Node) bool {
			if n == nil || n == root || positions.Position(n.Pos()).Line > at.Line || positions.Position(n.End()).Line < at.Line {
				return n == root
			}
			switch n := n.(type) {
			case *ast.FuncDecl:
				visit(n, n.Body, nil)
			case *ast.FuncLit:
				visit(n, n.Body, nil)
			case ast.Stmt:
				visit(n, inBody, n)
			default:
				return true
			}
			return false
		})
		if inStatement != nil && statement == nil {
			body, statement = inBody, inStatement
		}
	}
	visit(file, nil, nil)
	return body, statement
}
