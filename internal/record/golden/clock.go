package golden

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/lazy"
)

var (
	unixUnits = map[string]time.Duration{"unix": time.Second, "unixmilli": time.Millisecond, "unixmicro": time.Microsecond, "unixnano": 1}
	relative  = lazy.Regexp(`^(~?)(now|unix|unixmilli|unixmicro|unixnano)([+-].+)?$`)
)

const day = 24 * time.Hour

// A Period is when the clock may have been read for a run.
type Period struct {
	// From and To are the run's own start and end, by the clock that it saw.
	From, To time.Time
	// Process is the start of the process, since a test often reads the clock long before it acts.
	Process time.Time
}

// processStart is before any test reads the clock.
var processStart = time.Now()

// Since returns the period of a run that started then, and ends now.
func Since(start time.Time) Period { return Period{start, time.Now(), processStart} }

// SoFar returns the period of a run whose start is not known.
func SoFar() Period {
	now := time.Now()
	if now.Before(processStart) {
		return Period{bubbleStart, now, processStart}
	}
	return Period{processStart, now, processStart}
}

// bubbleStart is where package synctest starts its clock.
var bubbleStart = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// isFake reports whether the run was in a synctest bubble, and so saw a clock of its own.
func (p Period) isFake() bool { return p.To.Before(p.Process) }

// wide returns the period with all that came before it in the process.
func (p Period) wide() Period {
	if p.isFake() {
		// The real clock cannot be read from a bubble. No test binary runs for longer than this by default.
		const longest = 10 * time.Minute
		p.To = p.Process.Add(longest)
	}
	p.From = p.Process
	return p
}

// instants returns what text may mean, as a time ("now") or in one of the unixUnits. A time with no zone has
// two meanings.
func instants(text, unit string) (times []time.Time) {
	if size, ok := unixUnits[unit]; ok {
		if forms["number"]().MatchString(text) && !strings.ContainsAny(text, "eE") {
			text, _, _ = strings.Cut(text, ".")
		}
		n, err := strconv.ParseInt(text, 10, 64)
		if perSecond := int64(time.Second / size); err == nil && n/perSecond > 1e9 && n/perSecond < 5e9 {
			return []time.Time{time.Unix(n/perSecond, n%perSecond*int64(size))}
		}
		return nil
	}
	for _, layout := range layoutsOf(text, timeParts) {
		for _, zone := range []*time.Location{time.UTC, time.Local} {
			if t, err := time.ParseInLocation(layout, plainTime(text), zone); err == nil {
				times = append(times, t)
			}
		}
	}
	return times
}

// holds reports whether text is a reading of the clock in p, plus offset. An offset of whole days may have been
// made with AddDate, whose days and months are not all of one length.
func (p Period) holds(text, unit string, offset time.Duration) bool {
	const slack, month = time.Second, 30.44 // a time may have been cut or rounded to seconds
	ranges := []Period{{From: p.From.Add(offset), To: p.To.Add(offset)}}
	if days := int(offset / day); days != 0 && offset%day == 0 {
		ranges = append(ranges, Period{From: p.From.Local().AddDate(0, 0, days), To: p.To.Local().AddDate(0, 0, days)})
		if months := int(math.Round(float64(days) / month)); months != 0 && math.Abs(float64(days)-month*float64(months)) < 3 {
			for _, zone := range []*time.Location{time.Local, time.UTC} {
				ranges = append(ranges, Period{From: p.From.In(zone).AddDate(0, months, 0), To: p.To.In(zone).AddDate(0, months, 0)})
			}
		}
	}
	return slices.ContainsFunc(instants(text, unit), func(t time.Time) bool {
		return slices.ContainsFunc(ranges, func(r Period) bool { return !t.Before(r.From.Add(-slack)) && !t.After(r.To.Add(slack)) })
	})
}

// clockKind returns a kind such as "now+1h" or "~unix" if each value is that far from its run's clock.
func clockKind(values []string, runs []Run) (kind string, ok bool) {
	const farthest = 11 * 366 * day // beyond which random numbers would pass for times
	// What stays the same within a process was read before the run, however soon the repeats came after it.
	spans := []string{"~"}
	if !allEqual(inThisProcess(values, runs)) {
		spans = []string{"", "~"}
	}
	for _, span := range spans {
		period := func(i int) Period {
			if span == "" {
				return runs[i].Period
			}
			return runs[i].Period.wide()
		}
		for _, unit := range []string{"now", "unix", "unixmilli", "unixmicro", "unixnano"} {
			for _, step := range []time.Duration{day, time.Hour, time.Minute, time.Second} {
				for _, t := range instants(values[0], unit) {
					offset := t.Sub(period(0).To).Round(step)
					if span != "" && runs[0].Period.isFake() {
						offset = t.Sub(period(0).From).Round(step)
					}
					if offset.Abs() < farthest && all(values, func(i int, v string) bool { return period(i).holds(v, unit, offset) }) {
						return span + unit + spellOffset(offset), true
					}
				}
			}
		}
	}
	return "", false
}

func inThisProcess(values []string, runs []Run) (here []string) {
	for i, run := range runs {
		if run.Origin != Restarted {
			here = append(here, values[i])
		}
	}
	return here
}

func spellOffset(d time.Duration) string {
	text := spellDuration(d)
	switch {
	case d == 0:
		return ""
	case d > 0:
		return "+" + text
	}
	return text
}

func all[T any](list []T, holds func(i int, item T) bool) bool {
	for i, item := range list {
		if !holds(i, item) {
			return false
		}
	}
	return true
}
