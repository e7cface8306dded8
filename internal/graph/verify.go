package graph

import (
	"math"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// Verify plans every constructor in opts with mocks, built-ins and zero values switched off, and calls none.
// It returns all that is wrong.
func Verify[O Option](opts []O) []*report.Failure {
	g := &Graph{journal: new(journal.Journal)}
	g.graph, g.registry, g.verifying = g, &g.told, true
	a := &applier{Graph: g}
	takeAll(a, opts, given{})
	if a.failure != nil {
		return []*report.Failure{a.failure}
	}
	if i := slices.IndexFunc(g.rules, func(r *rule) bool { return !r.isDefault }); i >= 0 {
		r := g.rules[i]
		return []*report.Failure{report.Misusef("testkit.VerifyWiring builds nothing, so automock.%s has no effect; remove it", r.verb).Blame(r.site)}
	}
	if i := slices.IndexFunc(g.regs, func(r *reg) bool { return r.kind == mockedReg || r.kind == foreignReg }); i >= 0 {
		r := g.regs[i]
		return []*report.Failure{report.Misusef("testkit.VerifyWiring checks production wiring, where the mock from automock.%s would hide a gap", r.verb).
			Linef("Provide the real constructor, or if main supplies the value, give a nil one to automock.Use.").Blame(r.site)}
	}
	// The latest first, since those tend to be the top of the graph, and paths then start there.
	for _, r := range slices.Backward(g.regs) {
		if r.constructs() && r.scope == nil && g.stateOf(r).node == nil && !g.stateOf(r).used && g.isInForce(r) {
			s := g.newRoot(offer{r, &r.outs[0]})
			g.accept(s, s.offer)
		}
	}
	for _, r := range a.setups {
		g.add(r)
		g.planConstructor(g.newRoot(offer{r, &output{typ: errorType}}), nil)
	}
	if len(g.roots) == 0 {
		return []*report.Failure{report.Misusef("testkit.VerifyWiring was given no constructor, so it could never fail; pass automock.Provide(...)")}
	}
	failures := g.allProblems()
	for _, at := range g.scopes {
		if f := g.misnamed(at); f != nil && !at.isDefault {
			failures = append(failures, f.Blame(at.site))
		}
	}
	return failures
}

// VerifySubject returns why [Build] would refuse the constructor as one of t, or nil. who was given it.
func VerifySubject(who string, t reflect.Type, constructor any) *report.Failure {
	_, f := subjectOf(who, t, constructor, site.Site{})
	return f
}

func (p *plan) newRoot(o offer) *slot {
	s := &slot{typ: o.out.typ, role: askedRole, offer: o}
	p.roots = append(p.roots, s)
	return s
}

// isInForce reports whether any of r's outputs is the one that a slot would get.
func (p *plan) isInForce(r *reg) bool {
	return slices.ContainsFunc(r.outs, func(out output) bool { return out.group != "" || p.exact(out.typ, out.name, math.MaxInt).reg == r })
}

func (p *plan) verifyUnregistered(s *slot, passedOver *reg) {
	variadic := s.role == paramRole && s.index == len(s.consumer.params)-1 && s.consumer.reg.value.Type().IsVariadic()
	switch {
	// A constructor whose result only happens to fit its own parameter, as gzip.NewWriter's does, lacks a value.
	case passedOver != nil && (s.consumer == nil || passedOver != s.consumer.reg):
		p.cyclic(s, passedOver)
	case p.hasGroup(s):
		p.planMembers(s, nil)
	case variadic, s.tags != nil && (s.tags.optional || s.tags.group != ""):
	case p.holdsDependencies(s):
		p.planStruct(s)
	default:
		p.missing(s)
	}
}

// holdsDependencies tells a struct of parameters from one that is a value, and needs providing as a whole.
func (p *plan) holdsDependencies(s *slot) bool {
	l := layoutOf(s.typ)
	if l == nil || s.insideItsOwnType() || s.typ.Kind() == reflect.Pointer && s.role == fieldRole {
		return false
	}
	named := s.typ
	if named.Kind() == reflect.Pointer {
		named = named.Elem()
	}
	return l.isIn || !isStandard(named.PkgPath()) && slices.ContainsFunc(l.fields, func(f field) bool {
		part := s.fieldPart(f)
		return f.settable && (f.typ.Kind() == reflect.Interface && method.Mockable(f.typ) ||
			f.typ.Kind() == reflect.Pointer && p.choose(&part).made() || f.embedded && p.holdsDependencies(&part))
	})
}

// allProblems returns one failure for each type that is missing or ambiguous, and for each cycle.
func (p *plan) allProblems() (failures []*report.Failure) {
	type fault struct {
		typ  reflect.Type
		name string
		kind problemKind
	}
	var firsts []*problem
	others := map[fault][]string{}
	faultOf := func(pr *problem) fault { return fault{pr.slot.typ, pr.slot.digName(), pr.kind} }
	for _, pr := range p.problems {
		if _, seen := others[faultOf(pr)]; !seen {
			firsts, others[faultOf(pr)] = append(firsts, pr), nil
		} else {
			others[faultOf(pr)] = append(others[faultOf(pr)], pr.slot.step())
		}
	}
	for _, pr := range firsts {
		f := pr.failure("build "+method.TypeName(pr.slot.root().typ)).Section("Also:", report.Shorten(distinct(others[faultOf(pr)]), 10)...)
		if pr.kind == missingProblem {
			f.Linef("Add its constructor to automock.Provide, or a value to automock.Use.")
		}
		failures = append(failures, f)
	}
	return failures
}
