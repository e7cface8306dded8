package graph

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A problem is why a slot has no value. Its words are found only if it is shown, since that reads the source.
type problem struct {
	slot *slot // nil for a set-up
	kind problemKind
	err  error // what a constructor returned
	// describe returns what is wrong and what to do. It is called under the lock.
	describe func() *report.Failure
	whole    *report.Failure // in place of describe, and needing no path
}

type problemKind uint8

const (
	otherProblem problemKind = iota
	missingProblem
	ambiguousProblem
	cycleProblem
)

func (g *Graph) explain(p *problem, goal string) *report.Failure {
	g.mu.Lock()
	defer g.mu.Unlock()
	return p.failure(goal)
}

// failure walks the path from what was asked for to what is wrong.
func (p *problem) failure(goal string) *report.Failure {
	if p.whole != nil {
		return p.whole
	}
	what, remedy, _ := strings.Cut(p.describe().Error(), "\n")
	f := report.Failf("cannot %s: %s", goal, what)
	for _, step := range p.slot.path() {
		f.Linef("%s", step)
	}
	if remedy != "" {
		f.Linef("%s", remedy)
	}
	return f
}

func (s *slot) path() (steps []string) {
	for ; s != nil && s.parent != nil; s = s.parent {
		steps = append(steps, s.step())
	}
	slices.Reverse(steps)
	return report.Shorten(steps, 21)
}

func (s *slot) step() string {
	switch s.role {
	case paramRole:
		return s.consumer.reg.located() + " needs " + s.String()
	case fieldRole:
		return method.TypeName(s.parent.typ) + " has the field " + s.String()
	default:
		return method.TypeName(s.parent.typ) + " has the member " + s.String()
	}
}

// located returns a constructor's name and line.
func (r *reg) located() string {
	if at := r.fn().At; at != (site.Location{}) {
		return fmt.Sprintf("%s (%s)", r.fn(), at)
	}
	return fmt.Sprintf("%s (%s)", r.fn(), r.given)
}

func (p *plan) raise(s *slot, kind problemKind, describe func() *report.Failure) {
	s.problem = &problem{slot: s, kind: kind, describe: describe}
	p.problems = append(p.problems, s.problem)
}

func (p *plan) missing(s *slot) {
	p.raise(s, missingProblem, func() *report.Failure {
		name := method.TypeName(s.typ)
		f := report.Failf("nothing provides %s%s", name, s.digLabel())
		for _, hint := range p.nearOffers(s) {
			f.Linef("%s", hint)
		}
		switch {
		case p.verifying:
			return f
		case double.MakesMock(reflect.FuncOf([]reflect.Type{reflect.TypeOf(detached())}, []reflect.Type{s.typ}, false)):
			return f.Linef("It is a mock of mockgen's. Add automock.Provide(New%s).", method.BaseName(s.typ.Elem()))
		}
		value := s.ownName()
		if value == "" || s.role != paramRole {
			value = "a value"
		}
		return f.Linef("Only interfaces and funcs can be mocked. Add automock.Use(%s) or automock.Provide(a constructor),", value).
			Linef("or automock.Use[%s](nil) if the test never touches it.", name)
	})
}

func (s *slot) digLabel() string {
	if name := s.digName(); name != "" {
		return fmt.Sprintf(" named %q", name)
	}
	return ""
}

// nearOffers describes the registrations that look as if they were meant for s.
func (p *plan) nearOffers(s *slot) (hints []string) {
	for _, r := range p.regs {
		for _, out := range r.outs {
			if r.kind == membersReg || r == p.subject && out.typ != s.typ || s.consumer != nil && r == s.consumer.reg {
				continue
			}
			gives := fmt.Sprintf("%s gives %s", r.given, method.TypeName(out.typ))
			switch hint := nearMiss(out.typ, s.typ); {
			case out.typ == s.typ && r.scope != nil,
				s.typ.Kind() == reflect.Interface && hint != "" && out.typ.Implements(s.typ) && r.scope.fit(s) == noFit:
				hints = append(hints, fmt.Sprintf("%s, but only at %s.", gives, r.scope))
			case out.typ == s.typ && out.group != "":
				hints = append(hints, fmt.Sprintf("%s, but only to the group %q.", gives, out.group))
			case out.typ == s.typ && out.name != s.digName():
				hints = append(hints, fmt.Sprintf("%s, but under the name %q.", gives, out.name))
			case hint != "":
				hints = append(hints, gives+": "+hint+".")
			}
		}
	}
	return report.Shorten(hints, 5)
}

func (p *plan) ambiguous(s *slot, rivals []offer) {
	p.raise(s, ambiguousProblem, func() *report.Failure {
		name := method.TypeName(s.typ)
		var lines []string
		for _, o := range rivals {
			lines = append(lines, fmt.Sprintf("%s (%s)", method.TypeName(o.out.typ), o.given))
		}
		return report.Failf("%d registered types implement %s", len(rivals), name).Section("They are:", report.Shorten(lines, 10)...).
			Linef("Choose one: register it as %s itself, or in automock.At.", name)
	})
}

func (p *plan) several(s *slot, mocks []*mock) {
	s.problem = &problem{slot: s, whole: severalMocks("cannot choose", s.typ, mocks)}
}

const breakCycle = "Break the cycle: have one of them take a func that returns the other, or give one an automock.Mocked or automock.Use."

func (p *plan) cyclic(s *slot, r *reg) {
	p.raise(s, cycleProblem, func() *report.Failure {
		f := report.Failf("there is a dependency cycle: %s needs its own result", r.fn())
		if p.verifying {
			return f.Linef("Break the cycle: move what they share into a type of its own, or hand one to the other after both are built.")
		}
		return f.Linef(breakCycle)
	})
}

func reentered(s *slot) *problem {
	return &problem{slot: s, kind: cycleProblem, describe: func() *report.Failure {
		return report.Failf("there is a dependency cycle: %s is needed while it is still running", s.node.reg.located()).
			Linef("It, or a constructor that it needs, calls a factory or automock.Get that leads back to it.").
			Linef("Make that call after the constructor has returned.")
	}}
}

func stuck(s *slot) *problem {
	return &problem{slot: s, kind: cycleProblem, describe: func() *report.Failure {
		return report.Failf("%s has been running on another goroutine for %s", s.node.reg.located(), longestWait()).
			Linef("If it waits for this goroutine, that is a cycle. Let it return first.")
	}}
}

func exited(s *slot, r *reg) *problem {
	return &problem{slot: s, describe: func() *report.Failure {
		return report.Failf("%s never returned: it ended its goroutine, as FailNow does", r.located())
	}}
}

const stubIt = "If a mock's default answer is the cause, stub the call with automock.When."

func failed(s *slot, r *reg, err error) *problem {
	text := show.Message(err) // before the lock is taken, since Error is the user's code
	return &problem{slot: s, err: err, describe: func() *report.Failure {
		return report.Failf("%s returned an error: %s", r.located(), text).Linef(stubIt)
	}}
}

func panicked(s *slot, r *reg, value any, at site.Location) *problem {
	text := show.Message(value)
	return &problem{slot: s, describe: func() *report.Failure {
		return report.Failf("%s panicked at %s: %s", r.located(), at, text).
			Linef("If a zero value is the cause, register one with automock.Use.").Linef(stubIt)
	}}
}

const generate = "Generate mocks: run go tool automock in the test's package."

func unmockable(s *slot) *problem {
	return &problem{slot: s, describe: func() *report.Failure {
		return report.Failf("there is no mock of %s: %v", method.TypeName(s.mock.typ), s.mock.why).Linef(generate)
	}}
}
