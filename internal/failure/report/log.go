package report

import (
	"testing"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Logger is the part of a test that takes a message without failing.
type Logger interface {
	Logf(format string, args ...any)
}

// LogTo shows f without marking t as failed.
func (f *Failure) LogTo(t Logger) {
	// Logf, in a clean-up, would name a line of mockrig's.
	if real, ok := t.(*testing.T); ok && f.At != (site.Location{}) {
		f.write(real.Output())
		return
	}
	t.Logf("%s", f.Error())
}
