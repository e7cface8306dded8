package golden

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// A date near today, or a time cut to the minute, hour or day, changes too seldom to be seen changing. It may come
// from the clock or be a constant of the test's, and no run tells which. So its placeholder holds the value and when
// it was seen, and accepts only that value, or that value moved as the clock and the calendar have.
const (
	asOf       = " as of "
	seenLayout = "2006-01-02T15:04Z07:00"
)

// A notation is one way to read a text as a time.
type notation struct {
	meant  time.Time
	format func(time.Time) string
	// loose is set if the text leaves out the year or the day, so that meant is only the nearest time that fits.
	loose bool
}

// Any date within nearDays of today may be a term that code has added. Further off, only these are likely.
const nearDays = 62

var (
	usualDays   = []time.Duration{0, 1, 2, 3, 5, 7, 10, 14, 15, 28, 30, 31, 45, 60, 90, 100, 120, 180, 360, 365, 730}
	usualMonths = []int{1, 2, 3, 6, 12, 18, 24, 36, 60, 120}
)

// notationsOf returns the ways in which text can be read, if it was written when the clock said seen.
func notationsOf(text string, seen time.Time) (found []notation) {
	for unit, size := range unixUnits {
		for _, t := range instants(text, unit) {
			found = append(found, notation{meant: t.UTC(), format: func(t time.Time) string { return strconv.FormatInt(t.UnixNano()/int64(size), 10) }})
		}
	}
	plain := plainTime(text)
	for _, layout := range slices.Concat(layoutsOf(text, timeParts), layoutsOf(text, dateParts), looseLayouts) {
		t, err := time.Parse(layout, plain)
		if err != nil {
			continue
		}
		if _, fraction, ok := strings.Cut(plain, t.Format(":05.")); ok && t.Nanosecond() > 0 {
			layout = strings.Replace(layout, ":05", ":05."+strings.Repeat("0", len(fraction)-len(strings.TrimLeft(fraction, "0123456789"))), 1)
		}
		format := func(t time.Time) string { return t.Format(layout) }
		if t.Year() != 0 && !slices.Contains(looseLayouts, layout) {
			found = append(found, notation{meant: t, format: format})
			continue
		}
		// A word or a number that is not today's is too likely to be no date at all.
		reach := 0
		if strings.ContainsAny(layout, " -/") && !strings.Contains(layout, ":") {
			reach = nearDays
		}
		for _, clock := range []time.Time{seen.UTC(), onTheWall(seen)} {
			near := []time.Time{clock, clock.Add(-time.Minute)}
			for days := 1; days <= reach; days++ {
				near = append(near, clock.AddDate(0, 0, days), clock.AddDate(0, 0, -days))
			}
			if i := slices.IndexFunc(near, func(t time.Time) bool { return format(t) == plain }); i >= 0 {
				found = append(found, notation{near[i], format, true})
			}
		}
	}
	return found
}

// slowClockKind returns the kind of a token that did not vary, and that may yet come from the clock.
func slowClockKind(token string, now time.Time) (kind string, ok bool) {
	if len(token) < len("May") || !strings.ContainsAny(token[:1], "0123456789ADFJMNOSTW") {
		return "", false
	}
	return token + asOf + now.Format(seenLayout), slices.ContainsFunc(notationsOf(token, now), func(n notation) bool {
		return n.loose || isTerm(n.meant, now.UTC()) || isTerm(n.meant, onTheWall(now)) || isTerm(onTheWall(n.meant.In(now.Location())), onTheWall(now))
	})
}

// isTerm reports whether t is a round time, and as far from the clock as code is likely to put one.
func isTerm(t, clock time.Time) bool {
	if t.Second() == 59 && t.Minute() == 59 { // the end of a day or an hour
		t = t.Truncate(time.Minute)
	} else if !t.Equal(t.Truncate(time.Minute)) {
		return false
	}
	date, today := t.Truncate(day), clock.Truncate(day)
	days := date.Sub(today).Abs() / day
	hour, minute, _ := t.Clock()
	return slices.Contains(usualDays, days) || days <= nearDays && (hour+minute == 0 || minute == 59) ||
		slices.ContainsFunc(usualMonths, func(n int) bool { return date.Equal(today.AddDate(0, n, 0)) || date.Equal(today.AddDate(0, -n, 0)) })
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
	if err != nil {
		return nil
	}
	notations := notationsOf(was, seen)
	if notations == nil {
		return nil
	}
	return func(value string, p Period) bool {
		if value == was {
			return true
		}
		value, p = plainTime(value), p.wide()
		for now := p.From.Local().Truncate(time.Minute); !now.After(p.To); now = now.Add(time.Minute) {
			for _, n := range notations {
				if slices.ContainsFunc(n.moved(seen, now), func(t time.Time) bool {
					return n.format(t.In(n.meant.Location())) == value || n.format(t.Local()) == value && n.format(n.meant.In(seen.Location())) == plainTime(was)
				}) {
					return true
				}
			}
		}
		return false
	}
}

// moved returns what the time that was made when the clock said seen would be now, for each way to make it.
func (n notation) moved(seen, now time.Time) (times []time.Time) {
	for _, clocks := range [][2]time.Time{{seen.UTC(), now.UTC()}, {onTheWall(seen), onTheWall(now)}} {
		for _, unit := range []time.Duration{time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour} {
			times = append(times, n.meant.Add(clocks[1].Truncate(unit).Sub(clocks[0].Truncate(unit))))
		}
		// The date is either as the text has it, or that of a local time which the text has in UTC.
		for _, zones := range [][2]*time.Location{{n.meant.Location(), n.meant.Location()}, {seen.Location(), now.Location()}} {
			t := n.meant.In(zones[0])
			for _, date := range n.dates(onTheWall(t).Truncate(day), clocks[0].Truncate(day), clocks[1].Truncate(day)) {
				times = append(times, time.Date(date.Year(), date.Month(), date.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), zones[1]))
			}
		}
	}
	return times
}

// dates returns what a date that was made on one day would be on another: so many days or months away, or the start
// or end of a week or month.
func (n notation) dates(date, then, today time.Time) []time.Time {
	months := func(from, to time.Time) int { return 12*(to.Year()-from.Year()) + int(to.Month()-from.Month()) }
	dates := []time.Time{date.Add(today.Sub(then))}
	for _, term := range []int{months(then, date), months(then, date) - 1} { // AddDate may run into the month after
		if then.AddDate(0, term, 0).Equal(date) {
			dates = append(dates, today.AddDate(0, term, 0))
		}
	}
	if first := date.AddDate(0, 0, 1-date.Day()); n.format(first) == n.format(date) {
		dates = append(dates, first.AddDate(0, months(then, today), 0))
	}
	if next := date.Add(day); next.Day() == 1 {
		dates = append(dates, next.AddDate(0, months(then, today), -1))
	}
	// Truncate counts from a Monday.
	if early, isStart := map[time.Weekday]time.Duration{time.Monday: 0, time.Sunday: day}[date.Weekday()]; isStart && !n.loose {
		dates = append(dates, date.Add(today.Add(early).Truncate(7*day).Sub(then.Add(early).Truncate(7*day))))
	}
	return dates
}
