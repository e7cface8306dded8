package golden

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// A date near today, or a time cut to the minute, hour or day, changes too seldom to be seen changing. It may come
// from the clock or be a constant of the test's, and no run tells which. So its placeholder holds the value and when
// it was seen, and accepts only that value, or that value moved as far as the clock has.
const (
	asOf       = " as of "
	seenLayout = "2006-01-02T15:04Z07:00"
)

// A notation is one way to write a time.
type notation struct {
	parse  func(string) (time.Time, error)
	format func(time.Time) string
}

const clockLayout = "15:04"

// notationsOf returns the ways in which text can be read, and what it is in each.
func notationsOf(text string) (found []notation, times []time.Time) {
	try := func(n notation) {
		if t, err := n.parse(text); err == nil {
			found, times = append(found, n), append(times, t)
		}
	}
	for _, layout := range slices.Concat(timeLayouts, dateLayouts, []string{clockLayout}) {
		try(notation{
			func(text string) (time.Time, error) { return time.Parse(layout, text) },
			func(t time.Time) string { return t.Format(layout) },
		})
	}
	for unit, size := range unixUnits {
		try(notation{
			func(text string) (time.Time, error) {
				if times := instants(text, unit); times != nil {
					return times[0], nil
				}
				return time.Time{}, strconv.ErrSyntax
			},
			func(t time.Time) string { return strconv.FormatInt(t.UnixNano()/int64(size), 10) },
		})
	}
	return found, times
}

// usualTerms are the numbers of days that code adds to today, or takes from it.
var usualTerms = []time.Duration{0, 1, 2, 3, 5, 7, 10, 14, 15, 28, 30, 31, 45, 60, 90, 180, 365}

// slowClockKind returns the kind of a token that did not vary, and that may yet come from the clock.
func slowClockKind(token string, now time.Time) (kind string, ok bool) {
	if len(token) < len(clockLayout) || !strings.ContainsAny(token, "0123456789") || !strings.ContainsAny(token[:1], "0123456789ADFJMNOSTW") {
		return "", false
	}
	_, times := notationsOf(token)
	for _, t := range times {
		for _, clock := range []time.Time{now.UTC(), onTheWall(now)} {
			switch days := t.Truncate(day).Sub(clock.Truncate(day)).Abs() / day; {
			case t.Year() == 0:
				ok = ok || token == clock.Format(clockLayout) || token == clock.Add(-time.Minute).Format(clockLayout)
			case t.Equal(t.Truncate(time.Minute)):
				ok = ok || slices.Contains(usualTerms, days)
			}
		}
	}
	return token + asOf + now.Format(seenLayout), ok
}

// onTheWall returns the time that a clock in t's zone shows, as if that were UTC.
func onTheWall(t time.Time) time.Time {
	_, offset := t.Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

// movesWithClock returns what a kind such as "2024-05-02 as of 2024-05-01T10:00Z" accepts, or nil if name is none.
func movesWithClock(name string) func(string, Period) bool {
	was, when, _ := strings.Cut(name, asOf)
	seen, err := time.Parse(seenLayout, when)
	notations, times := notationsOf(was)
	if err != nil || notations == nil {
		return nil
	}
	return func(value string, p Period) bool {
		if value == was {
			return true
		}
		for i, n := range notations {
			got, err := n.parse(value)
			if err == nil && slices.ContainsFunc(shifts(seen, p.wide()), func(shift time.Duration) bool {
				want, _ := n.parse(n.format(times[i].Add(shift)))
				return got.Equal(want)
			}) {
				return true
			}
		}
		return false
	}
}

// shifts returns how far the clock has come since it was seen, for each way to cut it and each minute of p.
func shifts(seen time.Time, p Period) (found []time.Duration) {
	midnight := func(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, t.Location()) }
	for now := p.From.Local().Truncate(time.Minute); !now.After(p.To); now = now.Add(time.Minute) {
		found = append(found, midnight(now).Sub(midnight(seen)))
		for _, unit := range []time.Duration{time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, day} {
			found = append(found, now.Truncate(unit).Sub(seen.Truncate(unit)), onTheWall(now).Truncate(unit).Sub(onTheWall(seen).Truncate(unit)))
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}
