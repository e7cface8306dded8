package flow

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Test is what the source of a test says that it wants. The zero Test says nothing.
type Test struct {
	// WantsError and WantsNoError are set if it has an assertion of that sort, and Judges if it has any other.
	WantsError, WantsNoError, Judges bool
	// Wanted are the words of the assertions, and the keys of the literals, that ask for more than an empty value.
	// A selector x.y also gives "x." and "x.y".
	Wanted Words
	// Errors are the names and the texts of the errors that it wants.
	Errors Words

	pkg     *pkg
	checked map[string]string // the check that it names each method in
	own     Words             // of the test itself
	body    ast.Node
	judged  []ast.Node
}

// ReadTest reads the test with this name, from the line where it made its container, or failed. If failedAt is known,
// only the assertion there counts.
func ReadTest(name string, at, failedAt site.Location) *Test {
	t := &Test{Wanted: Words{}, Errors: Words{}, own: Words{}, checked: map[string]string{}}
	if failedAt != (site.Location{}) {
		at = failedAt
	}
	fn := funcAt(at)
	if fn == nil {
		return t
	}
	if t.body = fn.body(); fn.literal != nil && fn.location(fn.literal.Pos()).Line == at.Line && fn.decl != nil {
		t.body = fn.decl.Body
	}
	if fn.literal == nil && failedAt == (site.Location{}) && !strings.HasPrefix(fn.decl.Name.Name, "Test") {
		t.body = cmp.Or(fn.testNamed(name), t.body) // a helper made the container
	}
	t.pkg = fn.pkg
	ast.Inspect(t.body, func(n ast.Node) bool {
		counts := n != nil && (failedAt == site.Location{} || fn.spans(n.Pos(), n.End(), failedAt))
		switch n := n.(type) {
		case *ast.Ident:
			t.own[n.Name] = true
		case *ast.KeyValueExpr:
			t.Wanted[nameOf(n.Key)] = t.Wanted[nameOf(n.Key)] || !spellsNothing(fn.text(n.Value)) && !arranges(fn.pkg, n)
		case *ast.CallExpr:
			for i := 0; slices.Contains([]string{"Called", "Call", "Args", "Calls"}, calledName(n)) && i < len(n.Args); i++ {
				t.checked[nameOf(n.Args[i])] = calledName(n)
			}
			if counts && isAssertion(n) {
				t.readAssertion(fn.pkg, n)
			}
		case *ast.IfStmt:
			if counts && failsIn(n.Body) {
				t.readCondition(fn.pkg, n)
			}
		}
		return true
	})
	return t
}

// testNamed returns the body of a test, a suite's method or a subtest, as far down its name as the source shows.
func (p *pkg) testNamed(name string) (body ast.Node) {
	for part := range strings.SplitSeq(name, "/") {
		if sameName := p.funcs[part]; len(sameName) == 1 && strings.HasPrefix(part, "Test") {
			body = sameName[0].decl.Body
		} else if body != nil {
			for n := range ast.Preorder(body) {
				if call, ok := n.(*ast.CallExpr); ok && calledName(call) == "Run" && len(call.Args) == 2 &&
					strings.ReplaceAll(p.text(call.Args[0]), " ", "_") == `"`+part+`"` {
					body = call.Args[1]
				}
			}
		}
	}
	return body
}

// failsIn reports whether a block fails the test itself.
func failsIn(block *ast.BlockStmt) bool {
	return slices.ContainsFunc(block.List, func(s ast.Stmt) bool { return begins(nameCalledBy(s), "Fatal Error") })
}

// arranges reports whether a node is part of a stub's answer.
func arranges(p *pkg, n ast.Node) bool {
	_, nodes := around(p.location(n.Pos()))
	return slices.ContainsFunc(nodes, func(outer ast.Node) bool {
		call, ok := outer.(*ast.CallExpr)
		return ok && contains(call, n) && slices.Contains([]string{"Return", "Do", "Use"}, calledName(call))
	})
}

