package golden

import (
	"fmt"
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
	rows = align(want[start:min(len(want), start+window)], got[start:min(len(got), start+window)])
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

// align marks the lines outside a longest common subsequence.
func align(want, got []string) (rows []string) {
	common := make([][]int, len(want)+1)
	for i := len(want); i >= 0; i-- {
		common[i] = make([]int, len(got)+1)
		for j := len(got) - 1; j >= 0 && i < len(want); j-- {
			if common[i][j] = max(common[i+1][j], common[i][j+1]); want[i] == got[j] {
				common[i][j] = common[i+1][j+1] + 1
			}
		}
	}
	for i, j := 0, 0; i < len(want) || j < len(got); {
		switch {
		case i < len(want) && j < len(got) && want[i] == got[j]:
			rows, i, j = append(rows, "  "+want[i]), i+1, j+1
		case j == len(got) || i < len(want) && common[i+1][j] >= common[i][j+1]:
			rows, i = append(rows, "- "+want[i]), i+1
		default:
			rows, j = append(rows, "+ "+got[j]), j+1
		}
	}
	return rows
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
