package golden

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/value/show"
)

// A matcher looks for a way in which a run's lines fit a file's. Each method takes what is to be done next,
// and takes back what it bound if that fails, since a later line may show that an earlier choice was wrong.
type matcher struct {
	period Period
	values map[string]string // by number
	taken  map[string]bool   // the claims that have been made
	// fixed is what the file spells out. A value that was made for this run is not in there.
	fixed []string
	// patience is how many more choices may be taken back. A run that does not fit could take for ever.
	patience int
}

func newMatcher(p Period) *matcher {
	return &matcher{period: p, values: map[string]string{}, taken: map[string]bool{}, patience: 200_000}
}

func (m *matcher) line(want line, got string, then func() bool) bool {
	return m.pieces(want, got, 0, func(end int) bool { return end == len(got) && then() })
}

func (l line) fits(got string, p Period) bool {
	return newMatcher(p).line(l, got, func() bool { return true })
}

func (m *matcher) pieces(want line, got string, at int, then func(end int) bool) bool {
	if len(want) == 0 {
		return then(at)
	}
	p := want[0]
	rest := func(end int) bool { return m.pieces(want[1:], got, end, then) }
	switch {
	case p.hole != nil:
		next := ""
		if len(want) > 1 && want[1].plain() {
			next = want[1].text
		}
		return m.hole(p.hole, got, at, next, rest)
	case p.items != nil:
		return m.list(p.items, p.separator, got, at, rest)
	case strings.HasPrefix(got[at:], p.text):
		return rest(at + len(p.text))
	case p.size > 0:
		value, length := unescape(got[at:], p.size)
		return show.Digest(value) == p.text && rest(at+length)
	}
	return false
}

func (m *matcher) hole(h *hole, got string, at int, next string, then func(end int) bool) bool {
	if value, bound := m.values[h.number]; bound {
		if strings.HasPrefix(got[at:], value) {
			return then(at + len(value))
		}
		other := zoned().FindString(got[at:])
		return other != "" && inUTC(other) == inUTC(value) && then(at+len(other))
	}
	// The longest comes first, since a value most often runs up to the next quote or comma.
	for _, end := range slices.Backward(h.ends(got, at)) {
		value := got[at:end]
		if !strings.HasPrefix(got[end:], next) || h.accepts != nil && !h.accepts(value, m.period) {
			continue
		}
		if m.bind(h, value, func() bool { return then(end) }) {
			return true
		}
		if m.patience--; m.patience < 0 {
			break
		}
	}
	return false
}

func (m *matcher) bind(h *hole, value string, then func() bool) bool {
	if h.number == unnumbered {
		return then()
	}
	claim := h.claim(value)
	if m.taken[claim] || h.standsAlone(value) && m.isFixed(value) {
		return false
	}
	m.values[h.number], m.taken[claim] = value, claim != ""
	if then() {
		return true
	}
	delete(m.values, h.number)
	delete(m.taken, claim)
	return false
}

func (m *matcher) isFixed(value string) bool {
	return slices.ContainsFunc(m.fixed, func(text string) bool { return strings.Contains(text, value) })
}

func (m *matcher) list(want []line, separator, got string, at int, then func(end int) bool) bool {
	for i, item := range want {
		if m.pieces(item, got, at, func(end int) bool {
			if len(want) == 1 {
				return then(end)
			}
			if !strings.HasPrefix(got[end:], separator) || m.patience < 0 {
				return false
			}
			fits := m.list(slices.Delete(slices.Clone(want), i, i+1), separator, got, end+len(separator), then)
			m.patience--
			return fits
		}) {
			return true
		}
	}
	return false
}

// A step is a line, with its place in the order that a file wants.
type step struct {
	want    line
	waits   int     // how many steps must come before it that have not yet
	enables []*step // those that wait for it
	// lane is the rest of its lane, itself included, if that is in a group and has none in it.
	lane []node
}

// stepsOf returns a step for each line of nodes, in the file's order.
func stepsOf(nodes []node) (steps []*step) {
	var link func(nodes []node, after []*step, inGroup bool) []*step
	link = func(nodes []node, after []*step, inGroup bool) []*step {
		flat := inGroup && !slices.ContainsFunc(nodes, func(n node) bool { return n.lanes != nil })
		for i, n := range nodes {
			var last []*step
			for _, lane := range n.lanes {
				last = append(last, link(lane, after, true)...)
			}
			if n.lanes == nil {
				s := &step{want: n.line, waits: len(after)}
				if flat {
					s.lane = nodes[i:]
				}
				for _, earlier := range after {
					earlier.enables = append(earlier.enables, s)
				}
				steps, last = append(steps, s), []*step{s}
			}
			after = last
		}
		return after
	}
	link(nodes, nil, false)
	return steps
}

