package plan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A fit is how a scope stands for a slot.
type fit uint8

const (
	noFit  fit = iota
	among      // it names the slot's constructor, struct or collection
	itself     // it names the slot
)

func (s *Slot) fit(c *registry.Scope) fit {
	if c == nil {
		return among
	}
	best := itself
	for at := s; at != nil; at, best = at.Parent, among {
		if at.asked.Equal(c) {
			return best
		}
		if f := at.answersTo(c.Name); f != noFit && at.Under(c.Outer) {
			return min(best, f)
		}
		if at.isArgument() {
			// A decorator made for one slot passes that slot's names on to what it decorates.
			if e := at.Consumer.Entry; s.outer() == nil || e.Scope == nil && e.Kind != registry.Transient {
				break
			}
			return s.outer().fit(c)
		}
	}
	return noFit
}

// In reports whether the scope stands for s.
func (s *Slot) In(c *registry.Scope) bool { return s.fit(c) != noFit }

// Under reports whether the scope names s, or a slot on the way to it.
func (s *Slot) Under(c *registry.Scope) bool {
	for ; c != nil && s != nil; s = s.Parent {
		if s.asked.Equal(c) || s.answersTo(c.Name) != noFit && s.Under(c.Outer) {
			return true
		}
	}
	return c == nil
}

// NamedBy reports whether the scope stands for s by a name of s's, and not because the test asked from it.
func (s *Slot) NamedBy(c *registry.Scope) bool {
	if s.Role < Param {
		return s.asked.Equal(c) && s.Offer.Entry != nil && (s.Offer.Scope != nil || s.Offer.Out.Name == c.Name)
	}
	return s.In(c)
}

// Behind reports whether the scope has s, or slots that got s's decorator: some, and all of them.
func (s *Slot) Behind(c *registry.Scope) (some, all bool) {
	if in := s.In(c); in || s.Consumer == nil {
		return in, in
	}
	return allBehind(slices.DeleteFunc(slices.Clone(s.Consumer.Users), func(user *Slot) bool { return user.Type != s.Type }), c)
}

func allBehind(slots []*Slot, c *registry.Scope) (some, all bool) {
	all = len(slots) > 0
	for _, s := range slots {
		slotSome, slotAll := s.Behind(c)
		some, all = some || slotSome, all && slotAll
	}
	return some, all
}

// Touches reports whether any call that reaches the slot's value comes through the scope.
func (s *Slot) Touches(c *registry.Scope) bool {
	some, _ := s.Behind(c)
	return some
}

// answersTo compares the slot's own names with name.
func (s *Slot) answersTo(name string) fit {
	switch {
	case s.Role < Param:
		return noFit
	case s.ownerIs(name):
		return among
	case s.isCalled(name):
		return itself
	}
	// A member's name, or a dig name, may have dots in it.
	for dot := range len(name) {
		if name[dot] == '.' && s.isInside(name[:dot]) &&
			(s.Role == Param && name[dot+1:] == strconv.Itoa(s.Index) || s.isCalled(name[dot+1:])) {
			return itself
		}
	}
	return noFit
}

func (s *Slot) isCalled(name string) bool {
	if name == "" || s.Role == Param && strings.Contains(name, ".") {
		return false // without reading the source
	}
	return name == s.OwnName() || s.Tags != nil && (name == s.Tags.Name || name == s.Tags.Group)
}

// owner returns the name of the slot's constructor or struct, and of its package.
func (s *Slot) owner() (pkg, name string) {
	switch s.Role {
	case Param:
		fn := s.Consumer.Entry.Func()
		return fn.Package, fn.Name
	case Field:
		t := Indirect(s.Struct())
		pkg, _, _ = strings.Cut(t.String(), ".")
		return pkg, method.BaseName(t)
	default:
		return "", ""
	}
}

func (s *Slot) ownerIs(name string) bool {
	pkg, owner := s.owner()
	return owner != "" && (name == owner || name == pkg+"."+owner)
}

func (s *Slot) isInside(name string) bool {
	return s.ownerIs(name) || s.Role > Param && (s.Parent.answersTo(name) != noFit || s.Parent.isInside(name))
}

// OwnName returns the name of a parameter, field or member, or "". It may read the source.
func (s *Slot) OwnName() string {
	if s.Role != Param {
		return s.Name
	}
	if names := s.Consumer.Entry.Func().Params(); names != nil {
		return names[s.Index]
	}
	return ""
}

// FullName returns a name that At accepts for the slot, or "" if it has none.
func (s *Slot) FullName() string {
	name := s.OwnName()
	if name == "" && s.Role == Param {
		name = strconv.Itoa(s.Index)
	}
	if _, owner := s.owner(); owner != "" {
		return owner + "." + name
	}
	return name
}

// ShortName returns the shortest name that At accepts for the slot.
func (s *Slot) ShortName() string {
	if name := s.OwnName(); name != "" {
		return name
	}
	return s.FullName()
}

// NameAmong returns a name for At that tells the mock from its siblings, or "" if it has no slot.
func (m *Mock) NameAmong(siblings []*Mock) string {
	if len(m.Slots) == 0 {
		return ""
	}
	name := m.Slots[0].ShortName()
	for _, other := range siblings {
		if other != m && slices.ContainsFunc(other.Slots, func(s *Slot) bool { return s.ShortName() == name }) {
			return m.Slots[0].FullName()
		}
	}
	return name
}

// NameOf returns the name that the mock goes by in a timeline, or "" if its type is enough.
func (p *Plan) NameOf(m *Mock) string {
	if siblings := p.MocksAt(m.Type, nil); m.own && len(siblings) > 1 {
		return m.NameAmong(siblings)
	}
	return ""
}
