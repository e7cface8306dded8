package golden_test

import (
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