func isSentinel(name string) bool {
	return len(name) > 3 && strings.EqualFold(name[:3], "err") && unicode.IsUpper(rune(name[3])) || len(name) > 5 && strings.HasSuffix(name, "Error")
}

// begins reports whether a name begins with one of the words.
func begins(name, words string) bool {
	return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.HasPrefix(name, word) })
}

// isAssertion goes by the names under which testify is usually called, in a suite too.
func isAssertion(call *ast.CallExpr) bool {
	on := selectorOperand(call)
	if inner, ok := on.(*ast.CallExpr); ok {
		return calledName(inner) == "Require" || calledName(inner) == "Assert"
	}
	return isIdent(on) && slices.Contains(strings.Fields("assert require is must s suite r a"), nameOf(on)) ||
		nameOf(on) == "assertions" && calledName(call) == "Equal"
}

func (t *Test) readAssertion(p *pkg, call *ast.CallExpr) {
	name, ofError := calledName(call), slices.ContainsFunc(call.Args, looksLikeError)
	nothing := begins(name, "Empty Nil Zero False NotContains NotPanics")
	something := begins(name, "Equal Exactly Same Len True Not Contains Elements Subset Greater Less InDelta InEpsilon JSONEq Regexp Positive Within Deep")
	ofNothing := nothing || slices.ContainsFunc(call.Args, func(e ast.Expr) bool { return spellsNothing(p.text(e)) })
	switch {
	case begins(name, "NoErr") || ofError && ofNothing:
		t.WantsNoError = true
	case begins(name, "Error EqualError") || ofError && something:
		t.wantError(call.Args...)
	case nothing || something:
		if t.Judges = true; !ofNothing {
			t.want(call)
		}
	}
}

// readCondition reads an assertion that is written as an if.
func (t *Test) readCondition(p *pkg, s *ast.IfStmt) {
	test, _ := s.Cond.(*ast.BinaryExpr)
	switch {
	case test != nil && looksLikeError(test.X) && test.Op == token.NEQ && nameOf(test.Y) == "nil":
		t.WantsNoError = true
	case test != nil && looksLikeError(test.X) || strings.HasPrefix(p.text(s.Cond), "!errors."):
		t.wantError(s.Cond)
	default:
		if t.Judges = true; test == nil || test.Op != token.NEQ || !spellsNothing(p.text(test.Y)) {
			t.want(s.Cond)
			t.want(s.Init)
		}
	}
}

func (t *Test) want(assertion ast.Node) {
	if assertion == nil {
		return
	}
	t.judged = append(t.judged, assertion)
	for n := range ast.Preorder(assertion) {
		switch n := n.(type) {
		case *ast.Ident:
			t.Wanted[n.Name] = true
		case *ast.SelectorExpr:
			t.Wanted[nameOf(n.X)+"."], t.Wanted[nameOf(n.X)+"."+n.Sel.Name] = true, true
		case *ast.BasicLit:
			t.Wanted[n.Value] = true
		}
	}
}

func (t *Test) wantError(in ...ast.Expr) {
	t.WantsError = true
	for _, e := range in {
		for n := range ast.Preorder(e) {
			if id, ok := n.(*ast.Ident); ok && isSentinel(id.Name) {
				t.Errors[id.Name] = true
			} else if text, ok := n.(*ast.BasicLit); ok {
				t.Errors[text.Value] = true
			}
		}
	}
}

// IsSilent reports whether the test was read, and no assertion was found.
func (t *Test) IsSilent() bool { return t.body != nil && !t.Judges && !t.WantsError && !t.WantsNoError }

// IsRead reports whether the test's source was found.
func (t *Test) IsRead() bool { return t.body != nil }

