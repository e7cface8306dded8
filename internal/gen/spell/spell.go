// Package spell writes types as a given file must: by names that it can reach, which are not always
// the ones they were declared with.
package spell

import (
	"errors"
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// An Expr is a spelt type whose imports and type parameters have no names yet.
type Expr []Token

// A Token is literal text, or else the name of a type.
type Token struct {
	Text string
	Name *types.TypeName
}

// Format returns the expression as Go source.
func (e Expr) Format(name func(*types.TypeName) string) string {
	var b strings.Builder
	for _, token := range e {
		if token.Name != nil {
			b.WriteString(name(token.Name))
		}
		b.WriteString(token.Text)
	}
	return b.String()
}

var (
	// ErrInvalid is returned for a type that does not compile.
	ErrInvalid = errors.New("a type does not compile")
	// ErrFree is returned for a type that mentions someone else's type parameter.
	ErrFree = errors.New("a type parameter has no argument")
)

// Type spells t, which may mention the given type parameters.
func (p *Place) Type(t types.Type, params []*types.TypeParam) (Expr, error) {
	w := &writer{place: p, params: params}
	w.write(t)
	return w.expr, w.err
}

// Portable is like [Place.Type], but passes over an alias that only some builds have, if every build has what it
// stands for. Projects declare such aliases to show mockgen an unexported interface.
func (p *Place) Portable(t types.Type, params []*types.TypeParam) (Expr, error) {
	constrained := func(token Token) bool { return token.Name != nil && len(p.Conditions(token.Name)) > 0 }
	if alias, ok := t.(*types.Alias); ok && constrained(Token{Name: alias.Origin().Obj()}) {
		if expr, err := p.Portable(alias.Rhs(), params); err == nil && !slices.ContainsFunc(expr, constrained) {
			return expr, nil
		}
	}
	return p.Type(t, params)
}

// Constraint is like [Place.Type], but spells out a constraint whose name is out of reach.
func (p *Place) Constraint(t types.Type, params []*types.TypeParam) (Expr, error) {
	w := &writer{place: p, params: params}
	w.element(t)
	return w.expr, w.err
}

// Arguments returns the type arguments of an instance.
func Arguments(t types.Type) []types.Type {
	if generic, ok := t.(interface{ TypeArgs() *types.TypeList }); ok {
		return slices.Collect(generic.TypeArgs().Types())
	}
	return nil
}

type writer struct {
	place    *Place
	params   []*types.TypeParam
	expr     Expr
	err      error
	unfolded []types.Type // the interfaces being spelt out, which may mention themselves
}

func (w *writer) text(s string) { w.expr = append(w.expr, Token{Text: s}) }

func (w *writer) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// either runs second in place of first if that meets a name out of reach. If both fail, the error is
// the first's.
func (w *writer) either(first, second func()) {
	if w.err != nil {
		return
	}
	start := len(w.expr)
	first()
	if unreachable := (*Error)(nil); errors.As(w.err, &unreachable) {
		w.expr, w.err = w.expr[:start], nil
		if second(); w.err != nil && !errors.Is(w.err, ErrFree) {
			w.err = unreachable
		}
	}
}

// orAlias runs write, and failing that writes an alias of t.
func (w *writer) orAlias(t types.Type, owner *types.Package, write func()) {
	w.either(write, func() {
		if owner != nil {
			if alias, ok := w.place.alias(t, owner).(*types.Alias); ok {
				w.name(alias.Origin().Obj(), Arguments(alias))
				return
			}
		}
		w.fail(ErrInvalid)
	})
}

func (w *writer) write(t types.Type) {
	switch t := t.(type) {
	case *types.Basic:
		w.basic(t)
	case *types.Alias:
		w.either(func() { w.name(t.Origin().Obj(), Arguments(t)) }, func() { w.write(t.Rhs()) })
	case *types.Named:
		w.orAlias(t, t.Obj().Pkg(), func() { w.name(t.Origin().Obj(), Arguments(t)) })
	case *types.TypeParam:
		if !slices.Contains(w.params, t) {
			w.fail(ErrFree)
		}
		w.expr = append(w.expr, Token{Name: t.Obj()})
	case *types.Pointer:
		w.text("*")
		w.write(t.Elem())
	case *types.Slice:
		w.text("[]")
		w.write(t.Elem())
	case *types.Array:
		w.text(fmt.Sprintf("[%d]", t.Len()))
		w.write(t.Elem())
	case *types.Map:
		w.text("map[")
		w.write(t.Key())
		w.text("]")
		w.write(t.Elem())
	case *types.Chan:
		w.channel(t)
	case *types.Signature:
		w.text("func")
		w.signature(t)
	case *types.Struct:
		var owner *types.Package
		for field := range t.Fields() {
			owner = field.Pkg()
		}
		w.orAlias(t, owner, func() { w.structure(t) })
	case *types.Interface:
		var owner *types.Package
		for method := range t.ExplicitMethods() {
			owner = method.Pkg()
		}
		w.orAlias(t, owner, func() { w.iface(t) })
	case *types.Union:
		w.union(t)
	default:
		w.fail(ErrInvalid)
	}
}

func (w *writer) basic(t *types.Basic) {
	predeclared := func(scope *types.Scope, name string) {
		if obj, ok := scope.Lookup(name).(*types.TypeName); ok {
			w.name(obj, nil)
		} else {
			w.fail(ErrInvalid)
		}
	}
	if t.Kind() == types.UnsafePointer {
		predeclared(types.Unsafe.Scope(), "Pointer")
		return
	}
	// byte and rune have second names.
	w.either(func() { predeclared(types.Universe, t.Name()) },
		func() { predeclared(types.Universe, types.Typ[t.Kind()].Name()) })
}

func (w *writer) name(obj *types.TypeName, args []types.Type) {
	w.fail(w.place.reach(obj))
	w.expr = append(w.expr, Token{Name: obj})
	if len(args) > 0 {
		w.text("[")
		w.list(args)
		w.text("]")
	}
}

func (w *writer) list(ts []types.Type) {
	for i, t := range ts {
		if i > 0 {
			w.text(", ")
		}
		w.write(t)
	}
}

func (w *writer) channel(t *types.Chan) {
	w.text([...]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()])
	// The arrow binds to the leftmost chan. Parentheses go round any receiving channel, because it may
	// be an alias that gets spelt out.
	if elem, ok := t.Elem().Underlying().(*types.Chan); ok && elem.Dir() == types.RecvOnly && t.Dir() == types.SendRecv {
		w.text("(")
		defer w.text(")")
	}
	w.write(t.Elem())
}

