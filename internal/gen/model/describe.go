package model

import (
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/discover"
	"github.com/mockrig/mockrig/internal/gen/spell"
)

// A Problem is why an interface gets no mock that a test can name.
type Problem struct {
	Pos token.Pos
	// Method is the one at fault, or "" if it is the interface's own name or constraints.
	Method string
	Err    error
}

func (p *Problem) Error() string {
	if p.Method == "" {
		return p.Err.Error()
	}
	return fmt.Sprintf("in method %s, %v", p.Method, p.Err)
}

func (p *Problem) Unwrap() error { return p.Err }

// describe returns the mock of t, which is a generic interface or has no type parameters. If only
// signatures are at fault, and t is not generic, it returns a stand-in as well as the problem.
//
// If only the name of t is at fault, the mock is unregistered. That is of use only to a test that names the mock, so
// it is made if one is known to, as byName says, or if t is a dependency like any other but for an import cycle.
func describe(place *spell.Place, t types.Type, byName bool) (*Mock, *Problem) {
	iface := t.Underlying().(*types.Interface)
	m := &Mock{mocked: t, Interface: literalName(iface)}
	var pos token.Pos
	if origin := discover.Origin(t); origin != nil {
		m.Interface, m.Package, pos = origin.Name(), origin.Pkg(), origin.Pos()
	}
	if !whole(iface) {
		return nil, &Problem{Pos: pos, Err: spell.ErrInvalid}
	}
	params := typeParams(t)
	var unreachable *spell.Error
	if expr, err := place.Portable(withOwnParams(t, params), params); err == nil {
		m.Type = expr
	} else if errors.As(err, &unreachable) && m.Package != nil && (byName || unreachable.Cycle) {
		m.Unregistered = true
	} else {
		return nil, &Problem{Pos: pos, Err: err}
	}
	for _, param := range params {
		constraint, err := place.Constraint(param.Constraint(), params)
		if err != nil {
			return nil, &Problem{Pos: param.Obj().Pos(), Err: err}
		}
		m.TypeParams = append(m.TypeParams, TypeParam{param.Obj(), constraint})
	}

	d := &describer{place: place, mock: m, params: params}
	for method := range iface.Methods() {
		if method.Exported() || place.Local(method.Pkg()) {
			d.method(method)
		} else {
			m.Sealed = true
		}
	}
	slices.SortFunc(m.Methods, func(a, b Method) int { return strings.Compare(a.Name, b.Name) })
	switch {
	case m.Unregistered && m.Sealed:
		return nil, &Problem{Pos: pos, Err: unreachable}
	case d.problem != nil && (len(params) > 0 || m.Unregistered || !errors.As(d.problem, &unreachable)):
		return nil, d.problem
	case !m.Unregistered && len(params) == 0 && iface.NumMethods() > 0:
		m.Instances = []Instance{{Type: m.Type, mocked: t}}
	}
	m.StandIn = d.problem != nil
	return m, d.problem
}

type describer struct {
	place   *spell.Place
	mock    *Mock
	params  []*types.TypeParam
	problem *Problem
}

func (d *describer) method(fn *types.Func) {
	sig := fn.Signature()
	method := Method{Name: fn.Name(), Variadic: sig.Variadic()}
	variable := func(v *types.Var, t types.Type) Var {
		expr, err := d.place.Type(t, d.params)
		if err != nil {
			if d.problem == nil || errors.Is(err, spell.ErrInvalid) {
				d.problem = &Problem{Pos: fn.Pos(), Method: fn.Name(), Err: err}
			}
			expr, method.Inferred = d.infer(), true
		}
		return Var{v.Name(), expr}
	}
	for i := range sig.Params().Len() {
		param := sig.Params().At(i)
		t := param.Type()
		if slice, ok := t.(*types.Slice); ok && sig.Variadic() && i == sig.Params().Len()-1 {
			t = slice.Elem()
		}
		method.Params = append(method.Params, variable(param, t))
	}
	for result := range sig.Results().Variables() {
		method.Results = append(method.Results, variable(result, result.Type()))
	}
	d.mock.Methods = append(d.mock.Methods, method)
}

// infer gives the mock one more type parameter.
func (d *describer) infer() spell.Expr {
	anything := types.Universe.Lookup("any").Type()
	name := types.NewTypeName(token.NoPos, nil, fmt.Sprintf("T%d", len(d.mock.TypeParams)), nil)
	types.NewTypeParam(name, anything)
	constraint, _ := d.place.Type(anything, nil) // interface{} is always in reach
	d.mock.TypeParams = append(d.mock.TypeParams, TypeParam{name, constraint})
	return spell.Expr{{Name: name}}
}

// whole reports whether all that an interface embeds compiles. If not, it is missing methods.
func whole(iface *types.Interface) bool {
	for embedded := range iface.EmbeddedTypes() {
		if inner, ok := embedded.Underlying().(*types.Interface); !ok || !whole(inner) {
			return false
		}
	}
	return true
}

// typeParams returns the parameters of a generic type that is not an instance.
func typeParams(t types.Type) []*types.TypeParam {
	generic, ok := t.(interface{ TypeParams() *types.TypeParamList })
	if !ok || len(spell.Arguments(t)) > 0 {
		return nil
	}
	return slices.Collect(generic.TypeParams().TypeParams())
}

func withOwnParams(t types.Type, params []*types.TypeParam) types.Type {
	if len(params) == 0 {
		return t
	}
	args := make([]types.Type, len(params))
	for i, param := range params {
		args[i] = param
	}
	instance, _ := types.Instantiate(nil, t, args, false) // only validation can fail
	return instance
}

// literalName names an interface after its first methods, which do not change with where it is used.
func literalName(iface *types.Interface) string {
	const enough = 3
	var name strings.Builder
	for i := range min(iface.NumMethods(), enough) {
		name.WriteString(Title(iface.Method(i).Name()))
	}
	return name.String()
}

// Title returns s with its first letter in upper case.
func Title(s string) string {
	for _, first := range s {
		return strings.ToUpper(string(first)) + s[len(string(first)):]
	}
	return s
}
