package plan

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/container/registry"
)

// A Problem is why a slot has no value, or why the test cannot have what it asked for.
type Problem struct {
	Kind  ProblemKind
	Slot  *Slot
	Type  reflect.Type
	Scope *registry.Scope

	Offers []registry.Offer
	Mocks  []*Mock
	Slots  []*Slot
}

// A ProblemKind is what is wrong. Each names the fields that it sets.
type ProblemKind uint8

// The kinds of problem. Those up to Cycle are about how to build Slot, and the rest about what the test said.
const (
	Missing      ProblemKind = iota // nothing provides Slot
	Ambiguous                       // each of Offers implements Slot
	Cycle                           // Slot needs Offers[0], which is being planned
	SeveralMocks                    // the test could mean any of the Mocks of Type
	SeveralSlots                    // Scope stands for all these Slots of Type
	Shared                          // Mocks[0] also has slots outside Scope
	NotSpied                        // Slot is real
	Unreachable                     // no slot in Scope takes Type
	NoMock                          // Mocks[0] cannot be made
	HandedOut                       // Slot has its value already; Mocks are the type's other values
)

// raise gives s a problem of its own.
func (p *Plan) raise(s *Slot, kind ProblemKind, offers ...registry.Offer) {
	s.Problem = &Problem{Kind: kind, Slot: s, Offers: offers}
	p.Problems = append(p.Problems, s.Problem)
}
