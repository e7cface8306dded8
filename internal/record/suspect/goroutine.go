package suspect

import (
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/flow"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
)

const waitForIt = "Wait for what it does with assertions.Eventually."

// stillRunning is a goroutine that had not yet done what the test wanted.
func (q *inquiry) stillRunning() *cause {
	if q.Kind != Missing && q.Kind != Unknown {
		return nil
	}
	for _, g := range startedHere() {
		// A constructor's goroutine usually runs for as long as the test does, so that it still does says little.
		if q.Kind == Missing && slices.ContainsFunc(g.lines, func(at site.Location) bool { return q.isSoughtIn(flow.WordsAt(at)) }) ||
			q.Kind == Unknown && q.mayBeAwaited(g) {
			return causef(-1, "a goroutine that was started at %s is still running.", g.lines[len(g.lines)-1]).linef(waitForIt)
		}
	}
	// It may have finished while the check was wording its failure.
	now := q.journal.Events()
	if q.Query != nil && slices.ContainsFunc(now[len(q.events):], func(e journal.Event) bool {
		verdict, _ := q.Query.Match(e)
		return verdict == pattern.Yes
	}) {
		return causef(-1, "a goroutine was still running, and did that just after the check looked.").linef(waitForIt)
	}
	return nil
}

func (q *inquiry) mayBeAwaited(g goroutine) bool {
	start := g.lines[len(g.lines)-1]
	starter, test := flow.FuncName(start), q.run.Test
	if strings.HasPrefix(strings.ToLower(starter), "new") || flow.InTest(start) || !test.Judges && !test.IsSilent() {
		return false
	}
	// What the code returned to the test, it did not leave to a goroutine. A getter makes no calls.
	return !slices.ContainsFunc(q.answers, func(a *answer) bool {
		t := q.follow(a, nil)
		return t != nil && t.Entry != "" && test.Calls(t.Entry) && test.LooksAt(t.Entry, 0)
	})
}

// A goroutine is the user's lines on its stack, innermost first, and last the one that started it.
type goroutine struct{ lines []site.Location }

// allStacks returns the first few megabytes of the stacks of all goroutines.
func allStacks() string {
	for size := 32 << 10; ; size *= 8 {
		buffer := make([]byte, size)
		if n := runtime.Stack(buffer, true); n < size || size >= 2<<20 {
			return string(buffer[:n])
		}
	}
}

// startedHere returns the goroutines with code of the user's that the caller started, itself or through others.
func startedHere() (found []goroutine) {
	me, all := site.GoroutineID(), allStacks()
	if !strings.Contains(all, " in goroutine "+me+"\n") {
		return nil
	}
	tracedID, tracedParent := regexp.MustCompile(`^goroutine (\d+)`), regexp.MustCompile(` in goroutine (\d+)\n`)
	tracedFrame := regexp.MustCompile(`(?m)^(?:created by )?(\S+?)(?:\([^()]*\)| in goroutine \d+)?\n\t(.+):(\d+)(?: .*)?$`)
	stacks := strings.Split(all, "\n\n")
	parents := map[string]string{}
	for _, stack := range stacks {
		if id, parent := tracedID.FindStringSubmatch(stack), tracedParent.FindStringSubmatch(stack); id != nil && parent != nil {
			parents[id[1]] = parent[1]
		}
	}
	for _, stack := range stacks[1:] {
		id := tracedID.FindStringSubmatch(stack)
		if id == nil || strings.Contains(stack, "\ntesting.tRunner(") {
			continue
		}
		ancestor := parents[id[1]]
		for ancestor != "" && ancestor != me {
			ancestor = parents[ancestor]
		}
		var g goroutine
		for _, frame := range tracedFrame.FindAllStringSubmatch(stack, -1) {
			if line, _ := strconv.Atoi(frame[3]); ancestor == me && site.IsUsers(frame[1], frame[2]) {
				g.lines = append(g.lines, site.Location{File: frame[2], Line: line})
			}
		}
		if len(g.lines) > 0 {
			found = append(found, g)
		}
	}
	return found
}
