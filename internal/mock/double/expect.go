package double

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/timeline"
	"github.com/mockrig/mockrig/internal/value/mockid"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A verdict is what gomock made of a call. The zero verdict means that the method has no expectations.
type verdict struct {
	matched bool
	results []any
	// failure says why the call is wrong. Unless it is final, a stub may still answer.
	failure func(*pending) *report.Failure
	final   bool
}

func (c *pending) askGomock(list []*expectations) (worst verdict) {
	for _, e := range list {
		sites := e.on(c.method.Name).sites
		if len(sites) == 0 {
			continue
		}
		if c.group.reporter.Load().entered.Load() > 0 && underGomockLock() {
			return verdict{failure: reentryFailure, final: true}
		}
		v := c.offer(e, sites)
		if v.matched {
			return v
		}
		if v.final || worst.failure == nil {
			worst = v
		}
	}
	return worst
}

func reentryFailure(c *pending) *report.Failure {
	return report.Misusef("a gomock matcher called %s, which has expectations of its own", c.method.Method).
		Linef("Matchers in expectations run under gomock's lock, so the call would never return.").
		Linef("Stub one of the two methods with automock.When, whose matchers run under no lock.")
}

// offer gives the call to gomock. Where an argument stands in front of a user's mock, that mock's kin may expect
// either of the two.
func (c *pending) offer(e *expectations, sites []site.Site) verdict {
	if e.owner == nil {
		if bare, changed := c.group.unwrapped(c.args); changed {
			if v := c.enter(e, sites, bare); v.matched || v.final {
				return v
			}
		}
	}
	return c.enter(e, sites, c.args)
}

// enter calls the controller. The reporter knows this function by its name.
//
//go:noinline
func (c *pending) enter(e *expectations, sites []site.Site, args []any) (v verdict) {
	g := c.group.reporter.Load()
	g.entered.Add(1)
	defer func() {
		g.entered.Add(-1)
		switch value := recover().(type) {
		case nil:
		case rejection:
			v = c.judge(value, sites)
		default:
			v = judgePanic(value, sites)
		}
	}()
	results, err := convertResults(c.method.Method, g.ctrl.Call(e.receiver, c.method.Name, args...))
	if err != nil {
		return misused(err.Error(), sites)
	}
	return verdict{matched: true, results: results}
}

func misused(text string, sites []site.Site) verdict {
	return verdict{final: true, failure: func(c *pending) *report.Failure {
		return report.Misusef("an expectation cannot answer the call to %s at %s: %s", c.method.Method, c.record.Site, text).
			Linef("A func given to Do or DoAndReturn must be a %s.", method.Signature(c.method.Type)).
			Section("The method's expectations:", locations(sites)...).Blame(sites[len(sites)-1])
	}}
}

const unexpectedCall = "Unexpected call to"

// Only gomock's words tell wrong arguments from a wrong count or order. A test pins them.
var (
	tooMany    = regexp.MustCompile(`(?m)^expected call at .*:\d+ has already been called the max number of times`)
	tooEarly   = regexp.MustCompile(`(?m)^expected call at .*:\d+ doesn't have a prerequisite call satisfied:$`)
	superseded = regexp.MustCompile(`(?m)all expected calls for method "[^"]*" have been exhausted$`)
)

func (c *pending) judge(r rejection, sites []site.Site) verdict {
	if !strings.HasPrefix(r.format, unexpectedCall) {
		return misused(reword(fmt.Sprintf(r.format, r.args...)), sites)
	}
	why := fmt.Sprint(r.args[len(r.args)-1])
	what, remedy, final := "its arguments fit no expectation",
		"Add an expectation for it, or automock.When("+Expression(c.method.Method)+") to allow all other arguments.", false
	switch {
	case strings.HasPrefix(why, "there are no expected calls"):
		return verdict{} // they were for another mock of the same type
	case tooEarly.MatchString(why) || superseded.MatchString(why):
		if c.group.Journal.Faulted() {
			return verdict{} // the injected fault cut the sequence short
		}
		what, remedy, final = "it is out of order", "If the order is right, change the InOrder or After.", true
	case tooMany.MatchString(why):
		what, remedy, final = "it is one call too many", "If the call is right, raise the expectation's Times.", true
	}
	return verdict{final: final, failure: func(c *pending) *report.Failure {
		return report.Failf("unexpected call to %s: %s", timeline.Event(c.record), what).
			Section("gomock says:", reasons(why)...).Linef("%s", remedy)
	}}
}

// judgePanic is called while a panic leaves gomock. One from the user's Do or DoAndReturn is the
// answer, and goes on. One from a matcher, or from gomock's own reflection, fails the test.
func judgePanic(value any, sites []site.Site) verdict {
	matching, users, panicked := false, false, false
	for frame := range site.Stack() {
		if isEnter(frame) {
			break
		}
		name := frame.Function
		matching = matching || holdsGomockLock(frame)
		users = users || panicked && !strings.HasPrefix(name, gomockPrefix) &&
			!strings.HasPrefix(name, "reflect.") && !strings.HasPrefix(name, "runtime.")
		panicked = panicked || name == "runtime.gopanic"
	}
	if !matching && users {
		panic(value)
	}
	if !matching {
		return misused(show.Message(value), sites)
	}
	where := site.OfPanic(gomockPrefix)
	return verdict{final: true, failure: func(c *pending) *report.Failure {
		f := report.Failf("matching the call to %s at %s against an expectation panicked: %s",
			c.method.Method, c.record.Site, show.Message(value))
		if users {
			f.Linef("The panic came from %s. Make the matcher return false for values that it does not expect.", where)
		} else {
			f.Linef("gomock cannot match a nil among variadic arguments; automock.When can.")
		}
		return f.Section("The method's expectations:", locations(sites)...).Blame(sites[len(sites)-1])
	}}
}

func locations(sites []site.Site) []string {
	if len(sites) == 1 {
		return nil // it is the line blamed
	}
	lines := make([]string, len(sites))
	for i, s := range sites {
		lines[i] = s.String()
	}
	return report.Shorten(lines, 8)
}

// printName answers gomock's attempt to print a mock, which is no call by the code under test.
func (d *Double) printName(args []any) reply {
	name := mockid.Name(reflect.TypeOf(d.value))
	if len(args) > 0 {
		_, _ = fmt.Fprint(args[0].(fmt.State), name)
		return reply{}
	}
	return reply{results: []any{name}}
}
