package graph

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A foreign is a mock of the user's own, which holds expectations behind the container's.
//
// mockgen's mocks do not say which interface they are for, and Mock may come before any slot is known.
// So each is matched again whenever the plan grows.
type foreign struct {
	*double.Adopted
	given
	typ    reflect.Type
	maker  reflect.Value
	pinned *mock // the one mock that it stands behind, whatever the plan

	holder  *given // the first to ask for it, which can mean only one mock
	reached bool   // a slot of its own type got it
	fits    []reflect.Type
	bound   []*mock
}

// How well a mock's type fits an interface. Name and methods add up.
const (
	unlike = iota - 1
	implementsOnly
	sameMethods
	sameName
)

func likeness(mock, iface reflect.Type) int {
	if iface.Kind() != reflect.Interface || !method.Mockable(iface) || !mock.Implements(iface) {
		return unlike
	}
	if maker := generated.Making(mock); maker != nil {
		if maker.Interface == iface {
			return sameName + sameMethods
		}
		return unlike
	}
	score := implementsOnly
	if name := method.BaseName(iface); name != "" && strings.EqualFold(method.BaseName(mock.Elem()), "Mock"+name) {
		score += sameName
	}
	if !slices.ContainsFunc(exportedMethods(mock), func(name string) bool {
		return name != "EXPECT" && name != "ISGOMOCK" && method.SetOf(iface).Named(name) == nil
	}) {
		score += sameMethods
	}
	return score
}

// isPlainMaker tells a generated constructor from a func of the user's that wraps it, and may set expectations.
func isPlainMaker(fn reflect.Value, mock reflect.Type) bool {
	name := source.Of(fn).Name
	return len(name) > len("New") && strings.EqualFold(name[:3], "New") && strings.EqualFold(name[3:], method.BaseName(mock.Elem()))
}

func (g *Graph) hasForeign(t reflect.Type) bool {
	return slices.ContainsFunc(g.foreigns, func(f *foreign) bool { return f.typ == t && f.pinned == nil })
}

// foreignFor returns the user's mock that a slot of the mock's own type means: the scope's, else any.
func (g *Graph) foreignFor(s *slot, c *scope) (found *foreign) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if s.offer.reg != nil && c == nil {
		c = s.offer.scope
	}
	for _, f := range g.foreigns {
		if f.typ == s.typ && f.pinned == nil && (found == nil || f.scope.equal(c)) {
			found = f
		}
	}
	return found
}

