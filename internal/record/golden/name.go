package golden

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

func (l *learner) hole(name string, values []string) line {
	k, _ := kindNamed(name)
	h := &hole{kind: k, number: unnumbered}
	l.values[h] = values
	return line{{hole: h}}
}

func allMatch(texts []string, form string) bool {
	return all(texts, func(_ int, text string) bool { return forms[form].MatchString(text) && !isUnset(form, text) })
}

// exactKind returns the kind of values that are not to be cut up.
func (l *learner) exactKind(texts []string) (name string, ok bool) {
	if name, ok = clockKind(texts, l.runs); ok && !l.coarse {
		return name, true
	}
	if slices.ContainsFunc(texts, forms["bytes"].MatchString) {
		if size := sizeOf(texts[0]); all(texts, func(_ int, text string) bool { return sizeOf(text) == size && !isUnset("bytes", text) }) {
			return "bytes" + strconv.Itoa(size), true
		}
	}
	if allMatch(texts, "digits") && sameLength(texts) && len(texts[0]) > 1 && slices.ContainsFunc(texts, func(text string) bool { return text[0] == '0' }) &&
		len(distinct(texts)) >= manyValues {
		return "digits" + strconv.Itoa(len(texts[0])), true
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
	const shortestToken = 8
	for _, name := range []string{"hex", "token"} {
		switch {
		case !allMatch(texts, name):
		case sameLength(texts) && len(distinct(texts)) >= manyValues:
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

var choosable = regexp.MustCompile(`^[\pL\d_./:@ -]{1,40}$`)

// choiceOf returns a kind such as "a|b" if a few words came and went so often that there can be no other.
func choiceOf(texts []string) (name string, ok bool) {
	const most, fewestTurns = 8, 3
	words, turns := distinct(texts), slices.Compact(slices.Clone(texts))
	return strings.Join(words, "|"), len(words) <= most && all(words, func(_ int, word string) bool {
		return choosable.MatchString(word) && count(turns, word) >= fewestTurns
	})
}

var nanoseconds = regexp.MustCompile(`:\d\d\.\d{7}|^\d{16}(?:[1-9]\d\d|\d[1-9]\d|\d\d[1-9])$`)

// telling reports whether two placeholders that had these values will always have the same. Two readings of a
// clock, or two measurements, are mostly the same and sometimes not.
func (l *learner) telling(h *hole) bool {
	values := l.values[h]
	switch {
	case h.name == "cwd" || h.name == "date" || h.name == "clock" || strings.Contains(h.name, asOf):
		return false
	case h.name == "time" || relative.MatchString(h.name):
		return slices.ContainsFunc(values, nanoseconds.MatchString)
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
	for _, text := range lines {
		for _, h := range text.holes() {
			values := l.values[h]
			key := strings.Join(values, "\n")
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
