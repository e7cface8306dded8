package graph

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// An applier takes in one list of options, under the lock. What needs the user's code waits in it.
type applier struct {
	*Graph
	failure *report.Failure // the first
	makers  []*reg          // of the user's own mocks
	setups  []*reg
}

// Apply takes in opts, and then runs those that are set-ups.
func Apply[O Option](v View, opts []O) *report.Failure {
	if len(opts) == 0 {
		return nil
	}
	a := &applier{Graph: v.graph}
	takeAll(a, opts, v.by("", site.Site{}))
	return a.finish()
}

func takeAll[O Option](a *applier, opts []O, by given) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, o := range opts {
		a.take(o, by)
	}
}

func (a *applier) take(o Option, by given) {
	if v := reflect.ValueOf(o); o == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		a.refuse(report.Misusef("an option is nil; leave it out, or pass automock.Options(), which does nothing"))
		return
	}
	o.apply(a, by)
}

func (a *applier) refuse(f *report.Failure) {
	if a.failure == nil {
		a.failure = f
	}
}

func (a *applier) finish() *report.Failure {
	if a.failure != nil {
		return a.failure
	}
	for _, r := range a.makers {
		if _, f := a.foreignFrom(r.value, r.given); f != nil {
			return f
		}
	}
	for _, r := range a.setups {
		if f := a.setUp(r); f != nil {
			return f
		}
	}
	return nil
}

func (g *Graph) addScope(at given) { g.scopes, g.foreseen = append(g.scopes, at), nil }

func (a *applier) register(r *reg) {
	if len(a.entries.keys) > 0 {
		if s := a.handedOut(r); s != nil {
			if !r.isDefault {
				a.refuse(tooLate(r.given, s, "Pass the option to automock.New or automock.Build."))
			}
			return
		}
		a.forgetEmptyResults()
	}
	a.add(r)
	a.foreseen = nil
	if r.kind == foreignReg {
		a.makers = append(a.makers, r)
	}
}

// handedOut returns a slot that r would have filled, had it come in time.
func (p *plan) handedOut(r *reg) (found *slot) {
	p.eachSlot(func(s *slot) {
		if found == nil && !s.quiet && s.how != byKept && s.how != byArgument && r.wouldFill(s) {
			found = s
		}
	})
	return found
}

func (r *reg) wouldFill(s *slot) bool {
	fit := r.scope.fit(s)
	if fit == noFit || r.scope == nil && s.offer.reg != nil && s.offer.scope != nil {
		return false
	}
	for i := range r.outs {
		o := offer{r, &r.outs[i]}
		switch outranked := r.scope == nil && s.offer.reg != nil && !s.offer.isDefault && s.offer.out.typ == s.typ; {
		case o.out.group != "":
			if s.tags != nil && s.tags.group == o.out.group {
				return true
			}
		case o.out.name != "" && o.out.name != s.digName():
		case o.suits(s.typ, fit) && (o.out.typ == s.typ || r.kind == membersReg || !outranked):
			return true
		}
	}
	return false
}

func tooLate(by given, s *slot, remedy string) *report.Failure {
	return report.Misusef("automock.%s comes too late: %s was already handed out", by.verb, method.TypeName(s.typ)).
		Linef("%s got: %s.", s.owner(), s.describe()).Linef("%s", remedy).Blame(by.site)
}

func (a *applier) addRule(r *rule) {
	a.keep(r)
	a.foreseen = nil
	mocks := a.mocks
	if r.typ != nil {
		mocks = a.mocksAt(r.typ, r.scope)
		if f := a.whyTooLate(r, mocks); f != nil {
			a.refuse(f)
			return
		}
	}
	for _, m := range mocks {
		if m.double != nil && r.governs(m) {
			m.double.SetRules(r.addTo(m.double.Rules()))
		}
	}
	for _, m := range a.standIns.all() {
		a.setRules(m)
	}
}

// whyTooLate says why a rule cannot govern the slots that have been filled.
func (a *applier) whyTooLate(r *rule, mocks []*mock) *report.Failure {
	if r.isDefault || len(a.entries.keys) == 0 {
		return nil
	}
	for _, s := range a.slotsOf(r.typ) {
		if some, _ := r.scope.behind(s); !some || s.quiet || !s.isReal() || s.offer.reg != nil && s.offer.reg == a.subject {
			continue
		}
		remedy := "Pass the option, or automock.Spy[" + method.TypeName(r.typ) + "](), to automock.New or automock.Build."
		if len(mocks) > 0 {
			remedy += " To address only the mock, use c.At."
		}
		return tooLate(r.given, s, remedy)
	}
	if f := sharedBeyond(mocks, r.scope, "automock."+r.verb); f != nil {
		return f.Blame(r.site)
	}
	return nil
}