// foreignFrom returns the mock that maker makes for a scope, calling it if need be.
func (g *Graph) foreignFrom(maker reflect.Value, by given) (*foreign, *report.Failure) {
	t := maker.Type().Out(0)
	plain := isPlainMaker(maker, t)
	find := func() *foreign {
		for _, f := range g.foreigns {
			if f.typ == t && f.pinned == nil && f.scope.equal(by.scope) && (plain || f.maker.Pointer() == maker.Pointer()) {
				if f.isDefault && !by.isDefault {
					f.given = by
				}
				return f
			}
		}
		return nil
	}
	g.mu.Lock()
	f := find()
	g.mu.Unlock()
	if f != nil {
		return f, nil
	}
	sig, _ := signatureOf(maker.Interface(), "constructor")
	out, p := g.call(&reg{given: by, kind: foreignReg, value: maker, sig: sig}, []reflect.Value{reflect.ValueOf(g.rig.Controller())}, nil)
	if p != nil {
		return nil, g.explain(p, "make a "+method.TypeName(t)).Blame(by.site)
	}
	if out[0].IsNil() {
		return nil, report.Misusef("automock.%s: the mock's constructor returned nil", by.verb).Blame(by.site)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if f = find(); f == nil {
		f = &foreign{Adopted: g.rig.Adopt(out[0].Interface()), given: by, typ: t, maker: maker}
		if !plain {
			f.WillExpectAll(by.site, by.isDefault)
		}
		g.foreigns = append(g.foreigns, f)
		g.settle()
	}
	return f, nil
}

// handOver returns f's mock for the test to set expectations on.
func (g *Graph) handOver(f *foreign, by given, reach bool) (any, *report.Failure) {
	g.mu.Lock()
	if f.holder == nil || f.holder.isDefault && !by.isDefault {
		f.holder = &by
	}
	f.reached = f.reached || reach
	failure := g.misbound(f)
	supplied := by.isDefault && g.isSupplied(f)
	g.mu.Unlock()
	if supplied {
		return f.maker.Call([]reflect.Value{reflect.ValueOf(detached())})[0].Interface(), nil
	}
	return f.Mock(), failure
}

// isSupplied reports whether the test itself registered a real value for the interface that f is for.
func (g *Graph) isSupplied(f *foreign) bool {
	if g.subject == nil {
		return false
	}
	dry := &plan{registry: g.registry, graph: g}
	dry.planConstructor(dry.newRoot(offer{g.subject, &g.subject.outs[0]}), nil)
	fits, _ := dry.bestFits(f)
	return len(fits) > 0 && !slices.ContainsFunc(dry.mocksAt(fits[0], f.scope), func(m *mock) bool { return !m.target.supplied() })
}

// bestFits returns the reached interfaces that are most like f.
func (p *plan) bestFits(f *foreign) (fits []reflect.Type, score int) {
	score = unlike
	for t, e := range p.entries.all() {
		like := likeness(f.typ, t)
		if like == unlike || like < score || !p.isReachedAt(t, e, f.scope) {
			continue
		}
		if like > score {
			fits, score = nil, like
		}
		fits = append(fits, t)
	}
	return fits, score
}

func (p *plan) isReachedAt(t reflect.Type, e *entry, c *scope) bool {
	for s := e.slots; s != nil; s = s.next {
		if some, _ := c.behind(s); some && !s.quiet && s.how != byNothing && s.role != subjectRole {
			return true
		}
	}
	return len(reachedOf(p.mocksAt(t, c))) > 0
}

func (g *Graph) bindForeigns() {
	for _, f := range g.foreigns {
		if f.pinned != nil {
			continue
		}
		var score int
		if f.fits, score = g.bestFits(f); score < sameName+sameMethods {
			if fits, foreseen := g.foresee().bestFits(f); foreseen > score {
				f.fits = fits
			}
		}
		slices.SortFunc(f.fits, func(a, b reflect.Type) int { return strings.Compare(a.String(), b.String()) })
		f.bound = nil
		var doubles []*double.Double
		for _, t := range f.fits {
			for _, m := range g.mocksAt(t, f.scope) {
				if slices.Contains(f.bound, m) || f.isDefault && m.target.supplied() {
					continue
				}
				f.bound, m.expected = append(f.bound, m), true
				if m.double != nil {
					doubles = append(doubles, m.double)
				} else if m.bare == nil || f.scope != nil {
					m.bare = f.Mock()
				}
			}
		}
		f.StandBehind(doubles)
	}
}

// misbound says why the test's expectations on f would not go to the one mock that it means.
func (g *Graph) misbound(f *foreign) *report.Failure {
	if f.holder == nil || f.pinned != nil || len(f.fits) == 0 {
		return nil
	}
	who := "automock." + f.holder.verb
	var failure *report.Failure
	switch t := f.fits[0]; {
	case len(f.fits) > 1 && len(f.bound) != 1:
		var names []string
		for _, t := range f.fits {
			names = append(names, method.TypeName(t))
		}
		failure = report.Misusef("%s: %s fits %s equally well", who, method.TypeName(f.typ), strings.Join(names, " and ")).
			Linef("Say which slot it is for, with c.At or automock.At.")
	case len(f.bound) > 1:
		failure = severalMocks(who, t, f.bound)
	case len(f.bound) == 1:
		failure = sharedBeyond(f.bound, f.scope, who)
	case !f.holder.isDefault && !f.reached && len(g.reachable(t, f.scope)) == 0:
		failure = g.unreachable(who, t, f.scope)
	}
	if failure != nil {
		failure.Blame(f.holder.site)
	}
	return failure
}

// Front implements double.Container.
func (g *Graph) Front(of *double.Adopted, t reflect.Type) *double.Double {
	g.mu.Lock()
	defer g.mu.Unlock()
	i := slices.IndexFunc(g.foreigns, func(f *foreign) bool { return f.Adopted == of })
	if i < 0 {
		return nil
	}
	f := g.foreigns[i]
	if len(f.bound) == 0 && slices.Contains(f.fits, t) {
		g.methodResult(t)
		g.settle()
	}
	for _, m := range append(slices.Clip(f.bound), f.pinned) {
		if m != nil && m.double != nil && m.typ.Implements(t) {
			return m.double
		}
	}
	return nil
}
