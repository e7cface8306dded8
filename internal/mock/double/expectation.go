package double

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"sync/atomic"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/ledger"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An expectation is one of gomock's, with what the container knows of it.
type expectation struct {
	*ledger.Entry
	// args is set for one from automock.Expect. The others come from an EXPECT method, and are matched by
	// gomock's rules.
	args *match.Args
	// isDefault is set if it is from Defaults, so that it loses to all that the test says itself.
	isDefault bool
	excused   atomic.Bool // it is from Defaults, and need not be met
}

// Matchers returns the matchers to record an expectation of the script's calls with, under its method's own
// type. The first stands for all the arguments.
func (g *Group) Matchers(s *Script) []any {
	matchers := make([]any, len(s.Method.In))
	for i := range matchers {
		if matchers[i] = gomock.Any(); i == 0 {
			matchers[i] = argsCarrier{s.Args, g.openReporter()}
		}
	}
	return matchers
}

// An argsCarrier takes the wanted arguments through gomock to the engine, which does the matching.
type argsCarrier struct {
	args     *match.Args
	reporter *reporter
}

func (a argsCarrier) String() string { return a.args.String() }

// expectation needs the ledger's lock.
func (r *reporter) expectation(entry *ledger.Entry) *expectation {
	e := r.expectations[entry]
	if e == nil {
		e = &expectation{Entry: entry, isDefault: r.recordingDefaults.Load()}
		if len(entry.Matchers) > 0 {
			carrier, _ := entry.Matchers[0].(argsCarrier)
			e.args = carrier.args
		}
		r.expectations[entry] = e
	}
	return e
}

// fits reports whether a call's arguments are those wanted. The error is a matcher's panic.
func (e *expectation) fits(args []any) (ok bool, err error) {
	if e.args != nil {
		return e.args.Match(args)
	}
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic at %s: %s", site.OfPanic(gomockPrefix), show.Message(value))
		}
	}()
	return e.Mismatch(args) < 0, nil
}

// wanted returns the arguments as automock.Expect would have taken them.
func (e *expectation) wanted(m *method.Method) (*match.Args, error) {
	if e.args != nil {
		return e.args, nil
	}
	matchers := make([]any, len(e.Matchers))
	for i, matcher := range e.Matchers {
		matchers[i] = matcher
	}
	if m.Context == 0 && m.Type.IsVariadic() && len(matchers) > 0 {
		matchers[0] = gomock.Any() // no other matcher is taken for the context there
	}
	return match.NewArgs(m, matchers)
}

// doubt says why a call that does not fit e may be one that e means all the same, or is "".
func (e *expectation) doubt(c *pending) string {
	m := c.method.Method
	wanted, err := e.wanted(m)
	switch {
	case err == nil:
		careful := wanted.Careful(c.group.Container.Context())
		v, _ := careful.Judge(c.args)
		if v.Fits() {
			return "its arguments mean the same, but EXPECT compares by reflect.DeepEqual; use automock.Expect"
		}
		return v.Doubt()
	case m.Type.IsVariadic() && len(e.Matchers) >= len(m.In):
		return "" // gomock allows more in the variadic position than Expect does
	}
	return err.Error()
}

// within reports whether every call that fits e would fit wider.
func (e *expectation) within(m *method.Method, wider *match.Args) bool {
	wanted, err := e.wanted(m)
	if err != nil {
		return wider.Any()
	}
	return wider.Covers(wanted)
}

// difference says how a call that does not fit e differs from it. A smaller distance is closer.
func (e *expectation) difference(args []any) (diff string, distance int) {
	if e.args != nil {
		return e.args.Diff(args), e.args.Distance(args)
	}
	defer func() { _ = recover() }() // a matcher that panics only now leaves the difference unsaid
	i := e.Mismatch(args)
	if i < 0 || i >= min(len(e.Matchers), len(args)) {
		return "- " + e.arguments() + "\n+ " + show.Values(args), 1000 * (len(e.Matchers) + 1)
	}
	want, _ := match.NewArg(e.Matchers[i], nil)
	if diff = want.Diff(args[i]); diff == "" {
		diff = fmt.Sprintf("- %s\n+ %s (%s)", show.Text(e.Matchers[i].String()), show.Value(args[i]), show.Type(reflect.TypeOf(args[i])))
	}
	if len(e.Matchers) > 1 {
		diff = fmt.Sprintf("argument %d:\n%s", i+1, diff)
	}
	return diff, 1000*(len(e.Matchers)-i) + want.Distance(args[i])
}

// arguments returns what is wanted, on one line.
func (e *expectation) arguments() string {
	if e.args != nil {
		return e.args.String()
	}
	return show.List(len(e.Matchers), func(i int) string {
		want, _ := match.NewArg(e.Matchers[i], nil)
		return want.String()
	})
}

// location returns the line that set the expectation.
func (e *expectation) location() site.Location { return parseOrigin(e.Origin) }

func parseOrigin(origin string) site.Location {
	colon := strings.LastIndex(origin, ":")
	line, err := strconv.Atoi(origin[colon+1:])
	if colon < 0 || err != nil {
		return site.Location{}
	}
	return site.Location{File: origin[:colon], Line: line}
}

// awaited returns an expectation that has to be met before e and is not, or nil. It needs the ledger's lock.
func (r *reporter) awaited(e *expectation) *expectation {
	for _, entry := range r.ledger.After(e.Entry) {
		before := r.expectation(entry)
		if before.excused.Load() {
			before = r.awaited(before) // the sequence closes up over it
		}
		if before != nil && !before.Met() {
			return before
		}
	}
	return nil
}
