package plan

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A stand-in is a new value for a pointer that nothing provides. It is planned as a constructor whose parameters
// are the struct's fields, so it is built once, and the slots in it are named as a constructor's are.

// InStandIn reports whether s is a field of a stand-in, or is inside one that is held by value.
func (s *Slot) InStandIn() bool { return s.Consumer != nil && s.Consumer.Entry.Struct }

// mayStandIn reports whether a stand-in can be made for s, a pointer.
func (p *Plan) mayStandIn(s *Slot) bool {
	switch t := s.Type.Elem(); {
	case t.Kind() == reflect.Pointer, t.Kind() == reflect.Interface, t.Kind() == reflect.Func:
		return false // it would only point to nil
	case p.Types.NeedsProviding(s.Type) || isC(t):
		return false
	}
	return !slices.ContainsFunc(p.RulesOf(nil), func(r *registry.Rule) bool { return s.In(r.Scope) })
}

// isC tells cgo's types, which C has to make.
func isC(t reflect.Type) bool { return strings.HasPrefix(t.Name(), "_Ctype_") }

func (p *Plan) planStandIn(s *Slot) {
	state := p.typeOf(s.Type).more()
	if state.standIn.Entry == nil {
		state.standIn.Entry = registry.NewStandIn(s.Type)
	}
	if p.planNode(s, state.standIn.Entry, nil) {
		s.Source = StandIn
	}
}

// planStandInData is the rules from 7 on, for a field of a stand-in.
func (p *Plan) planStandInData(s *Slot) {
	switch t := s.Type; {
	case t.Kind() == reflect.Map:
		p.planMembers(s, nil)
	case t.Kind() == reflect.Struct:
		s.Source, s.Parts = NewStruct, p.standInFields(t, s, s.Consumer)
		s.Problem = p.planAll(s.Parts)
	case t.Kind() != reflect.Pointer || t.Elem().Kind() != reflect.Struct || isC(t.Elem()):
	case t.Implements(reflect.TypeFor[error]()): // an error is no collaborator, and one that is set says that something failed
	case p.mayStandIn(s):
		p.planStandIn(s)
	case registry.LayoutOf(t) != nil && !s.insideItsOwnType(): // under StrictAll, as a parameter would be
		p.planStruct(s)
	default:
		p.raise(s, Missing)
	}
}

// standInFields returns the fields that are slots, of the t that s gets. Another module's unexported ones are its own
// business.
func (p *Plan) standInFields(t reflect.Type, s *Slot, n *Node) (fields []Slot) {
	if t = Indirect(t); t.Kind() == reflect.Struct {
		for _, f := range registry.LayoutOf(t).Fields {
			// In production only a field that holds a dependency has to be provided.
			if (f.Settable || p.Types.IsOwn(f.Package)) && (!p.Production || method.Mockable(f.Type) || f.Type.Kind() == reflect.Pointer) {
				field := s.field(f)
				field.Consumer, field.Quiet = n, false
				fields = append(fields, field)
			}
		}
	}
	return fields
}

// closesCycle reports whether s is a stand-in's field that would, given the choice, need a value that is waiting for it.
func (p *Plan) closesCycle(s *Slot, c choice) bool {
	if !s.InStandIn() || s.Role != Field || p.Production {
		return false
	}
	if c.made() {
		return p.needsPlanned(c.Entry, map[*registry.Entry]bool{})
	}
	return p.planningStandIn(s.Type)
}

func (p *Plan) planningStandIn(t reflect.Type) bool {
	state := p.types.Get(t).extra
	return state != nil && state.standIn.planning
}

// planWrapper gives s a value that the container makes around an inner one, as a *sql.DB is around a fakes.SQL. The
// inner slot has the names of s, so At, and slots of one type side by side, work as for any mock.
func (p *Plan) planWrapper(s *Slot, inner reflect.Type) {
	part := *s
	part.Type = inner
	s.Source, s.Parts = Wrapper, []Slot{part}
	s.Problem = p.planAll(s.Parts)
}
