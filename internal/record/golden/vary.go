package golden

import (
	"slices"
	"strings"
	"unicode"

	"github.com/mockrig/mockrig/internal/lazy"
)

// A learner finds what varies in a line. Its methods take the same part of the line from each run.
type learner struct {
	runs []Run
	// coarse gives up on lists, on the clock and on what is the same, for the few texts that mislead it.
	coarse bool
	// values are what each placeholder stood for in each run.
	values map[*hole][]string
	uses   map[string]int // of each kind
}

func allEqual(texts []string) bool {
	return all(texts, func(_ int, text string) bool { return text == texts[0] })
}

func each[T, U any](list []T, f func(T) U) []U {
	out := make([]U, len(list))
	for i, item := range list {
		out[i] = f(item)
	}
	return out
}

// eachDistinct is [each] for a costly func of texts that often repeat.
func eachDistinct[U any](texts []string, f func(string) U) []U {
	known := map[string]U{}
	return each(texts, func(text string) U {
		if _, ok := known[text]; !ok {
			known[text] = f(text)
		}
		return known[text]
	})
}

func distinct(texts []string) []string { return slices.Compact(slices.Sorted(slices.Values(texts))) }

// line cuts the texts wherever they agree, down to the least parts that do not.
func (l *learner) line(texts []string) line {
	if allEqual(texts) {
		return l.constant(texts[0])
	}
	if name, ok := l.exactKind(texts); ok {
		return l.hole(name, texts)
	}
	parts := eachDistinct(texts, units)
	if found, ok := l.unordered(parts); ok {
		return found
	}
	if found, ok := l.enclosed(texts, parts); ok {
		return found
	}
	for _, signs := range []string{",", " ", hardSigns, "=", "/", ".", "-_+"} {
		if found, ok := l.cutAt(signs, parts, len(distinct(texts))); ok {
			return found
		}
	}
	return l.middle(texts, parts)
}

// hardSigns stands for all that is neither a word nor one of the softSigns, which a token may have in it.
const hardSigns, softSigns = "", "=/.-_+~"

func isHard(unit string) bool {
	return !startsWord(unit) && !strings.Contains(softSigns, unit) && !isEnclosed(unit) && currentPlaces().temp(unit) == 0 &&
		!forms["bytes"]().MatchString(unit)
}

func isEnclosed(unit string) bool {
	return len(unit) > 1 && strings.ContainsRune(`"([{`, rune(unit[0])) || len(unit) > 2 && strings.HasPrefix(unit, `\"`)
}

// enclosed looks within quotes or brackets that every text is, or has at the same turn.
func (l *learner) enclosed(texts []string, parts [][]string) (line, bool) {
	if !all(parts, func(_ int, p []string) bool { return len(p) == 1 && isEnclosed(p[0]) && p[0][0] == texts[0][0] }) {
		return nil, false
	}
	n := 1
	if texts[0][0] == '\\' {
		n = len(`\"`)
	}
	closers := each(texts, func(text string) string { return text[len(text)-n:] })
	if !allEqual(closers) {
		return nil, false
	}
	inner := each(texts, func(text string) string { return text[n : len(text)-n] })
	return literal(texts[0][:n]).plus(l.line(inner)...).plus(piece{text: closers[0]}), true
}

// cutAt cuts at the signs, if every text has the same ones in the same order.
func (l *learner) cutAt(signs string, parts [][]string, variety int) (found line, ok bool) {
	fields, between := make([][]string, len(parts)), make([][]string, len(parts))
	for i, p := range parts {
		start := 0
		for at, unit := range p {
			switch {
			case signs == hardSigns && isEnclosed(unit) && len(p) > 1:
				fields[i], between[i] = append(fields[i], strings.Join(p[start:at], ""), unit), append(between[i], "", "")
			case signs == hardSigns && isHard(unit), len(unit) == 1 && strings.Contains(signs, unit):
				fields[i], between[i] = append(fields[i], strings.Join(p[start:at], "")), append(between[i], unit)
			default:
				continue
			}
			start = at + 1
		}
		fields[i] = append(fields[i], strings.Join(p[start:], ""))
		if len(between[i]) == 0 || !slices.Equal(between[i], between[0]) {
			return nil, false
		}
	}
	columns := make([][]string, len(fields[0]))
	for k := range columns {
		columns[k] = each(fields, func(f []string) string { return f[k] })
	}
	// A few random texts may have their signs alike by chance, but hardly a whole word too.
	const convincing = 8
	if signs != hardSigns && strings.ContainsAny(signs, softSigns) && variety < convincing &&
		!slices.ContainsFunc(columns, func(c []string) bool { return c[0] != "" && allEqual(c) }) {
		return nil, false
	}
	for k, column := range columns {
		if found = found.plus(l.line(column)...); k < len(between[0]) {
			found = found.plus(piece{text: between[0][k]})
		}
	}
	return found, true
}

