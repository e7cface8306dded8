package sqldriver

import (
	"go/ast"
	"go/token"
	"runtime"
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
	cleanedUp             // by a clean-up, or by a defer on a goroutine that may still be at work when the test ends
)

// fateOf follows the opened value outwards along the stack, by the names of the variables that hold it.
func fateOf(stack []uintptr) (f fate) {
	isUsers := func(i int) bool { return i < len(stack) && site.InOwnCode(stack[i:i+1]) != (site.Site{}) }
	for i := slices.IndexFunc(stack, func(pc uintptr) bool { return site.OfPC(pc) == site.InOwnCode(stack) }); i >= 0 && isUsers(i); i++ {
		body, statement := source.Around(site.OfPC(stack[i]).Location())
		if body == nil {
			break
		}
		t := &trail{stored: f == stored, inConstructor: !isUsers(i + 1), inBackground: inBackground(stack)}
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

// inBackground reports whether a stack is that of a goroutine which neither package testing nor mockrig started.
func inBackground(stack []uintptr) bool {
	first, _ := runtime.CallersFrames(stack[len(stack)-2:]).Next() // the last is runtime.goexit
	return !slices.ContainsFunc([]string{"testing.", "github.com/mockrig/mockrig/testkit.", "github.com/mockrig/mockrig/internal/"},
		func(prefix string) bool { return strings.HasPrefix(first.Function, prefix) })
}

// A trail is where the value goes within one function.
type trail struct {
	holders                     []string
	inConstructor               bool // no function of the user's called this one
	inBackground                bool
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
	case *ast.DeferStmt:
		t.cleanedUp = t.cleanedUp || t.inBackground && (t.isUsedBy(n.Call.Fun) || slices.ContainsFunc(n.Call.Args, t.isIn))
	case *ast.CallExpr:
		t.cleanedUp = t.cleanedUp || strings.HasSuffix(calleeOf(n), "Cleanup") && slices.ContainsFunc(n.Args, t.isUsedBy)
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

// neverClosed reports whether the source shows that nothing closes the rows of the query at a line: they are thrown
// away, or only read. A transaction's end closes its rows, and keeps a deferred Close from the driver.
func neverClosed(at site.Location) bool {
	body, statement := source.Around(at)
	var query ast.Expr
	rows := "_"
	switch s := statement.(type) {
	case *ast.ExprStmt:
		query = s.X
	case *ast.AssignStmt:
		if name, ok := s.Lhs[0].(*ast.Ident); ok && (s.Tok == token.DEFINE || name.Name == "_") {
			query, rows = s.Rhs[0], name.Name
		}
	}
	name := calleeOf(query)
	if !strings.HasPrefix(name, "Query") || rows == "_" {
		return strings.HasPrefix(name, "Query")
	}
	otherUses := -1 // the declaration is none
	for n := range ast.Preorder(body) {
		switch n := n.(type) {
		case *ast.Ident:
			if n.Name == rows {
				otherUses++
			}
		case *ast.SelectorExpr:
			closes := n.Sel.Name == "Close" || strings.HasPrefix(name, "QueryRow") && strings.HasSuffix(n.Sel.Name, "Scan")
			if of, ok := n.X.(*ast.Ident); ok && of.Name == rows && !closes {
				otherUses--
			}
		}
	}
	return otherUses == 0
}

// calleeOf returns the last name of the func that e calls, or "".
func calleeOf(e ast.Expr) string {
	if call, ok := e.(*ast.CallExpr); ok {
		switch fun := call.Fun.(type) {
		case *ast.Ident:
			return fun.Name
		case *ast.SelectorExpr:
			return fun.Sel.Name
		}
	}
	return ""
}
