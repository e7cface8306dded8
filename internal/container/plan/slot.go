package plan

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/registry"
)

// A Slot is a place that needs a value, and what was chosen for it.
type Slot struct {
	Type reflect.Type
	// Parent is the struct or collection that the slot is in. For a parameter it is the first slot
	// that needed the constructor.
	Parent *Slot
	// Consumer is the constructor that the slot is a parameter of, or is inside a parameter of.
	Consumer *Node
	Name     string // of a field or member
	Tags     *registry.Tags
	Index    int // of a parameter or field
	// Target is the struct that Fill completes in place, if the slot is one.
	Target *reflect.Value

	// The small fields stand together, which saves a tenth of the size.
	Role Role
	// Quiet marks a request that makes nothing reachable: one by Mock, Expect or Setup.
	Quiet    bool
	twin     bool // a sibling has the same type
	ofMethod bool // it is the result of a method, as against a func's
	keptReal bool // the value that was Kept is known to be no mock

	Source   Source
	Argument uint8          // the position of a FactoryArgument
	Offer    registry.Offer // the registration that decided, if one did
	Node     *Node          // for a Constructor or a StandIn
	Mock     *Mock          // for a MockValue; with any other source, the spy around the real value
	Parts    []Slot         // the fields or members
	Problem  *Problem       // the first, here or in anything that the slot needs

	asked   *registry.Scope // for a root: the slots that the test asked from
	earlier *Slot           // of the same type
}

// A Role is why a slot is there. Those from Param on have a parent and a name.
type Role uint8

// The roles.
const (
	Asked   Role = iota // by Get, Mock, Expect or Setup
	Subject             // by Build
	Result              // by a mock, for its default answer
	Filled              // the struct given to Fill
	Param
	Field
	Member
)

// A Source is where a slot's value comes from.
type Source uint8

// The sources.
const (
	Zero Source = iota
	Value
	Constructor
	MockValue
	BuiltIn
	MockType // a mock under its own type, such as *MockRepo
	NewStruct
	Collection
	FactoryArgument
	InPlace // a struct that Fill completes where it is
	Kept    // Fill found it set
	StandIn
	Wrapper // made by the container around its one part
)

// A Node is one planned use of a constructor, or one stand-in, whose Params are its fields.
type Node struct {
	ID     int // its place among the plan's nodes
	Entry  *registry.Entry
	Params []Slot
	Users  []*Slot // all that got it, less those the test asked for
	Fresh  bool    // it runs each time its slot is evaluated
	// Factory is set if it is called with the arguments of a mocked func.
	Factory *Factory

	first   *Slot   // the slot that it was planned for
	takes   []*Slot // its slots, at any depth of struct or collection, of a type that can be mocked
	problem *Problem
}

// inner returns what the slot's constructor takes of the slot's own type, if it is a decorator.
func (s *Slot) inner() *Slot {
	if s.Node != nil {
		if i := slices.IndexFunc(s.Node.takes, func(taken *Slot) bool { return taken.Type == s.Type }); i >= 0 {
			return s.Node.takes[i]
		}
	}
	return nil
}

// outer returns the slot that s stands behind, if s is what that slot's decorator takes.
func (s *Slot) outer() *Slot {
	if s.Consumer != nil && s.Consumer.first.Type == s.Type {
		return s.Consumer.first
	}
	return nil
}

// isArgument reports whether s is handed straight to its consumer: as a parameter, or as a field of a stand-in.
func (s *Slot) isArgument() bool { return s.Consumer != nil && s.Parent == s.Consumer.first }

// Struct returns the struct that a field is in.
func (s *Slot) Struct() reflect.Type {
	if s.isArgument() {
		return s.Consumer.Entry.Outs[0].Type // the parent may be a slot of an interface
	}
	return s.Parent.Type
}

// ByTest reports whether the test itself holds what the slot got.
func (s *Slot) ByTest() bool { return s.Quiet || s.Role == Asked || s.Role == Subject }

// DigName returns the slot's name tag, if it has one.
func (s *Slot) DigName() string {
	if s.Tags == nil {
		return ""
	}
	return s.Tags.Name
}

// hasTwin reports whether a sibling has the slot's type, also where each has a decorator of its own.
func (s *Slot) hasTwin() bool {
	outer := s.outer()
	return s.twin || outer != nil && s.Consumer.Fresh && outer.hasTwin()
}

// IsReal reports whether the slot got a real value whose calls are not recorded, even behind a decorator.
func (s *Slot) IsReal() bool {
	return s.Mock == nil && s.Problem == nil && s.Source != Zero && s.inner() == nil
}

// Root returns the slot that s was first planned for.
func (s *Slot) Root() *Slot {
	for s.Parent != nil {
		s = s.Parent
	}
	return s
}

func (s *Slot) insideItsOwnType() bool {
	for at := s; at.Role > Param && !at.isArgument(); at = at.Parent {
		if at.Parent.Type == s.Type {
			return true
		}
	}
	return false
}

// part returns a field or member of s, yet to be planned.
func (s *Slot) part(t reflect.Type, r Role, name string) Slot {
	return Slot{Type: t, Parent: s, Consumer: s.Consumer, Role: r, Name: name, Quiet: s.Quiet}
}

func (s *Slot) field(f registry.Field) Slot {
	part := s.part(f.Type, Field, f.Name)
	part.Index, part.Tags, part.twin = f.Index, f.Tags, f.Twin
	return part
}

// Indirect returns what t points to, or t itself if it is no pointer.
func Indirect(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// IsCollection reports whether t can have members.
func IsCollection(t reflect.Type) bool {
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Map && t.Key().Kind() == reflect.String
}

func hasMethods(t reflect.Type) bool { return t.Kind() == reflect.Interface && t.NumMethod() > 0 }

// Serves reports whether a value of type have can fill a slot of type want without being named for it.
func Serves(have, want reflect.Type) bool {
	return have == want || hasMethods(want) && have.Implements(want)
}
