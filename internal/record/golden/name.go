package golden

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/lazy"
)

func (l *learner) hole(name string, values []string) line {
	k, _ := kindNamed(name)
	h := &hole{kind: k, number: unnumbered}
	l.values[h] = values
	return line{{hole: h}}
}

func allMatch(texts []string, form string) bool {
	return all(texts, func(_ int, text string) bool { return forms[form]().MatchString(text) && !isUnset(form, text) })
}

// exactKind returns the kind of values that are not to be cut up.
func (l *learner) exactKind(texts []string) (name string, ok bool) {
	if name, ok = clockKind(texts, l.runs); ok && !l.coarse {
		return name, true
	}
	if slices.ContainsFunc(texts, forms["bytes"]().MatchString) {
		if size := sizeOf(texts[0]); all(texts, func(_ int, text string) bool { return sizeOf(text) == size && !isUnset("bytes", text) }) {
			return "bytes" + strconv.Itoa(size), true
		}
	}
	if allMatch(texts, "digits") && sameLength(texts) && len(texts[0]) > 1 && len(distinct(texts)) >= manyValues {
		// A code is padded, or is drawn from all the numbers of its length. A counter is neither.
		const manyDigits = 9
		firsts := distinct(each(texts, func(text string) string { return text[:1] }))
		if firsts[0] == "0" || len(firsts) >= manyDigits && len(distinct(texts)) >= 6*manyValues {
			return "digits" + strconv.Itoa(len(texts[0])), true
		}
	}
	// An ID of 64 bits is shorter than a long once in a million million times.
	if allMatch(texts, "long") && all(texts, func(_ int, text string) bool { return len(text) > len("1000000000000") }) {
		return "long", true
	}
	if name, ok = spanKind(texts, l.runs); ok && !l.coarse {
		return name, true
	}
	places := currentPlaces()
	if all(texts, func(_ int, text string) bool { return text != "" && places.temp(text) == len(text) }) {
		return "tmp", true
	}
	names := []string{"uuid", "time", "int", "date", "clock", "number", "duration", "address", "bytes"}
	if i := slices.IndexFunc(names, func(name string) bool { return allMatch(texts, name) }); i >= 0 {
		return names[i], true
	}
	return "", false
}

// manyValues is how many it takes to believe that a length never changes.
const manyValues = 16

func sameLength(texts []string) bool {
	return all(texts, func(_ int, text string) bool { return len(text) == len(texts[0]) })
}

// looseKind returns the narrowest kind that takes all of the texts, and those that later runs will bring.
func looseKind(texts []string) string {
	// What is short, or has no digit, may be a made-up name, and the next may have an apostrophe.
	const shortestToken, longestID = 8, 64
	for _, name := range []string{"hex", "token"} {
		switch {
		case !allMatch(texts, name):
		// A long token may hold a time, and is then a little shorter one time in ten.
		case sameLength(texts) && len(distinct(texts)) >= manyValues && (len(texts[0]) <= longestID || len(distinct(texts)) >= 4*manyValues):
			return name + strconv.Itoa(len(texts[0]))
		case all(texts, func(_ int, text string) bool { return len(text) >= shortestToken }) &&
			(name == "hex" || strings.ContainsAny(strings.Join(texts, ""), "0123456789")):
			return name
		}
	}
	if slices.Contains(texts, "") {
		return "optional"
	}
	return "text"
}

var choosable = lazy.Regexp(`^[\pL\d_./:@ -]{1,40}$`)

// choiceOf returns a kind such as "a|b" if a few words came and went so often that there can be no other.
func choiceOf(texts []string) (name string, ok bool) {
	const most, fewestTurns = 8, 3
	words, turns := distinct(texts), slices.Compact(slices.Clone(texts))
	return strings.Join(words, "|"), len(words) <= most && all(words, func(_ int, word string) bool {
		return choosable().MatchString(word) && count(turns, word) >= fewestTurns
	})
}

var nanoseconds = lazy.Regexp(`:\d\d\.\d{7}|^\d{16}(?:[1-9]\d\d|\d[1-9]\d|\d\d[1-9])$`)

// timeOfDay finds a time that is not a whole hour, and so may well change between two readings.
var timeOfDay = lazy.Regexp(`(?:^|[^:\d])\d\d?:(?:[1-5]\d|0[1-9])|^\d{10}`)

// telling reports whether two placeholders that had these values will always have the same. Two readings of a
// clock, or two measurements, are mostly the same and sometimes not.
func (l *learner) telling(h *hole) bool {
	values := l.values[h]
	switch {
	case strings.HasPrefix(h.name, eachOf):
		return true
	case l.coarse, h.name == "cwd" || strings.HasSuffix(h.name, anyZone) || h.name == "date" || h.name == "clock":
		return false
	case strings.Contains(h.name, asOf):
		// Where a test gives today's date, code that reads the clock in its place must fail from tomorrow on.
		return l.uses[h.name] > 1 && len(values[0]) > len("01") && !timeOfDay().MatchString(values[0])
	case h.name == "time" || relative().MatchString(h.name):
		return slices.ContainsFunc(values, nanoseconds().MatchString)
	case h.name == "int" && instants(values[0], "unix") != nil && len(distinct(values)) < manyValues:
		return false
	case h.name != "int" && h.name != "number" && h.name != "duration":
		return true
	}
	here := inThisProcess(values, l.runs)
	return allEqual(here) || all(distinct(here), func(_ int, value string) bool { return 3*count(here, value) < 2*len(here) })
}

// number gives one number to the placeholders that always had the same value.
func (l *learner) number(lines []line) {
	type inRun struct {
		run   int
		value string
	}
	numbers, taken := map[string]string{}, map[inRun]bool{}
	l.uses = map[string]int{}
	for h := range l.values {
		l.uses[h.name]++
	}
	for _, text := range lines {
		for _, h := range text.holes() {
			values := l.values[h]
			key := strings.Join(each(values, inUTC), "\n")
			if numbers[key] == "" && l.telling(h) && all(values, func(i int, v string) bool { return !taken[inRun{i, v}] }) {
				numbers[key] = strconv.Itoa(len(numbers) + 1)
				for i, v := range values {
					taken[inRun{i, v}] = h.standsAlone(v)
				}
			}
			if numbers[key] != "" {
				h.number = numbers[key]
			}
		}
	}
}

var thisHost = lazy.Regexp(`(?:127\.0\.0\.1|localhost|\[::1?\]|0\.0\.0\.0):$`)

// namePorts tells a port that the system chose from any other number.
func (l *learner) namePorts(lines []line) {
	for _, text := range lines {
		for i, p := range text {
			if i > 0 && p.hole != nil && p.hole.name == "int" && thisHost().MatchString(text[i-1].text) && allMatch(l.values[p.hole], "port") {
				p.hole.kind, _ = kindNamed("port")
			}
		}
	}
}

// renumber numbers the placeholders from 1, in the order in which they are read.
func renumber(nodes []node) {
	numbers := map[string]string{unnumbered: unnumbered}
	for _, l := range linesOf(nodes) {
		for _, h := range l.holes() {
			if numbers[h.number] == "" {
				numbers[h.number] = strconv.Itoa(len(numbers))
			}
			h.number = numbers[h.number]
		}
	}
}
