// Package model decides which mocks a file holds, and describes each in types that the file can
// spell. Nothing in it has a name of its own yet, unless the user gave it one.
package model

import (
	"go/types"
	"iter"
	"slices"

	"github.com/mockrig/mockrig/internal/gen/spell"
)

// A Mock is one generated type.
type Mock struct {
	// Interface is the name of what is mocked. For a literal, it is made of its methods' names.
	Interface string
	// Name is what the user asked the mock to be called, or "".
	Name string
	// Package declares the interface. It is nil for a literal.
	Package *types.Package
	// Type is the interface, with TypeParams for its arguments if it is generic.
	Type       spell.Expr
	TypeParams []TypeParam
	Methods    []Method
	// Sealed is whether the interface has another package's unexported method, which a mock can get
	// only by embedding.
	Sealed bool
	// Instances are what the mock is registered for.
	Instances []Instance
	// Unregistered marks the mock of an interface whose signatures the file can spell, but not its name. It has
	// no Type and no Instances, and a container takes it as it takes mockgen's.
	Unregistered bool

	// StandIn marks the mock of an interface whose signatures cannot all be spelt. Each type that
	// cannot is a type parameter, which the compiler infers from the interface's method expressions.
	// No test can name such a mock, but a container can use it.
	StandIn bool

	// Target is set if this is only a second name for another mock, given TargetArgs.
	Target     *Mock
	TargetArgs []spell.Expr

	mocked types.Type
}

// A TypeParam is a type parameter of a mock.
type TypeParam struct {
	Name       *types.TypeName
	Constraint spell.Expr
}

// An Instance is an interface without type parameters, and the arguments that its mock takes.
type Instance struct {
	Type spell.Expr
	Args []spell.Expr

	mocked types.Type
}

// A Method is one that the mock implements.
type Method struct {
	Name            string
	Params, Results []Var
	// Variadic is whether the last parameter is. Its Type is then that of one element.
	Variadic bool
	// Inferred is whether the method introduces type parameters of a stand-in.
	Inferred bool
}

// A Var is a parameter or a result. Its name is the user's, and may be blank or clash.
type Var struct {
	Name string
	Type spell.Expr
}

// Names yields each type name that the mock's code spells, type parameters aside.
func (m *Mock) Names() iter.Seq[*types.TypeName] {
	exprs := slices.Clone(m.TargetArgs)
	if m.Sealed {
		exprs = append(exprs, m.Type)
	}
	for _, param := range m.TypeParams {
		exprs = append(exprs, param.Constraint)
	}
	for _, instance := range m.Instances {
		exprs = append(append(exprs, instance.Type), instance.Args...)
	}
	for _, method := range m.Methods {
		for _, v := range slices.Concat(method.Params, method.Results) {
			exprs = append(exprs, v.Type)
		}
	}
	return func(yield func(*types.TypeName) bool) {
		for _, token := range slices.Concat(exprs...) {
			if token.Name == nil {
				continue
			}
			if _, param := token.Name.Type().(*types.TypeParam); !param && !yield(token.Name) {
				return
			}
		}
	}
}

// String returns the interface in full, for messages.
func (m *Mock) String() string { return m.mocked.String() }
