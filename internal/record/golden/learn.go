package golden

import (
	"maps"
	"slices"
	"strings"
	"unicode"
)

// An UnsteadyError says that runs differed in a way that no file can hold.
type UnsteadyError struct {
	// Diff is how two of them did.
	Diff []string
}

func (*UnsteadyError) Error() string { return "the events themselves differ from run to run" }

// Learn returns a section that all of the runs fit, and as little else as it can tell from them. That is old
// itself, which may be nil, if they fit it. The first run is the tested one.
func Learn(name string, old *Section, runs []Run) (*Section, error) {
	var tables []*table
	kinds := byShape(Credible(runs))
	for _, runs := range kinds {
		t := align(runs)
		t.undoLeftovers()
		tables = append(tables, t)
	}
	fitsAll := func(s *Section) bool {
		return all(tables, func(_ int, t *table) bool { return all(t.runs, func(_ int, run Run) bool { return s.Fits(run) }) })
	}
	if fitsAll(old) {
		return old, nil
	}
	// A way that came up only once or twice suggests that others have yet to.
	const mostWays, fewestRuns = 6, 3
	if len(kinds) > mostWays || len(kinds) > 1 && slices.ContainsFunc(kinds, func(runs []Run) bool { return len(runs) < fewestRuns }) {
		return nil, unsteady(kinds[0][0], kinds[1][0])
	}
	var comments []string
	if old != nil {
		comments = old.comments
	}
	for _, coarse := range []bool{false, true} {
		ways := each(tables, func(t *table) []node { return t.learn(old, coarse) })
		slices.SortFunc(ways, func(a, b []node) int { return slices.Compare(spellNodes(a), spellNodes(b)) })
		if s, err := newSection(name, comments, ways); err == nil && fitsAll(s) {
			return s, nil
		}
	}
	return nil, unsteady(runs[0], runs[len(runs)-1])
}

func unsteady(a, b Run) error {
	rows, _ := Diff(a.Lines, b.Lines)
	return &UnsteadyError{rows}
}

func (t *table) learn(old *Section, coarse bool) []node {
	l := &learner{runs: t.runs, coarse: coarse, values: map[*hole][]string{}}
	t.lines = nil
	for event := range t.runs[0].Lines {
		t.lines = append(t.lines, l.line(t.column(event)))
	}
	l.takeTurns(t.lines)
	l.number(t.lines)
	l.namePorts(t.lines)
	t.keep(old)
	for i, text := range t.lines {
		t.lines[i] = text.shortened(false)
	}
	nodes := t.order()
	if len(nodes) > 0 && isInput(nodes[0].line.String()) && !bearsOn(nodes[0].line, linesOf(nodes[1:])) {
		nodes = nodes[1:]
	}
	renumber(nodes)
	return nodes
}

// bearsOn reports whether the input says something of the others' placeholders: that one is a value of the input's,
// or that it is none of them.
func bearsOn(input line, others []line) bool {
	parts := tokens(input.String())
	parts = append(parts, strings.Split(input.String(), `"`)...)
	return sharesNumber(input, others) || slices.ContainsFunc(others, func(other line) bool {
		return slices.ContainsFunc(other.holes(), func(h *hole) bool {
			// A long word is a token too, but no code takes it for an ID.
			return h.number != unnumbered && slices.ContainsFunc(parts, func(part string) bool {
				return h.standsAlone(part) && h.accepts(part, Period{}) && strings.ContainsFunc(part, unicode.IsDigit)
			})
		})
	})
}

func sharesNumber(l line, others []line) bool {
	return slices.ContainsFunc(l.holes(), func(h *hole) bool {
		return h.number != unnumbered && slices.ContainsFunc(others, func(other line) bool {
			return slices.ContainsFunc(other.holes(), func(o *hole) bool { return o.number == h.number })
		})
	})
}

func byShape(runs []Run) (kinds [][]Run) {
	shapes := map[string]int{}
	for _, run := range runs {
		shape := shapeOf(run)
		if _, known := shapes[shape]; !known {
			shapes[shape], kinds = len(kinds), append(kinds, nil)
		}
		kinds[shapes[shape]] = append(kinds[shapes[shape]], run)
	}
	return kinds
}

// Credible returns the runs that show what a test could do. Repeated ones do not if none has the tested run's
// events: they met what that one left behind. A delayed one does not if the delay changed what happened.
func Credible(runs []Run) []Run {
	tested := shapeOf(runs[0])
	if !slices.ContainsFunc(runs, func(run Run) bool { return run.Origin >= Repeated && shapeOf(run) == tested }) {
		return slices.DeleteFunc(slices.Clone(runs), func(run Run) bool { return run.Origin >= Repeated })
	}
	always := map[string]map[string]int{} // for each shape, the words that each of its runs has, and how often
	for _, run := range runs {
		if run.Origin == Delayed {
			continue
		}
		shape, words := shapeOf(run), wordCounts(run)
		if always[shape] == nil {
			always[shape] = words
		}
		for word, n := range always[shape] {
			always[shape][word] = min(n, words[word])
		}
	}
	return slices.DeleteFunc(slices.Clone(runs), func(run Run) bool {
		if run.Origin != Delayed {
			return false
		}
		wanted, words := always[shapeOf(run)], wordCounts(run)
		return wanted == nil || slices.ContainsFunc(slices.Collect(maps.Keys(wanted)), func(word string) bool { return words[word] < wanted[word] })
	})
}

// wordCounts counts the words that have no digit, and so are no measurement.
func wordCounts(run Run) map[string]int {
	counts := map[string]int{}
	for _, text := range run.Lines {
		for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !inWord(r) }) {
			if !strings.ContainsFunc(word, unicode.IsDigit) {
				counts[word]++
			}
		}
	}
	return counts
}

// undoLeftovers finds the lines that differ only because the repeated runs shared something with the tested one,
// such as a counter that the test's func declares. A test never sees that, so it must not loosen the file.
func (t *table) undoLeftovers() {
	const fewestRepeats, fewestFresh = 8, 3
	for i := range t.runs {
		t.runs[i].Lines = slices.Clone(t.runs[i].Lines)
	}
	for event := range t.runs[0].Lines {
		var fresh, repeats []string
		for i, text := range t.column(event) {
			if t.runs[i].Origin >= Repeated {
				repeats = append(repeats, text)
			} else {
				fresh = append(fresh, text)
			}
		}
		if len(repeats) < fewestRepeats || len(fresh) == 0 || !allEqual(fresh) || slices.Contains(repeats, fresh[0]) ||
			len(fresh) < fewestFresh && !allEqual(repeats) {
			continue
		}
		for i, run := range t.runs {
			run.Lines[t.places[i][event]] = fresh[0]
		}
	}
}
