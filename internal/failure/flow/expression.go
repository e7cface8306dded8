package flow

import (
	"go/ast"
	"go/token"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

func (f *frame) eval(e ast.Expr) *fact {
	if !f.Budget.spend(1) {
		return nil
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return f.variable(e.Name)
	case *ast.BasicLit:
		return literal(e)
	case *ast.SelectorExpr:
		if _, hidden := f.vars[nameOf(e.X)]; !hidden && f.imported(e.X) != nil {
			return f.imported(e.X).constant(e.Sel.Name)
		}
		return f.dereferenced(e.X).field(e.Sel.Name)
	case *ast.StarExpr:
		x := f.dereferenced(e.X)
		if v := x.known(); v.Kind() == reflect.Pointer && len(x.fields) == 0 {
			return &fact{followed: x.followed, value: v.Elem()}
		}
		return x
	case *ast.UnaryExpr:
		x := f.eval(e.X)
		if truth, ok := x.truth(); ok && e.Op == token.NOT {
			return valued(!truth, x)
		}
		if e.Op == token.AND && x.isFollowed() || e.Op == token.SUB && x.isZero() {
			return x
		}
		return derived(x)
	case *ast.BinaryExpr:
		return f.binary(e)
	case *ast.CompositeLit:
		return f.composite(e)
	case *ast.IndexExpr:
		f.eval(e.Index)
		return f.element(e.X)
	case *ast.SliceExpr:
		return f.element(e.X)
	case *ast.TypeAssertExpr:
		return f.dereferenced(e.X)
	case *ast.CallExpr:
		if results := f.call(e); len(results) > 0 {
			return results[0]
		}
	}
	return nil
}

func (f *frame) variable(name string) *fact {
	if known, ok := f.vars[name]; ok {
		return known
	}
	switch name {
	case "nil":
		return &fact{empty: true}
	case "true", "false":
		return valued(name == "true")
	}
	return f.constant(name)
}

func (p *pkg) constant(name string) *fact {
	if value, ok := p.values[name].(*ast.BasicLit); ok && p.constants[name] {
		return literal(value)
	}
	return nil
}

func literal(e *ast.BasicLit) *fact {
	if s, err := strconv.Unquote(e.Value); err == nil && e.Kind == token.STRING {
		return valued(s)
	}
	if n, err := strconv.ParseFloat(e.Value, 64); err == nil {
		return valued(n)
	}
	return nil
}

func (f *frame) hazard(at ast.Node, field string) {
	f.trace.Hazards[f.location(at.Pos())], f.trace.Hazards[f.location(at.End())] = field, field
}

// dereferenced evaluates what must not be nil.
func (f *frame) dereferenced(e ast.Expr) *fact {
	x := f.eval(e)
	if x.isFollowed() && x.isZero() && x.known().Kind() != reflect.Struct {
		f.hazard(e, x.name)
	}
	return x
}

// element evaluates some element of e.
func (f *frame) element(e ast.Expr) *fact {
	switch x := f.eval(e); {
	case x.isFollowed() && x.isEmpty():
		f.hazard(e, x.name)
		return &fact{followed: true, empty: true, guess: x.guess}
	case x.known().Kind() == reflect.Slice && x.known().Len() == 1:
		return &fact{followed: x.followed, value: x.known().Index(0)}
	case x != nil && !x.followed && x.isFollowed():
		return x
	default:
		return derived(x)
	}
}

func (f *frame) binary(e *ast.BinaryExpr) *fact {
	a := f.eval(e.X)
	if truth, ok := a.truth(); ok && (e.Op == token.LOR && truth || e.Op == token.LAND && !truth) {
		return valued(truth, a)
	}
	b := f.eval(e.Y)
	switch e.Op {
	case token.LAND, token.LOR:
		return logical(e.Op, a, b)
	case token.EQL, token.NEQ, token.LSS, token.GTR, token.LEQ, token.GEQ:
		f.trace.Sorted = f.trace.Sorted || a.isFollowed() && looksLikeError(e.X) && (!b.isZero() || e.Op == token.EQL)
		return compare(e.Op, a, b)
	case token.QUO, token.REM:
		if b.isFollowed() && b.isZero() {
			f.hazard(e.Y, b.name)
		}
	default:
	}
	return arithmetic(e.Op, a, b)
}

// composite gives a list or a map the fields of its elements.
func (f *frame) composite(e *ast.CompositeLit) (made *fact) {
	if len(e.Elts) == 0 {
		return &fact{empty: true}
	}
	names := namesIn(f.structs[typeName(e.Type)])
	for i, element := range e.Elts {
		name := ""
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			name, element = strings.Trim(f.text(pair.Key), `"`), pair.Value
		} else if i < len(names) {
			name = names[i]
		}
		switch value := f.eval(element); {
		case !value.isFollowed():
		case name != "":
			made = made.with(name, value)
			made.typeName = typeName(e.Type)
		default:
			made = &fact{followed: value.followed, holed: value.isEmpty(), fields: value.fields}
		}
	}
	return made
}

