package golden

import (
	"maps"
	"slices"
	"strings"
)

// eachOf starts a kind such as "each a|b|c". Its placeholders take one word each, as a map's keys do that a loop
// numbers or puts in batches.
const eachOf = "each "

// takeTurns finds the placeholders that had the same words between them in every run, and gives them that kind.
func (l *learner) takeTurns(lines []line) {
	const most = 16
	var holes []*hole
	for _, text := range lines {
		holes = append(holes, slices.DeleteFunc(text.holes(), func(h *hole) bool {
			words := distinct(l.values[h])
			return len(words) < 2 || len(words) > most || !all(words, func(_ int, word string) bool { return choosable().MatchString(word) })
		})...)
	}
	for len(holes) > 0 {
		// The family is all that share a word with the first, or with another that does.
		var family []*hole
		words := map[string]bool{l.values[holes[0]][0]: true}
		for known := -1; len(family) > known; {
			known = len(family)
			holes = slices.DeleteFunc(holes, func(h *hole) bool {
				related := slices.ContainsFunc(l.values[h], func(word string) bool { return words[word] })
				if related {
					family = append(family, h)
					for _, word := range l.values[h] {
						words[word] = true
					}
				}
				return related
			})
		}
		places := distinct(each(family, func(h *hole) string { return strings.Join(l.values[h], "\n") }))
		if len(places) == len(words) && len(l.runs) >= manyValues && all(l.runs, func(run int, _ Run) bool {
			return len(distinct(each(family, func(h *hole) string { return l.values[h][run] }))) == len(words)
		}) {
			for _, h := range family {
				h.kind, _ = kindNamed(eachOf + strings.Join(slices.Sorted(maps.Keys(words)), "|"))
			}
		}
	}
}
