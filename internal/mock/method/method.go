// Package method describes the methods of mocked types, and finds which one a method expression names.
package method

import (
	"context"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/typecache"
)

// A Method is one method of an interface, or the one way to call a func type. There is a single
// Method for each, so pointers can be compared.
type Method struct {
	Owner reflect.Type // the interface or func type
	Name  string       // empty for a func type
	Index int          // among the owner's methods
	Type  reflect.Type // the signature, without a receiver
	In    []reflect.Type
	Out   []reflect.Type

	// Context is the position of the first context.Context parameter, or -1.
	Context int
	// Error is the position of the last result of type error, or -1.
	Error int
	// Yields is the position of the last result that is an iter.Seq2[T, error], or -1.
	Yields int
	// Funcs are the positions of the parameters that are funcs, a variadic list of them included.
	Funcs []int

	pkgPath string // set if the name is unexported
}

// String returns the method as a user writes it, less the package: "Repo.Get".
func (m *Method) String() string {
	if m.Name == "" {
		return ShortName(m.Owner)
	}
	return ShortName(m.Owner) + "." + m.Name
}

// Expression returns how a test names the method.
func (m *Method) Expression() string {
	if m.Name == "" {
		return "automock.Func[" + TypeName(m.Owner) + "]()"
	}
	return m.String()
}

// CanFail reports whether the method returns an error, or yields one, or returns an iterator that does.
func (m *Method) CanFail() bool { return m.Error >= 0 || m.Yields >= 0 || m.IsIterator() }

// IsIterator reports whether the method is itself an iter.Seq2[T, error].
func (m *Method) IsIterator() bool { return yieldsErrors(m.Type) }

func yieldsErrors(t reflect.Type) bool {
	return t.Kind() == reflect.Func && t.CanSeq2() && t.In(0).In(1) == errorType
}

// Exported reports whether reflect can call the method.
func (m *Method) Exported() bool { return m.pkgPath == "" }

// Param returns the type of the ith argument, when variadic arguments are listed one by one.
func (m *Method) Param(i int) reflect.Type {
	if last := len(m.In) - 1; i >= last && m.Type.IsVariadic() {
		return m.In[last].Elem()
	}
	return m.In[i]
}

// Values returns one value for each parameter, from a call's arguments with variadic ones listed one by one.
func (m *Method) Values(args []any) []reflect.Value {
	values := make([]reflect.Value, len(m.In))
	for i, t := range m.In {
		if i < len(m.In)-1 || !m.Type.IsVariadic() {
			values[i] = Typed(args[i], t)
			continue
		}
		values[i] = reflect.Zero(t)
		for _, arg := range args[i:] {
			values[i] = reflect.Append(values[i], Typed(arg, t.Elem()))
		}
	}
	return values
}

// Typed returns v, which is nil or assignable to t, as a reflect.Value.
func Typed(v any, t reflect.Type) reflect.Value {
	if v == nil {
		return reflect.Zero(t)
	}
	return reflect.ValueOf(v)
}

// Same reports whether other is this method, perhaps as part of another interface.
func (m *Method) Same(other *Method) bool {
	return m == other || m.Name != "" && m.Name == other.Name && m.pkgPath == other.pkgPath && m.Type == other.Type
}

// A Set is the methods of one interface or func type.
type Set struct {
	Type    reflect.Type
	Methods []*Method

	byName map[string]*Method
	byCode lazy.Map // a method expression's code address → *Method
}

// Named returns the method of that name, or nil.
func (s *Set) Named(name string) *Method { return s.byName[name] }

var (
	sets        typecache.Cache[*Set]
	contextType = reflect.TypeFor[context.Context]()
	errorType   = reflect.TypeFor[error]()
)

// SetOf returns the methods of t, an interface or func type.
func SetOf(t reflect.Type) *Set { return sets.Get(t, newSet) }

func newSet(t reflect.Type) *Set {
	set := &Set{Type: t, byName: map[string]*Method{}}
	if t.Kind() == reflect.Func {
		set.add(reflect.Method{Type: t})
	} else {
		for i := range t.NumMethod() {
			set.add(t.Method(i))
		}
	}
	return set
}

func (s *Set) add(from reflect.Method) {
	m := &Method{
		Owner: s.Type, Name: from.Name, Index: from.Index, Type: from.Type, In: Params(from.Type), Out: Results(from.Type),
		pkgPath: from.PkgPath, Error: -1, Yields: -1,
	}
	m.Context = slices.Index(m.In, contextType)
	for i := range m.In {
		if m.Param(i).Kind() == reflect.Func {
			m.Funcs = append(m.Funcs, i)
		}
	}
	for i, t := range m.Out {
		if t == errorType {
			m.Error = i
		} else if yieldsErrors(t) {
			m.Yields = i
		}
	}
	s.Methods = append(s.Methods, m)
	s.byName[m.Name] = m
}

// Params returns the types of a func type's parameters.
func Params(fn reflect.Type) []reflect.Type { return list(fn.NumIn(), fn.In) }

// Results returns the types of a func type's results.
func Results(fn reflect.Type) []reflect.Type { return list(fn.NumOut(), fn.Out) }

func list(n int, at func(int) reflect.Type) (types []reflect.Type) {
	for i := range n {
		types = append(types, at(i))
	}
	return types
}

// Mockable reports whether t is a func or an interface with methods, other than error.
func Mockable(t reflect.Type) bool {
	kind := t.Kind()
	return kind == reflect.Func || kind == reflect.Interface && t.NumMethod() > 0 && t != errorType
}

// reflect spells type arguments with their whole import path, and numbers those declared in a func.
var importPath = regexp.MustCompile(`[\w.~-]+/|·\d+`)

// TypeName returns t as it is written in source: "*orders.Service".
func TypeName(t reflect.Type) string {
	if t == nil {
		return "nil"
	}
	return strings.ReplaceAll(importPath.ReplaceAllString(t.String(), ""), "interface {}", "any")
}

// Signature spells out a func type, even one that has a name.
func Signature(fn reflect.Type) string {
	if fn.Name() != "" {
		fn = reflect.FuncOf(Params(fn), Results(fn), fn.IsVariadic())
	}
	return TypeName(fn)
}

// ShortName returns a named type's name without its package, and any other type in full.
func ShortName(t reflect.Type) string {
	if t.Name() == "" {
		return TypeName(t)
	}
	return importPath.ReplaceAllString(t.Name(), "")
}

// BaseName returns a type's name, without its package or type arguments.
func BaseName(t reflect.Type) string {
	name, _, _ := strings.Cut(t.Name(), "[")
	return name
}