// call returns the facts of a call's results. There may be fewer than it has.
func (f *frame) call(e *ast.CallExpr) []*fact {
	if results, ok := f.given[e]; ok {
		return results
	}
	var receiver *fact
	if selector, ok := e.Fun.(*ast.SelectorExpr); ok {
		receiver = f.dereferenced(selector.X)
	} else {
		f.dereferenced(e.Fun)
	}
	name, args := calledName(e), make([]*fact, len(e.Args))
	use := Use{Name: name, From: f.location(e.Pos()), To: f.location(e.End())}
	for i, arg := range e.Args {
		args[i] = f.eval(arg)
	}
	inputs := append([]*fact{receiver}, args...)
	step := slices.IndexFunc(f.Later, func(s Step) bool { return s.Name == name && len(s.At) > 0 && use.Covers(s.At[0]) })
	followed := slices.ContainsFunc(inputs, (*fact).isFollowed)
	var callee *function
	if followed && step < 0 {
		callee = f.callee(e, receiver)
	}
	for i, arg := range args {
		use.Index, use.Mocked, use.Opaque = i, step >= 0, callee == nil && step < 0
		f.trace.Passed = arg.uses(use, f.trace.Passed)
	}
	switch {
	case step >= 0:
		return factsOf(f.Later[step].Results, nil)
	case !followed:
		return nil
	case callee != nil:
		return f.stepInto(e, callee, receiver, args)
	}
	f.trace.Sorted = f.trace.Sorted || strings.HasPrefix(name, "Is") || name == "As" || name == "Code"
	if receiver.isFollowed() && !receiver.followed {
		receiver, inputs = nil, args // a method of something that only holds the value
	}
	for _, arg := range e.Args {
		if pointer, ok := arg.(*ast.UnaryExpr); ok && pointer.Op == token.AND && f.eval(arg) == nil {
			f.assign(pointer.X, libraryResult(name, receiver, args)) // as json.Unmarshal and Scan do
		}
	}
	return []*fact{libraryResult(name, receiver, args), derived(inputs...)}
}

// callee returns the function of the module that e calls, if its name leaves no doubt.
func (f *frame) callee(e *ast.CallExpr, receiver *fact) *function {
	const deepest = 5
	name, on, candidates := calledName(e), selectorOperand(e), f.targets(e)
	switch v := receiver.known(); {
	case on != nil && f.text(on) == f.receiverName():
		candidates = f.methods(f.receiverType(), name)
	case v.IsValid():
		t := v.Type()
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		candidates = f.sibling(t.PkgPath()).methods(t.Name(), name)
	case f.IsMocked(name) && on != nil && f.imported(on) == nil:
		return nil
	case len(candidates) == 0 && isIdent(on) && f.imports[nameOf(on)] == "":
		for _, spec := range f.files[f.location(e.Pos()).File].Imports {
			candidates = append(candidates, f.sibling(strings.Trim(spec.Path.Value, `"`)).methods("", name)...)
		}
	}
	if f.fuel--; len(candidates) != 1 || f.depth >= deepest || f.fuel < 0 {
		return nil
	}
	return candidates[0]
}

func isIdent(e ast.Expr) bool {
	_, ok := e.(*ast.Ident)
	return ok
}

func selectorOperand(e *ast.CallExpr) ast.Expr {
	if selector, ok := e.Fun.(*ast.SelectorExpr); ok {
		return selector.X
	}
	return nil
}

func (f *frame) stepInto(e *ast.CallExpr, callee *function, receiver *fact, args []*fact) []*fact {
	f.depth++
	defer func() { f.depth-- }()
	inner := f.enter(callee)
	inner.unsure = f.unsure || f.doubt > 0
	if inner.whole(receiver, args); inner.stop != nil {
		f.inner, f.trace.Skips = inner.stop, append(f.trace.Skips, *inner.stop)
	}
	if changed := inner.vars[callee.receiverName()]; callee.receiverType() != "" && changed != receiver {
		f.assign(selectorOperand(e), changed)
	}
	return inner.results
}

var conversions = strings.Fields(`string int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 float32 float64 byte rune Duration`)

// libraryResult says what a func whose source is not at hand is likely to return, from what it is given.
func libraryResult(name string, receiver *fact, args []*fact) *fact {
	inputs := append([]*fact{receiver}, args...)
	first := receiver
	if receiver == nil && len(args) > 0 {
		first = args[0]
	}
	someEmpty := slices.ContainsFunc(inputs, func(f *fact) bool { return f.isFollowed() && (f.isEmpty() || f.holed) })
	switch v := first.known(); {
	case name == "len" && slices.Contains([]reflect.Kind{reflect.Slice, reflect.Map, reflect.String}, v.Kind()):
		return valued(v.Len(), first)
	case slices.Contains(conversions, name) && len(args) == 1:
		return first
	case name == "append" && len(args) > 1 && args[1].isFollowed():
		return &fact{followed: args[1].followed, holed: someEmpty, fields: args[1].fields}
	case strings.HasPrefix(name, "Sprint"):
		return &fact{followed: true, holed: someEmpty}
	case name == "Errorf" || strings.HasPrefix(name, "Wrap") || name == "Join" && first.isSet():
		return &fact{followed: true, value: anError}
	case someEmpty:
		return ofEmpty(name, first.isFollowed() && first.isEmpty(), inputs)
	}
	return derived(inputs...)
}

// ofEmpty is [libraryResult] for a func that is given an empty value.
func ofEmpty(name string, firstEmpty bool, inputs []*fact) *fact {
	switch {
	case name == "IsZero" || name == "IsEmpty" || name == "Empty" || name == "Before" && firstEmpty || name == "After" && !firstEmpty:
		return guessed(true, inputs...)
	case name == "Before" || name == "Equal" || name == "EqualFold" || firstEmpty && !strings.HasPrefix(name, "New"):
		return &fact{followed: true, empty: true, guess: true}
	}
	return derived(inputs...)
}