func readyOf(steps []*step) []*step {
	return slices.DeleteFunc(slices.Clone(steps), func(s *step) bool { return s.waits > 0 })
}

// take returns what is ready once ready[i] has come.
func take(ready []*step, i int) []*step {
	next := slices.Delete(slices.Clone(ready), i, i+1)
	for _, s := range ready[i].enables {
		if s.waits--; s.waits == 0 {
			next = append(next, s)
		}
	}
	return next
}

// A search matches a whole run.
type search struct {
	*matcher
	steps []*step
	got   []string
	uses  map[string]int // of each number
	path  []*step
	best  []*step // the longest path so far
}

func newSearch(nodes []node, run Run) *search {
	s := &search{matcher: newMatcher(run.Period), steps: stepsOf(nodes), got: run.Lines, uses: map[string]int{}}
	for _, step := range s.steps {
		for _, h := range step.want.holes() {
			s.uses[h.number]++
		}
		s.fixed = append(s.fixed, step.want.spell(func(*hole) string { return "\n" }))
	}
	// A file has the row's input only where it needs it.
	if len(s.got) > 0 && isInput(s.got[0]) && (len(s.steps) == 0 || !isInput(s.steps[0].want.String())) {
		s.got = s.got[1:]
	}
	return s
}

func fits(nodes []node, run Run) bool {
	s := newSearch(nodes, run)
	return len(s.steps) == len(s.got) && s.from(readyOf(s.steps))
}

func (s *search) from(ready []*step) bool {
	done := len(s.path)
	if done == len(s.got) && len(ready) == 0 {
		return true
	}
	var failed []*step
	for i, candidate := range ready {
		if done == len(s.got) || s.patience < 0 {
			break
		}
		if len(failed) > 0 && candidate.lane != nil && candidate.want.fits(s.got[done], s.period) &&
			slices.ContainsFunc(failed, func(other *step) bool { return s.alike(candidate, other) }) {
			continue
		}
		tried := false
		if s.line(candidate.want, s.got[done], func() bool { tried = true; return s.after(ready, i) }) {
			return true
		}
		if tried {
			failed = append(failed, candidate)
			s.patience--
		}
	}
	if done > len(s.best) {
		s.best = slices.Clone(s.path)
	}
	return false
}

func (s *search) after(ready []*step, i int) bool {
	s.path = append(s.path, ready[i])
	if s.from(take(ready, i)) {
		return true
	}
	s.path = s.path[:len(s.path)-1]
	for _, later := range ready[i].enables {
		later.waits++
	}
	return false
}

// alike reports whether two steps start lanes that could change places, so that where one failed the other will.
func (s *search) alike(a, b *step) bool {
	return b.lane != nil && len(a.lane) == len(b.lane) && slices.Equal(exitOf(a), exitOf(b)) && s.spellLane(a.lane) == s.spellLane(b.lane)
}

// exitOf returns what waits for the lane that s is in.
func exitOf(s *step) []*step {
	for len(s.lane) > 1 {
		s = s.enables[0]
	}
	return s.enables
}

// spellLane writes a lane with the values known so far, and with numbers of its own for those that only it uses.
func (s *search) spellLane(lane []node) string {
	var numbers []string
	for _, n := range lane {
		for _, h := range n.line.holes() {
			numbers = append(numbers, h.number)
		}
	}
	var b strings.Builder
	for _, n := range lane {
		b.WriteString(n.line.spell(func(h *hole) string {
			if value, bound := s.values[h.number]; bound {
				return value
			}
			if h.number != unnumbered && count(numbers, h.number) == s.uses[h.number] {
				return "<" + h.name + `\own` + strconv.Itoa(slices.Index(numbers, h.number)) + ">"
			}
			return h.String()
		}) + "\n")
	}
	return b.String()
}

func count(list []string, item string) (n int) {
	for _, other := range list {
		if other == item {
			n++
		}
	}
	return n
}
