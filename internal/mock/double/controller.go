package double

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

// This file is for a version of gomock whose expectations package ledger cannot read. Calls then go through
// Controller.Call. That formats the arguments which miss an expectation, and tries those of Defaults in their turn.

// Only gomock's words tell wrong arguments from a wrong count or order.
var (
	saysTooMany    = lazy.Regexp(`(?m)^expected call at .*:\d+ has already been called the max number of times`)
	saysOutOfOrder = lazy.Regexp(`(?m)doesn't have a prerequisite call satisfied:$|all expected calls for method "[^"]*" have been exhausted$`)
)

func (c *pending) answerThroughController() (reply, bool) {
	if insideMatcher() {
		return c.refuse(reentryFailure), true
	}
	name := c.method.Name
	receivers := slices.DeleteFunc(slices.Clone(c.receiverList()), func(to *receiver) bool { return !to.expects(name) })
	if !slices.ContainsFunc(receivers, func(to *receiver) bool { return to.testExpects(name) }) {
		if s := c.latest(c.Rules().Stubs); s != nil {
			for _, to := range receivers {
				to.excused.Store(name, true)
			}
			return c.play(s), true
		}
	}
	var refusals []string
	for _, to := range receivers {
		tries := [][]any{c.args}
		if bare, changed := c.group.unwrapped(c.args); changed && to.adopted != nil {
			tries = [][]any{bare, c.args}
		}
		for _, args := range tries {
			results, refusal := c.enterController(to, args)
			if refusal == "" {
				c.by = journal.ByExpectation
				return reply{results: c.group.wrapped(c.method.Method, results)}, true
			}
			if !strings.HasPrefix(refusal, "there are no expected calls") { // they were for another mock of the type
				refusals = append(refusals, refusal)
			}
		}
	}
	why := strings.Join(refusals, "")
	outOfOrder := saysOutOfOrder().MatchString(why)
	cutShort := outOfOrder && c.group.Journal.Faulted()
	if cutShort || !outOfOrder && !saysTooMany().MatchString(why) {
		if r, ok := c.tryStubs(); ok || cutShort || why == "" {
			return r, ok
		}
	}
	return c.refuse(func(c *pending) *report.Failure {
		return c.unexpected("no expectation takes it").Section("gomock says:", reasons(why)...)
	}), true
}

// enterController returns the results, or else gomock's reason to refuse the call. [calledByEngine] knows this
// function by its name.
//
//go:noinline
func (c *pending) enterController(to *receiver, args []any) (results []any, refusal string) {
	r, id := c.group.reporter.Load(), proxy.Goroutine()
	r.entering.Store(id, args)
	defer func() {
		r.entering.Delete(id)
		switch value := recover().(type) {
		case nil:
		case rejection:
			text := fmt.Sprintf(value.format, value.args...)
			if _, refusal, _ = strings.Cut(text, because); refusal == "" {
				results = c.refuse(func(*pending) *report.Failure { return report.Misusef("gomock: %s", reword(text)) }).results
			}
		default:
			switch text := "panic: " + show.Message(value); {
			case !panickedInUsersFunc():
				refusal = text // gomock cannot make a list of variadic arguments with a nil among them
			case insideMatcher():
				results = c.refuse(func(c *pending) *report.Failure { return c.matcherPanicked("method", errors.New(text)) }).results
			default:
				panic(value) // it is the answer
			}
		}
	}()
	results, err := convertResults(c.method.Method, r.ctrl.Call(to.value, c.method.Name, args...))
	if err != nil {
		return c.refuse(func(*pending) *report.Failure {
			return report.Misusef("an expectation gave the wrong results: %v", err)
		}).results, ""
	}
	return results, ""
}

// Matches is reached only through the controller, which offers it one argument. It judges the whole call.
func (a argsCarrier) Matches(any) bool {
	stored, _ := a.reporter.entering.Load(proxy.Goroutine())
	args, _ := stored.([]any)
	ok, err := a.args.Match(args)
	if err != nil {
		panic(strings.TrimPrefix(err.Error(), "panic "))
	}
	return ok
}

// excusedByText reports whether a missing call, as gomock prints it, is one that Defaults expected and need not have.
func (r *reporter) excusedByText(text string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(r.receivers, func(to *receiver) bool {
		rest, ok := strings.CutPrefix(text, fmt.Sprintf("%T.", to.value))
		name, _, _ := strings.Cut(rest, "(")
		_, excused := to.excused.Load(name)
		return ok && excused && !to.testExpects(name)
	})
}
