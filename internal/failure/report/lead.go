package report

import (
	"os"
	"slices"
)

// Verbose reports whether the user asked for failures to leave nothing out.
func Verbose() bool { return os.Getenv("MOCKRIG_VERBOSE") == "1" }

// Titled starts a report that is only a title with lines under it.
func Titled(title string, lines ...string) *Failure {
	return &Failure{What: title, body: slices.Clone(lines)}
}

// Lead puts lines straight after the first.
func (f *Failure) Lead(lines ...string) *Failure {
	f.body = slices.Concat(lines, f.body)
	return f
}
