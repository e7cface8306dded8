package golden

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/value/show"
)

const (
	window   = 200 // lines of each side that are lined up, from the first difference
	mostRows = 40
	lead     = 60 // bytes of a long line shown before its first difference
)

// Diff returns the first differences, marked - for want and + for got, and the number of the event at which
// they start. There are none if the two are equal.
func Diff(want, got []string) (rows []string, first int) {
	for first < len(want) && first < len(got) && want[first] == got[first] {
		first++
	}
	if first == len(want) && first == len(got) {
		return nil, 0
	}
	start := max(0, first-1)
	cut := len(want) > start+window || len(got) > start+window
	rows = marked(want[start:min(len(want), start+window)], got[start:min(len(got), start+window)])
	if rows = dropCommon(rows); len(rows) > mostRows {
		rows, cut = rows[:mostRows], true
	}
	for i, row := range rows {
		if i+1 < len(rows) && row[0] == '-' && rows[i+1][0] == '+' {
			row, rows[i+1] = focus(row, rows[i+1])
		}
		rows[i] = show.Text(row)
	}
	if cut {
		rows = append(rows, fmt.Sprintf("  ... the file has %d events, and the timeline %d", len(want), len(got)))
	}
	return rows, first + 1
}

// marked marks the lines outside a longest common subsequence.
func marked(want, got []string) (rows []string) {
	i, j := 0, 0
	for _, pair := range append(commonPairs(want, got), [2]int{len(want), len(got)}) {
		for ; i < pair[0]; i++ {
			rows = append(rows, "- "+want[i])
		}
		for ; j < pair[1]; j++ {
			rows = append(rows, "+ "+got[j])
		}
		if i < len(want) {
			rows, i, j = append(rows, "  "+want[i]), i+1, j+1
		}
	}
	return rows
}

// commonPairs returns the places in a and b of a longest sequence that both have.
func commonPairs[T comparable](a, b []T) [][2]int {
	return commonBy(len(a), len(b), func(i, j int) bool { return a[i] == b[j] })
}

// commonBy is [commonPairs] for any two lists of these lengths. Of lists too long to compare in full, it finds only
// the ends that they share.
func commonBy(n, m int, same func(i, j int) bool) (pairs [][2]int) {
	const mostCompared = 4 << 20
	if n*m > mostCompared {
		for i := 0; i < min(n, m) && same(i, i); i++ {
			pairs = append(pairs, [2]int{i, i})
		}
		start := len(pairs)
		for back := 1; back <= min(n, m)-start && same(n-back, m-back); back++ {
			pairs = append(pairs, [2]int{n - back, m - back})
		}
		slices.Reverse(pairs[start:])
		return pairs
	}
	common := make([][]int32, n+1)
	for i := n; i >= 0; i-- {
		common[i] = make([]int32, m+1)
		for j := m - 1; j >= 0 && i < n; j-- {
			if common[i][j] = max(common[i+1][j], common[i][j+1]); same(i, j) {
				common[i][j] = max(common[i][j], common[i+1][j+1]+1)
			}
		}
	}
	for i, j := 0, 0; i < n && j < m; {
		switch {
		case same(i, j):
			pairs, i, j = append(pairs, [2]int{i, j}), i+1, j+1
		case common[i+1][j] >= common[i][j+1]:
			i++
		default:
			j++
		}
	}
	return pairs
}

// dropCommon keeps one common line on each side of a difference.
func dropCommon(rows []string) (kept []string) {
	differs := func(i int) bool { return i >= 0 && i < len(rows) && rows[i][0] != ' ' }
	for i, row := range rows {
		if differs(i-1) || differs(i) || differs(i+1) {
			kept = append(kept, row)
		} else if differs(i - 2) {
			kept = append(kept, "  ...")
		}
	}
	return kept
}

// focus drops the start that two long rows share, so that what differs is not cut off.
func focus(want, got string) (string, string) {
	at := len("- ")
	for at < len(want) && at < len(got) && want[at] == got[at] {
		at++
	}
	if at < 4*lead {
		return want, got
	}
	for at -= lead; !utf8.RuneStart(want[at]); {
		at--
	}
	head := strings.ToValidUTF8(want[2:lead], "")
	return "- " + head + " ... " + want[at:], "+ " + head + " ... " + got[at:]
}
