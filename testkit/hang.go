package testkit

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A hang is work that was given up on.
type hang struct {
	waited               time.Duration
	forever, outOfTime   bool
	afterFault, inBubble bool
	events               []journal.Event
	nilChannels          []string      // if a goroutine waits on a channel
	poll                 journal.Event // a call or request that it kept repeating
	stacks               []string
}

func (h *hang) failure(who string) *report.Failure {
	how := fmt.Sprintf("it had not returned after %s", h.waited.Round(time.Second))
	if h.forever {
		how = "it waits for what can never come"
	} else if h.outOfTime {
		how += ", and go test's -timeout is near"
	}
	f := report.Failf("%s hung: %s", who, how)
	switch {
	case h.nilChannels != nil:
		f = f.Lead(h.nilChannels...)
	case h.poll != nil:
		f.Linef("It kept repeating %s (%s). Stub that with the answer that ends the loop.", nameOfEvent(h.poll), h.poll.Where())
	case !h.afterFault && slices.ContainsFunc(h.stacks, func(line string) bool { return strings.Contains(line, "(nil chan)") }):
		f.Linef("It waits on a nil channel, which no mock gave. A channel parameter is nil unless it is given to automock.Use.").
			Linef("So is a channel in a stand-in, for which no constructor runs: give that constructor to automock.Provide.")
	case h.inBubble:
		f.Linef("Look for a mutex that is never unlocked, or is held over a sleep, or a channel made outside the bubble.").
			Linef("Synctest sees no deadlock in a wait for these, and its clock stands still meanwhile.")
	case h.afterFault:
		f.Linef("Look for a lock, channel or WaitGroup that the error path forgets. If it only sleeps, add testkit.Bubble().")
	default:
		f.Linef("Stub what it waits for: a mock never sends on a channel, or calls back, by itself.").
			Linef("If it only waits for a timer, add testkit.Bubble().")
	}
	return f.Section("Stack:", report.Shorten(h.stacks, mostStackLines)...)
}

// nilChannels returns two lines for each method that gave a nil channel: what happened, and what to do.
func nilChannels(events []journal.Event) (lines []string) {
	named := map[any]bool{}
	for _, e := range events {
		call, ok := e.(*journal.Call)
		if !ok || named[call.Method] || call.Outcome() == nil {
			continue
		}
		outcome := call.Outcome()
		i := slices.IndexFunc(outcome.Results, hasNilChannel)
		failed := i >= 0 && call.Method.Error >= 0 && outcome.Results[call.Method.Error] != nil
		if i < 0 || failed || outcome.By == journal.ByReal {
			continue
		}
		answer := "default answer"
		if outcome.By == journal.ByStub || outcome.By == journal.ByExpectation {
			answer = outcome.By.String()
		}
		named[call.Method] = true
		lines = append(lines,
			fmt.Sprintf("The %s of %s (%s) gave a nil channel, which is never ready.", answer, nameOfCall(call), call.Site),
			fmt.Sprintf("Make one that is filled or closed, anew for each run, in automock.When(%s).Do(...).", call.Method.Expression()))
	}
	return report.Shorten(lines, 8)
}

// hasNilChannel also looks at a struct's exported fields, such as the C of a time.Ticker.
func hasNilChannel(result any) bool {
	isNil := func(v reflect.Value) bool { return v.Kind() == reflect.Chan && v.IsNil() }
	v := reflect.Indirect(reflect.ValueOf(result))
	if v.Kind() != reflect.Struct {
		return isNil(v)
	}
	for i := range v.NumField() {
		if v.Type().Field(i).IsExported() && isNil(v.Field(i)) {
			return true
		}
	}
	return false
}
