package flow

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// branch walks an if, or one case of a switch. otherwise may be nil.
func (f *frame) branch(keyword string, condition ast.Expr, value *fact, then, otherwise ast.Stmt) exit {
	taken, known := f.decide(value, then)
	if !known {
		if end := f.doubtfully(func() exit { return f.statement(then) }); end != onward {
			return end
		}
		if leaves(then) {
			return f.statement(otherwise)
		}
		return f.doubtfully(func() exit { return f.statement(otherwise) })
	}
	ran, skipped := then, otherwise
	if !taken {
		ran, skipped = otherwise, then
	}
	if !value.isFollowed() {
		end := f.statement(ran)
		f.lost = f.lost || taken && end == outOfFunc && f.doubt == 0 && f.stop == nil && !slices.ContainsFunc(f.results, (*fact).isFollowed)
		return end
	}
	b := &Branch{At: f.location(condition.Pos()), Condition: keyword + f.text(condition), Taken: f.wordsOf(ran), Skipped: f.wordsOf(skipped)}
	_, worked := value.truth()
	b.Guards, b.Sure = leaves(skipped), worked && !value.isGuess() || f.Error != ""
	if inner := f.inner; inner != nil && taken && leaves(then) && f.testsError(condition) {
		// It only passes on the error with which a callee stopped.
		b.At, b.Condition, b.Sure = inner.At, inner.Condition, inner.Sure
		b.Taken, b.Skipped = inner.Taken.and(b.Taken), inner.Skipped.and(b.Skipped)
	}
	if skipped != nil {
		if f.trace.Skips = append(f.trace.Skips, *b); succeedsIn(skipped) {
			f.missed = b
		}
		if f.leaveUnset(skipped, skipped.Pos(), false); len(f.loops) > 0 && endsLoop(skipped) {
			f.trace.Loop = cmp.Or(f.trace.Loop, b)
		}
	}
	if !taken {
		return f.statement(ran)
	}
	outer := f.deciding
	f.deciding = b
	defer func() { f.deciding = outer }()
	return f.statement(ran)
}

func (f *frame) testsError(condition ast.Expr) bool {
	test, ok := condition.(*ast.BinaryExpr)
	return ok && looksLikeError(test.X)
}

// decide says whether a branch was taken. What the timeline shows beats what was worked out.
func (f *frame) decide(condition *fact, then ast.Stmt) (taken, known bool) {
	truth, known := condition.truth()
	sure := known && !condition.isGuess() && f.doubt == 0 && !f.unsure
	switch {
	case sure && !truth:
		return false, true
	case f.happenedIn(then.Pos()+1, then.End()):
		return true, true
	case !known && condition.isFollowed() && f.doubt == 0 && !f.unsure && f.callsAMock(then, then.Pos()+1):
		return false, true // or the timeline would show that call
	case !leaves(then):
		return truth, known
	case f.wentPast(then, sure):
		return false, true
	case sure:
		return true, true
	}
	return f.decideByError(condition, then)
}

// decideByError is [frame.decide] for a branch that leaves, and of which the timeline says nothing.
func (f *frame) decideByError(condition *fact, then ast.Stmt) (taken, known bool) {
	truth, known := condition.truth()
	spelt := f.Error != "" && f.wordsOf(then).spell(f.Error)
	switch {
	case spelt && (condition.isFollowed() || !f.spelledLater(then)):
		return true, true
	case known:
		return truth && (f.Error == "" || !f.spelledLater(then)), true
	case condition.isFollowed() && f.Error == "" && f.doubt == 0 && (f.callsAMock(f.body(), then.End()) || f.Failed && f.returnsError() && returns(then) && !succeedsIn(then)):
		return true, true
	}
	return false, false
}

// spelledLater reports whether the error's text comes from the code after a branch.
func (f *frame) spelledLater(then ast.Stmt) bool {
	return f.wordsIn(f.body(), then.End(), f.body().End()).spell(f.Error)
}

// happenedIn reports whether a later step was made from the lines that lie wholly between two positions.
func (f *frame) happenedIn(from, to token.Pos) bool {
	first := f.location(from)
	lines := Use{From: first, To: f.location(to)}
	return slices.ContainsFunc(f.Later, func(s Step) bool {
		return slices.ContainsFunc(s.At, func(at site.Location) bool { return at.Line > first.Line && lines.Covers(at) })
	})
}

// wentPast reports whether the timeline shows the code going on after a branch that leaves.
func (f *frame) wentPast(then ast.Stmt, sure bool) bool {
	end := f.body().End() - 1
	if len(f.loops) > 0 && !returns(then) {
		end = f.loops[len(f.loops)-1].End()
	}
	// A deferred call is made from the last line.
	if last := f.location(end); slices.ContainsFunc(f.Later, func(s Step) bool {
		return slices.ContainsFunc(s.At, func(at site.Location) bool {
			return at.File == last.File && at.Line > f.location(then.End()).Line && at.Line < last.Line
		})
	}) {
		return true
	}
	// A step may lie too deep for its known lines to reach this function.
	i := slices.IndexFunc(f.Later, func(s Step) bool { return s.Name != "" })
	return !sure && i >= 0 && f.wordsIn(f.body(), then.End(), end)[f.Later[i].Name] &&
		!f.wordsIn(f.body(), f.body().Pos(), then.End())[f.Later[i].Name]
}

