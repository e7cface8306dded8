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

// unreachable explains why who, which addresses the mocks of t in a scope, finds none.
func (g *Graph) unreachable(who string, t reflect.Type, c *scope) *report.Failure {
	slots := g.allSlots()
	if f := unnamed(who, c, slots); f != nil {
		g.misspelt = append(g.misspelt, c)
		return f
	}
	for _, s := range slots {
		if some, _ := c.behind(s); some && s.typ == t && s.isReal() {
			return notSpied(who, s)
		}
	}
	f := untaken(who, t, c, slots)
	for _, m := range reachedOf(g.mocks) {
		if len(m.serves) > 0 && t.Kind() == reflect.Interface && m.typ.Implements(t) && m.touches(c) {
			return f.Linef("The mock of %s implements it: name that in its place.", method.TypeName(m.typ))
		}
	}
	related := func(other reflect.Type) string {
		switch {
		case isCollection(other) && other.Elem() == t:
			return "name its members with automock.Members"
		case !method.Mockable(other) || other.Kind() != t.Kind():
		case t.Kind() == reflect.Func && other.ConvertibleTo(t):
			return "name it as automock.Func[" + method.TypeName(other) + "]()"
		case t.Kind() == reflect.Interface && (other.Implements(t) || t.Implements(other) || method.BaseName(other) == method.BaseName(t)):
			return "if that is the one meant, name it in place of " + method.TypeName(t)
		}
		return ""
	}
	if !hint(f, slots, c, t, related) {
		f.Linef("Name a type that the subject depends on. If the test hands the mock over itself, take it from automock.Get.")
	}
	return f
}

// untaken starts the failure for a type that no slot in the scope takes.
func untaken(who string, t reflect.Type, c *scope, slots []*slot) *report.Failure {
	if c == nil {
		return report.Misusef("%s has no effect: nothing that was built takes %s, and no mock returns one, so it is not reachable",
			who, method.TypeName(t))
	}
	var there []string
	for _, s := range slots {
		if s.role >= paramRole && c.has(s) {
			there = append(there, s.String())
		}
	}
	return report.Misusef("%s has no effect: no slot at %s takes %s", who, c, method.TypeName(t)).
		Section("The slots there are:", report.Shorten(slices.Compact(there), 12)...)
}

// hint adds a line for each of the first few slot types that related has advice on.
func hint(f *report.Failure, slots []*slot, c *scope, t reflect.Type, related func(reflect.Type) string) bool {
	const most = 4
	seen := []reflect.Type{t}
	for _, s := range slots {
		if s.byTest() || slices.Contains(seen, s.typ) || !c.has(s) || len(seen) > most {
			continue
		}
		if advice := related(s.typ); advice != "" {
			if s.how == byKept {
				advice = "it was already set, and Fill keeps that"
			}
			seen = append(seen, s.typ)
			f.Linef("%s takes %s: %s.", s.owner(), method.TypeName(s.typ), advice)
		}
	}
	return len(seen) > 1
}

func notSpied(who string, s *slot) *report.Failure {
	name := method.TypeName(s.typ)
	f := report.Misusef("%s has no effect: %s is real and is not spied on", who, name)
	if s.byTest() {
		f.Linef("It is: %s.", s.describe())
	} else {
		f.Linef("%s got: %s.", s.owner(), s.describe())
	}
	switch {
	case s.role == subjectRole:
		return f.Linef("It is the subject. Name a method of one of its dependencies.")
	case s.how == byKept || s.how == byArgument:
		return f.Linef("The container had no part in it. Put a value from automock.Get there.")
	}
	return f.Linef("Add automock.Spy[%s]() to the options to record its calls, or automock.Mocked[%[1]s]() to replace it.", name)
}

// unnamed returns the failure for a scope that stands for none of the slots, or nil.
func unnamed(who string, c *scope, slots []*slot) *report.Failure {
	if c == nil || slices.ContainsFunc(slots, c.names) {
		return nil
	}
	if f := unnamed(who, c.outer, slots); f != nil {
		return f
	}
	f := report.Misusef("%s has no effect: no slot is named %s", who, c)
	var lines, names, sourceless []string
	for _, s := range slots {
		if s.role < paramRole || s.fullName() == "" || !c.outer.leadsTo(s) {
			continue
		}
		lines = append(lines, strconv.Quote(s.fullName())+" "+method.TypeName(s.typ)+s.digLabel())
		names = append(names, s.shortName(), s.fullName())
		if s.role == paramRole {
			fn := s.consumer.reg.fn()
			if names = append(names, s.position(), fn.Name); s.index == 0 && fn.Params() == nil {
				sourceless = append(sourceless, fn.String())
			}
		}
	}
	if near := nearest(c.name, names); near != "" {
		f.Linef("Did you mean %q?", near)
	}
	if len(sourceless) > 0 {
		f.Linef("The source of %s cannot be found, so its parameters go by position.", strings.Join(report.Shorten(sourceless, 5), ", "))
	}
	if len(lines) == 0 {
		return f.Linef("Nothing that was built has a slot. Remove the name, or build what has it.")
	}
	return f.Section("The slots are:", report.Shorten(distinct(lines), 40)...)
}

// names reports whether the scope stands for s by a name of s's, and not because the test asked from it.
func (c *scope) names(s *slot) bool {
	if s.role < paramRole {
		return s.asked != nil && s.asked.equal(c) && s.offer.reg != nil && (s.offer.scope != nil || s.offer.out.name == c.name)
	}
	return c.has(s)
}

func distinct(lines []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(lines, func(line string) bool {
		repeated := seen[line]
		seen[line] = true
		return repeated
	})
}

// owner says whose slot s is, to start a sentence.
func (s *slot) owner() string {
	switch s.role {
	case askedRole:
		return "The test"
	case subjectRole:
		return "The subject"
	case resultRole:
		return "A mock's result"
	case memberRole:
		return fmt.Sprintf("The member %q", s.name)
	default:
		return s.fullName()
	}
}
