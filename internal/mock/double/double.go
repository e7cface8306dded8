// Package double is the engine behind every mock and spy: it records a call, and answers it from the
// first layer that applies.
//
// A [Double] is the state of one mock. Its instance is the value that the code under test is given: a run-time
// mock, a generated one or a func. A [Stub] is a [Script], which is what a When says, in play in one container.
// An expectation is gomock's, and a [Ban] is one with Times(0). An [Adopted] mock is one that the user made, and only
// holds expectations. To excuse an expectation that Defaults set is to let it go unmet. To refuse a call is to fail
// the test, and give the default answer.
package double

import (
	"context"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A Container is what doubles need of the container that made them.
type Container interface {
	// Context returns the test's context.
	Context() context.Context
	// Site returns where the container was made.
	Site() site.Site
	// Result returns the container's value for the ith result of a call to d, or nil if it has none.
	// An error is for the call to return: a factory's constructor failed, or any did after a sweep's fault.
	Result(d *Double, m *method.Method, i int, args []any) (any, error)
	// Front returns the double in front of a user's mock that is being returned as a t, or nil.
	Front(a *Adopted, t reflect.Type) *Double
}

// A Group is what the doubles of one container share.
type Group struct {
	Journal   *journal.Journal
	Guard     *report.Guard
	Container Container

	failures     atomic.Int32
	lastOutcome  atomic.Pointer[journal.Outcome] // that a later call may share
	reporterOnce sync.Once
	reporter     atomic.Pointer[reporter]

	defaulter atomic.Uintptr // the goroutine that is running a set-up in Defaults, or 0
}

// maxFailures keeps a loop of bad calls from burying the first.
const maxFailures = 10

// Fail reports a fault found during a call. The failure is made only if it will be shown.
func (g *Group) Fail(failure func() *report.Failure) {
	if g.failures.Load() > maxFailures || g.Guard.Ended() {
		return
	}
	n := g.failures.Add(1)
	if n > maxFailures+1 {
		return
	}
	f := failure()
	if f.At == (site.Location{}) {
		f.Blame(g.Container.Site()) // after "go factory()", no line of the user's is on the stack
	}
	if n > maxFailures {
		at := f.At
		f = report.Failf("more than %d calls have failed, and the rest are not shown", maxFailures)
		f.At = at
	}
	g.Guard.Fail(f)
}

// A Double is the state of one mock or spy.
type Double struct {
	group *Group
	info  *typeInfo
	label journal.Mock

	value  any                           // what the code under test is given
	cell   proxy.Cell                    // holds value as its interface
	engine generated.Engine              // what a generated instance is attached to
	real   atomic.Pointer[reflect.Value] // what a spy passes calls to

	*arrangements // own, unless d is a later spy of one slot
	own           arrangements
}

type arrangements struct {
	rules     atomic.Pointer[Rules]
	receivers atomic.Pointer[[]*receiver] // whose expectations answer the calls
}

// Rules are what a test arranged for one double. They are replaced whole, never changed.
type Rules struct {
	// Stubs and Defaults are each in the order given, so the last is tried first.
	Stubs, Defaults []*Stub
	Strict          bool
}

var noRules Rules

// Rules returns the rules in force.
func (d *Double) Rules() Rules {
	if rules := d.rules.Load(); rules != nil {
		return *rules
	}
	return noRules
}

// SetRules replaces the rules. Calls under way keep the old ones.
func (d *Double) SetRules(rules Rules) { d.rules.Store(&rules) }

// Type returns the interface or func type that d stands in for.
func (d *Double) Type() reflect.Type { return d.info.set.Type }

// Value returns the mock itself.
func (d *Double) Value() any { return d.value }
