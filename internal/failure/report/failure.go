// Package report writes every failure that mockrig shows, and hands it to the test.
package report

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Failure says what happened, where, and what to do.
type Failure struct {
	// At is the line to blame. If it is zero, the line that called mockrig is.
	At site.Location
	// What is the first line: one sentence.
	What string

	misuse bool
	body   []string
}

// Failf starts the report of something that the code under test did, or did not do.
func Failf(format string, args ...any) *Failure {
	return &Failure{What: sentence(fmt.Sprintf(format, args...))}
}

// Misusef starts the report of a mistake in the test itself, such as a check that could never fail.
func Misusef(format string, args ...any) *Failure {
	f := Failf(format, args...)
	f.misuse = true
	return f
}

// Misuse returns err if it is a Failure, and otherwise reports it as a misuse of the named function.
func Misuse(function string, err error) *Failure {
	if f := (*Failure)(nil); errors.As(err, &f) {
		return f
	}
	return Misusef("%s: %v", function, err)
}

// Blame sets the line to blame.
func (f *Failure) Blame(at site.Site) *Failure {
	f.At = at.Location()
	return f
}

// Linef adds a line: a detail, or what to do.
func (f *Failure) Linef(format string, args ...any) *Failure {
	f.body = append(f.body, strings.Split(fmt.Sprintf(format, args...), "\n")...)
	return f
}

// Section adds a title with lines indented under it. With no lines it adds nothing.
func (f *Failure) Section(title string, lines ...string) *Failure {
	if len(lines) == 0 {
		return f
	}
	f.body = append(f.body, title)
	for _, text := range lines {
		for line := range strings.SplitSeq(strings.TrimRight(text, "\n"), "\n") {
			f.body = append(f.body, strings.TrimRight("  "+line, " "))
		}
	}
	return f
}

// Error returns the whole text, without the line to blame.
func (f *Failure) Error() string {
	first := f.What
	if f.misuse {
		first = "misuse: " + first
	}
	return strings.Join(append([]string{first}, f.body...), "\n")
}

func sentence(s string) string {
	if strings.HasSuffix(s, ".") || strings.HasSuffix(s, ":") || strings.HasSuffix(s, "?") {
		return s
	}
	return s + "."
}

// Shorten keeps the first and last of many lines, at most limit in all, and says how many it left out.
func Shorten(lines []string, limit int) []string {
	if len(lines) <= limit {
		return lines
	}
	head := limit / 2
	tail := limit - head - 1
	note := fmt.Sprintf("... %d more ...", len(lines)-head-tail)
	return slices.Concat(lines[:head], []string{note}, lines[len(lines)-tail:])
}

// Count returns n with its noun: "1 call", "2 calls".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
