// Package adopt takes in the mocks that a user makes with mockgen's constructors. An adopted mock only holds
// expectations. The container's own mock stands in front of it, and records the calls.
//
// mockgen's mocks do not say which interface they are for, and the test may ask for one before any slot is known.
// So each is matched to the plan's mocks again whenever the plan grows.
package adopt

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/double"
)

// A Mock is one adopted mock.
type Mock struct {
	*double.Adopted
	registry.Given
	Type  reflect.Type
	Maker reflect.Value // its constructor
	// Pinned is the one mock that it stands behind, whatever the plan, if it is a second generated mock of a type.
	Pinned *plan.Mock

	Holder  *registry.Given // the first to ask for it, which can mean only one mock
	Reached bool            // a slot of its own type got it
	Fits    []reflect.Type  // the reachable interfaces that are most like it
	Bound   []*plan.Mock    // the mocks of those, which it stands behind
}

// Reachable reports whether the code under test can come to call m.
func (m *Mock) Reachable() bool { return m.Pinned != nil || m.Reached || len(m.Fits) > 0 }

// Behind reports whether m holds expectations for the plan's mock.
func (m *Mock) Behind(front *plan.Mock) bool {
	return m.Pinned == front || slices.Contains(m.Bound, front)
}

// HandTo notes that the test has m in its hands and, with reach, that the code under test may have it too.
func (m *Mock) HandTo(by registry.Given, reach bool) {
	if m.Holder == nil || m.Holder.Default && !by.Default {
		m.Holder = &by
	}
	m.Reached = m.Reached || reach
}

// Supplied reports whether the test itself registered a real value for the interface that m is for.
func (m *Mock) Supplied(p *plan.Plan) bool {
	trial := p.Trial()
	fits, _ := m.bestFits(trial)
	return len(fits) > 0 && !slices.ContainsFunc(trial.MocksAt(fits[0], m.Scope), func(front *plan.Mock) bool { return !front.Supplied() })
}

// A Set is the adopted mocks of one container. The zero Set is empty.
type Set struct {
	Mocks []*Mock
	// Bare has what to inject for each of the plan's mocks that cannot be made: the adopted mock itself.
	Bare map[*plan.Mock]any
}

// Of returns the mock that a slot of the mock's own type means: the scope's, else any. It is nil if there is none.
func (s *Set) Of(t reflect.Type, c *registry.Scope) (found *Mock) {
	for _, m := range s.Mocks {
		if m.Type == t && m.Pinned == nil && (found == nil || m.Scope.Equal(c)) {
			found = m
		}
	}
	return found
}

// MadeBy returns the mock that maker has made for a scope, or nil. One that Defaults made becomes the test's own
// if the test asks.
func (s *Set) MadeBy(maker reflect.Value, by registry.Given) *Mock {
	for _, m := range s.Mocks {
		if m.Type == maker.Type().Out(0) && m.Pinned == nil && m.Scope.Equal(by.Scope) && (IsPlain(maker) || m.Maker.Pointer() == maker.Pointer()) {
			if m.Default && !by.Default {
				m.Given = by
			}
			return m
		}
	}
	return nil
}

// HasMockFor reports whether one of the mocks was made for the interface.
func (s *Set) HasMockFor(iface reflect.Type) bool {
	return slices.ContainsFunc(s.Mocks, func(m *Mock) bool { return Likeness(m.Type, iface) > implementsOnly })
}

// Bind puts each adopted mock behind the mocks of the plan that it fits.
func (s *Set) Bind(p *plan.Plan, doubleOf func(*plan.Mock) *double.Double) {
	for _, m := range s.Mocks {
		if m.Pinned != nil {
			continue
		}
		m.match(p)
		var doubles []*double.Double
		for _, front := range m.Bound {
			p.Expect(front)
			if d := doubleOf(front); d != nil {
				doubles = append(doubles, d)
			} else if s.Bare[front] == nil || m.Scope != nil {
				if s.Bare == nil {
					s.Bare = map[*plan.Mock]any{}
				}
				s.Bare[front] = m.Mock()
			}
		}
		m.StandBehind(doubles)
	}
}

func (m *Mock) match(p *plan.Plan) {
	var score int
	if m.Fits, score = m.bestFits(p); score < sameName+sameMethods {
		if fits, later := m.bestFits(p.Forecast()); later > score {
			m.Fits = fits
		}
	}
	slices.SortFunc(m.Fits, func(a, b reflect.Type) int { return strings.Compare(a.String(), b.String()) })
	m.Bound = nil
	for _, t := range m.Fits {
		for _, front := range p.MocksAt(t, m.Scope) {
			if !slices.Contains(m.Bound, front) && (!m.Default || !front.Supplied()) {
				m.Bound = append(m.Bound, front)
			}
		}
	}
}

// bestFits returns the reached interfaces that are most like m.
func (m *Mock) bestFits(p *plan.Plan) (fits []reflect.Type, score int) {
	taken := func(s *plan.Slot) bool {
		return s.Touches(m.Scope) && !s.Quiet && s.Source != plan.Zero && s.Role != plan.Subject
	}
	score = unlike
	for _, t := range p.SlotTypes() {
		like := Likeness(m.Type, t)
		if like == unlike || like < score || !slices.ContainsFunc(p.SlotsOf(t), taken) && len(p.ReachedAt(t, m.Scope)) == 0 {
			continue
		}
		if like > score {
			fits, score = nil, like
		}
		fits = append(fits, t)
	}
	return fits, score
}
