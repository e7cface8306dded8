package golden

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// A duration that varies is often no measurement, but what is left of a term, or a term with some jitter. Its kind
// is then "~1h" or "~50m..1h10m", and takes no other term.
const spanDots = ".."

// spanKind returns such a kind, if the texts are durations that have one, or "~0.6" for numbers that hardly differ.
func spanKind(texts []string, runs []Run) (name string, ok bool) {
	if allMatch(texts, "number") {
		rounded := each(texts, roughly)
		return "~" + rounded[0], allEqual(rounded) && slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, ".") })
	}
	if !allMatch(texts, "duration") {
		return "", false
	}
	values := each(texts, func(text string) time.Duration { d, _ := time.ParseDuration(text); return d })
	least, most := slices.Min(values), slices.Max(values)
	// A measurement is less than the time that all runs took, and the age of a fixed date grows by no more.
	last := slices.MaxFunc(runs, func(a, b Run) int { return a.Period.To.Compare(b.Period.To) })
	elapsed := max(last.Period.slack(), last.Period.To.Sub(runs[0].Period.Process)+time.Second)
	if min(least.Abs(), most.Abs()) <= elapsed || least < 0 && most > 0 {
		return "", false
	}
	if spread := most - least; spread > elapsed {
		// The margins are for a jitter that has a tail.
		unit := unitOf(spread)
		from, to := (least - spread).Truncate(unit), (most + 2*spread).Round(unit)
		return "~" + spellDuration(from) + spanDots + spellDuration(to), from > 0 && len(distinct(texts)) >= 4*manyValues
	}
	// The time until midnight is round only by chance, and not for long.
	term := most.Round(unitOf(most.Abs()))
	return "~" + spellDuration(term), all(values, func(i int, d time.Duration) bool {
		slack := runs[i].Period.slack()
		if d%time.Second != 0 {
			slack -= time.Second
		}
		return (term - d).Abs() <= slack
	})
}

// roughly returns a number less its last digits, which differ with the order in which floats are added up.
func roughly(number string) string {
	const digits = 12
	x, _ := strconv.ParseFloat(number, 64)
	return strconv.FormatFloat(x, 'g', digits, 64)
}

// unitOf returns the unit that people count a term of this length in.
func unitOf(d time.Duration) time.Duration {
	for _, unit := range []time.Duration{day, time.Hour, time.Minute} {
		if d > 2*unit {
			return unit
		}
	}
	return time.Second
}

// slack is how much of a term may have passed, and a second more in case it is cut to seconds.
func (p Period) slack() time.Duration {
	if p.isFake() {
		return p.To.Sub(p.From) + time.Second
	}
	return p.To.Sub(p.Process) + time.Second
}

// withinSpan returns what such a kind accepts, or nil if name is none.
func withinSpan(name string) func(string, Period) bool {
	name, ok := strings.CutPrefix(name, "~")
	if ok && forms["number"]().MatchString(name) {
		return func(value string, _ Period) bool {
			return forms["number"]().MatchString(value) && roughly(value) == roughly(name)
		}
	}
	first, last, isRange := strings.Cut(name, spanDots)
	if !isRange {
		last = first
	}
	from, err := time.ParseDuration(first)
	to, err2 := time.ParseDuration(last)
	if !ok || err != nil || err2 != nil {
		return nil
	}
	return func(value string, p Period) bool {
		d, err := time.ParseDuration(value)
		return err == nil && d != 0 && from-p.slack() <= d && d <= to+p.slack()
	}
}

func spellDuration(d time.Duration) string {
	return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
}
