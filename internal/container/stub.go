package container

import (
	"slices"

	"github.com/mockrig/mockrig/internal/container/explain"
	"github.com/mockrig/mockrig/internal/container/registry"
	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/record/journal"
)

type isOption = registry.IsOption

// A Stub is the option that puts a script in play. The zero Stub is a misuse.
type Stub struct {
	isOption
	script *double.Script
	broken Option // the first mistake in the chain
}

// When starts a stub.
func When(expression any, args []any, at site.Site) Stub {
	script, err := double.NewScript(expression, args, at)
	if err != nil {
		return Stub{broken: option("When", at, err, nil)}
	}
	return Stub{script: script}
}

// Then returns s with the answer that extend adds.
func Then(s Stub, verb string, at site.Site, extend func(*double.Script) (*double.Script, error)) Stub {
	if s.script == nil {
		return s
	}
	script, err := extend(s.script)
	if err != nil {
		return Stub{broken: option("When(...)."+verb, at, err, nil)}
	}
	return Stub{script: script}
}

func (s Stub) apply(a *applier, by registry.Given) {
	switch {
	case s.broken != nil:
		s.broken.apply(a, by)
	case s.script == nil:
		a.refuse(explain.ZeroStub())
	default:
		m := s.script.Method
		a.addRule(&registry.Rule{Given: by.By("When", s.script.Site), Kind: registry.Stub, Type: m.Owner, Method: m}, &double.Stub{Script: s.script})
	}
}

// unmatchedStubs returns a failure for each stub that was passed over for the default answer.
func (c *Container) unmatchedStubs() (failures []*report.Failure) {
	c.mu.Lock()
	rules, stubs := slices.Clip(c.registry.Rules), slices.Clip(c.stubs)
	c.mu.Unlock()
	for i, r := range rules {
		if stubs[i] == nil || r.Default || stubs[i].Matched() {
			continue
		}
		if f := explain.Unmatched(stubs[i], c.journal, c.callsFor(r)); f != nil {
			failures = append(failures, f.Blame(r.Site))
		}
	}
	return failures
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
