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

// To marks t as failed with f. If f blames no line, each of mockrig's functions on the stack must have
// called t.Helper.
func (f *Failure) To(t T) {
	t.Helper()
	if f.At == (site.Location{}) {
		t.Errorf("%s", f.Error())
		return
	}
	// Errorf can only blame a line on the current stack, and the line at fault is often not there:
	// an option found unused at the end, or a call made through gomock. Only package testing's own
	// types are written to directly, since a wrapper may have replaced Errorf.
	switch t := t.(type) {
	case *testing.T:
		f.write(t.Output())
		t.Fail()
	case *testing.B:
		f.write(t.Output())
		t.Fail()
	default:
		t.Errorf("%s: %s", f.At, f.Error())
	}
}

func (f *Failure) write(w io.Writer) {
	at := f.At.String()
	if full := flag.Lookup("test.fullpath"); full != nil && full.Value.String() == "true" {
		at = fmt.Sprintf("%s:%d", f.At.File, f.At.Line)
	}
	_, _ = fmt.Fprintf(w, "%s: %s\n", at, strings.ReplaceAll(f.Error(), "\n", "\n    "))
}
