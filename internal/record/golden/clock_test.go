package golden_test

import (
	"fmt"
	"net/url"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/record/golden"
	"github.com/mockrig/mockrig/internal/value/show"
)

const day = 24 * time.Hour

// In July and August, no zone changes its clocks.
var july = time.Date(2031, time.July, 5, 12, 20, 30, 0, time.Local)

// A reading is what code makes of the clock.
type reading func(now time.Time) string

func (r reading) script(d dice) []string      { return f("A.Put(%s)", r(d.now)) }
func (r reading) at(now time.Time) golden.Run { return runsOf(1, 1, now, r.script)[0] }

func (r reading) learn(t *testing.T) *golden.Section {
	t.Helper()
	s, err := golden.Learn("s", nil, runsOf(1, 20, july, r.script))
	require.NoError(t, err)
	return s
}

func after(d time.Duration) reading {
	return func(now time.Time) string { return show.Exact(now.Add(d)) }
}

func TestATimeKeepsItsDistanceFromTheClock(t *testing.T) {
	for distance, c := range map[time.Duration]struct {
		want  string
		wrong time.Duration
	}{
		15 * time.Minute: {"now+15m", 14 * time.Minute}, // though the process is older than the difference
		day:              {"now+24h", 23 * time.Hour},
		7 * day:          {"now+168h", 7*day + time.Hour},
		-30 * day:        {"now-720h", -29 * day},
	} {
		s := after(distance).learn(t)
		assert.Equal(t, []string{"A.Put(<" + c.want + `\1>)`}, s.Text())
		assert.True(t, s.Fits(after(distance).at(july.Add(9*day))), c.want)
		assert.False(t, s.Fits(after(c.wrong).at(july.Add(9*day))), c.want)
	}
}

func TestMonthsDifferInLength(t *testing.T) {
	for _, months := range []int{1, -1, 3, 12} {
		later := reading(func(now time.Time) string { return show.Exact(now.AddDate(0, months, 0)) })
		s := later.learn(t)
		for month := range 24 {
			assert.True(t, s.Fits(later.at(july.AddDate(0, month, 0))), "%s, %d months on", s.Text(), month)
		}
	}
}

func TestATimeThatTheTestReadOnce(t *testing.T) {
	once := func(now time.Time) []golden.Run {
		return runsOf(1, 5, now, func(dice) []string { return f("A.Put(%s)", show.Exact(now.Add(time.Hour+7))) })
	}
	restarted := once(july.Add(2 * time.Second))[0]
	restarted.Origin = golden.Restarted
	for _, runs := range [][]golden.Run{once(july), append(once(july), restarted)} {
		s, err := golden.Learn("s", nil, runs)
		require.NoError(t, err)
		assert.Equal(t, []string{`A.Put(<~now+1h\1>)`}, s.Text())
		assert.True(t, s.Fits(after(56*time.Minute).at(july)), "it may be as old as the process")
		assert.False(t, s.Fits(after(50*time.Minute).at(july)))
	}
}

func TestASlowClockIsNoWildcard(t *testing.T) {
	for name, r := range map[string]reading{
		"today":       func(now time.Time) string { return now.Format(time.DateOnly) },
		"in 30 days":  func(now time.Time) string { return now.AddDate(0, 0, 30).Format("Jan 2, 2006") },
		"this hour":   func(now time.Time) string { return show.Exact(now.Truncate(time.Hour)) },
		"this minute": func(now time.Time) string { return strconv.FormatInt(now.Truncate(time.Minute).Unix(), 10) },
		"midnight": func(now time.Time) string {
			return show.Exact(time.Date(now.Year(), now.Month(), now.Day(), 0, 0, 0, 0, time.Local))
		},
		"the time of day": func(now time.Time) string { return now.Format("15:04") },
	} {
		s, later := r.learn(t), july.Add(40*day+200*time.Minute)
		assert.Contains(t, s.Text()[0], " as of 2031-07-05T12:20", name)
		assert.True(t, s.Fits(r.at(later)), "%s, read from the clock", name)
		assert.True(t, s.Fits(reading(func(time.Time) string { return r(july) }).at(later)), "%s, as a constant", name)
		assert.False(t, s.Fits(reading(func(now time.Time) string { return r(now.Add(-3*day - 7*time.Hour)) }).at(later)), name)
	}
	for _, text := range []string{"2031-07-05T09:40:42Z", "2031-03-01", "09:00"} {
		assert.Equal(t, []string{"A.Put(" + text + ")"}, reading(func(time.Time) string { return text }).learn(t).Text())
	}
}