// callsAMock reports whether some code, from a position on, calls a mock before it has any way not to.
func (f *frame) callsAMock(code ast.Node, from token.Pos) bool {
	for n := range ast.Preorder(code) {
		if n.Pos() < from {
			continue
		}
		switch n := n.(type) {
		case *ast.CallExpr:
			if _, onField := selectorOperand(n).(*ast.SelectorExpr); onField && f.IsMocked(calledName(n)) {
				return true
			}
		case *ast.BlockStmt, *ast.DeferStmt, *ast.GoStmt:
			return false
		}
	}
	return false
}

func lastIn(s ast.Stmt) ast.Stmt {
	if block, ok := s.(*ast.BlockStmt); ok && len(block.List) > 0 {
		return block.List[len(block.List)-1]
	}
	return nil
}

func returns(s ast.Stmt) bool {
	_, ok := lastIn(s).(*ast.ReturnStmt)
	return ok || isPanic(lastIn(s))
}

func leaves(s ast.Stmt) bool {
	_, jumps := lastIn(s).(*ast.BranchStmt)
	return jumps || returns(s)
}

func endsLoop(s ast.Stmt) bool {
	jump, ok := lastIn(s).(*ast.BranchStmt)
	return returns(s) || ok && jump.Tok == token.BREAK
}

// choose walks a switch as the chain of ifs that it stands for.
func (f *frame) choose(s *ast.SwitchStmt) exit {
	f.statement(s.Init)
	tag, keyword := valued(true), "case "
	if s.Tag != nil {
		tag, keyword = f.eval(s.Tag), "switch "
	}
	var byDefault ast.Stmt
	someFits := valued(false)
	for _, c := range s.Body.List {
		clause := c.(*ast.CaseClause)
		body := &ast.BlockStmt{Lbrace: clause.Colon, List: clause.Body, Rbrace: clause.End() - 1}
		if clause.List == nil {
			byDefault = body
			continue
		}
		fits := valued(false)
		for _, e := range clause.List {
			fits = logical(token.LOR, fits, compare(token.EQL, tag, f.eval(e)))
		}
		if s.Tag == nil && len(clause.List) == 1 {
			fits = f.eval(clause.List[0])
		}
		truth, known := fits.truth()
		if end := f.branch(keyword, cmp.Or(s.Tag, clause.List[0]), fits, body, nil); end != onward || known && truth {
			return end
		}
		someFits = logical(token.LOR, someFits, fits)
	}
	_, allFalse := someFits.truth()
	switch {
	case byDefault == nil:
		return onward
	case allFalse && s.Tag != nil:
		return f.branch(keyword, s.Tag, valued(true, someFits), byDefault, nil)
	case allFalse:
		return f.statement(byDefault)
	}
	return f.doubtfully(func() exit { return f.statement(byDefault) })
}

func (f *frame) inLoop(loop ast.Stmt, body func() exit) exit {
	f.loops = append(f.loops, loop)
	defer func() { f.loops = f.loops[:len(f.loops)-1] }()
	if body() == outOfFunc {
		return outOfFunc
	}
	if s, ok := loop.(*ast.ForStmt); ok && s.Cond != nil {
		f.noteRepeat(s, f.eval(s.Cond))
	}
	return onward
}

func (f *frame) noteRepeat(s *ast.ForStmt, condition *fact) {
	if truth, _ := condition.truth(); truth && condition.isFollowed() {
		f.trace.Loop = cmp.Or(f.trace.Loop, &Branch{At: f.location(s.Pos()), Condition: "for " + f.text(s.Cond)})
	}
}

func (f *frame) repeat(s *ast.ForStmt) exit {
	if f.statement(s.Init); s.Cond != nil {
		condition := f.eval(s.Cond)
		if truth, known := condition.truth(); known && !truth && condition.isFollowed() {
			return f.skipLoop(s, s.Body, "for "+f.text(s.Cond))
		}
		f.noteRepeat(s, condition)
	}
	return f.doubtfully(func() exit { return f.inLoop(s, func() exit { return f.list(s.Body.List) }) })
}

func (f *frame) rangeOver(s *ast.RangeStmt) exit {
	if over := f.eval(s.X); over.isFollowed() && over.isEmpty() {
		return f.skipLoop(s, s.Body, "range "+f.text(s.X))
	}
	f.assign(s.Key, nil)
	f.assign(s.Value, f.element(s.X))
	return f.doubtfully(func() exit { return f.inLoop(s, func() exit { return f.list(s.Body.List) }) })
}

func (f *frame) skipLoop(loop ast.Stmt, body *ast.BlockStmt, condition string) exit {
	if !f.happenedIn(body.Pos(), body.End()) {
		b := Branch{At: f.location(loop.Pos()), Condition: condition, Skipped: f.wordsOf(body), Sure: true}
		if f.trace.Skips = append(f.trace.Skips, b); succeedsIn(body) {
			f.missed = &b
		}
		f.leaveUnset(loop, body.Pos(), true)
	}
	return onward
}
