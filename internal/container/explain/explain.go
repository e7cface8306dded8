// Package explain puts a container into words: its wiring, the problems of its plan, and what the test said that
// had no effect. It builds nothing and calls none of the user's code.
package explain

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/container/adopt"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// Doubles finds the double that was made for a mock of the plan, or nil.
type Doubles interface {
	DoubleOf(*plan.Mock) *double.Double
}

// An Explainer speaks for one container. Like the plan, it is for one goroutine at a time.
type Explainer struct {
	Plan    *plan.Plan
	Adopted *adopt.Set
	Doubles Doubles
	Journal *journal.Journal

	misspelt []*registry.Scope // and reported as such
}

// Problem words why who, such as "automock.Get", cannot have what it asked for. It returns nil for no problem.
func (x *Explainer) Problem(who string, p *plan.Problem) *report.Failure {
	if p == nil {
		return nil
	}
	switch p.Kind {
	case plan.SeveralMocks:
		if p.Slot != nil {
			who = "cannot choose" // for a slot on the way to what was asked for
		}
		return severalMocks(who, p)
	case plan.SeveralSlots:
		f := report.Misusef("%s: %s stands for %d slots of type %s", who, p.Scope, len(p.Slots), method.TypeName(p.Type))
		for _, s := range p.Slots {
			f.Linef("c.At(%q) picks one.", s.FullName())
		}
		return f
	case plan.Shared:
		return shared(who, p.Mocks[0], p.Scope)
	case plan.NotSpied:
		return x.notSpied(who, p.Slot)
	case plan.Unreachable:
		return x.unreachable(who, p.Type, p.Scope)
	case plan.NoMock:
		m := p.Mocks[0]
		return report.Misusef("%s: calls to %s cannot be recorded or stubbed here: %v", who, method.TypeName(m.Type), m.Err).Linef(generate)
	case plan.HandedOut:
		return x.tooLate(who, p)
	default:
		return x.Unbuildable("find the mock of "+method.TypeName(p.Slot.Root().Type), p)
	}
}

// Given is [Explainer.Problem] for an option or request, and blames its line.
func (x *Explainer) Given(by registry.Given, p *plan.Problem) *report.Failure {
	if p == nil {
		return nil
	}
	return x.Problem("automock."+by.Verb, p).Blame(by.Site)
}

func severalMocks(who string, p *plan.Problem) *report.Failure {
	var lines []string
	for _, m := range p.Mocks {
		if name := m.NameAmong(p.Mocks); name != "" {
			lines = append(lines, "c.At("+strconv.Quote(name)+")")
		} else {
			lines = append(lines, "one that no slot has, for other mocks to return or for the test")
		}
	}
	return report.Misusef("%s: %s has %d mocks", who, method.TypeName(p.Type), len(p.Mocks)).
		Section("Say which one, with c.At or automock.At:", report.Shorten(lines, 12)...)
}

func shared(who string, m *plan.Mock, c *registry.Scope) *report.Failure {
	option := ""
	for at := c; at != nil; at = at.Outer {
		option = fmt.Sprintf(", automock.At(%q%s)", at.Name, option)
	}
	remedy := "Add " + option[len(", "):] + " to the options, to give the slot its own."
	var sharers []string
	for _, s := range m.Slots {
		users := []*plan.Slot{s}
		if some, all := s.Behind(c); some && !all {
			users = s.Consumer.Users
			remedy = "It is behind a decorator that they share. Register the decorator in automock.At, or with automock.Transient."
		}
		for _, user := range users {
			sharers = append(sharers, owner(user))
		}
	}
	return report.Misusef("%s: the %s at %s is shared with other slots, and their calls cannot be told apart", who, method.TypeName(m.Type), c).
		Linef("It went to %s.", strings.Join(report.Shorten(sharers, 8), ", ")).Linef("%s", remedy)
}

func (x *Explainer) tooLate(who string, p *plan.Problem) *report.Failure {
	name, remedy := method.TypeName(p.Slot.Type), "Pass the option to automock.New or automock.Build."
	if p.Type != nil {
		remedy = "Pass the option, or automock.Spy[" + name + "](), to automock.New or automock.Build."
	}
	if len(p.Mocks) > 0 {
		remedy += " To address only the mock, use c.At."
	}
	return report.Misusef("%s comes too late: %s was already handed out", who, name).Linef("%s", x.got(p.Slot)).Linef("%s", remedy)
}

// Misbound says why the test's expectations on an adopted mock would not go to the one mock that it means, or
// returns nil.
func (x *Explainer) Misbound(m *adopt.Mock) *report.Failure {
	switch {
	case m.Holder == nil || len(m.Fits) == 0:
	case len(m.Fits) > 1 && len(m.Bound) != 1:
		return report.Misusef("automock.%s: %s fits %s equally well", m.Holder.Verb, method.TypeName(m.Type), typeNames(m.Fits)).
			Linef("Say which slot it is for, with c.At or automock.At.").Blame(m.Holder.Site)
	case len(m.Bound) > 1 && m.Scope == nil && !slices.ContainsFunc(m.Bound, func(front *plan.Mock) bool { return x.Adopted.Bare[front] != m.Mock() }):
		// With nothing to stand in front, it is itself the one mock of all those slots.
	case len(m.Bound) > 0:
		return x.Given(*m.Holder, plan.JustOne(m.Fits[0], m.Bound, m.Scope))
	case !m.Holder.Default && !m.Reached && len(x.Plan.Reachable(m.Fits[0], m.Scope)) == 0:
		return x.Given(*m.Holder, &plan.Problem{Kind: plan.Unreachable, Type: m.Fits[0], Scope: m.Scope})
	}
	return nil
}

// Ambiguous returns the failure for a request that the slots planned since have made ambiguous, or nil.
func (x *Explainer) Ambiguous(r *plan.Request) *report.Failure {
	return x.Given(r.Given, plan.JustOne(r.Type, x.Plan.MocksAt(r.Type, r.Scope), r.Scope))
}

func typeNames(types []reflect.Type) string {
	var names []string
	for _, t := range types {
		names = append(names, method.TypeName(t))
	}
	return strings.Join(names, " and ")
}

func distinct(lines []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(lines, func(line string) bool {
		repeated := seen[line]
		seen[line] = true
		return repeated
	})
}
