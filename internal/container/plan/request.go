package plan

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A Request is the test asking for a mock that no slot has yet. Whether it was right to shows later.
type Request struct {
	registry.Given
	Type reflect.Type
	Mock *Mock
}

func (p *Plan) remember(by registry.Given, t reflect.Type, m *Mock) {
	if len(m.Slots) == 0 && !slices.ContainsFunc(p.Requests, func(r *Request) bool { return r.Mock == m && r.Default == by.Default }) {
		p.Requests = append(p.Requests, &Request{Given: by, Type: t, Mock: m})
	}
}

// Heard reports whether the mock that was requested is reachable.
func (p *Plan) Heard(r *Request) bool {
	return r.Mock.Reached || len(p.Forecast().ReachedAt(r.Type, r.Scope)) > 0
}

// PlanSubject plans the t that the offer makes.
func (p *Plan) PlanSubject(t reflect.Type, o registry.Offer) *Slot {
	s := p.addRoot(&Slot{Type: t, Role: Subject})
	p.accept(s, o)
	p.note(s)
	return s
}

// Ask returns the slot that answers a request of the test's: one that the scope names, or else a new root.
func (p *Plan) Ask(t reflect.Type, by registry.Given, quiet bool) (*Slot, *Problem) {
	if by.Scope != nil {
		switch named := p.namedSlots(t, by.Scope); {
		case len(named) == 1:
			return named[0], nil
		case len(named) > 1:
			return nil, &Problem{Kind: SeveralSlots, Type: t, Scope: by.Scope, Slots: named}
		}
	}
	state, reusable := p.typeOf(t).more(), by.Scope == nil && !quiet
	if s := state.asked; reusable && s != nil && s.Problem == nil && (s.Mock == nil || len(p.MocksAt(t, nil)) == 1) {
		return s, nil
	}
	s := p.addRoot(&Slot{Type: t, Role: Asked, asked: by.Scope, Quiet: quiet})
	if p.planSlot(s); s.Mock != nil {
		s.Mock.held = true
		p.remember(by, t, s.Mock)
	}
	if !quiet && s.Offer.Entry == nil && s.Source != MockType && p.neverTaken(t, by.Scope) {
		return nil, &Problem{Kind: Unreachable, Type: t, Scope: by.Scope}
	}
	if reusable {
		state.asked = s
	}
	return s, nil
}

// neverTaken reports whether it is too late for any of the scope's slots to take a t.
func (p *Plan) neverTaken(t reflect.Type, c *registry.Scope) bool {
	return c != nil && p.Built &&
		!slices.ContainsFunc(append(p.SlotsOf(t), p.Forecast().SlotsOf(t)...), func(s *Slot) bool { return !s.ByTest() && s.In(c) })
}

// namedSlots returns one slot for each value of type t that the scope names, decorators' insides aside.
func (p *Plan) namedSlots(t reflect.Type, c *registry.Scope) (found []*Slot) {
	for _, s := range p.SlotsOf(t) {
		same := func(other *Slot) bool { return other.Mock == s.Mock && other.Offer == s.Offer && other.Node == s.Node }
		if outer := s.outer(); !s.ByTest() && s.In(c) && !slices.ContainsFunc(found, same) && (outer == nil || outer.ByTest() || !outer.In(c)) {
			found = append(found, s)
		}
	}
	return found
}

// TheMock returns the one mock or spy of t that the test can mean. It is nil, with no problem, if Defaults ask
// for a type that is real.
func (p *Plan) TheMock(t reflect.Type, by registry.Given) (*Mock, *Problem) {
	mocks := only(p.MocksAt(t, by.Scope), func(m *Mock) bool { return !by.Default || !m.Supplied() })
	if len(mocks) == 0 {
		m, problem := p.mockToCome(t, by)
		if by.Default && (m != nil && m.Supplied() || problem != nil && problem.Kind == NotSpied) {
			return nil, nil
		}
		if problem != nil {
			return nil, problem
		}
		mocks = []*Mock{m}
	}
	if problem := JustOne(t, mocks, by.Scope); problem != nil {
		return nil, problem
	}
	p.remember(by, t, mocks[0])
	return mocks[0], nil
}

// mockToCome plans the mock that a slot of type t would get.
func (p *Plan) mockToCome(t reflect.Type, by registry.Given) (*Mock, *Problem) {
	if s := p.firstReal(t, by.Scope, func(s *Slot) bool { return s.Role != Subject && s.Source != Kept }); s != nil {
		return nil, &Problem{Kind: NotSpied, Slot: s}
	}
	if !by.Default && p.neverTaken(t, by.Scope) {
		return nil, &Problem{Kind: Unreachable, Type: t, Scope: by.Scope}
	}
	s := p.addRoot(&Slot{Type: t, Role: Asked, asked: by.Scope, Quiet: true})
	if p.planSlot(s); s.Problem != nil {
		return nil, s.Problem
	}
	for s.inner() != nil {
		s = s.inner()
	}
	if s.Mock == nil {
		return nil, &Problem{Kind: NotSpied, Slot: s}
	}
	return s.Mock, nil
}