// commonEnds returns how many units all texts start with, and how many more they end with.
func commonEnds(parts [][]string) (head, tail int) {
	shortest := len(slices.MinFunc(parts, func(a, b []string) int { return len(a) - len(b) }))
	for head < shortest && all(parts, func(_ int, p []string) bool { return p[head] == parts[0][head] }) {
		head++
	}
	for head+tail < shortest && all(parts, func(_ int, p []string) bool { return p[len(p)-1-tail] == parts[0][len(parts[0])-1-tail] }) {
		tail++
	}
	return head, tail
}

// around returns what inner makes of the texts less their common ends, between those ends.
func (l *learner) around(parts [][]string, head, tail int, inner line) line {
	first := parts[0]
	return l.constant(strings.Join(first[:head], "")).plus(inner...).plus(l.constant(strings.Join(first[len(first)-tail:], ""))...)
}

var (
	prefixed = lazy.Regexp(`^(\pL*)(\d+)(\pL*)$`)
	// namedHex needs a letter that is not hex, since IDs that start with a time share their first digits.
	namedHex = lazy.Regexp(`^([a-z]{2,}[g-z])([0-9a-f]{8,})()$`)
)

// middle is for texts that have no structure in common. It keeps the ends that they share.
func (l *learner) middle(texts []string, parts [][]string) line {
	head, tail := commonEnds(parts)
	// Part of a token may stay the same for a while: that which encodes the year, say.
	for head > 1 && strings.Contains(softSigns, parts[0][head-1]) && looksRandom(parts[0][head-2]) {
		head -= 2
	}
	if head+tail > 0 {
		inner := each(parts, func(p []string) string { return strings.Join(p[head:len(p)-tail], "") })
		return l.around(parts, head, tail, l.line(inner))
	}
	if name, ok := choiceOf(texts); ok {
		return l.hole(name, texts)
	}
	for _, form := range []lazy.Form{prefixed, namedHex} {
		found := each(texts, form().FindStringSubmatch)
		if all(found, func(_ int, f []string) bool { return f != nil && f[1] == found[0][1] && f[3] == found[0][3] }) &&
			!forms["hex"]().MatchString(found[0][1]+found[0][3]) && found[0][1]+found[0][3] != "" {
			return literal(found[0][1]).plus(l.line(each(found, func(f []string) string { return f[2] }))...).plus(piece{text: found[0][3]})
		}
	}
	// The texts may still share their start, as a call does whose last argument is there only at times.
	if first := each(parts, func(p []string) string { return strings.Join(p[:min(1, len(p))], "") }); all(parts, func(i int, p []string) bool {
		return len(p) > 1 && isEnclosed(first[i]) && first[i][0] == first[0][0]
	}) {
		return l.line(first).plus(l.line(each(parts, func(p []string) string { return strings.Join(p[1:], "") }))...)
	}
	return l.hole(looseKind(texts), texts)
}

func looksRandom(word string) bool {
	const longestWord = 12
	return len(word) > longestWord && strings.ContainsFunc(word, unicode.IsDigit) && !forms["uuid"]().MatchString(word)
}

// unordered finds a list whose items change places, as those taken from a map do.
func (l *learner) unordered(parts [][]string) (line, bool) {
	const mostTried = 8 // of the common units, which may or may not be part of the first and last items
	whole := newAligner(each(parts, func(p []string) []string { return []string{strings.Join(p, "")} }), noHead)
	if l.coarse || all(whole.lists, func(_ int, list []entry) bool { return list[0].key == whole.lists[0][0].key }) {
		return nil, false
	}
	heads, tails := commonEnds(parts)
	for _, separator := range separators {
		if len(items(parts[0], separator)) < 2 {
			continue
		}
		for head := heads; head >= max(0, heads-mostTried); head-- {
			for tail := tails; tail >= max(0, tails-mostTried); tail-- {
				lists := each(parts, func(p []string) []string { return items(p[head:len(p)-tail], separator) })
				if list, ok := l.list(lists, separator); ok {
					return l.around(parts, head, tail, line{list}), true
				}
			}
		}
	}
	return nil, false
}

func noHead(string) string { return "" }

func (l *learner) list(lists [][]string, separator string) (piece, bool) {
	// An item's quotes and brackets count, which its words alone would not show.
	edges := func(item string) string {
		return strings.Map(func(r rune) rune {
			if strings.ContainsRune(`"([{}]),;:`, r) {
				return r
			}
			return -1
		}, item)
	}
	if !all(lists, func(_ int, list []string) bool {
		return len(list) > 1 && len(list) == len(lists[0]) && !slices.Contains(list, "")
	}) {
		return piece{}, false
	}
	a := newAligner(lists, edges)
	if !a.sameKeys() {
		return piece{}, false
	}
	places := make([][]int, len(lists))
	for i := range lists {
		places[i] = a.places(i, nil, nil)
	}
	if all(places, func(_ int, p []int) bool { return slices.IsSorted(p) }) {
		return piece{}, false
	}
	p := piece{separator: separator}
	for k := range lists[0] {
		column := make([]string, len(lists))
		for i, list := range lists {
			column[i] = list[places[i][k]]
		}
		p.items = append(p.items, l.line(column))
	}
	slices.SortStableFunc(p.items, func(a, b line) int { return strings.Compare(a.outline(), b.outline()) })
	return p, true
}
