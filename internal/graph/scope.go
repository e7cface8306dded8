package graph

import (
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/failure/typo"
)

// A scope is the slots that a name stands for. Inside another, it is those of them that the outer
// name leads to. The nil scope is all slots.
type scope struct {
	outer *scope
	name  string
	site  site.Site
}

// String returns the names as they were written.
func (c *scope) String() string {
	if c.outer != nil {
		return c.outer.String() + ", then " + strconv.Quote(c.name)
	}
	return strconv.Quote(c.name)
}

func (c *scope) equal(other *scope) bool {
	if c == nil || other == nil {
		return c == other
	}
	return c.name == other.name && c.outer.equal(other.outer)
}

// A fit is how a name stands for a slot.
type fit uint8

const (
	noFit  fit = iota
	among      // it names the slot's constructor, struct or collection
	itself     // it names the slot
)

// fit returns how the scope stands for s.
func (c *scope) fit(s *slot) fit {
	if c == nil {
		return among
	}
	best := itself
	for at := s; at != nil; {
		if at.asked != nil && at.asked.equal(c) {
			return best
		}
		if f := at.answersTo(c.name); f != noFit && c.outer.leadsTo(at) {
			return min(best, f)
		}
		if at.role == paramRole {
			// A decorator made for one slot passes that slot's names on to what it decorates.
			if r := at.consumer.reg; s.decorated() == nil || r.scope == nil && r.kind != transientReg {
				break
			}
			return c.fit(s.decorated())
		}
		at, best = at.parent, among
	}
	return noFit
}

func (c *scope) has(s *slot) bool { return c.fit(s) != noFit }

// leadsTo reports whether the scope names s, or a slot on the way to it.
func (c *scope) leadsTo(s *slot) bool {
	if c == nil {
		return true
	}
	for ; s != nil; s = s.parent {
		if s.asked != nil && s.asked.equal(c) || s.answersTo(c.name) != noFit && c.outer.leadsTo(s) {
			return true
		}
	}
	return false
}

// behind reports whether the scope has s, or slots that got s's decorator: some, and all of them.
func (c *scope) behind(s *slot) (some, all bool) {
	if c.has(s) {
		return true, true
	}
	if s.consumer == nil {
		return false, false
	}
	all = true
	for _, user := range s.consumer.users {
		if user.typ == s.typ {
			userSome, userAll := c.behind(user)
			some, all = some || userSome, all && userAll
		}
	}
	return some, some && all
}

// answersTo compares the slot's own names with name.
func (s *slot) answersTo(name string) fit {
	switch {
	case s.role < paramRole:
		return noFit
	case s.ownerIs(name):
		return among
	case s.isCalled(name):
		return itself
	}
	// A member's name, or a dig name, may have dots in it.
	for dot := range len(name) {
		if name[dot] == '.' && s.isInside(name[:dot]) &&
			(s.role == paramRole && name[dot+1:] == strconv.Itoa(s.index) || s.isCalled(name[dot+1:])) {
			return itself
		}
	}
	return noFit
}

func (s *slot) isCalled(name string) bool {
	if name == "" || s.role == paramRole && strings.Contains(name, ".") {
		return false // without reading the source
	}
	return name == s.ownName() || s.tags != nil && (name == s.tags.name || name == s.tags.group)
}

// ownerIs reports whether name is that of the slot's constructor or struct, with or without its package.
func (s *slot) ownerIs(name string) bool {
	switch s.role {
	case paramRole:
		fn := s.consumer.reg.fn()
		return qualifies(name, fn.Package, fn.Name)
	case fieldRole:
		pkg, _, _ := strings.Cut(strings.TrimPrefix(s.parent.typ.String(), "*"), ".")
		return qualifies(name, pkg, s.parent.structName())
	default:
		return false
	}
}

func (s *slot) isInside(name string) bool {
	if s.ownerIs(name) {
		return true
	}
	return s.role > paramRole && (s.parent.answersTo(name) != noFit || s.parent.isInside(name))
}

func qualifies(name, pkg, bare string) bool {
	prefix, ok := strings.CutSuffix(name, bare)
	return ok && bare != "" && (prefix == "" || len(prefix) == len(pkg)+1 && strings.HasPrefix(prefix, pkg) && prefix[len(pkg)] == '.')
}

// nearest returns the name that looks most like a misspelling of want, or "".
func nearest(want string, names []string) (best string) {
	least := len(want)/3 + 1
	for _, name := range names {
		if d := typo.Distance(want, name); d < least && name != want {
			best, least = name, d
		}
	}
	return best
}
