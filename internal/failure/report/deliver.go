package report

import (
	"flag"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// T is the part of a test that a failure is given to.
type T interface {
	Helper()
	Errorf(format string, args ...any)
}

// A Logger is the part of a test that takes a message without failing.
type Logger interface {
	Logf(format string, args ...any)
}

var marksErrors bool

// To marks t as failed with f. If f blames no line, each of mockrig's functions on the stack must have
// called t.Helper.
//
// Errorf can only blame a line on the current stack, and the line at fault is often not there: an option found
// unused at the end, or a call made through gomock. So where it can, To writes the line itself.
func (f *Failure) To(t T) {
	t.Helper()
	switch real := standard(t); {
	case f.At == (site.Location{}):
		t.Errorf("%s", f.Error())
	case real == nil:
		t.Errorf("%s: %s", f.At, f.Error())
	case marksErrors && flagIs("test.v", "test2json") || !f.write(real):
		errorf(real, f.located())
	default:
		real.Fail()
	}
}

// LogTo shows f without marking t as failed.
func (f *Failure) LogTo(t Logger) {
	// Logf, in a clean-up, would name a line of mockrig's.
	switch real := standard(t); {
	case real == nil || f.At == (site.Location{}):
		t.Logf("%s", f.Error())
	case !f.write(real):
		logf(real, f.located())
	}
}

// standard returns t if it is one of package testing's own types, and else nil: a wrapper may have replaced Errorf.
func standard(t any) testing.TB {
	switch t.(type) {
	case *testing.T, *testing.B:
		return t.(testing.TB)
	}
	return nil
}

// write reports false on Go 1.24, whose tests have no writer.
func (f *Failure) write(t testing.TB) bool {
	w, ok := t.(interface{ Output() io.Writer })
	if ok {
		_, _ = fmt.Fprintln(w.Output(), strings.ReplaceAll(f.located(), "\n", "\n    "))
	}
	return ok
}

func (f *Failure) located() string {
	if flagIs("test.fullpath", "true") {
		return fmt.Sprintf("%s:%d: %s", f.At.File, f.At.Line, f.Error())
	}
	return f.At.String() + ": " + f.Error()
}

func flagIs(name, value string) bool {
	found := flag.Lookup(name)
	return found != nil && found.Value.String() == value
}
