package container

import (
	"cmp"
	"slices"

	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/discarded"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/suspect"
)

type isOption = registry.IsOption //nolint:unused // see the field

// A Stub is the option that puts a script in play. The zero Stub is a misuse.
type Stub struct {
	isOption //nolint:unused // package registry looks for its method

	script any    // a *double.Script; see Option for why it is not named
	broken Option // the first mistake in the chain
	line   any    // the *discarded.Line that made it
}

// When starts a stub.
func When(expression any, args []any, at site.Site) Stub {
	s := Stub{line: discarded.Made("When", at)}
	if script, err := double.NewScript(expression, args, at); err != nil {
		s.broken = option("When", at, err, nil)
	} else {
		s.script = script
	}
	return s
}

// Then returns s with what extend adds.
func Then(s Stub, verb string, at site.Site, extend func(*double.Script) (*double.Script, error)) Stub {
	s.used()
	if s.line = discarded.Made(verb, at); s.script == nil {
		return s
	}
	if script, err := extend(s.script.(*double.Script)); err != nil {
		s.script, s.broken = nil, option("When(...)."+verb, at, err, nil)
	} else {
		s.script = script
	}
	return s
}

func (s Stub) used() {
	if line, ok := s.line.(*discarded.Line); ok {
		line.Used()
	}
}

func (s Stub) apply(to any, by registry.Given) {
	a := to.(*applier)
	switch s.used(); {
	case s.broken != nil:
		s.broken.apply(a, by)
	case s.script == nil:
		a.refuse(explain.ZeroStub())
	default:
		script := s.script.(*double.Script)
		m := script.Method
		if _, counted := script.Demand(); counted && a.group.Guard != nil && a.group.Guard.Ended() {
			a.group.Guard.FailLate(explain.LateTimes().Blame(script.Site))
		}
		rule := &registry.Rule{Given: by.By("When", script.Site), Kind: registry.Stub, Type: m.Owner, Method: m, Supplies: script.Supplies()}
		stub := &double.Stub{Script: script, Batch: a}
		if by.Default {
			stub.Batch = a.defaults
		}
		a.addRule(rule, stub)
	}
}

// Watched returns an option that does nothing. It goes into what verb returns at a site, so that the test fails if a
// statement there throws that away.
func Watched(verb string, at site.Site) Option {
	return option(verb, at, nil, func(*applier, registry.Given) {})
}

// reportDiscarded fails the test for each stub that it made in a statement of its own, and so gave to no container.
func (c *Container) reportDiscarded() {
	for _, f := range discarded.Claim(discarded.Claimant{Test: c.test, Goroutine: c.goroutine, At: c.at}) {
		c.group.Guard.Fail(f)
	}
}

// unmatchedStubs returns a failure for each stub of the test's own that was passed over, or is short of its Times.
func (c *Container) unmatchedStubs() (failures []*report.Failure) {
	c.mu.Lock()
	rules, stubs := slices.Clip(c.registry.Rules), slices.Clip(c.stubs)
	c.mu.Unlock()
	for i, r := range rules {
		if stubs[i] == nil || r.Default {
			continue
		}
		var f *report.Failure
		switch _, counted := stubs[i].Demand(); {
		case counted && !replaced(rules[i:], stubs[i:]):
			f = c.miscounted(r, stubs[i])
		case !stubs[i].Matched():
			f = explain.StubCalls{Stub: stubs[i], Calls: c.callsFor(r)}.Unmatched(c.journal, own(rules, stubs))
		}
		if f != nil {
			failures = append(failures, f.Blame(r.Site))
		}
	}
	return failures
}

// own returns the stubs that are not in Defaults.
func own(rules []*registry.Rule, stubs []*double.Stub) (own []*double.Stub) {
	for i, r := range rules {
		if stubs[i] != nil && !r.Default {
			own = append(own, stubs[i])
		}
	}
	return own
}

// replaced reports whether a later stub, in the same list of options, gives the first one's calls another count.
func replaced(rules []*registry.Rule, stubs []*double.Stub) bool {
	for i, s := range stubs {
		if i > 0 && s != nil && s.Batch == stubs[0].Batch && !rules[i].Default && rules[i].Type == rules[0].Type &&
			rules[i].Scope.Equal(rules[0].Scope) && s.Replaces(stubs[0].Script) {
			return true
		}
	}
	return false
}

// miscounted says that a stub had fewer calls than its Times, or that a Times(0) proves nothing.
func (c *Container) miscounted(r *registry.Rule, stub *double.Stub) (f *report.Failure) {
	reachable := false
	c.locked(func() { reachable = len(c.plan.Reachable(r.Type, r.Scope)) > 0 })
	switch want, _ := stub.Demand(); {
	case !reachable || stub.Failed():
		return nil // that has been reported
	case stub.Calls() < want && !site.Panicking():
		f = explain.StubCalls{Stub: stub, Calls: c.callsFor(r)}.Missing()
		return suspect.Explain(f, c.journal, suspect.Symptom{Kind: suspect.Missing, Method: r.Method, Args: stub.Args})
	case want == 0 && stub.Calls() == 0:
		return cmp.Or(c.unseen(r.Method, r.Scope), dropped.Misuse(c.journal, c.journal.Events(), "this stub's Times(0)"))
	}
	return nil
}

// callsFor returns the calls to a stub's method on the mocks that obey it.
func (c *Container) callsFor(r *registry.Rule) (calls []*journal.Call) {
	events := c.journal.Events()
	c.mu.Lock()
	defer c.mu.Unlock()
	addressed := c.plan.MocksAt(r.Type, r.Scope)
	for _, e := range events {
		if call, ok := e.(*journal.Call); ok && r.Method.Same(call.Method) {
			if m, ok := call.Mock.(*mock); ok && slices.Contains(addressed, m.Mock) {
				calls = append(calls, call)
			}
		}
	}
	return calls
}
