package report

import (
	"os"
	"slices"
	"strings"
)

// Verbose reports whether the user asked for failures to leave nothing out.
func Verbose() bool { return os.Getenv("MOCKRIG_VERBOSE") == "1" }

// Titled starts a report that is only a title with lines under it.
func Titled(title string, lines ...string) *Failure {
	return &Failure{What: title, body: slices.Clone(lines)}
}

// Lead puts the lines of a cause straight after the first. They replace any line that could only guess at one, which
// is a line of the form "If ... is the cause, ...".
func (f *Failure) Lead(lines ...string) *Failure {
	if len(lines) > 0 {
		f.body = slices.Concat(lines, slices.DeleteFunc(f.body, func(line string) bool {
			return strings.HasPrefix(line, "If ") && strings.Contains(line, " is the cause, ")
		}))
	}
	return f
}
