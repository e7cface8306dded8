package graph

import (
	"reflect"
	"strconv"

	"github.com/mockrig/mockrig/internal/mock/method"
)

// A slot is a place that needs a value, and what was chosen for it.
type slot struct {
	typ reflect.Type
	// parent is the struct or collection that the slot is in. For a parameter it is the first slot
	// that needed the constructor.
	parent *slot
	// consumer is the constructor that the slot is a parameter of, or is inside a parameter of.
	consumer *node
	name     string // of a field or member
	tags     *tags
	asked    *scope // for a root: the slots that the test asked from
	index    int    // of a parameter or field
	role     role
	twin     bool // a sibling has the same type
	quiet    bool // it makes nothing reachable
	// ofMethod marks the result of a method, as against a func's.
	ofMethod bool
	keptReal bool  // for byKept: the value is known to be no mock
	argument uint8 // for byArgument

	how     how
	offer   offer    // the registration that decided, if one did
	node    *node    // for byConstructor
	mock    *mock    // for byMock; with any other how, the spy around the real value
	parts   []slot   // the fields or members
	problem *problem // the first, here or in anything that the slot needs

	next *slot // another of the same type
	// value is the last one, if each evaluation makes another. Under Fill it starts as the field itself.
	value *reflect.Value
}

type role uint8

const (
	askedRole   role = iota // by Get, Mock, Expect or Setup
	subjectRole             // by Build
	resultRole              // by a mock, for its default answer
	targetRole              // the struct given to Fill
	paramRole
	fieldRole
	memberRole
)

type how uint8

const (
	byNothing how = iota // zero or nil
	byValue
	byConstructor
	byMock
	byBuiltIn
	byOwnType // a mock under its own type, such as *MockRepo
	byStruct
	byMembers
	byArgument // of a factory
	byFilling  // a struct that Fill completes where it is
	byKept     // Fill found it set
)

// A node is one planned use of a constructor.
type node struct {
	reg    *reg
	params []slot
	first  *slot   // the slot that it was planned for
	users  []*slot // all that got it, less those the test asked for
	fresh  bool    // it runs each time its slot is evaluated
	// takes are its slots, at any depth of struct or collection, of a type that can be mocked.
	takes   []*slot
	factory *factory
	problem *problem

	build
}

// decorates reports whether the constructor itself takes a t.
func (n *node) decorates(t reflect.Type) bool {
	for _, s := range n.takes {
		if s.typ == t {
			return true
		}
	}
	return false
}

// byTest reports whether the test itself holds what the slot got.
func (s *slot) byTest() bool { return s.quiet || s.role == askedRole || s.role == subjectRole }

func (s *slot) digName() string {
	if s.tags == nil {
		return ""
	}
	return s.tags.name
}

// decorated returns the slot that s stands behind: s is what its decorator takes. Otherwise it is nil.
func (s *slot) decorated() *slot {
	if s.consumer != nil && s.consumer.first.typ == s.typ {
		return s.consumer.first
	}
	return nil
}

// hasTwin reports whether a sibling has the slot's type, also where each has a decorator of its own.
func (s *slot) hasTwin() bool {
	outer := s.decorated()
	return s.twin || outer != nil && s.consumer.fresh && outer.hasTwin()
}

// isReal reports whether the slot got a real value whose calls are not recorded, even behind a decorator.
func (s *slot) isReal() bool {
	return s.mock == nil && s.problem == nil && s.how != byNothing && (s.node == nil || !s.node.decorates(s.typ))
}

// innermost returns what lies behind the slot's decorators.
func (s *slot) innermost() *slot {
	if s.node != nil {
		for _, inner := range s.node.takes {
			if inner.typ == s.typ {
				return inner.innermost()
			}
		}
	}
	return s
}

func (s *slot) root() *slot {
	for s.parent != nil {
		s = s.parent
	}
	return s
}

// ownName returns the name of a parameter, field or member, or "". It may read the source.
func (s *slot) ownName() string {
	if s.role != paramRole {
		return s.name
	}
	if names := s.consumer.reg.fn().Params(); names != nil {
		return names[s.index]
	}
	return ""
}

// fullName returns a name that At accepts for the slot, or "" if it has none.
func (s *slot) fullName() string {
	switch s.role {
	case paramRole:
		if name := s.ownName(); name != "" {
			return s.consumer.reg.fn().Name + "." + name
		}
		return s.position()
	case fieldRole:
		if owner := s.parent.structName(); owner != "" {
			return owner + "." + s.name
		}
	case memberRole, askedRole, subjectRole, resultRole, targetRole:
	}
	return s.name
}

func (s *slot) position() string { return s.consumer.reg.fn().Name + "." + strconv.Itoa(s.index) }

// shortName returns the shortest name that At accepts for the slot.
func (s *slot) shortName() string {
	if name := s.ownName(); name != "" {
		return name
	}
	return s.fullName()
}

// structName returns the name of the slot's struct type, without type arguments.
func (s *slot) structName() string {
	t := s.typ
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return method.BaseName(t)
}

// String returns the slot as it is declared: "prices *pricing.Table".
func (s *slot) String() string {
	if name := s.shortName(); name != "" {
		return name + " " + method.TypeName(s.typ)
	}
	return method.TypeName(s.typ)
}
