package discarded

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/lazy"
)

// A frame is a call in one of the user's functions.
type frame struct {
	function string
	at       site.Location
}

func framesOf(stack []uintptr) (frames []frame) {
	for all, more := runtime.CallersFrames(stack), true; more; {
		var f runtime.Frame
		if f, more = all.Next(); f.File != "" {
			frames = append(frames, frame{f.Function, site.Location{File: f.File, Line: f.Line}})
		}
	}
	return frames
}

// usersFrames returns the user's line at the site, and then the callers that the site remembers.
func usersFrames(s site.Site) []frame {
	frames, first := framesOf(append(s[:], 0)), s.Location()
	if i := slices.IndexFunc(frames, func(f frame) bool { return f.at == first }); i >= 0 {
		return frames[i:]
	}
	return nil
}

// statementThatDiscards returns the line of the statement that throws away the result of the call to verb in the
// first frame, or else the zero Location. It follows a result that is only returned, into a test file.
func statementThatDiscards(verb string, frames []frame) site.Location {
	for i, f := range frames {
		if i > 0 && !strings.HasSuffix(f.at.File, "_test.go") {
			break
		}
		switch use, statement := usesIn(f.at.File)[call{verb, f.at.Line}], f.at; use.fate {
		case dropped:
			statement.Line = use.line
			return statement
		case returned:
			name := strings.ReplaceAll(f.function, "[...]", "")
			verb = name[strings.LastIndex(name, ".")+1:]
		default:
			return site.Location{}
		}
	}
	return site.Location{}
}

// A call is all that a binary knows of one: the name that is called, and the line of its opening parenthesis.
type call struct {
	name string
	line int
}

// A use is what becomes of a call's result, in the statement that starts at line.
type use struct {
	fate fate
	line int
}

type fate uint8

const (
	kept fate = iota // or not known: two calls of one name on one line differ
	dropped
	returned
)

var files lazy.Map // a file's name → func() map[call]use

func usesIn(name string) map[call]use {
	load, _ := files.LoadOrStore(name, sync.OnceValue(func() map[call]use { return parse(source.Locate(name)) }))
	return load.(func() map[call]use)()
}

func parse(path string) map[call]use {
	positions := token.NewFileSet()
	// Syntax newer than this parser spoils only the declaration that it is in.
	file, _ := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
	if path == "" || file == nil {
		return nil
	}
	r := reader{bundlesIn(file), map[ast.Expr]use{}}
	uses := map[call]use{}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			r.followVariables(node.Type, node.Body)
		case *ast.FuncLit:
			r.followVariables(node.Type, node.Body)
		case *ast.ExprStmt:
			r.follow(node.X, use{dropped, positions.Position(node.Pos()).Line})
		case *ast.ReturnStmt:
			r.followResults(node)
		case *ast.CallExpr:
			_, name := callee(node)
			key, u := call{name, positions.Position(node.Lparen).Line}, r.uses[node]
			if other, seen := uses[key]; seen && other.fate != u.fate {
				u = use{}
			}
			uses[key] = u
		}
	}
	return uses
}

// A reader works out what becomes of the expressions in a file.
type reader struct {
	bundles []string
	uses    map[ast.Expr]use
}

// follow gives a use to e, and to the parts of it whose stubs go nowhere but into its value.
func (r reader) follow(e ast.Expr, u use) {
	e = ast.Unparen(e)
	r.uses[e] = u
	var parts []ast.Expr
	switch e := e.(type) {
	case *ast.CompositeLit:
		if _, isList := e.Type.(*ast.ArrayType); isList {
			parts = e.Elts
		}
	case *ast.CallExpr:
		qualifier, name := callee(e)
		if selector, ok := e.Fun.(*ast.SelectorExpr); ok && slices.Contains(stubMethods, name) {
			parts = []ast.Expr{selector.X}
		} else if slices.Contains(r.bundles, qualifier+"."+name) {
			parts = e.Args
		}
	}
	for _, part := range parts {
		r.follow(part, u)
	}
}

func (r reader) followResults(ret *ast.ReturnStmt) {
	for _, result := range ret.Results {
		r.follow(result, use{fate: returned})
	}
}

// followVariables finds the variables in which a helper only builds up its result. What is assigned to one of
// those counts as returned.
func (r reader) followVariables(fn *ast.FuncType, body *ast.BlockStmt) {
	if body == nil || fn.Results == nil {
		return
	}
	for _, statement := range body.List {
		if name := soleTarget(statement); name != nil && statement.(*ast.AssignStmt).Tok == token.DEFINE {
			trial := reader{r.bundles, map[ast.Expr]use{}}
			if trial.onlyReturned(name.Name, body) {
				maps.Copy(r.uses, trial.uses)
			}
		}
	}
}

// onlyReturned reports whether each mention of a variable assigns to it, or leads to a result of the function.
func (r reader) onlyReturned(variable string, body *ast.BlockStmt) bool {
	closuresEnd := token.NoPos
	for node := range ast.Preorder(body) {
		switch node := node.(type) {
		case *ast.FuncLit:
			closuresEnd = max(closuresEnd, node.End())
		case *ast.ReturnStmt:
			r.followResults(node)
		case *ast.AssignStmt:
			if name := soleTarget(node); name != nil && name.Name == variable {
				r.follow(name, use{fate: returned})
				r.follow(node.Rhs[0], use{fate: returned})
			}
		case *ast.Ident:
			if node.Name == variable && (r.uses[node].fate != returned || node.Pos() < closuresEnd) {
				return false
			}
		}
	}
	return true
}

// soleTarget returns the one variable that a statement assigns to, or nil.
func soleTarget(statement ast.Stmt) *ast.Ident {
	if assignment, ok := statement.(*ast.AssignStmt); ok && len(assignment.Lhs) == 1 {
		name, _ := assignment.Lhs[0].(*ast.Ident)
		return name
	}
	return nil
}

// stubMethods each return a longer stub, which has no effect until it is used.
var stubMethods = []string{"Return", "Fail", "Do", "Panic", "Invoke", "Set", "Times"}

// bundlesIn returns how the file spells the functions that only wrap options in another.
func bundlesIn(file *ast.File) (names []string) {
	for _, spec := range file.Imports {
		if path, _ := strconv.Unquote(spec.Path.Value); path != "github.com/mockrig/mockrig/automock" {
			continue
		}
		qualifier := "automock"
		if spec.Name != nil {
			qualifier = strings.TrimSuffix(spec.Name.Name, ".")
		}
		names = append(names, qualifier+".At", qualifier+".Options", qualifier+".Defaults")
	}
	return names
}

// callee returns the name that is called, with the one before its dot: "" if there is no dot, and "?" if that is
// more than a name.
func callee(c *ast.CallExpr) (qualifier, name string) {
	fun := ast.Unparen(c.Fun)
	switch generic := fun.(type) {
	case *ast.IndexExpr:
		fun = generic.X
	case *ast.IndexListExpr:
		fun = generic.X
	}
	switch fun := fun.(type) {
	case *ast.Ident:
		return "", fun.Name
	case *ast.SelectorExpr:
		if x, ok := fun.X.(*ast.Ident); ok {
			return x.Name, fun.Sel.Name
		}
		return "?", fun.Sel.Name
	}
	return "?", ""
}
