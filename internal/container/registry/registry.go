// Package registry holds what a test has registered: values, constructors, rules for mocks, and the scopes
// that confine them to some slots. It chooses nothing; package plan does.
package registry

import (
	"math"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/container/typemap"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// A Registry only grows. The zero Registry is empty.
type Registry struct {
	Entries []*Entry
	Subject *Entry   // the constructor given to Build; set it before adding it
	Scoped  []*Entry // the entries inside an At
	Scopes  []Given  // one for each At
	Rules   []*Rule

	offers  typemap.Map[[]Offer]  // those outside At, oldest first
	members typemap.Map[[]*Entry] // likewise, by element type
	rules   typemap.Map[[]*Rule]
	general []*Rule // those for all types

	types    []reflect.Type            // that are offered, and so may fill an interface
	byMethod map[string][]reflect.Type // the first indexed of them, once there are many
	indexed  int
}

// Size changes whenever something is added.
func (r *Registry) Size() int { return len(r.Entries) + len(r.Scopes) + len(r.Rules) }

// Add registers e.
func (r *Registry) Add(e *Entry) {
	e.Seq, r.Entries = len(r.Entries), append(r.Entries, e)
	switch {
	case e.Scope != nil:
		r.Scoped = append(r.Scoped, e)
	case e.Kind == Members:
		typemap.Append(&r.members, e.Outs[0].Type, e)
	default:
		for i, out := range e.Outs {
			if r.Offers(out.Type) == nil && e != r.Subject {
				r.types = append(r.types, out.Type)
			}
			typemap.Append(&r.offers, out.Type, e.Offer(i))
		}
	}
}

// Offers returns the offers of exactly t outside At, oldest first.
func (r *Registry) Offers(t reflect.Type) []Offer { return r.offers.Get(t) }

// MembersOf returns the entries outside At that name the elements of collections of t, oldest first.
func (r *Registry) MembersOf(t reflect.Type) []*Entry { return r.members.Get(t) }

// NoLimit is above every [Registry.Rank].
const NoLimit = math.MaxInt

// Rank orders entries from the one that loses to all others to the one that beats them.
func (r *Registry) Rank(e *Entry) int {
	switch {
	case e == r.Subject:
		return NoLimit - 1
	case e.Default:
		return math.MinInt + e.Seq
	}
	return e.Seq
}

// Best returns the highest offer of t under a dig name, among those that rank below limit.
func (r *Registry) Best(t reflect.Type, name string, limit int) (best Offer) {
	for _, o := range r.Offers(t) {
		if rank := r.Rank(o.Entry); o.Out.Name == name && o.Out.Group == "" && rank < limit && (best.Entry == nil || rank > r.Rank(best.Entry)) {
			best = o
		}
	}
	return best
}

// MayImplement returns the offered types that could implement iface. In a large registry they are narrowed
// down by a method's name, so that planning does not take quadratic time.
func (r *Registry) MayImplement(iface reflect.Type) []reflect.Type {
	const few = 32
	if len(r.types) <= few {
		return r.types
	}
	if r.byMethod == nil {
		r.byMethod = map[string][]reflect.Type{}
	}
	for ; r.indexed < len(r.types); r.indexed++ {
		for _, name := range method.ExportedNames(r.types[r.indexed]) {
			r.byMethod[name] = append(r.byMethod[name], r.types[r.indexed])
		}
	}
	fewest := r.types
	for _, name := range method.ExportedNames(iface) {
		if types := r.byMethod[name]; len(types) < len(fewest) {
			fewest = types
		}
	}
	return fewest
}

// A Rule says how the mocks or spies of a type behave.
type Rule struct {
	Given
	Kind   RuleKind
	Seq    int            // its place among the rules
	Type   reflect.Type   // nil for all types
	Method *method.Method // of a stub
	// Supplies are the types that a stub asks the container for, to pass to a func that it invokes.
	Supplies []reflect.Type
}

// A RuleKind is the option that made a rule.
type RuleKind uint8

// The kinds of rule.
const (
	Stub RuleKind = iota
	Strict
	Spy
)

// AddRule registers rule.
func (r *Registry) AddRule(rule *Rule) {
	rule.Seq, r.Rules = len(r.Rules), append(r.Rules, rule)
	if rule.Type == nil {
		r.general = append(r.general, rule)
	} else if own := r.rules.At(rule.Type); *own == nil {
		*own = slices.Clip(r.Rules[rule.Seq:])
	} else {
		*own = append(*own, rule)
	}
}

// RulesOf returns the rules for exactly t, oldest first; with nil, those for all types.
func (r *Registry) RulesOf(t reflect.Type) []*Rule {
	if t == nil {
		return r.general
	}
	return r.rules.Get(t)
}
