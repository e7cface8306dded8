package testkit

import (
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/suspect"
	"github.com/mockrig/mockrig/internal/value/show"
)

const mostStackLines = 40

// A crash is a panic that was recovered.
type crash struct {
	value   any
	at      site.Location
	stack   []string
	symptom suspect.Symptom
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
	c := &crash{value: value, at: site.OfPanic(), symptom: suspect.Panic()}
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
	where := ""
	if c.at.File != "" {
		where = " at " + c.at.String()
	} else if len(c.stack) > 0 { // none of the user's lines was running: the act is a library's own func
		where = " in " + c.stack[0]
	}
	return report.Failf("%s panicked%s: %s", who, where, text).Section("Stack:", report.Shorten(c.stack, mostStackLines)...)
}
