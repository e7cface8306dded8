package container

import (
	"cmp"
	"reflect"

	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// An applier takes in one list of options, under the lock. What needs the user's code waits in it.
type applier struct {
	*Container
	failure *report.Failure   // the first
	makers  []*registry.Entry // of mocks to adopt
	setups  []*registry.Entry
	// defaults is the innermost Defaults that is being taken in.
	defaults *bundle
}

// Apply takes in o, and then runs the set-ups in it.
func (v View) Apply(o Option) *report.Failure { return v.takeIn(o).finish() }

func (v View) takeIn(o Option) *applier {
	a := &applier{Container: v.c}
	a.locked(func() { o.apply(a, v.by("", site.Site{})) })
	return a
}

func (a *applier) take(o Option, by registry.Given) {
	if v := reflect.ValueOf(o); o == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		a.refuse(explain.NilOption())
	} else {
		o.apply(a, by)
	}
}

func (a *applier) refuse(f *report.Failure) { a.failure = cmp.Or(a.failure, f) }

func (a *applier) register(e *registry.Entry) {
	switch problem := a.plan.Register(e); {
	case problem == nil && e.Kind == registry.Mockgen:
		a.makers = append(a.makers, e)
	case !e.Default:
		a.refuse(a.explain.Given(e.Given, problem))
	}
}

func (a *applier) addRule(r *registry.Rule, stub *double.Stub) {
	a.registry.AddRule(r)
	a.stubs = append(a.stubs, stub)
	if problem := a.plan.InTime(r); problem != nil {
		a.refuse(a.explain.Given(r.Given, problem))
		return
	}
	for _, mocks := range [...][]*mock{a.mocks, a.substitutes} {
		for _, m := range mocks {
			if m.double != nil && m.Obeys(r) {
				m.double.SetRules(a.with(m.double.Rules(), r))
			}
		}
	}
}

func (a *applier) finish() *report.Failure {
	for i := 0; a.failure == nil && i < len(a.makers); i++ {
		_, a.failure = a.adopt(a.makers[i].Value, a.makers[i].Given)
	}
	for i := 0; a.failure == nil && i < len(a.setups); i++ {
		if a.failure = a.setUp(a.setups[i]); a.failure != nil {
			a.failure.Blame(a.setups[i].Site)
		}
	}
	return a.failure
}

// setUp calls the func of a Setup.
func (c *Container) setUp(setup *registry.Entry) *report.Failure {
	const goal = "run the set-up"
	e := evaluation{from: View{c: c, scope: setup.Scope, isDefault: setup.Default}, setup: setup}
	in := make([]reflect.Value, len(setup.Sig.Params))
	for i, t := range setup.Sig.Params {
		s, f := c.ask(t, setup.Given, true)
		if f != nil {
			return f
		}
		var fault *fault
		if in[i], fault = e.of(s); fault != nil {
			return c.cannot(goal, fault)
		}
	}
	if setup.Default {
		defer c.group.AsDefaults()()
	}
	_, fault := c.call(setup, in, nil)
	return c.cannot(goal, fault)
}

// Build takes in o, and returns the t that the constructor makes.
func (c *Container) Build(t reflect.Type, constructor any, o Option) (reflect.Value, *report.Failure) {
	subject, f := subjectOf("automock.Build", t, constructor)
	if f != nil {
		return reflect.Value{}, f
	}
	a := c.takeIn(o)
	// No user's code has run yet, so no other goroutine knows of c.
	subject.Given, c.registry.Subject = registry.Given{Verb: "Build", Site: c.at}, subject.Entry
	c.registry.Add(subject.Entry)
	if f := a.finish(); f != nil {
		return reflect.Value{}, f
	}
	s, f := c.planSubject(t, subject)
	if f != nil {
		return reflect.Value{}, f
	}
	v, f := c.valueOf(s, "build")
	c.locked(func() { c.plan.Built = f == nil })
	return v, f
}

func subjectOf(who string, t reflect.Type, constructor any) (registry.Offer, *report.Failure) {
	e, err := registry.NewConstructor(registry.Once, constructor)
	if err != nil {
		return registry.Offer{}, report.Misuse(who, err)
	}
	if o := e.Making(t); o.Entry != nil {
		return o, nil
	}
	return registry.Offer{}, explain.WrongSubject(who, &e, t)
}

func (c *Container) planSubject(t reflect.Type, subject registry.Offer) (s *plan.Slot, f *report.Failure) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s = c.plan.PlanSubject(t, subject)
	if c.settle(); s.Problem != nil {
		return s, nil
	}
	// The end of the test would find these too, but only after the confusion that they cause.
	for i := 0; f == nil && i < len(c.plan.Requests); i++ {
		f = c.explain.Ambiguous(c.plan.Requests[i])
	}
	for i := 0; f == nil && i < len(c.adopted.Mocks); i++ {
		f = c.explain.Misbound(c.adopted.Mocks[i])
	}
	return s, f
}

// VerifySubject returns why Build would refuse the constructor as one of t, or nil. who was given it.
func VerifySubject(who string, t reflect.Type, constructor any) *report.Failure {
	_, f := subjectOf(who, t, constructor)
	return f
}

// Verify plans every constructor in o as for production, and calls none. It returns all that is wrong.
func Verify(o Option) []*report.Failure {
	c := blank(new(journal.Journal))
	c.plan.Production = true
	a := c.takeIn(o)
	if a.refuse(c.explain.NotProduction()); a.failure != nil {
		return []*report.Failure{a.failure}
	}
	c.plan.PlanEverything(a.setups)
	return c.explain.Gaps()
}
