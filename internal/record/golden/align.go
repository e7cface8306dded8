package golden

import (
	"maps"
	"slices"
	"strings"
)

// A table holds runs that had the same events, if not with the same values or in the same order.
type table struct {
	runs []Run
	// places says where each event of the first run is in each run: places[run][event].
	places [][]int
	// lines are what has been learnt of each event.
	lines []line
	// free holds the pairs of events, the earlier first, that the old file let come in any order.
	free map[[2]int]bool
}

func align(runs []Run) *table {
	lists := make([][]string, len(runs))
	for i, run := range runs {
		lists[i] = run.Lines
	}
	t := &table{runs: runs, free: map[[2]int]bool{}}
	a := newAligner(lists, headOf)
	for i, run := range runs {
		t.places = append(t.places, a.places(i, runs[0].Goroutines, run.Goroutines))
	}
	return t
}

// column returns an event's line in each run.
func (t *table) column(event int) []string {
	texts := make([]string, len(t.runs))
	for i, run := range t.runs {
		texts[i] = run.Lines[t.places[i][event]]
	}
	return texts
}

// headOf returns the start of a line, which no value is part of: a method, or a word such as "span".
func headOf(text string) string {
	word, _, _ := strings.Cut(text, " ")
	if !strings.HasSuffix(word, ":") && !strings.Contains(word, "(") {
		return word
	}
	head, _, _ := strings.Cut(text, "(")
	return head
}

// shapeOf is the same for runs that can share a table.
func shapeOf(run Run) string {
	heads := make([]string, len(run.Lines))
	for i, text := range run.Lines {
		heads[i] = headOf(text)
	}
	slices.Sort(heads)
	return strings.Join(heads, "\n")
}

// An aligner finds which entry of one list is which of another. The entries are events, or a value's items.
type aligner struct{ lists [][]entry }

type entry struct {
	head string
	// key is the words that every list has under this head, which tell the entry from its like.
	key string
	// place is the words that every list has as often under this head, and at the same turn. It tells a job's number
	// from a worker's.
	place string
	// values are the other words, such as IDs, which tie the entry to others.
	values []string
}

func newAligner(lists [][]string, head func(string) string) *aligner {
	type headed struct{ head, word string }
	words := map[string][]string{}
	type atTurn struct {
		headed
		turn int
	}
	inLists, counts := map[headed]int{}, map[atTurn][]int{}
	for i, list := range lists {
		for _, text := range list {
			if words[text] == nil {
				words[text] = wordsOf(text)
			}
			h := head(text)
			for turn, word := range words[text] {
				if inLists[headed{h, word}] == i {
					inLists[headed{h, word}]++
				}
				at := atTurn{headed{h, word}, turn}
				if i == 0 && counts[at] == nil {
					counts[at] = make([]int, len(lists))
				}
				if counts[at] != nil {
					counts[at][i]++
				}
			}
		}
	}
	maps.DeleteFunc(counts, func(_ atTurn, n []int) bool { return slices.Min(n) != slices.Max(n) })
	a := &aligner{lists: make([][]entry, len(lists))}
	for i, list := range lists {
		for _, text := range list {
			e := entry{head: head(text)}
			key, place := []string{e.head}, []string{e.head}
			for turn, word := range words[text] {
				if counts[atTurn{headed{e.head, word}, turn}] != nil {
					place = append(place, word)
				}
				if inLists[headed{e.head, word}] == len(lists) {
					key = append(key, word)
				} else {
					e.values = append(e.values, word)
				}
			}
			e.key, e.place = strings.Join(key, " "), strings.Join(place, " ")
			a.lists[i] = append(a.lists[i], e)
		}
	}
	return a
}

func wordsOf(text string) []string {
	return slices.DeleteFunc(tokens(text), func(token string) bool { return !startsWord(token) && len(token) < len("<0 bytes") })
}

// sameKeys reports whether each entry of the first list has its like in every other.
func (a *aligner) sameKeys() bool {
	keysOf := func(list []entry) (keys []string) {
		for _, e := range list {
			keys = append(keys, e.key)
		}
		slices.Sort(keys)
		return keys
	}
	first := keysOf(a.lists[0])
	return all(a.lists, func(_ int, list []entry) bool { return slices.Equal(first, keysOf(list)) })
}

// places returns where each entry of the first list is in the nth. Of entries that look alike it prefers the
// one with the IDs that go with those matched so far, then the one on the matching goroutine, then the first.
func (a *aligner) places(nth int, firstGoroutines, goroutines []int) []int {
	const mostCompared = 64
	first, list := a.lists[0], a.lists[nth]
	places := slices.Repeat([]int{-1}, len(first))
	used := make([]bool, len(list))
	became, movedTo := map[string]string{}, map[int]int{0: 0}
	claimed := map[int]bool{0: true}
	score := func(i, j int) (n int) {
		for _, value := range first[i].values {
			if other, known := became[value]; known && slices.Contains(list[j].values, other) {
				n += 2
			}
		}
		if goroutines != nil {
			if g, known := movedTo[firstGoroutines[i]]; known && g == goroutines[j] || !known && !claimed[goroutines[j]] {
				n++
			}
		}
		return n
	}
	for _, class := range []func(entry) string{
		func(e entry) string { return e.place + "\n" + e.key },
		func(e entry) string {
			if e.place == e.head {
				return e.key
			}
			return e.place
		},
		func(e entry) string { return e.key },
		func(e entry) string { return e.head },
	} {
		candidates := map[string][]int{}
		for j, e := range list {
			if !used[j] {
				candidates[class(e)] = append(candidates[class(e)], j)
			}
		}
		for i, e := range first {
			open := candidates[class(e)]
			if places[i] >= 0 || len(open) == 0 {
				continue
			}
			best := slices.MaxFunc(open[:min(len(open), mostCompared)], func(j, k int) int { return score(i, j) - score(i, k) })
			at := slices.Index(open, best)
			copy(open[1:], open[:at])
			places[i], used[best], candidates[class(e)] = best, true, open[1:]
			for k, value := range e.values {
				if _, known := became[value]; !known && len(e.values) == len(list[best].values) {
					became[value] = list[best].values[k]
				}
			}
			if goroutines != nil {
				movedTo[firstGoroutines[i]], claimed[goroutines[best]] = goroutines[best], true
			}
		}
	}
	return places
}
