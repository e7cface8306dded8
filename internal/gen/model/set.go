package model

import (
	"cmp"
	"errors"
	"go/types"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/discover"
	"github.com/mockrig/mockrig/internal/gen/spell"
)

// A Set is the mocks of one file.
type Set struct {
	Place *spell.Place

	entries []entry
}

type entry struct {
	mocked  types.Type
	mock    *Mock // nil if there is not even a stand-in
	problem *Problem
}

// Add makes room for an interface: a generic one, an instance, an alias or a literal. It returns the
// mock that the interface got, if any, and why a test cannot use that by name, if it cannot.
func (s *Set) Add(t types.Type) (*Mock, *Problem) { return s.add(t, false) }

// AddByName is [Set.Add] for an interface whose mock was asked for by name, and so is of use even if the
// file cannot name the interface to register it.
func (s *Set) AddByName(t types.Type) (*Mock, *Problem) { return s.add(t, true) }

func (s *Set) add(t types.Type, byName bool) (*Mock, *Problem) {
	// An alias that is out of reach has no say in the mock's name. A cycle is no such case, or a new test could
	// rename a mock.
	if alias, ok := t.(*types.Alias); ok && len(typeParams(t)) == 0 && !s.Place.Cyclic(t) {
		if expr, err := s.Place.Type(t, nil); err == nil && expr[0].Name != discover.Origin(t) {
			return s.add(alias.Rhs(), byName)
		}
	}
	if len(spell.Arguments(t)) > 0 {
		generic, problem := s.mock(discover.Origin(t).Type(), byName)
		if problem == nil {
			return s.instantiate(generic, t)
		}
		// What stops the generic mock, such as a constraint, may not stop a mock of this instance.
	}
	m, problem := s.mock(t, byName)
	if problem != nil && errors.Is(problem, spell.ErrFree) {
		return nil, nil // a generic constructor's dependency: its instances are found where they are used
	}
	return m, problem
}

// AddInstance registers t if it is an instance of a generic interface that the set has.
func (s *Set) AddInstance(t types.Type) {
	if len(spell.Arguments(t)) == 0 {
		return
	}
	if e := s.find(discover.Origin(t).Type()); e != nil && e.problem == nil {
		_, _ = s.instantiate(e.mock, t) // it was not asked for, so it is not missed
	}
}

// Named returns the interfaces of the given name that were added, from any package, and the instances
// of the generic ones.
func (s *Set) Named(name string) (interfaces, instances []types.Type) {
	for _, e := range s.entries {
		if identity(e.mocked)[1] != name {
			continue
		}
		interfaces = append(interfaces, e.mocked)
		if e.mock != nil {
			for _, instance := range e.mock.Instances {
				instances = append(instances, instance.mocked)
			}
		}
	}
	return interfaces, instances
}

func (s *Set) find(t types.Type) *entry {
	for i, e := range s.entries {
		if identity(e.mocked) == identity(t) && (len(typeParams(t)) > 0 || spell.Same(e.mocked, t)) &&
			len(spell.Arguments(e.mocked)) == len(spell.Arguments(t)) {
			return &s.entries[i]
		}
	}
	return nil
}

// identity tells declarations apart, however their package was read.
func identity(t types.Type) [2]string {
	origin := discover.Origin(t)
	switch {
	case origin == nil:
		return [2]string{}
	case origin.Pkg() == nil:
		return [2]string{"", origin.Name()}
	case origin.Parent() != origin.Pkg().Scope():
		return [2]string{origin.Pkg().Path(), "local " + origin.Name()}
	}
	return [2]string{origin.Pkg().Path(), origin.Name()}
}

func (s *Set) mock(t types.Type, byName bool) (*Mock, *Problem) {
	e := s.find(t)
	if e == nil {
		s.entries = append(s.entries, entry{mocked: t})
		e = &s.entries[len(s.entries)-1]
	}
	if e.mock == nil && (e.problem == nil || byName) {
		e.mock, e.problem = describe(s.Place, t, byName)
	}
	return e.mock, e.problem
}

func (s *Set) instantiate(generic *Mock, t types.Type) (*Mock, *Problem) {
	if generic.Unregistered || slices.ContainsFunc(generic.Instances, func(i Instance) bool { return spell.Same(i.mocked, t) }) {
		return generic, nil
	}
	exprs := make([]spell.Expr, 0, 2)
	for _, part := range append([]types.Type{t}, spell.Arguments(t)...) {
		expr, err := s.Place.Type(part, nil)
		if errors.Is(err, spell.ErrFree) {
			return generic, nil
		} else if err != nil {
			return nil, &Problem{Err: err}
		}
		exprs = append(exprs, expr)
	}
	generic.Instances = append(generic.Instances, Instance{Type: exprs[0], Args: exprs[1:], mocked: t})
	return generic, nil
}

// Mocks returns the finished mocks, in an order that does not depend on how they were added.
func (s *Set) Mocks() []*Mock {
	var mocks []*Mock
	for _, e := range s.entries {
		if e.mock != nil {
			mocks = append(mocks, e.mock)
		}
	}
	slices.SortFunc(mocks, func(a, b *Mock) int {
		return cmp.Or(strings.Compare(a.Interface, b.Interface), strings.Compare(a.mocked.String(), b.mocked.String()))
	})
	for i, m := range mocks {
		if isAlias(m) && !m.StandIn && len(m.TypeParams) == 0 && len(m.Instances) > 0 {
			s.share(m, mocks, i)
		}
	}
	return mocks
}

func isAlias(m *Mock) bool {
	_, ok := m.mocked.(*types.Alias)
	return ok
}

// share makes the mock of an alias a second name for the mock of the same interface, if there is
// one. A container then has one mock of it, by whichever name a test asks.
func (s *Set) share(m *Mock, mocks []*Mock, index int) {
	for i, other := range mocks {
		if other.StandIn || isAlias(other) && i >= index {
			continue
		}
		for _, instance := range other.Instances {
			if spell.Same(instance.mocked, m.mocked) {
				*m = Mock{Interface: m.Interface, Name: m.Name, Package: m.Package, Target: other, TargetArgs: instance.Args, mocked: m.mocked}
				return
			}
		}
	}
}