func (w *writer) signature(sig *types.Signature) {
	w.text("(")
	for i := range sig.Params().Len() {
		if i > 0 {
			w.text(", ")
		}
		t := sig.Params().At(i).Type()
		if slice, ok := t.(*types.Slice); ok && sig.Variadic() && i == sig.Params().Len()-1 {
			w.text("...")
			t = slice.Elem()
		}
		w.write(t)
	}
	w.text(")")
	var results []types.Type
	for result := range sig.Results().Variables() {
		results = append(results, result.Type())
	}
	if len(results) > 0 {
		// gofmt drops the parentheses round a single result.
		w.text(" (")
		w.list(results)
		w.text(")")
	}
}

// member fails for a field or method whose name would mean another thing in this package.
func (w *writer) member(obj types.Object, literal string) {
	if !obj.Exported() && !w.place.Local(obj.Pkg()) {
		w.fail(&Error{Type: literal, Reason: fmt.Sprintf("has %s.%s, which is unexported", obj.Pkg().Name(), obj.Name())})
	}
}

func (w *writer) structure(s *types.Struct) {
	w.text("struct{")
	for i := range s.NumFields() {
		field := s.Field(i)
		w.member(field, "a struct literal")
		if i > 0 {
			w.text("; ")
		}
		if !field.Embedded() {
			w.text(field.Name() + " ")
		}
		start := len(w.expr)
		w.write(field.Type())
		// An embedded field is named by its spelling, so no alias will do in its place.
		named := slices.IndexFunc(w.expr[start:], func(t Token) bool { return t.Name != nil })
		if field.Embedded() && (named < 0 || w.expr[start+named].Name.Name() != field.Name()) {
			w.fail(&Error{Type: "a struct literal", Reason: "embeds " + field.Name() + ", which has another name here"})
		}
		if tag := s.Tag(i); strconv.CanBackquote(tag) && tag != "" {
			w.text(" `" + tag + "`")
		} else if tag != "" {
			w.text(" " + strconv.Quote(tag))
		}
	}
	w.text("}")
}

func (w *writer) iface(t *types.Interface) {
	if t.IsImplicit() {
		w.element(t.EmbeddedType(0))
		return
	}
	w.text("interface{")
	separator := ""
	for embedded := range t.EmbeddedTypes() {
		w.text(separator)
		w.element(embedded)
		separator = "; "
	}
	for method := range t.ExplicitMethods() {
		w.member(method, "an interface literal")
		w.text(separator + method.Name())
		w.signature(method.Signature())
		separator = "; "
	}
	w.text("}")
}

// element writes t where only its type set matters, so that an interface's literal can stand for it.
func (w *writer) element(t types.Type) {
	w.either(func() { w.write(t) }, func() {
		iface, ok := t.Underlying().(*types.Interface)
		if !ok || slices.ContainsFunc(w.unfolded, func(u types.Type) bool { return types.Identical(u, t) }) {
			w.fail(ErrInvalid)
			return
		}
		w.unfolded = append(w.unfolded, t)
		w.iface(iface)
		w.unfolded = w.unfolded[:len(w.unfolded)-1]
	})
}

func (w *writer) union(t *types.Union) {
	for i := range t.Len() {
		if i > 0 {
			w.text(" | ")
		}
		if t.Term(i).Tilde() {
			w.text("~")
		}
		w.element(t.Term(i).Type())
	}
}
