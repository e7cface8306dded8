package flow

import (
	"cmp"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// A frame is the walk through one function.
type frame struct {
	*walker
	*function
	vars   map[string]*fact
	given  map[*ast.CallExpr][]*fact // the results of calls that are not to be worked out
	loops  []ast.Stmt                // around the statement at hand
	doubt  int                       // how many of the branches around it may not have been taken
	unsure bool                      // the function itself may not have been called

	// inner is the branch by which a callee left early, and deciding is the one that the walk is in.
	inner, deciding *Branch
	// missed is a branch that would have returned with success. A refusal further on is then its doing.
	missed *Branch

	results []*fact
	stop    *Branch // by which the function left early
	lost    bool    // it left early for some other reason
}

func (w *walker) enter(fn *function) *frame {
	return &frame{walker: w, function: fn, vars: map[string]*fact{}, given: map[*ast.CallExpr][]*fact{}}
}

// An exit is how a statement ended.
type exit uint8

const (
	onward exit = iota
	outOfLoop
	outOfFunc
)

// whole walks the function from its start.
func (f *frame) whole(receiver *fact, args []*fact) *frame {
	f.vars[f.receiverName()] = receiver
	for i, name := range namesIn(f.signature().Params) {
		if i < len(args) {
			f.vars[name] = args[i]
		}
	}
	f.list(f.body().List)
	return f
}

// resume walks the function from the statement that has a call.
func (f *frame) resume(call *ast.CallExpr) {
	var from func(n ast.Stmt) exit
	from = func(n ast.Stmt) exit {
		for _, list := range listsIn(n) {
			i := slices.IndexFunc(list, func(s ast.Stmt) bool { return contains(s, call) })
			if i < 0 {
				continue
			}
			rest := func() exit {
				if end := from(list[i]); end != onward || isClause(list[i]) {
					return end
				}
				return f.list(list[i+1:])
			}
			if isLoop(n) {
				return f.inLoop(n, rest)
			}
			return rest()
		}
		return f.statement(n)
	}
	from(f.body())
}

// listsIn returns the lists of statements that are directly inside s.
func listsIn(s ast.Stmt) [][]ast.Stmt {
	switch s := s.(type) {
	case *ast.BlockStmt:
		return [][]ast.Stmt{s.List}
	case *ast.CaseClause:
		return [][]ast.Stmt{s.Body}
	case *ast.CommClause:
		return [][]ast.Stmt{s.Body}
	case *ast.LabeledStmt:
		return [][]ast.Stmt{{s.Stmt}}
	case *ast.IfStmt:
		if s.Else != nil {
			return [][]ast.Stmt{s.Body.List, {s.Else}}
		}
		return listsIn(s.Body)
	case *ast.ForStmt:
		return listsIn(s.Body)
	case *ast.RangeStmt:
		return listsIn(s.Body)
	case *ast.SwitchStmt:
		return listsIn(s.Body)
	case *ast.TypeSwitchStmt:
		return listsIn(s.Body)
	case *ast.SelectStmt:
		return listsIn(s.Body)
	}
	return nil
}

func isClause(s ast.Stmt) bool {
	_, isCase := s.(*ast.CaseClause)
	_, isComm := s.(*ast.CommClause)
	return isCase || isComm
}

func isLoop(s ast.Stmt) bool {
	_, isFor := s.(*ast.ForStmt)
	_, isRange := s.(*ast.RangeStmt)
	return isFor || isRange
}

func (f *frame) list(statements []ast.Stmt) exit {
	for _, s := range statements {
		if end := f.statement(s); end != onward {
			return end
		}
	}
	return onward
}

func (f *frame) statement(s ast.Stmt) exit {
	if !f.Budget.spend(1 + len(f.vars)/8) {
		return outOfFunc
	}
	switch s := s.(type) {
	case *ast.AssignStmt:
		f.assignAll(s.Lhs, s.Tok, s.Rhs)
	case *ast.DeclStmt:
		for n := range ast.Preorder(s) {
			if spec, ok := n.(*ast.ValueSpec); ok && len(spec.Values) == len(spec.Names) {
				f.assign(spec.Names[0], f.eval(spec.Values[0]))
			}
		}
	case *ast.ExprStmt:
		if f.eval(s.X); isPanic(s) {
			if f.deciding != nil {
				f.hazard(s, "")
			}
			return f.leave(s, nil)
		}
	case *ast.IncDecStmt:
		f.assign(s.X, derived(f.eval(s.X)))
	case *ast.SelectStmt:
		f.trace.Escaped = f.receivesFromIt(s) || f.trace.Escaped
	case *ast.GoStmt:
		f.eval(s.Call)
	case *ast.ReturnStmt:
		return f.leave(s, s.Results)
	case *ast.BranchStmt:
		return f.jump(s)
	case *ast.BlockStmt:
		return f.list(s.List)
	case *ast.LabeledStmt:
		return f.statement(s.Stmt)
	case *ast.IfStmt:
		f.statement(s.Init)
		return f.branch("if ", s.Cond, f.eval(s.Cond), s.Body, s.Else)
	case *ast.SwitchStmt:
		return f.choose(s)
	case *ast.ForStmt:
		return f.repeat(s)
	case *ast.RangeStmt:
		return f.rangeOver(s)
	}
	return onward
}

// receivesFromIt reports whether the value is a channel that some code receives from.
func (f *frame) receivesFromIt(code ast.Node) bool {
	for n := range ast.Preorder(code) {
		if receive, ok := n.(*ast.UnaryExpr); ok && receive.Op == token.ARROW && f.eval(receive.X).isFollowed() {
			return true
		}
	}
	return false
}

func isPanic(s ast.Stmt) bool { return nameCalledBy(s) == "panic" }

// nameCalledBy returns the name of the func, if a statement is nothing but a call.
func nameCalledBy(s ast.Stmt) string {
	if e, ok := s.(*ast.ExprStmt); ok {
		if call, ok := e.X.(*ast.CallExpr); ok {
			return calledName(call)
		}
	}
	return ""
}

func (f *frame) assignAll(to []ast.Expr, op token.Token, from []ast.Expr) {
	values := f.evalAll(from, len(to))
	for i, target := range to {
		value := values[i]
		if op != token.ASSIGN && op != token.DEFINE {
			value = arithmetic(op-token.ADD_ASSIGN+token.ADD, f.eval(target), value)
		}
		// Whether an empty value makes a library fail is not for a guess.
		if looksLikeError(target) && value.isGuess() && value.empty {
			value = derived(value)
		}
		f.assign(target, value)
	}
}

func looksLikeError(e ast.Expr) bool {
	name := nameOf(e)
	return strings.HasPrefix(name, "err") || strings.HasPrefix(name, "Err") || strings.HasSuffix(name, "Err")
}

// evalAll returns n facts: of as many expressions, or of one that has n values.
func (f *frame) evalAll(from []ast.Expr, n int) []*fact {
	values := make([]*fact, n)
	if len(from) == n {
		for i, e := range from {
			values[i] = f.eval(e)
		}
	} else if call, ok := ast.Unparen(from[0]).(*ast.CallExpr); ok {
		copy(values, f.call(call))
	} else if values[0] = f.eval(from[0]); values[0].isFollowed() && values[0].isZero() {
		values[n-1] = valued(false, values[0]) // the ok of a look-up or a type assertion
	}
	return values
}

func (f *frame) assign(to ast.Expr, value *fact) {
	switch to := to.(type) {
	case *ast.Ident:
		if f.vars[to.Name] = value; value != nil && value.empty && !value.followed {
			f.vars[to.Name] = nil // code that the walk does not follow may fill it
		}
	case *ast.SelectorExpr:
		holder := f.dereferenced(to.X)
		if !holder.isFollowed() {
			holder = nil // it may have been empty until now
		}
		f.assign(to.X, holder.with(to.Sel.Name, value))
	case *ast.IndexExpr:
		if f.dereferenced(to.X); value.isFollowed() {
			f.assign(to.X, &fact{followed: value.followed, holed: value.isEmpty(), fields: value.fields})
		}
	}
}

// blankOut notes that a call was to fill in what the argument points to, or to run it, and did not.
func (f *frame) blankOut(call *ast.CallExpr, arg ast.Expr) {
	if literal, ok := arg.(*ast.FuncLit); ok {
		f.trace.Skips = append(f.trace.Skips, Branch{At: f.location(arg.Pos()), Condition: "the func given to " + calledName(call), Skipped: f.wordsOf(arg)})
		f.leaveUnset(literal.Body, arg.Pos(), true)
	}
	if pointer, ok := arg.(*ast.UnaryExpr); ok && pointer.Op == token.AND {
		f.assign(pointer.X, &fact{followed: true, empty: true, guess: true})
	}
}

// leave ends the function, unless the walk is in a branch that may not have been taken.
func (f *frame) leave(s ast.Stmt, results []ast.Expr) exit {
	names := namesIn(f.signature().Results)
	var values []*fact
	if len(results) == 0 {
		for _, name := range names {
			values = append(values, f.vars[name])
		}
	} else {
		values = f.evalAll(results, max(len(names), len(results)))
	}
	if f.doubt > 0 && f.deciding == nil {
		return outOfFunc
	}
	last := len(values) - 1
	if f.deciding == nil && f.missed != nil && len(results) > 0 && refuses(results[len(results)-1]) {
		f.deciding = f.missed
		defer func() { f.deciding = nil }()
	}
	if f.results = values; f.deciding == nil {
		// The function's own error may be that of a callee which left early.
		if f.inner != nil && f.returnsError() && values[last].isFollowed() && values[last].isSet() {
			f.stop = f.inner
		}
		return outOfFunc
	}
	for i, value := range values {
		settled := *cmp.Or(value, &fact{})
		if settled.followed = true; i == last && f.returnsError() && !value.isZero() && len(results) == len(values) {
			settled.value = anError
		}
		values[i] = &settled
	}
	f.stop = f.skipping(s.End(), f.body().End())
	return outOfFunc
}

// refuses reports whether a function's last result, as it is written, says no.
func refuses(result ast.Expr) bool {
	if call, ok := result.(*ast.CallExpr); ok {
		return calledName(call) == "Errorf" || calledName(call) == "New" && nameOf(selectorOperand(call)) == "errors"
	}
	return nameOf(result) == "false" || isSentinel(nameOf(result))
}

// succeedsIn reports whether some code has a return that says yes.
func succeedsIn(code ast.Node) bool {
	for n := range ast.Preorder(code) {
		if s, ok := n.(*ast.ReturnStmt); ok && len(s.Results) > 0 {
			if last := nameOf(s.Results[len(s.Results)-1]); last == "true" || last == "nil" {
				return true
			}
		}
	}
	return false
}

func (f *frame) jump(s *ast.BranchStmt) exit {
	if len(f.loops) == 0 || s.Tok != token.BREAK && s.Tok != token.CONTINUE {
		return onward
	}
	if loop := f.loops[len(f.loops)-1]; f.deciding != nil {
		f.trace.Skips = append(f.trace.Skips, *f.skipping(s.End(), loop.End()))
		if f.leaveUnset(loop, s.End(), true); s.Tok == token.CONTINUE {
			f.trace.Loop = cmp.Or(f.trace.Loop, f.deciding)
		}
	}
	return outOfLoop
}

// skipping returns the branch that the walk is in, with more code that it skips.
func (f *frame) skipping(from, to token.Pos) *Branch {
	b := *f.deciding
	b.Skipped = b.Skipped.and(f.wordsIn(f.body(), from, to))
	return &b
}

// leaveUnset marks the variables that would have been set in a node, from a position on, had that code run. If
// it was wholly skipped, they are as empty as they began.
func (f *frame) leaveUnset(skipped ast.Stmt, from token.Pos, wholly bool) {
	for n := range ast.Preorder(skipped) {
		var targets []ast.Expr
		switch n := n.(type) {
		case *ast.AssignStmt:
			if n.Tok != token.DEFINE {
				targets = n.Lhs
			}
		case *ast.IncDecStmt:
			targets = []ast.Expr{n.X}
		}
		for _, target := range targets {
			if index, ok := target.(*ast.IndexExpr); ok {
				target = index.X
			}
			if n.Pos() >= from && !looksLikeError(target) && !f.eval(target).isFollowed() {
				f.assign(target, &fact{followed: true, guess: true, empty: wholly && f.startsEmpty(target)})
			}
		}
	}
}

// startsEmpty reports whether a variable is declared with nothing in it.
func (f *frame) startsEmpty(variable ast.Expr) bool {
	name := f.text(variable)
	for n := range ast.Preorder(f.body()) {
		switch n := n.(type) {
		case *ast.ValueSpec:
			if slices.ContainsFunc(n.Names, func(id *ast.Ident) bool { return id.Name == name }) {
				return len(n.Values) == 0
			}
		case *ast.AssignStmt:
			if i := slices.IndexFunc(n.Lhs, func(e ast.Expr) bool { return nameOf(e) == name }); i >= 0 && n.Tok == token.DEFINE {
				return len(n.Rhs) == len(n.Lhs) && (spellsNothing(f.text(n.Rhs[i])) || strings.HasPrefix(f.text(n.Rhs[i]), "make("))
			}
		}
	}
	return slices.Contains(namesIn(f.signature().Results), name)
}

// spellsNothing reports whether an expression, as it is written, is an empty value.
func spellsNothing(e string) bool {
	return slices.Contains([]string{"0", "0.0", `""`, "nil", "false"}, e) || strings.HasSuffix(e, "{}") || strings.HasSuffix(e, "(0)") || strings.HasSuffix(e, "(nil)")
}

// doubtfully walks code that may not have run. What it learns of a variable it keeps only if that is followed.
func (f *frame) doubtfully(walk func() exit) exit {
	before, deciding := maps.Clone(f.vars), f.deciding
	f.doubt, f.deciding = f.doubt+1, nil
	end := walk()
	if f.doubt, f.deciding = f.doubt-1, deciding; f.stop != nil {
		return outOfFunc
	}
	for name, value := range f.vars {
		if end != onward || !value.isFollowed() && value != before[name] {
			f.vars[name] = before[name]
			if end == onward {
				f.vars[name] = derived(before[name])
			}
		}
	}
	return onward
}
