package graph

import (
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A registry is what a container has been told. What it has done about that is in a [plan].
type registry struct {
	regs    []*reg
	subject *reg
	offers  typeMap[[]offer] // those outside At, by type, oldest first
	members typeMap[[]*reg]  // likewise, by element type
	scoped  []*reg
	scopes  []given // one for each At

	// implementers are the types that may fill an interface of another type.
	implementers []reflect.Type
	byMethod     map[string][]reflect.Type // the first indexed of them, once there are many
	indexed      int

	rules     []*rule
	rulesOf   typeMap[[]*rule]
	strictAll []*rule
}

// A reg is a registration: a value, a constructor, or the wish for a mock or for members.
type reg struct {
	given
	kind  regKind
	seq   int
	outs  []output
	value reflect.Value // the value, or the constructor
	sig   *signature
	names []string // of members
}

type regKind uint8

const (
	valueReg regKind = iota
	onceReg
	transientReg
	mockedReg
	foreignReg // a constructor of mockgen's
	membersReg
)

func (r *reg) constructs() bool { return r.kind == onceReg || r.kind == transientReg }
func (r *reg) mocks() bool      { return r.kind == mockedReg || r.kind == foreignReg }
func (r *reg) fn() *source.Func { return source.Of(r.value) }

func (r *reg) offersType(t reflect.Type) bool {
	for i := range r.outs {
		if r.outs[i].typ == t && r.outs[i].plain() {
			return true
		}
	}
	return false
}

// drawsOn reports whether r takes a func or another interface that returns a t, as a pool or a router does.
func (r *reg) drawsOn(t reflect.Type) bool {
	return r.constructs() && slices.ContainsFunc(r.sig.needs, func(need reflect.Type) bool {
		return need != t && method.Mockable(need) &&
			slices.ContainsFunc(method.SetOf(need).Methods, func(m *method.Method) bool { return slices.Contains(m.Out, t) })
	})
}

// An offer is one output of a registration. The zero offer is none.
type offer struct {
	*reg
	out *output
}

// rank orders registrations from the one that loses to all others to the one that beats them.
func (y *registry) rank(r *reg) int {
	switch {
	case r == y.subject:
		return math.MaxInt - 1
	case r.isDefault:
		return math.MinInt + r.seq
	}
	return r.seq
}

func (y *registry) add(r *reg) {
	r.seq = len(y.regs)
	y.regs = append(y.regs, r)
	switch {
	case r.scope != nil:
		y.scoped = append(y.scoped, r)
	case r.kind == membersReg:
		appendTo(&y.members, r.outs[0].typ, r)
	default:
		for i := range r.outs {
			t := r.outs[i].typ
			if y.offers.get(t) == nil && r != y.subject {
				y.implementers = append(y.implementers, t)
			}
			appendTo(&y.offers, t, offer{r, &r.outs[i]})
		}
	}
}

// exact returns the best offer of t under a dig name, among those that rank below limit.
func (y *registry) exact(t reflect.Type, name string, limit int) (best offer) {
	for _, o := range y.offers.get(t) {
		if o.out.name == name && o.out.group == "" && y.rank(o.reg) < limit && (best.reg == nil || y.rank(o.reg) > y.rank(best.reg)) {
			best = o
		}
	}
	return best
}

// mayImplement returns the registered types that could implement iface. In a large graph they are
// narrowed down by a method's name, so that resolving does not take quadratic time.
func (y *registry) mayImplement(iface reflect.Type) []reflect.Type {
	const few = 32
	if len(y.implementers) <= few {
		return y.implementers
	}
	if y.byMethod == nil {
		y.byMethod = map[string][]reflect.Type{}
	}
	for _, t := range y.implementers[y.indexed:] {
		for _, name := range exportedMethods(t) {
			y.byMethod[name] = append(y.byMethod[name], t)
		}
	}
	y.indexed = len(y.implementers)
	fewest := y.implementers
	for _, name := range exportedMethods(iface) {
		if types := y.byMethod[name]; len(types) < len(fewest) {
			fewest = types
		}
	}
	return fewest
}

var methodNames sync.Map // reflect.Type → []string

func exportedMethods(t reflect.Type) []string {
	if t.NumMethod() == 0 {
		return nil
	}
	if names, ok := methodNames.Load(t); ok {
		return names.([]string)
	}
	var names []string
	for m := range t.Methods() {
		if m.IsExported() {
			names = append(names, m.Name)
		}
	}
	methodNames.Store(t, names)
	return names
}
