package golden

import (
	"slices"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/lazy"
)

// The forms of a time's parts. Code puts them together in too many ways to list.
const (
	monthForm   = `(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Sep(?:tember)?|Oct(?:ober)?|Nov(?:ember)?|Dec(?:ember)?)`
	weekdayForm = `(?:(?:Mon|Fri|Sun)(?:day)?|Tue(?:sday)?|Wed(?:nesday)?|Thu(?:rsday)?|Sat(?:urday)?)`
	colonForm   = `(?::|%3A)`
	clockForm   = `\d\d?:\d\d(?::\d\d)? ?[AP]M|\d\d` + colonForm + `\d\d(?:` + colonForm + `\d\d(?:\.\d+)?)?`
	dayForm     = `\d{4}[-/.]\d\d[-/.]\d\d|\d\d[-.]\d\d[-.]\d{4}|\d\d?/\d\d?/\d{4}|` +
		monthForm + ` {1,2}\d\d?(?:,? \d{4})?|\d\d?[ -]` + monthForm + `(?:[ -]\d{4}|[ -]\d\d\b)?`
	dateForm = `(?:` + weekdayForm + `,? )?(?:` + dayForm + `)|20\d\d[-/][01]\d|` + monthForm + ` \d{4}`
	// A zone is named from a list, since a log line may well go on with GET or POST.
	zoneForm = `(Z|(?:[+-]|%2B)\d\d` + colonForm + `?\d\d| [+-]\d{4})?( (?:UTC|GMT|[CEW]ES?T|(?:[A-Z]|A[CEKW]|NZ|SA)[SD]T|MSK|HKT|SGT|ICT|WIB|[CEW]AT|[+-]\d\d(?:\d\d)?))?`
	timeForm = `(?:(` + weekdayForm + `)(,? ))?(` + dayForm + `|20\d\d[01]\d[0-3]\d)([T _+-]|, | at |%20|)` +
		`(` + clockForm + `|[0-2]\d[-._]?[0-5]\d[-._]?[0-5]\d)` + zoneForm + `( 20\d\d\b)?(?: m=[+-][\d.]+\d)?`
)

var (
	timeParts = whole(timeForm)
	dateParts = whole(`(?:(` + weekdayForm + `)(,? ))?(` + dayForm + `|\d{8})`)

	dayLayouts = []string{
		time.DateOnly, "2006/01/02", "2006.01.02", "20060102", "01/02/2006", "02/01/2006", "1/2/2006", "2/1/2006", "02.01.2006", "02-01-2006", "01-02-2006",
		"Jan 2, 2006", "Jan 02, 2006", "Jan 2 2006", "January 2, 2006", "January 02, 2006", "January 2 2006", "Jan 2", "Jan 02", "Jan _2", "January 2",
		"2 Jan 2006", "02 Jan 2006", "2 January 2006", "02 January 2006", "02-Jan-2006", "02-Jan-06", "02 Jan 06", "2 Jan", "02 Jan", "2 January",
	}
	clockLayouts = []string{
		time.TimeOnly, "15:04", "3:04PM", "3:04 PM", "03:04 PM", "3:04:05PM", "3:04:05 PM", "150405", "15-04-05", "15.04.05", "15_04_05",
	}
	weekdayLayouts = []string{"Mon", "Monday"}
	// partLayouts has those of each group in timeParts and dateParts. A group with none is taken as it is.
	partLayouts = [][]string{weekdayLayouts, nil, dayLayouts, nil, clockLayouts, {"Z07:00", "Z0700", " -0700"}, {" MST"}, {" 2006"}}
	// looseLayouts are for what is no day, and for what a plain number or word may as well be.
	looseLayouts = []string{
		"2006-01", "2006/01", "Jan 2006", "January 2006", "200601", "2006", "060102", "2006010215", "200601021504", "Monday", "January", "01", "1", "02", "2",
		"15:04", "3:04PM", "3:04 PM", "03:04 PM",
	}

	fromURL = strings.NewReplacer("%3A", ":", "%2B", "+", "%20", " ")
)

// plainTime returns text as package time can parse it.
func plainTime(text string) string {
	text, _, _ = strings.Cut(text, " m=")
	return fromURL.Replace(text)
}

func parses(layout, text string) bool {
	_, err := time.Parse(layout, text)
	return err == nil
}

// layoutsOf returns the layouts in which text, cut into these parts, can be read.
func layoutsOf(text string, form lazy.Form) []string {
	parts := form().FindStringSubmatch(plainTime(text))
	if parts == nil {
		return nil
	}
	layouts := []string{""}
	for i, part := range parts[1:] {
		choices := []string{part}
		if part != "" && partLayouts[i] != nil {
			choices = slices.DeleteFunc(slices.Clone(partLayouts[i]), func(layout string) bool { return !parses(layout, part) })
		}
		var longer []string
		for _, start := range layouts {
			longer = append(longer, each(choices, func(choice string) string { return start + choice })...)
		}
		layouts = longer
	}
	return layouts
}

// anyZone ends the kind of a fixed time that the code writes in the machine's zone.
const anyZone = " in any zone"

var zoned = lazy.Regexp(`^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)| \d\d:\d\d:\d\d(?:\.\d+)? [+-]\d{4} [\w+-]+)`)

// zonedTime reads a time that says its zone, as JSON and time.Time.String write one.
func zonedTime(text string) (t time.Time, layout string, ok bool) {
	for _, layout := range []string{time.RFC3339Nano, "2006-01-02 15:04:05.999999999 -0700 MST"} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, layout, true
		}
	}
	return t, "", false
}

// inUTC returns such a time as any machine would write it, and other text as it is.
func inUTC(text string) string {
	if t, layout, ok := zonedTime(text); ok {
		return t.UTC().Format(layout)
	}
	return text
}

// isLocal reports whether text is such a time in the machine's zone, and that is not UTC.
func isLocal(text string) bool {
	t, layout, ok := zonedTime(text)
	return ok && t.Local().Format(layout) == text && inUTC(text) != text
}