// firstReal returns the first slot of type t in the scope whose calls are not recorded, among those that count.
func (p *Plan) firstReal(t reflect.Type, c *registry.Scope, counts func(*Slot) bool) *Slot {
	for _, s := range append(p.SlotsOf(t), p.kept...) {
		if s.Type == t && !s.Quiet && s.IsReal() && s.Touches(c) && counts(s) {
			return s
		}
	}
	return nil
}

// Hold notes that the test has m in its hands and, with reach, that the code under test may have it too.
func (p *Plan) Hold(m *Mock, reach bool) {
	if !m.held || reach && !m.Reached {
		m.held, m.Reached, p.forecast = true, m.Reached || reach, nil
	}
}

// Expect notes that m is about to get a gomock expectation.
func (p *Plan) Expect(m *Mock) {
	if !m.Expected {
		m.Expected, p.forecast = true, nil
	}
}

// JustOne returns the problem with addressing these mocks of t as one, if there is any.
func JustOne(t reflect.Type, mocks []*Mock, c *registry.Scope) *Problem {
	if len(mocks) > 1 {
		return &Problem{Kind: SeveralMocks, Type: t, Mocks: mocks}
	}
	return Unshared(mocks, c)
}

// Unshared returns the problem with addressing the scope's slots of these mocks, if other slots have one too.
func Unshared(mocks []*Mock, c *registry.Scope) *Problem {
	for _, m := range mocks {
		if _, all := m.in(c); !all {
			return &Problem{Kind: Shared, Scope: c, Mocks: []*Mock{m}}
		}
	}
	return nil
}

// Recorded returns why a check or a stub that addresses the scope's mocks of t would see no call, if it would not.
func (p *Plan) Recorded(t reflect.Type, c *registry.Scope) *Problem {
	mocks := p.Reachable(t, c)
	if len(mocks) == 0 {
		return &Problem{Kind: Unreachable, Type: t, Scope: c}
	}
	if unmade := only(mocks, func(m *Mock) bool { return m.Err != nil }); len(unmade) > 0 {
		return &Problem{Kind: NoMock, Mocks: unmade}
	}
	return Unshared(mocks, c)
}

// Unrecorded returns a dependency of type t in the scope that got a real value, whose calls no check can see.
func (p *Plan) Unrecorded(t reflect.Type, c *registry.Scope) *Slot {
	return p.firstReal(t, c, func(s *Slot) bool {
		if s.Source == Kept {
			return s.keptReal
		}
		return !s.ByTest() && !p.isSubject(s) && (s.Node == nil || !s.Node.Entry.DrawsOn(t))
	})
}

// PastTheSpy returns the slots of other types that have the called method, and got a value which is spied on as the
// method's own type.
func (p *Plan) PastTheSpy(called *method.Method) (found []*Slot) {
	for _, spy := range only(p.MocksAt(called.Owner, nil), func(m *Mock) bool { return m.has().spied.offer.Entry != nil }) {
		for _, s := range p.Slots() {
			if s.Type != called.Owner && !s.ByTest() && s.Offer == spy.has().spied.offer && s.Node == spy.has().spied.node &&
				slices.Contains(method.ExportedNames(s.Type), called.Name) {
				found = append(found, s)
			}
		}
	}
	return found
}

// Register adds e, unless a slot that it would have filled has its value already.
func (p *Plan) Register(e *registry.Entry) *Problem {
	for _, s := range p.Slots() {
		if s.Source != Kept && s.Source != FactoryArgument && wouldFill(e, s) {
			return &Problem{Kind: HandedOut, Slot: s}
		}
	}
	p.forgetEmptyResults()
	p.Add(e)
	return nil
}

func wouldFill(e *registry.Entry, s *Slot) bool {
	winner := s.Offer
	if !s.In(e.Scope) || e.Scope == nil && winner.Entry != nil && winner.Scope != nil {
		return false
	}
	// The test's own registration for the exact type beats any implementation.
	outranked := e.Scope == nil && winner.Entry != nil && !winner.Default && winner.Out.Type == s.Type
	for i, out := range e.Outs {
		if out.Group != "" && s.Tags != nil && s.Tags.Group == out.Group ||
			couldFill(e.Offer(i), s) && (out.Type == s.Type || e.Kind == registry.Members || !outranked) {
			return true
		}
	}
	return false
}

// InTime returns why a new rule cannot govern the slots that have been filled, if it cannot.
func (p *Plan) InTime(r *registry.Rule) *Problem {
	if r.Default || r.Type == nil {
		return nil
	}
	mocks := p.MocksAt(r.Type, r.Scope)
	if s := p.firstReal(r.Type, r.Scope, func(s *Slot) bool { return !p.isSubject(s) && s.Source != Kept }); s != nil {
		return &Problem{Kind: HandedOut, Slot: s, Type: r.Type, Mocks: mocks}
	}
	return Unshared(mocks, r.Scope)
}