func TestATimeIsKnownHoweverItIsWritten(t *testing.T) {
	readings := map[string]reading{
		"in a URL":   func(now time.Time) string { return "?at=" + url.QueryEscape(now.Format(time.RFC3339)) + "&n=1" },
		"as a float": func(now time.Time) string { return show.Exact(float64(now.UnixMilli()) / 1000) },
	}
	for _, layout := range []string{
		time.ANSIC, time.RFC822Z, time.RFC1123Z, time.Kitchen, "2006-01-02_15-04-05.log", "20060102T150405Z0700", "20060102150405", "2006010215",
		"Jan 2, 2006 at 3:04 PM", "02/01/2006 15:04", "02-Jan-06 15:04:05", "2006/01/02 15:04:05 GET",
	} {
		readings[layout] = func(now time.Time) string { return now.Format(layout) }
	}
	for name, r := range readings {
		s := r.learn(t)
		for days := 1; days < 400; days += 37 {
			later := july.AddDate(0, 0, days).Add(time.Duration(days) * 7 * time.Minute)
			assert.True(t, s.Fits(r.at(later)), "%s: %s is not %s", name, r(later), s.Text())
			assert.False(t, s.Fits(reading(func(now time.Time) string { return r(now.Add(-3*day - 7*time.Hour)) }).at(later)), name)
		}
	}
	logged := readings["2006/01/02 15:04:05 GET"].learn(t)
	assert.False(t, logged.Fits(reading(func(now time.Time) string { return now.Format("2006/01/02 15:04:05 PUT") }).at(july)))
}

func TestADateFollowsTheCalendar(t *testing.T) {
	midnight := func(now time.Time, months, day int) time.Time {
		return time.Date(now.Year(), now.Month()+time.Month(months), day, 0, 0, 0, 0, now.Location())
	}
	for name, r := range map[string]reading{
		"in three weeks":  func(now time.Time) string { return now.AddDate(0, 0, 21).Format("Monday, January 2") },
		"in a month":      func(now time.Time) string { return now.AddDate(0, 1, 0).Format(time.DateOnly) },
		"in two years":    func(now time.Time) string { return now.AddDate(2, 0, 0).Format("20060102") },
		"this month":      func(now time.Time) string { return now.Format("events_2006-01_x") },
		"last month":      func(now time.Time) string { return midnight(now, -1, 1).Format("January 2006") },
		"this year":       func(now time.Time) string { return now.Format("INV-2006-") + "0001" },
		"after a word":    func(now time.Time) string { return now.Format("backup20060102.sql") },
		"in parts":        func(now time.Time) string { return now.Format("year=2006/month=01/day=02") },
		"the weekday":     func(now time.Time) string { return now.Weekday().String() },
		"next month":      func(now time.Time) string { return show.Exact(midnight(now, 1, 1)) },
		"the month's end": func(now time.Time) string { return midnight(now, 1, 0).Format(time.DateOnly) },
		"the day's end":   func(now time.Time) string { return show.Exact(midnight(now, 0, now.Day()+1).Add(-1)) },
		"this Monday":     func(now time.Time) string { return now.AddDate(0, 0, -(int(now.Weekday())+6)%7).Format(time.DateOnly) },
	} {
		s := r.learn(t)
		for days := 1; days < 800; days += 13 {
			later := july.AddDate(0, 0, days)
			assert.True(t, s.Fits(r.at(later)), "%s: %s is not %s", name, r(later), s.Text())
		}
		assert.False(t, s.Fits(reading(func(now time.Time) string { return r(now.AddDate(-3, -2, -2)) }).at(july.AddDate(0, 0, 200))), name)
	}
}

func TestAGivenDateIsNotTakenFromTheClock(t *testing.T) {
	given, later := july.Format(time.DateOnly), july.AddDate(0, 0, 9)
	s, err := golden.Learn("s", nil, runsOf(1, 3, july, func(dice) []string { return f("<= %s\nA.Put(%[1]s)", given) }))
	require.NoError(t, err)
	today := later.Format(time.DateOnly)
	assert.True(t, s.Fits(runOf(later, "<= "+given, "A.Put("+given+")")))
	assert.True(t, s.Fits(runOf(later, "<= "+today, "A.Put("+today+")")))
	assert.False(t, s.Fits(runOf(later, "<= "+given, "A.Put("+today+")")))
}

func TestAFileFitsInAnotherZone(t *testing.T) {
	was := time.Local
	t.Cleanup(func() { time.Local = was })
	in := func(zone *time.Location, later time.Duration) reading {
		time.Local = zone
		return func(now time.Time) string {
			return fmt.Sprint(show.Exact(now), ", ", now.Add(later).In(zone).Format(time.RFC3339Nano), ", ", time.Unix(1e9, 0).In(zone).Format(time.RFC3339))
		}
	}
	s := in(time.FixedZone("", 2*60*60), 0).learn(t)
	assert.Equal(t, []string{`A.Put(<now\1>, <now\1>, <2001-09-09T01:46:40Z in any zone\*>)`}, s.Text())
	for _, zone := range []*time.Location{time.UTC, time.FixedZone("", -5*60*60)} {
		assert.True(t, s.Fits(in(zone, 0).at(july)))
		assert.False(t, s.Fits(in(zone, time.Millisecond).at(july)))
	}
}
