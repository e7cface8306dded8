package golden

import (
	"slices"

	"github.com/mockrig/mockrig/internal/value/show"
)

// A Mismatch is how a run differs from a section.
type Mismatch struct {
	// Rows are marked - for the file and + for the run.
	Rows []string
	// First is the number of the event at which they start.
	First int
	// Notes say why a line that looks right is not.
	Notes []string
}

// Explain compares a run that does not fit with the way that it comes nearest to.
func (s *Section) Explain(run Run) Mismatch {
	return slices.MinFunc(each(s.ways, func(way []node) Mismatch { return explain(way, run) }),
		func(a, b Mismatch) int { return len(a.Rows) - len(b.Rows) })
}

func explain(nodes []node, run Run) (m Mismatch) {
	s := newSearch(nodes, run)
	if s.from(readyOf(s.steps)) {
		return m
	}
	want, done := s.likeliestOrder(), len(s.best)
	pairs := commonBy(min(len(want)-done, window), min(len(s.got)-done, window), func(i, j int) bool {
		return want[done+i].fits(s.got[done+j], s.period)
	})
	// An event that fits is shown as the file has it, so that only the others differ.
	got, values := slices.Clone(s.got), newMatcher(s.period)
	values.fixed = s.fixed
	accept := func(i, j int) {
		if values.line(want[i], got[j], func() bool { return true }) {
			got[j] = want[i].String()
		} else {
			m.Notes = append(m.Notes, values.conflict(want[i], got[j]))
		}
	}
	for i := range done {
		accept(i, i)
	}
	for _, pair := range pairs {
		accept(done+pair[0], done+pair[1])
	}
	m.Rows, m.First = Diff(each(want, line.String), got)
	const mostNotes = 3
	m.Notes = slices.Compact(m.Notes)
	m.Notes = m.Notes[:min(len(m.Notes), mostNotes)]
	return m
}

// likeliestOrder returns the file's lines in the order, of those that it allows, that is most like the run's.
func (s *search) likeliestOrder() (lines []line) {
	rest := s.got[len(s.best):min(len(s.got), len(s.best)+window)]
	used, turns := make([]bool, len(rest)), map[*step]int{}
	turnOf := func(st *step) int {
		if turn, known := turns[st]; known && (turn < 0 || !used[turn]) {
			return turn
		}
		turns[st] = -1 // a line that fits nothing goes first, so as to hold up none of its lane
		for j, text := range slices.Backward(rest) {
			if !used[j] && st.want.fits(text, s.period) {
				turns[st] = j
			}
		}
		return turns[st]
	}
	for ready := readyOf(s.steps); len(ready) > 0; {
		next := ready[0]
		if len(lines) < len(s.best) {
			next = s.best[len(lines)]
		} else if len(lines) < len(s.best)+window {
			next = slices.MinFunc(ready, func(a, b *step) int { return turnOf(a) - turnOf(b) })
			if turn := turnOf(next); turn >= 0 {
				used[turn] = true
			}
		}
		lines, ready = append(lines, next.want), take(ready, slices.Index(ready, next))
	}
	return lines
}

// conflict says why a line that fits by itself does not after those that m has matched.
func (m *matcher) conflict(want line, got string) string {
	alone := newMatcher(m.period)
	alone.line(want, got, func() bool { return true })
	for _, h := range want.holes() {
		value := alone.values[h.number]
		if earlier, bound := m.values[h.number]; bound && inUTC(earlier) != inUTC(value) {
			return h.String() + " was " + show.Text(earlier) + " earlier in this run, and must be the same here."
		}
		if _, bound := m.values[h.number]; !bound && m.taken[h.claim(value)] {
			return h.String() + " must be a new value, and " + show.Text(value) + " came earlier in this run."
		}
		if h.number != unnumbered && h.standsAlone(value) && m.isFixed(value) {
			return h.String() + " must be a new value, and " + show.Text(value) + " is elsewhere in the section."
		}
	}
	return "A placeholder's number says which values are the same."
}
