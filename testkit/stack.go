package testkit

import (
	"fmt"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/report"
	"github.com/mockrig/mockrig/internal/show"
	"github.com/mockrig/mockrig/internal/site"
)

const mostStackLines = 40

// A crash is a panic that was recovered.
type crash struct {
	value any
	at    site.Location
	stack []string
}

// notTheUsers are the prefixes of functions that say nothing about a panic in the user's code.
var notTheUsers = []string{
	"runtime.", "reflect.", "testing.", "github.com/mockrig/mockrig/internal/", "github.com/mockrig/mockrig/testkit.",
}

// crashOf describes a panic. Call it from the deferred func that recovered the value.
func crashOf(value any) *crash {
	c := &crash{value: value, at: site.OfPanic()}
	for frame := range site.Stack() {
		if !slices.ContainsFunc(notTheUsers, func(prefix string) bool { return strings.HasPrefix(frame.Function, prefix) }) {
			c.stack = append(c.stack, fmt.Sprintf("%s (%s)", path.Base(frame.Function), site.Location{File: frame.File, Line: frame.Line}))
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
		// One goroutine of a bubble is package testing's, and only waits for the test.
		if pattern.FindString(stack) == id && !strings.Contains(stack, "synctest.testingSynctestTest(") {
			lines = append(lines, strings.Split(strings.TrimSpace(stack), "\n")...)
		}
	}
	return report.Shorten(lines, mostStackLines)
}
