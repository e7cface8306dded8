package graph

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A request is the test asking for a mock that no slot has yet. Whether it was right to shows later.
type request struct {
	given
	typ  reflect.Type
	mock *mock
}

func (g *Graph) remember(by given, t reflect.Type, m *mock) {
	if len(m.slots) == 0 && !slices.ContainsFunc(g.requests, func(r *request) bool { return r.mock == m && r.isDefault == by.isDefault }) {
		g.requests = append(g.requests, &request{given: by, typ: t, mock: m})
	}
}

// theMock returns the one mock or spy of t that the test can mean. It is nil, with no failure, if
// Defaults ask for a type that is real.
func (g *Graph) theMock(t reflect.Type, by given) (*mock, *report.Failure) {
	who := "automock." + by.verb
	mocks := g.mocksAt(t, by.scope)
	if by.isDefault {
		mocks = slices.DeleteFunc(slices.Clone(mocks), func(m *mock) bool { return m.target.supplied() })
	}
	if len(mocks) == 0 {
		m, f := g.mockToCome(t, by)
		if m == nil {
			return nil, f
		}
		mocks = []*mock{m}
	}
	if len(mocks) > 1 {
		return nil, severalMocks(who, t, mocks)
	}
	if f := sharedBeyond(mocks, by.scope, who); f != nil {
		return nil, f
	}
	m := mocks[0]
	if m.double == nil {
		return nil, noShell(who, m)
	}
	g.remember(by, t, m)
	return m, nil
}

// mockToCome plans the mock that a slot of type t would get.
func (g *Graph) mockToCome(t reflect.Type, by given) (*mock, *report.Failure) {
	who := "automock." + by.verb
	isReal := func(s *slot) bool {
		some, _ := by.scope.behind(s)
		return some && !s.quiet && s.isReal() && s.role != subjectRole
	}
	slots := g.slotsOf(t)
	if i := slices.IndexFunc(slots, isReal); i >= 0 {
		return nil, unlessDefault(by, notSpied(who, slots[i]))
	}
	if by.scope != nil && g.built && !by.isDefault && !g.isTaken(t, by.scope) {
		return nil, g.unreachable(who, t, by.scope)
	}
	s := g.planRoot(&slot{typ: t, role: askedRole, asked: by.scope, quiet: true})
	g.settle()
	switch inner := s.innermost(); {
	case s.problem != nil:
		return nil, s.problem.failure("find the mock of " + method.TypeName(t))
	case inner.mock == nil:
		return nil, unlessDefault(by, notSpied(who, inner))
	case by.isDefault && inner.mock.target.supplied():
		return nil, nil
	default:
		return inner.mock, nil
	}
}

func unlessDefault(by given, f *report.Failure) *report.Failure {
	if by.isDefault {
		return nil
	}
	return f
}

// ambiguity returns the failure for a request that slots planned since have made ambiguous.
func (g *Graph) ambiguity(r *request) *report.Failure {
	mocks := g.mocksAt(r.typ, r.scope)
	if len(mocks) > 1 {
		return severalMocks("automock."+r.verb, r.typ, mocks).Blame(r.site)
	}
	if f := sharedBeyond(mocks, r.scope, "automock."+r.verb); f != nil {
		return f.Blame(r.site)
	}
	return nil
}

func severalMocks(who string, t reflect.Type, mocks []*mock) *report.Failure {
	var lines []string
	for _, m := range mocks {
		if name := m.nameAmong(mocks); name != "" {
			lines = append(lines, "c.At("+strconv.Quote(name)+")")
		} else {
			lines = append(lines, "one that no slot has, for other mocks to return or for the test")
		}
	}
	return report.Misusef("%s: %s has %d mocks", who, method.TypeName(t), len(mocks)).
		Section("Say which one, with c.At or automock.At:", report.Shorten(lines, 12)...)
}

// sharedBeyond returns the failure for addressing some slots of a mock that others have too.
func sharedBeyond(mocks []*mock, c *scope, who string) *report.Failure {
	for _, m := range mocks {
		if _, all := m.in(c); all {
			continue
		}
		var sharers []string
		decorated := false
		for _, s := range m.slots {
			if some, all := c.behind(s); !some || all {
				sharers = append(sharers, s.owner())
				continue
			}
			decorated = true
			for _, user := range s.consumer.users {
				sharers = append(sharers, user.owner())
			}
		}
		f := report.Misusef("%s: the %s at %s is shared with other slots, and their calls cannot be told apart",
			who, method.TypeName(m.typ), c).Linef("It went to %s.", strings.Join(report.Shorten(sharers, 8), ", "))
		if decorated {
			return f.Linef("It is behind a decorator that they share. Register the decorator in automock.At, or with automock.Transient.")
		}
		return f.Linef("Add %s to the options, to give the slot its own.", c.option())
	}
	return nil
}

// option returns the At that makes the scope.
func (c *scope) option() string {
	text := ""
	for ; c != nil; c = c.outer {
		if text != "" {
			text = ", " + text
		}
		text = fmt.Sprintf("automock.At(%q%s)", c.name, text)
	}
	return text
}

func noShell(who string, m *mock) *report.Failure {
	return report.Misusef("%s: calls to %s cannot be recorded or stubbed here: %v", who, method.TypeName(m.typ), m.why).Linef(generate)
}
