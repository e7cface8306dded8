package discover

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

const kit = "github.com/mockrig/mockrig/"

// kitPackages hold no type that a container mocks or fills.
var kitPackages = []string{
	kit + "automock", kit + "automock/mockrt", kit + "assertions", kit + "assertions/event",
	kit + "fakes", kit + "testkit", "go.uber.org/mock/gomock",
}

// A generic type that expands without end does not compile, but errors in tests are put up with, so
// the walk needs bounds of its own.
const (
	maxInstances  = 2000
	maxTypeLength = 4000
)

func firstVisit(seen *typeutil.Map, t types.Type) bool { return seen.Set(t, true) == nil }

func (w *walker) parameters(sig *types.Signature) {
	for param := range sig.Params().Variables() {
		w.slot(param.Type())
	}
}

// fill walks every field of a struct, as automock.Fill does.
func (w *walker) fill(t types.Type) {
	if s, ok := t.Underlying().(*types.Struct); ok {
		for field := range s.Fields() {
			w.slot(field.Type())
		}
	}
}

// slot walks the type of a parameter, a field or a member.
func (w *walker) slot(t types.Type) { w.walk(t, &w.slots) }

// result walks the type of a method's result. A struct there is answered with its zero value, so its
// fields are not followed.
func (w *walker) result(t types.Type) { w.walk(t, &w.results) }

func (w *walker) walk(t types.Type, seen *typeutil.Map) {
	if _, free := types.Unalias(t).(*types.TypeParam); free || w.builtIn(t) || len(t.String()) > maxTypeLength {
		return
	}
	if iface, ok := t.Underlying().(*types.Interface); ok {
		w.mock(t, iface)
		return
	}
	if !firstVisit(seen, t) {
		return
	}
	switch u := t.Underlying().(type) {
	case *types.Signature:
		for result := range u.Results().Variables() {
			w.slot(result.Type())
		}
	case *types.Pointer:
		if s, ok := u.Elem().Underlying().(*types.Struct); ok && allExported(s) && !is(u.Elem(), "net/http", "Client") {
			w.walk(u.Elem(), seen)
		}
	case *types.Struct:
		if seen == &w.slots {
			w.exportedFields(u)
		}
	case interface{ Elem() types.Type }:
		w.walk(u.Elem(), seen)
	}
}

func (w *walker) exportedFields(s *types.Struct) {
	for field := range s.Fields() {
		if field.Exported() || field.Embedded() && !types.IsInterface(field.Type()) {
			w.slot(field.Type())
		}
	}
}

// allExported reports whether a struct is one of parameters, and not an object with state.
func allExported(s *types.Struct) bool {
	for field := range s.Fields() {
		if !field.Exported() && !field.Embedded() && field.Name() != "_" {
			return false
		}
	}
	// testing.T and its like keep all their state in an embedded struct.
	return slices.ContainsFunc(slices.Collect(s.Fields()), (*types.Var).Exported)
}

func (w *walker) mock(t types.Type, iface *types.Interface) {
	if iface.NumMethods() == 0 || !iface.IsMethodSet() || w.origins[Origin(t)] > maxInstances {
		return
	}
	// One type may go by several aliases, and each gives its mock a name.
	if !slices.ContainsFunc(w.needs, func(n Need) bool { return Origin(n.Type) == Origin(t) && types.Identical(n.Type, t) }) {
		w.needs = append(w.needs, Need{t, w.pos, w.external})
		w.origins[Origin(t)]++
	}
	if !firstVisit(&w.interfaces, t) {
		return
	}
	for method := range iface.Methods() {
		// Nothing that a test can reach calls another package's unexported method for its result.
		if method.Exported() || method.Pkg().Path() == w.home {
			for result := range method.Signature().Results().Variables() {
				w.result(result.Type())
			}
		}
	}
}

// builtIn reports whether the container has a value of its own for t, or leaves it zero.
func (w *walker) builtIn(t types.Type) bool {
	if isError(t) || is(t, "context", "Context") || is(t, "log/slog", "Handler") || w.isTheTest(t) {
		return true
	}
	origin := Origin(types.Unalias(t))
	if origin == nil || origin.Pkg() == nil || origin.Pkg().Path() == w.home {
		return false
	}
	path := origin.Pkg().Path()
	return slices.Contains(kitPackages, path) ||
		strings.HasPrefix(path, "github.com/stretchr/testify/") && !types.IsInterface(t)
}

func (w *walker) isTheTest(t types.Type) bool {
	iface, ok := t.Underlying().(*types.Interface)
	if !ok || !slices.ContainsFunc(slices.Collect(iface.Methods()), func(m *types.Func) bool {
		return m.Name() == "Helper" || m.Name() == "Cleanup"
	}) {
		return false
	}
	testing, err := w.program.Import("testing")
	return err == nil && types.Implements(types.NewPointer(testing.Scope().Lookup("T").Type()), iface)
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

func is(t types.Type, path, name string) bool {
	origin := Origin(types.Unalias(t))
	return origin != nil && origin.Name() == name && origin.Pkg() != nil && origin.Pkg().Path() == path
}
