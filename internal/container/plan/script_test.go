package plan_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A row of these tables is a list of steps on one plan. A step that looks at the plan gives what it must see,
// in this notation:
//
//	m0       the plan's first mock     s0<v1>   a spy around a real value
//	v1       the second registration   c1(…)    the second, a constructor, and what its parameters get
//	c1       the same call once more   t1(…)    a call that is made anew each time
//	{…}      a new struct              &T(…)    a stand-in
//	[…]      a collection              _        the zero value
//	!Cycle   a problem
type table map[string][]step

type step func(*script, registry.Given)

type script struct {
	*testing.T
	*plan.Plan
	facts facts
	shown map[*plan.Node]bool
}

func (rows table) run(t *testing.T) {
	t.Helper()
	for name, steps := range rows {
		t.Run(name, func(t *testing.T) {
			s := &script{T: t, shown: map[*plan.Node]bool{}}
			s.Plan = &plan.Plan{Registry: &registry.Registry{}, Types: &s.facts}
			for _, do := range steps {
				do(s, registry.Given{})
			}
			require.NotEmpty(t, s.shown, "the row looks at nothing")
		})
	}
}

// sees is a step that compares what look returns with want.
func sees(want string, look func(*script, registry.Given) string) step {
	return func(s *script, by registry.Given) {
		s.shown[nil] = true
		assert.Equal(s, want, look(s, by))
	}
}

func (s *script) slot(slot *plan.Slot) string {
	if slot == nil {
		return "none"
	}
	text := s.source(slot)
	if slot.Mock != nil && slot.Source != plan.MockValue {
		return fmt.Sprintf("%s<%s>", mocks(slot.Mock), text)
	}
	return text
}

func (s *script) source(slot *plan.Slot) string {
	if slot.Problem != nil && slot.Problem.Slot == slot {
		return problem(slot.Problem)
	}
	switch slot.Source {
	case plan.Value:
		return fmt.Sprint("v", slot.Offer.Seq)
	case plan.Constructor, plan.StandIn:
		return s.node(slot)
	case plan.MockValue:
		return mocks(slot.Mock)
	case plan.NewStruct:
		return "{" + s.slots(slot.Parts) + "}"
	case plan.InPlace:
		return "fill{" + s.slots(slot.Parts) + "}"
	case plan.Collection:
		return "[" + s.slots(slot.Parts) + "]"
	case plan.Wrapper:
		return "wrap(" + s.slot(&slot.Parts[0]) + ")"
	case plan.FactoryArgument:
		return fmt.Sprint("arg", slot.Argument)
	default:
		return map[plan.Source]string{plan.Zero: "_", plan.BuiltIn: "builtin", plan.MockType: "mocktype", plan.Kept: "kept"}[slot.Source]
	}
}

func (s *script) node(slot *plan.Slot) string {
	n := slot.Node
	name := fmt.Sprint("c", n.Entry.Seq)
	if slot.Source == plan.StandIn {
		name = "&" + slot.Type.Elem().Name()
	} else if n.Fresh {
		name = fmt.Sprint("t", n.Entry.Seq)
	}
	if s.shown[n] {
		return name
	}
	s.shown[n] = true
	return name + "(" + s.slots(n.Params) + ")"
}

func (s *script) slots(slots []plan.Slot) string {
	var list []string
	for i := range slots {
		list = append(list, strings.TrimPrefix(slots[i].Name+":"+s.slot(&slots[i]), ":"))
	}
	return strings.Join(list, " ")
}

func joined[T any](items []T, text func(T) string) string {
	var list []string
	for _, item := range items {
		list = append(list, text(item))
	}
	return strings.Join(list, " ")
}

func mocks(list ...*plan.Mock) string {
	return joined(list, func(m *plan.Mock) string {
		switch {
		case m == nil:
			return "none"
		case m.IsSpy():
			return fmt.Sprint("s", m.ID)
		}
		return fmt.Sprint("m", m.ID)
	})
}

func names(slots ...*plan.Slot) string {
	return joined(slots, func(s *plan.Slot) string {
		if s == nil {
			return "none"
		}
		if s.Role < plan.Param {
			return "root"
		}
		return s.ShortName()
	})
}

