package golden

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	monthForm = `(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}`
	clockForm = `\d\d:\d\d(?::\d\d(?:\.\d+)?)?`
	dateForm  = `\d{4}[-/]\d\d[-/]\d\d|\d\d[-/.]\d\d[-/.]\d{4}|` + monthForm + ` \d\d?, \d{4}|\d\d? ` + monthForm + ` \d{4}`
	// timeForm is RFC 3339, RFC 1123, and what package log, time.Time.String and file names make of a time.
	timeForm = `\d{4}[-/]\d\d[-/]\d\d[T ]` + clockForm + `(?:Z|[+-]\d\d:?\d\d| [+-]\d{4} [\w+-]+(?: m=[+-][\d.]+\d)?)?` +
		`|[A-Z][a-z]{2}, \d\d ` + monthForm + ` \d{4} ` + clockForm + ` (?:[A-Z]{3,4}|[+-]\d{4})` +
		`|20\d\d[01]\d[0-3]\d[T_-]?[0-2]\d[0-5]\d[0-5]\dZ?`
)

var (
	timeLayouts = []string{
		time.RFC3339, "2006-01-02T15:04:05-0700", "2006-01-02 15:04:05 -0700 MST", "2006-01-02 15:04:05Z07:00", time.RFC1123, time.RFC1123Z,
		"2006-01-02T15:04:05", time.DateTime, "2006/01/02 15:04:05", "2006-01-02 15:04", "2006-01-02T15:04",
		"20060102150405", "20060102T150405Z07", "20060102T150405", "20060102-150405", "20060102_150405",
	}
	dateLayouts = []string{
		time.DateOnly, "2006/01/02", "20060102", "01/02/2006", "02/01/2006", "02.01.2006", "02-01-2006", "01-02-2006",
		"Jan 2, 2006", "Jan 02, 2006", "January 2, 2006", "2 Jan 2006", "02 Jan 2006", "2 January 2006",
	}
	unixUnits = map[string]time.Duration{"unix": time.Second, "unixmilli": time.Millisecond, "unixmicro": time.Microsecond, "unixnano": 1}
	relative  = regexp.MustCompile(`^(now|unix|unixmilli|unixmicro|unixnano)([+-].+)?$`)
)

// A Period is when the clock may have been read for a run. It starts with the process, since a test often
// reads the clock long before it acts. The zero Period is that of a run whose clock is fake.
type Period struct{ From, To time.Time }

// instants returns what text may mean, as a time ("now") or in one of the unixUnits. A time with no zone has
// two meanings.
func instants(text, unit string) (times []time.Time) {
	if size, ok := unixUnits[unit]; ok {
		n, err := strconv.ParseInt(text, 10, 64)
		if perSecond := int64(time.Second / size); err == nil && n/perSecond > 1e9 && n/perSecond < 5e9 {
			return []time.Time{time.Unix(n/perSecond, n%perSecond*int64(size))}
		}
		return nil
	}
	text, _, _ = strings.Cut(text, " m=")
	for _, layout := range timeLayouts {
		if utc, err := time.Parse(layout, text); err == nil {
			local, _ := time.ParseInLocation(layout, text, time.Local)
			return []time.Time{utc, local}
		}
	}
	return nil
}

// holds reports whether text is a reading of the clock in p, plus offset.
func (p Period) holds(text, unit string, offset time.Duration) bool {
	slack := time.Second // for a time that was cut or rounded to seconds
	if offset.Abs() >= 23*time.Hour {
		slack = offset.Abs() / 8 // days and months are not all of one length
	}
	return slices.ContainsFunc(instants(text, unit), func(t time.Time) bool {
		t = t.Add(-offset)
		return p.To.IsZero() || !t.Before(p.From.Add(-slack)) && !t.After(p.To.Add(slack))
	})
}

// clockKind returns a kind such as "now+1h" or "unix" if each value is that far from its run's clock.
func clockKind(values []string, periods []Period) (kind string, ok bool) {
	const farthest = 11 * 366 * 24 * time.Hour // beyond which random numbers would pass for times
	if periods[0].To.IsZero() {
		return "", false
	}
	for _, unit := range []string{"now", "unix", "unixmilli", "unixmicro", "unixnano"} {
		for _, step := range []time.Duration{time.Hour, time.Minute, time.Second} {
			for _, t := range instants(values[0], unit) {
				offset := t.Sub(periods[0].To).Round(step)
				if offset.Abs() < farthest && all(values, func(i int, v string) bool { return periods[i].holds(v, unit, offset) }) {
					return unit + spellOffset(offset), true
				}
			}
		}
	}
	return "", false
}

func spellOffset(d time.Duration) string {
	text := strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
	switch {
	case d == 0:
		return ""
	case d > 0:
		return "+" + text
	}
	return text
}

// slowClockKind returns the kind of a token that seems to come from the clock, though it changes too seldom
// to be seen changing: today's date, or a time cut to the minute, hour or day.
func slowClockKind(token string, now time.Time) (kind string, ok bool) {
	const day = 24 * time.Hour
	if len(token) < len("15:04") || !strings.ContainsAny(token, "0123456789") {
		return "", false
	}
	near := func(t time.Time) bool { return t.Sub(now).Abs() < 2*day }
	switch {
	case slices.ContainsFunc(instants(token, "now"), near):
		return "time", true
	case slices.ContainsFunc(append(instants(token, "unix"), instants(token, "unixmilli")...), near):
		return "int", true
	}
	for _, layout := range dateLayouts {
		if t, err := time.Parse(layout, token); err == nil && near(t.Add(day/2)) {
			return "date", true
		}
	}
	for _, t := range []time.Time{now, now.UTC(), now.Add(-time.Minute), now.Add(-time.Minute).UTC()} {
		if token == t.Format("15:04") {
			return "clock", true
		}
	}
	return "", false
}

func all[T any](list []T, holds func(i int, item T) bool) bool {
	for i, item := range list {
		if !holds(i, item) {
			return false
		}
	}
	return true
}
