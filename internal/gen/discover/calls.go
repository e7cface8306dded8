package discover

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// call walks what a test hands to mockrig. That is how constructors and structs from other packages,
// and function literals, are found.
func (w *walker) call(info *types.Info, call *ast.CallExpr) {
	callee, ok := typeutil.Callee(info, call).(*types.Func)
	if !ok || callee.Pkg() == nil || !slices.Contains(kitPackages, callee.Pkg().Path()) {
		return
	}
	w.pos = call.Pos()
	switch callee.Name() {
	case "Get", "Mocked", "Spy", "Strict", "Members", "Func":
		if index, ok := ast.Unparen(call.Fun).(*ast.IndexExpr); ok && info.TypeOf(index.Index) != nil {
			w.named(info.TypeOf(index.Index), callee.Name() == "Mocked" || callee.Name() == "Spy")
		}
	case "Build", "Provide", "Transient", "Setup", "For":
		w.constructors(info, call.Args)
	case "Fill":
		for _, t := range typesOf(info, call.Args) {
			if pointer, ok := t.Underlying().(*types.Pointer); ok {
				w.fillEmbedded(pointer.Elem())
			}
		}
	case "When", "Expect":
		// A stub on a real value spies on it, which takes a mock to stand in front.
		for _, arg := range call.Args {
			selector, _ := ast.Unparen(arg).(*ast.SelectorExpr)
			if method := info.Selections[selector]; method != nil && method.Kind() == types.MethodExpr && types.IsInterface(method.Recv()) {
				w.slot(method.Recv())
			}
		}
	}
}

// named walks a type argument. A test that insists gets a mock even of a built-in.
func (w *walker) named(t types.Type, insist bool) {
	if iface, ok := t.Underlying().(*types.Interface); ok && insist && !isError(t) {
		if _, free := types.Unalias(t).(*types.TypeParam); !free {
			w.mock(t, iface)
		}
	}
	w.slot(t)
}

// list walks the constructors in a []any, which is how they are kept for Provide(list...).
func (w *walker) list(info *types.Info, literal *ast.CompositeLit) {
	slice, ok := info.TypeOf(literal).(*types.Slice)
	if !ok || !types.Identical(slice.Elem(), types.Universe.Lookup("any").Type()) {
		return
	}
	w.pos = literal.Pos()
	for _, t := range typesOf(info, literal.Elts) {
		if sig, ok := t.(*types.Signature); ok && isConstructor("", sig) {
			w.parameters(sig)
		}
	}
}

func (w *walker) constructors(info *types.Info, exprs []ast.Expr) {
	for _, t := range typesOf(info, exprs) {
		if sig, ok := t.Underlying().(*types.Signature); ok {
			w.parameters(sig)
		}
	}
}

// fillEmbedded walks every field of a struct and of those that it embeds, whichever package's they are.
func (w *walker) fillEmbedded(t types.Type) {
	s, ok := t.Underlying().(*types.Struct)
	if !ok || w.builtIn(t) || !firstVisit(&w.filled, t) {
		return
	}
	w.fill(t)
	for field := range s.Fields() {
		if !field.Embedded() {
			continue
		}
		if pointer, ok := field.Type().(*types.Pointer); ok {
			w.fillEmbedded(pointer.Elem())
		} else {
			w.fillEmbedded(field.Type())
		}
	}
}

// typesOf leaves out the expressions that do not compile yet.
func typesOf(info *types.Info, exprs []ast.Expr) []types.Type {
	var found []types.Type
	for _, expr := range exprs {
		if t := info.TypeOf(expr); t != nil {
			found = append(found, t)
		}
	}
	return found
}
