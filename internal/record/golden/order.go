package golden

import (
	"math/big"
	"slices"
	"strings"
)

// order arranges the table's lines so that one must follow another only where that is sure.
func (t *table) order() (nodes []node) {
	n := len(t.lines)
	if len(t.free) == 0 && all(t.runs, func(i int, run Run) bool {
		return slices.IsSorted(t.places[i]) && slices.Max(append(run.Goroutines[:n:n], 0)) == 0
	}) {
		for _, l := range t.lines {
			nodes = append(nodes, node{line: l})
		}
		return nodes
	}
	o := ordering{t, make([]big.Int, n)}
	events := make([]int, n)
	for j := range n {
		events[j] = j
		for i := j - 1; i >= 0; i-- {
			if !o.follows(j, i) && t.precedes(i, j) {
				o.earlier[j].Or(&o.earlier[j], &o.earlier[i]).SetBit(&o.earlier[j], i, 1)
			}
		}
	}
	return o.series(events)
}

// precedes reports whether event i came before j in every run, and that by no race. Two goroutines are taken to
// race unless one is the act's: the delayed runs have shown what that waits for, and what waits for it.
func (t *table) precedes(i, j int) bool {
	return !t.free[[2]int{i, j}] && all(t.runs, func(r int, run Run) bool {
		first, second := t.places[r][i], t.places[r][j]
		a, b := run.Goroutines[first], run.Goroutines[second]
		return first < second && (a == b || a == 0 || b == 0)
	})
}

type ordering struct {
	*table
	earlier []big.Int // for each event, the set of those that it must follow
}

func (o ordering) follows(j, i int) bool { return o.earlier[j].Bit(i) == 1 }

// series cuts events wherever all that come before the cut precede all that come after.
func (o ordering) series(events []int) (nodes []node) {
	start, reach := 0, 0
	for at, i := range events {
		for later := len(events) - 1; later > max(at, reach); later-- {
			if !o.follows(events[later], i) {
				reach = later
			}
		}
		switch {
		case at < reach:
			continue
		case at == start:
			nodes = append(nodes, node{line: o.lines[i]})
		default:
			nodes = append(nodes, o.group(events[start:at+1]))
		}
		start = at + 1
	}
	return nodes
}

func (o ordering) group(events []int) (n node) {
	parts := o.unrelated(events)
	if len(parts) == 1 {
		parts = o.chains(events)
	}
	for _, part := range parts {
		n.lanes = append(n.lanes, o.series(part))
	}
	// The first run's order was chance, and the file should not depend on it.
	outline := func(lane []node) (text string) {
		for _, l := range linesOf(lane) {
			text += l.outline() + "\n"
		}
		return text
	}
	slices.SortStableFunc(n.lanes, func(a, b []node) int { return strings.Compare(outline(a), outline(b)) })
	return n
}

// unrelated returns the sets of events between which there is no order at all.
func (o ordering) unrelated(events []int) (parts [][]int) {
	for _, j := range events {
		joined := []int{j}
		parts = slices.DeleteFunc(parts, func(part []int) bool {
			related := slices.ContainsFunc(part, func(i int) bool { return o.follows(j, i) })
			if related {
				joined = append(joined, part...)
			}
			return related
		})
		slices.Sort(joined)
		parts = append(parts, joined)
	}
	return parts
}

// chains is for an order that groups cannot spell. It keeps that within each goroutine, where it can.
func (o ordering) chains(events []int) (parts [][]int) {
	goroutines := o.runs[0].Goroutines
	for _, j := range events {
		at := slices.IndexFunc(parts, func(part []int) bool {
			last := part[len(part)-1]
			return goroutines[last] == goroutines[j] && o.follows(j, last)
		})
		if at < 0 {
			at, parts = len(parts), append(parts, nil)
		}
		parts[at] = append(parts[at], j)
	}
	return parts
}
