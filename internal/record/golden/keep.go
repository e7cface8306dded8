package golden

import (
	"slices"
	"strings"
)

// oldNumber marks the numbers of the old file, so that they do not meet those just learnt.
const oldNumber = "0"

// keep carries the old section's placeholders and groups over to the table's lines, wherever they still fit.
func (t *table) keep(old *Section) {
	if old == nil {
		return
	}
	for _, way := range old.ways {
		steps := stepsOf(way)
		if !slices.ContainsFunc(steps, func(s *step) bool {
			return len(s.want.holes()) > 0 || s.lane != nil || strings.Contains(s.want.String(), unorderedOpen)
		}) {
			continue
		}
		heirs := t.heirs(steps)
		for i, s := range steps {
			if heirs[i] >= 0 {
				t.graft(s.want, heirs[i])
			}
		}
		t.keepGroups(steps, heirs)
	}
}

// heirs returns the event that each old line is about, or -1: one that it fits, or else the most like it.
func (t *table) heirs(steps []*step) []int {
	first := t.runs[0]
	heirs, taken := slices.Repeat([]int{-1}, len(steps)), make([]bool, len(t.lines))
	// Lines with no placeholder choose first, since the others would fit their events too.
	for _, plainOnly := range []bool{true, false} {
		for i, s := range steps {
			for event, text := range first.Lines {
				if heirs[i] < 0 && !taken[event] && (!plainOnly || len(s.want.holes()) == 0) && s.want.fits(text, first.Period) {
					heirs[i], taken[event] = event, true
				}
			}
		}
	}
	for i, s := range steps {
		if heirs[i] >= 0 {
			continue
		}
		text, most := s.want.String(), 0
		for event, other := range first.Lines {
			if taken[event] || headOf(other) != headOf(text) {
				continue
			}
			if shared := len(commonPairs(placed(text), placed(other))); shared > most {
				heirs[i], most = event, shared
			}
		}
		if heirs[i] >= 0 {
			taken[heirs[i]] = true
		}
	}
	return heirs
}

// A placedToken matches only one at the same depth, so that a comma between fields is not taken for one between
// arguments.
type placedToken struct {
	text string
	nesting
}

// placed returns the tokens of a line, with each unordered list as one. Words are cut into letters, since a
// placeholder may stand for part of one.
func placed(text string) (parts []placedToken) {
	var n nesting
	lists := 0
	for _, token := range tokens(text) {
		switch {
		case lists > 0:
			parts[len(parts)-1].text += token
		case !strings.ContainsFunc(token, func(r rune) bool { return !inWord(r) }):
			for _, r := range token {
				parts = append(parts, placedToken{string(r), n})
			}
		default:
			parts = append(parts, placedToken{token, n})
		}
		switch {
		case token == unorderedOpen:
			lists++
		case token == unorderedClose:
			lists--
		case lists == 0:
			n.step(token)
		}
	}
	return parts
}

// graft puts each placeholder of an old line where it would be in the event's new one, if the runs still fit.
func (t *table) graft(old line, event int) {
	before := placed(old.spell(func(h *hole) string {
		if h.number == unnumbered {
			return h.String()
		}
		return (&hole{h.kind, oldNumber + h.number}).String()
	}))
	for at, token := range before {
		if found := mark().FindStringSubmatch(token.text); found == nil || found[3] != "" {
			continue
		}
		after := placed(t.lines[event].String())
		// The placeholder is somewhere between the nearest tokens that both lines have.
		from, to := 0, len(after)
		for _, pair := range commonPairs(before, after) {
			if pair[0] <= at {
				from = pair[1] + 1
			} else {
				to = min(to, pair[1])
			}
		}
		if from == to && from > 0 && after[from-1] == token {
			continue
		}
		t.replace(event, each(after, func(p placedToken) string { return p.text }), from, to, token.text)
	}
}

// replace puts a placeholder for the first and longest stretch of parts[from:to] that it fits.
func (t *table) replace(event int, parts []string, from, to int, placeholder string) {
	const mostTried, longest = 20, 400
	if to-from == 1 {
		placeholder = inherit(placeholder, parts[from])
	}
	was := t.lines[event]
	for start := from; start == from || start < min(to, from+mostTried); start++ {
		for end := to; end == to || end > max(start, to-longest); end-- {
			l, err := parseLine(strings.Join(parts[:start], "") + placeholder + strings.Join(parts[end:], ""))
			if t.lines[event] = l; err == nil && t.fitsAll(event) {
				return
			}
		}
	}
	t.lines[event] = was
}

// inherit returns the old placeholder with the number of the learnt one whose place it takes, which ties it to the
// lines that are new.
func inherit(old, learnt string) string {
	o, l := mark().FindStringSubmatch(old), mark().FindStringSubmatch(learnt)
	if l == nil || o[2] == "" || o[2] == unnumbered || l[2] == "" || l[2] == unnumbered {
		return old
	}
	return "<" + o[1] + `\` + l[2] + ">"
}

// fitsAll reports whether the event's line fits every run, and agrees with the other lines on what is the same.
func (t *table) fitsAll(event int) bool {
	return all(t.runs, func(r int, run Run) bool {
		if !t.lines[event].fits(run.Lines[t.places[r][event]], run.Period) {
			return false
		}
		var nodes []node
		inOrder := Run{Period: run.Period}
		for i, l := range t.lines {
			if len(l.holes()) > 0 {
				nodes, inOrder.Lines = append(nodes, node{line: l}), append(inOrder.Lines, run.Lines[t.places[r][i]])
			}
		}
		return fits(nodes, inOrder)
	})
}

// keepGroups frees each pair of events whose old lines could come in either order.
func (t *table) keepGroups(steps []*step, heirs []int) {
	for i, s := range steps {
		later := map[*step]bool{s: true}
		for j := i; j < len(steps); j++ {
			if later[steps[j]] {
				for _, next := range steps[j].enables {
					later[next] = true
				}
			} else if heirs[i] >= 0 && heirs[j] >= 0 {
				t.free[[2]int{min(heirs[i], heirs[j]), max(heirs[i], heirs[j])}] = true
			}
		}
	}
}
