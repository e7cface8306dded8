package sqldriver

import (
	"go/ast"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/failure/source"
)

// A fate is what the source shows of a transaction or rows after the call that opened them.
//
// A test's context is cancelled before its clean-ups run. database/sql then ends what was opened with it, and keeps a
// clean-up's Rollback or Close from the driver. So only the source can tell such a clean-up from a leak.
type fate int

const (
	local     fate = iota // it goes out of reach when the functions on the stack return
	stored                // in a field, from where anything might end it
	cleanedUp             // a clean-up has it, or what it is stored in
)

// fateOf follows the opened value outwards along the stack, by the names of the variables that hold it.
func fateOf(stack []uintptr) (f fate) {
	isUsers := func(i int) bool { return i < len(stack) && site.InOwnCode(stack[i:i+1]) != (site.Site{}) }
	for i := slices.IndexFunc(stack, func(pc uintptr) bool { return site.OfPC(pc) == site.InOwnCode(stack) }); i >= 0 && isUsers(i); i++ {
		body, statement := source.Around(site.OfPC(stack[i]).Location())
		if body == nil {
			break
		}
		t := &trail{stored: f == stored, inConstructor: !isUsers(i + 1)}
		t.begin(statement)
		for n := range ast.Preorder(body) {
			t.follow(n)
		}
		switch {
		case t.cleanedUp:
			return cleanedUp
		case t.stored:
			f = stored
		case !t.returned:
			return local
		}
	}
	return f
}

// A trail is where the value goes within one function.
type trail struct {
	holders                     []string
	inConstructor               bool // no function of the user's called this one
	returned, stored, cleanedUp bool
}

// begin is given the statement with the call that opened the value.
func (t *trail) begin(statement ast.Stmt) {
	if t.stored { // then it is in what the call was made on
		for n := range ast.Preorder(statement) {
			if method, ok := n.(*ast.SelectorExpr); ok {
				t.holders = append(t.holders, rootOf(method))
			}
		}
	}
	switch s := statement.(type) {
	case *ast.AssignStmt:
		t.assign(s.Lhs[0])
	case *ast.ReturnStmt:
		t.returned = true
	}
}

func (t *trail) assign(to ast.Expr) {
	_, plain := to.(*ast.Ident)
	t.stored = t.stored || !plain
	t.holders = append(t.holders, rootOf(to))
}

func (t *trail) follow(n ast.Node) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		if i := slices.IndexFunc(n.Rhs, t.isIn); i >= 0 {
			t.assign(n.Lhs[i])
		}
	case *ast.ReturnStmt:
		t.returned = t.returned || slices.ContainsFunc(n.Results, t.isIn)
		t.cleanedUp = t.cleanedUp || t.inConstructor && slices.ContainsFunc(n.Results, t.isUsedBy)
	case *ast.CallExpr:
		name, _ := n.Fun.(*ast.Ident)
		if method, ok := n.Fun.(*ast.SelectorExpr); ok {
			name = method.Sel
		}
		t.cleanedUp = t.cleanedUp || name != nil && strings.HasSuffix(name.Name, "Cleanup") && slices.ContainsFunc(n.Args, t.isUsedBy)
	}
}

// isIn reports whether e is the value, or a literal that holds it.
func (t *trail) isIn(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name != "_" && slices.Contains(t.holders, e.Name)
	case *ast.UnaryExpr:
		return t.isIn(e.X)
	case *ast.KeyValueExpr:
		return t.isIn(e.Value)
	case *ast.CompositeLit:
		return slices.ContainsFunc(e.Elts, t.isIn)
	}
	return false
}

// isUsedBy reports whether e is a method of the value, or a func literal that names it.
func (t *trail) isUsedBy(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.SelectorExpr:
		return t.isIn(e.X)
	case *ast.FuncLit:
		for n := range ast.Preorder(e.Body) {
			if name, ok := n.(*ast.Ident); ok && t.isIn(name) {
				return true
			}
		}
	}
	return false
}

// rootOf returns the variable that an expression such as s.open[key] starts with.
func rootOf(e ast.Expr) string {
	for n := range ast.Preorder(e) {
		if name, ok := n.(*ast.Ident); ok {
			return name.Name
		}
	}
	return ""
}
