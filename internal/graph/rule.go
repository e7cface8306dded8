package graph

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/mock/double"
)

// A rule says how mocks behave.
type rule struct {
	given
	kind ruleKind
	seq  int
	typ  reflect.Type // nil for all types
	stub double.Stub
}

type ruleKind uint8

const (
	stubRule ruleKind = iota
	strictRule
	spyRule
)

func (y *registry) keep(r *rule) {
	r.seq = len(y.rules)
	y.rules = append(y.rules, r)
	if r.typ == nil {
		y.strictAll = append(y.strictAll, r)
	} else {
		appendTo(&y.rulesOf, r.typ, r)
	}
}

// governs reports whether the rule applies to m.
func (r *rule) governs(m *mock) bool {
	if r.typ != nil && (!m.standsFor(r.typ) || r.isDefault && m.target.supplied()) {
		return false
	}
	return m.touches(r.scope)
}

// addTo returns rules with r as the latest.
func (r *rule) addTo(rules double.Rules) double.Rules {
	switch {
	case r.kind == strictRule:
		rules.Strict = true
	case r.kind == stubRule && r.isDefault:
		rules.Defaults = append(rules.Defaults, &r.stub)
	case r.kind == stubRule:
		rules.Stubs = append(rules.Stubs, &r.stub)
	}
	return rules
}

// settle gives each changed mock its double and its rules. It follows every round of planning.
func (g *Graph) settle() {
	g.foreseen = nil
	for _, m := range g.changed {
		m.changed = false
		if m.double == nil && m.why == nil {
			if m.double, m.why = g.rig.New(m.typ, m); m.double != nil {
				m.value = m.double.Typed()
			}
		}
		g.setRules(m)
	}
	g.changed = g.changed[:0]
	g.bindForeigns()
}

func (g *Graph) setRules(m *mock) {
	all := g.rulesOf.get(m.typ)
	if len(m.serves) > 0 || len(g.strictAll) > 0 {
		all = slices.Concat(all, g.strictAll)
		for _, t := range m.serves {
			all = append(all, g.rulesOf.get(t)...)
		}
		slices.SortFunc(all, func(a, b *rule) int { return a.seq - b.seq })
	}
	if len(all) == 0 || m.double == nil {
		return
	}
	var rules double.Rules
	for _, r := range all {
		if r.governs(m) {
			rules = r.addTo(rules)
		}
	}
	m.double.SetRules(rules)
}
