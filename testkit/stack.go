package testkit

import (
	"fmt"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/value/show"
)

const mostStackLines = 40

// A crash is a panic that was recovered.
type crash struct {
	value any
	at    site.Location
	stack []string
}

// notTheUsers are the prefixes of functions that say nothing about a panic or a hang in the user's code.
var notTheUsers = []string{
	"runtime.", "reflect.", "sync.", "slices.", "maps.", "internal/", "testing.", "testing/synctest.",
	"github.com/mockrig/mockrig/internal/", "github.com/mockrig/mockrig/testkit.",
}

// describeFrame returns a frame as one line, unless it is of no use to the user.
func describeFrame(function string, at site.Location) (line string, ok bool) {
	if !strings.HasSuffix(at.File, ".go") ||
		slices.ContainsFunc(notTheUsers, func(prefix string) bool { return strings.HasPrefix(function, prefix) }) {
		return "", false
	}
	return fmt.Sprintf("%s (%s)", path.Base(function), at), true
}

// crashOf describes a panic. Call it from the deferred func that recovered the value.
func crashOf(value any) *crash {
	c := &crash{value: value, at: site.OfPanic()}
	for frame := range site.Stack() {
		if line, ok := describeFrame(frame.Function, site.Location{File: frame.File, Line: frame.Line}); ok {
			c.stack = append(c.stack, line)
		}
	}
	return c
}

func (c *crash) failure(who string) *report.Failure {
	text := show.Value(c.value)
	if err, ok := c.value.(runtime.Error); ok {
		text = show.Text(err.Error())
	}
	return report.Failf("%s panicked at %s: %s", who, c.at, text).Section("Stack:", report.Shorten(c.stack, mostStackLines)...)
}

var goroutineID = regexp.MustCompile(`^goroutine \d+\b`)

// ownID returns what the pattern finds in the first line of the calling goroutine's stack.
func ownID(pattern *regexp.Regexp) string {
	buffer := make([]byte, 128)
	return string(pattern.Find(buffer[:runtime.Stack(buffer, false)]))
}

// stacksOf returns the stacks of the goroutines that have the ID, which [ownID] gave for the same pattern.
func stacksOf(pattern *regexp.Regexp, id string) (lines []string) {
	buffer := make([]byte, 4<<20)
	for stack := range strings.SplitSeq(string(buffer[:runtime.Stack(buffer, true)]), "\n\n") {
		if header, _, _ := strings.Cut(stack, "\n"); pattern.FindString(header) == id {
			lines = append(lines, condense(header, stack)...)
		}
	}
	return report.Shorten(lines, mostStackLines)
}

var (
	tracedFrame = regexp.MustCompile(`(?m)^(created by )?(\S+?)(?:\([^()]*\)| in goroutine \d+)?\n\t(.+):(\d+)(?: .*)?$`)
	tracedState = regexp.MustCompile(`\[([^,\]]+)`)
)

// condense writes one goroutine of a traceback as a crash's stack is written. It returns nothing for one
// that runs none of the user's code, such as those of package testing that wait for the bubble.
func condense(header, stack string) []string {
	var lines []string
	for _, frame := range tracedFrame.FindAllStringSubmatch(stack, -1) {
		number, _ := strconv.Atoi(frame[4])
		if line, ok := describeFrame(frame[2], site.Location{File: frame[3], Line: number}); ok {
			lines = append(lines, "  "+frame[1]+line)
		}
	}
	if len(lines) == 0 {
		return nil
	}
	if state := tracedState.FindStringSubmatch(header); state != nil {
		header = "a goroutine in " + strings.TrimSuffix(state[1], " (durable)") + ":"
	}
	return append([]string{header}, lines...)
}
