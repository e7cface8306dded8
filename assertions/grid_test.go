package assertions_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

const gridLegend = `A row is a value as the fakes at its end record it, and a column is a matcher. Each matcher is made twice:
so that it is true of the value that the code gave, and so that it is false.

  +  the true one fits, and the false one differs
  ~  the true one fits, and of the false one that cannot be told
  ?  of the true one that cannot be told
  -  the logger wrote something else, of which both are false
  x  the matcher is refused for this place
     (blank) the matcher says nothing of such a value
`

// A verdict is what the checks make of one pattern.
type verdict int

const (
	differs verdict = iota
	fitsIt
	cannotTell
	refused
)

// verdictOf asks a check of presence and one of absence, which must never both hold.
func verdictOf(t *testing.T, what string, present, absent func(tb) bool) verdict {
	t.Helper()
	// The first look must leave the record as it was for the others.
	first, none, again := outcome(t, present), outcome(t, absent), outcome(t, present)
	assert.Equal(t, first == "", again == "", "%s: a check changed the record", what)
	assert.NotContains(t, first+none, "panic", what)
	switch {
	case first == "":
		assert.True(t, none != "" && !strings.HasPrefix(none, "misuse: "), "%s: it happened, and the check of absence says %q", what, none)
		return fitsIt
	case strings.HasPrefix(first, "misuse: ") && !strings.Contains(first, "cannot tell"):
		assert.NotEmpty(t, none, what)
		return refused
	case none == "":
		return differs
	}
	assert.Contains(t, none, "misuse: ", what)
	assert.Contains(t, first, "cannot tell", "%s: the check of presence must say what the check of absence does:\n%s", what, none)
	return cannotTell
}

// checksOf returns the checks that the pattern for a matcher happened, and that it did not.
func checksOf(src assertions.Source, p func(matcher any) event.Pattern) checks {
	return func(matcher any) (present, absent func(tb) bool) {
		return func(t tb) bool { return assertions.InOrder(t, src, p(matcher)) },
			func(t tb) bool { return assertions.Never(t, src, p(matcher)) }
	}
}

// Whatever a fake made of a value, no check of absence holds for a matcher that is true of the value, and no
// check of presence for one that is false. The golden file shows how much more than that is known.
func TestEveryMatcherAgainstEveryRecordedForm(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs tens of thousands of checks")
	}
	var grid strings.Builder
	for _, s := range samples {
		var rows []string
		formsByRow := map[string][]string{}
		for _, f := range forms {
			checks := f.record(t, s.make())
			if checks == nil {
				continue
			}
			row := ""
			for _, name := range matcherNames {
				row += fmt.Sprintf("%-*s ", len(name), cell(t, fmt.Sprintf("%s of %s in %s", name, s.name, f.name), s.matchers()[name], checks))
			}
			if formsByRow[row] == nil {
				rows = append(rows, row)
			}
			formsByRow[row] = append(formsByRow[row], f.name)
		}
		fmt.Fprintf(&grid, "\n%s == %s\n", strings.Join(matcherNames, " "), s.name)
		for _, row := range rows {
			fmt.Fprintf(&grid, "%s%s\n", row, strings.Join(formsByRow[row], ", "))
		}
	}
	testtb.Golden(t, "testdata/Grid.golden", gridLegend+grid.String())
}

// unwritten fits the cells where a JSON logger wrote something else than the value: a number for an enum, and
// base64 or an object for bytes. The matcher is false of what was written.
var unwritten = regexp.MustCompile(`^((Regex|Contains) of enum in slog|(Len|InAnyOrder) of (bytes|raw JSON|printed JSON) in \w+) as JSON$`)

func cell(t *testing.T, what string, m *matcherPair, checks checks) string {
	t.Helper()
	if m == nil {
		return ""
	}
	present, absent := checks(m.truly)
	truly := verdictOf(t, what, present, absent)
	present, absent = checks(m.falsely)
	falsely := verdictOf(t, "the false "+what, present, absent)
	switch {
	case truly == differs && unwritten.MatchString(what):
		return "-"
	case truly == differs:
		t.Errorf("%s: a check of absence held, though it happened", what)
		return "A"
	case falsely == fitsIt:
		t.Errorf("%s: a check of presence held for another value", what)
		return "P"
	case truly == refused:
		return "x"
	case truly == cannotTell:
		return "?"
	case falsely == cannotTell:
		return "~"
	}
	return "+"
}