func problem(p *plan.Problem) string {
	if p == nil {
		return "ok"
	}
	kinds := strings.Fields("Missing Ambiguous Cycle SeveralMocks SeveralSlots Shared NotSpied Unreachable NoMock HandedOut")
	offers := joined(p.Offers, func(o registry.Offer) string { return fmt.Sprint(o.Seq) })
	if about := offers + mocks(p.Mocks...) + names(p.Slots...); about != "" {
		return "!" + kinds[p.Kind] + "(" + about + ")"
	}
	return "!" + kinds[p.Kind]
}

// fn is a constructor of type F. The planner must call none.
func fn[F any]() any {
	return reflect.MakeFunc(typ[F](), func([]reflect.Value) []reflect.Value { panic("a constructor was called") }).Interface()
}

func (s *script) entry(e registry.Entry, err error) *registry.Entry {
	require.NoError(s, err)
	return &e
}

func register(e registry.Entry, err error) step {
	return func(s *script, by registry.Given) {
		e.Given = by
		s.Add(s.entry(e, err))
	}
}

func use[T any]() step       { return register(registry.NewValue(reflect.Zero(typ[T]())), nil) }
func provide[F any]() step   { return provideFunc(fn[F]()) }
func provideFunc(f any) step { return register(registry.NewConstructor(registry.Once, f)) }
func transient(f any) step   { return register(registry.NewConstructor(registry.Transient, f)) }
func mocked[T any]() step    { return register(registry.NewMocked(typ[T]())) }
func mockgen[T any]() step {
	return register(registry.NewConstructor(registry.Mockgen, fn[func() T]()))
}

func members[T any](names ...string) step { return register(registry.NewMembers(typ[T](), names)) }

func rule(r registry.Rule) step {
	return func(s *script, by registry.Given) {
		r.Given = by
		s.AddRule(&r)
	}
}

func spy[T any]() step { return rule(registry.Rule{Kind: registry.Spy, Type: typ[T]()}) }
func strictAll() step  { return rule(registry.Rule{Kind: registry.Strict}) }

func stub[T any](supplies ...reflect.Type) step {
	return rule(registry.Rule{Kind: registry.Stub, Type: typ[T](), Method: firstMethod[T](), Supplies: supplies})
}

func firstMethod[T any]() *method.Method { return method.SetOf(typ[T]()).Methods[0] }

// at is automock.At.
func at(name string, do step) step {
	return from(name, func(s *script, by registry.Given) {
		s.Scopes = append(s.Scopes, by)
		do(s, by)
	})
}

// from is Container.At, which registers nothing.
func from(name string, do step) step {
	return func(s *script, by registry.Given) {
		by.Scope = &registry.Scope{Outer: by.Scope, Name: name}
		do(s, by)
	}
}

func byDefault(do step) step {
	return func(s *script, by registry.Given) {
		by.Default = true
		do(s, by)
	}
}

func subject(f any) step {
	return func(s *script, _ registry.Given) {
		s.Subject = s.entry(registry.NewConstructor(registry.Once, f))
		s.Add(s.Subject)
	}
}

// built plans the subject, and looks at its parameters.
func built(want string) step {
	return sees(want, func(s *script, _ registry.Given) string {
		root := s.PlanSubject(s.Subject.Outs[0].Type, s.Subject.Offer(0))
		s.Built, s.shown[root.Node] = true, true
		text := s.slots(root.Node.Params)
		assert.Equal(s, strings.Contains(text, "!"), root.Problem != nil, "a slot's problem is its consumer's too")
		return text
	})
}

func build[F any](want string) step { return buildFunc(fn[F](), want) }

func buildFunc(f any, want string) step {
	return func(s *script, by registry.Given) {
		subject(f)(s, by)
		built(want)(s, by)
	}
}

func ask[T any](quiet bool, want string) step {
	return sees(want, func(s *script, by registry.Given) string {
		slot, p := s.Ask(typ[T](), by, quiet)
		if p != nil {
			return problem(p)
		}
		return s.slot(slot)
	})
}

func get[T any](want string) step { return ask[T](false, want) }

func theMock[T any](want string) step {
	return sees(want, func(s *script, by registry.Given) string {
		m, p := s.TheMock(typ[T](), by)
		if p != nil {
			return problem(p)
		}
		return mocks(m)
	})
}

// result looks at the default answer of T's first method.
func result[T any](want string) step {
	return sees(want, func(s *script, _ registry.Given) string { return s.slot(s.ResultOf(firstMethod[T](), 0)) })
}
