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
			w.slot(info.TypeOf(index.Index))
		}
	case "Build", "Provide", "Transient", "Setup", "For":
		for _, t := range argumentTypes(info, call) {
			if sig, ok := t.Underlying().(*types.Signature); ok {
				w.parameters(sig)
			}
		}
	case "Fill":
		for _, t := range argumentTypes(info, call) {
			if pointer, ok := t.Underlying().(*types.Pointer); ok && !w.builtIn(pointer.Elem()) {
				w.fill(pointer.Elem())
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

// argumentTypes leaves out the arguments that do not compile yet.
func argumentTypes(info *types.Info, call *ast.CallExpr) []types.Type {
	var found []types.Type
	for _, arg := range call.Args {
		if t := info.TypeOf(arg); t != nil {
			found = append(found, t)
		}
	}
	return found
}