// Prefers reports whether the test wants an exported name or a text that one piece of code has, and another lacks.
func (t *Test) Prefers(code, other Words) bool {
	for word := range code {
		if t.Wanted[word] && !other[word] && (word[0] == '"' || token.IsExported(word)) {
			return true
		}
	}
	return false
}

// Has reports whether a line is in the test.
func (t *Test) Has(at site.Location) bool {
	return t.body != nil && t.pkg.spans(t.body.Pos(), t.body.End(), at)
}

// Checks reports whether the test checks that a method was called.
func (t *Test) Checks(method string) bool { return t.checked[method] != "" }

// ReadsArgs reports whether the test takes a method's arguments, to judge them itself.
func (t *Test) ReadsArgs(method string) bool { return t.checked[method] == "Args" && len(t.judged) > 0 }

// Calls reports whether the test itself names a func.
func (t *Test) Calls(name string) bool { return t.own[name] }

func (t *Test) lastCall(name string) (caller *function, last *ast.CallExpr) {
	for n := range ast.Preorder(t.body) {
		if call, ok := n.(*ast.CallExpr); ok && calledName(call) == name {
			caller, last = callAt(t.pkg.location(call.Lparen), name)
		}
	}
	return caller, last
}

// LooksAt reports whether an assertion wants something of the ith result of a func. If the test does not call that
// itself, any assertion may.
func (t *Test) LooksAt(name string, i int) bool {
	if t.body == nil {
		return false
	}
	called := false
	for n := range ast.Preorder(t.body) {
		switch n := n.(type) {
		case *ast.AssignStmt:
			if call, ok := n.Rhs[0].(*ast.CallExpr); ok && calledName(call) == name && i < len(n.Lhs) &&
				(t.Wanted[nameOf(n.Lhs[i])] || t.IsSilent() && nameOf(n.Lhs[i]) != "_") {
				return true
			}
		case *ast.CallExpr:
			called = called || calledName(n) == name
		}
	}
	return t.Wanted[name] || !called && (len(t.judged) > 0 || t.IsSilent())
}

// Subtest returns the first line of the subtest or table row that a line is in, and its name if the source spells
// that. The line is zero if it is in neither.
func Subtest(at site.Location) (start site.Location, name string) {
	p, nodes := around(at)
	for _, n := range nodes {
		var first ast.Expr
		switch n := n.(type) {
		case *ast.CallExpr:
			if calledName(n) != "Run" || len(n.Args) != 2 {
				continue
			}
			if _, ok := n.Args[1].(*ast.FuncLit); ok {
				start, first = p.location(n.Pos()), n.Args[0]
			}
		case *ast.CompositeLit:
			if n.Type == nil && len(n.Elts) > 0 && start == (site.Location{}) {
				if start, first = p.location(n.Pos()), n.Elts[0]; isPair(first) {
					first = first.(*ast.KeyValueExpr).Value
				}
			}
		}
		if first != nil {
			name, _ = strconv.Unquote(p.text(first))
		}
	}
	return start, name
}

func isPair(e ast.Expr) bool {
	_, ok := e.(*ast.KeyValueExpr)
	return ok
}

// WordsAt returns the words of the go statement at a line, or else of the function that the line is in.
func WordsAt(at site.Location) Words {
	p, nodes := around(at)
	for _, n := range slices.Backward(nodes) {
		if start, ok := n.(*ast.GoStmt); ok {
			return p.wordsOf(start)
		}
	}
	if fn := p.innermost(nodes, nil); fn != nil {
		return p.wordsOf(fn.body())
	}
	return nil
}

// FuncName returns the name of the declared func that a line is in, or "".
func FuncName(at site.Location) string {
	if fn := funcAt(at); fn != nil && fn.decl != nil {
		return fn.decl.Name.Name
	}
	return ""
}

// InTest reports whether a line is in a test, as against the code under test.
func InTest(at site.Location) bool {
	fn := funcAt(at)
	return fn != nil && fn.isTest()
}
