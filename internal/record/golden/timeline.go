package golden

import (
	"strings"
)

// timelineOf reads a file of format 1. There a placeholder counts only between quotes, where a backslash of the
// value's own was always written twice. Elsewhere it could be what a String method once printed.
func timelineOf(lines []string) *Section {
	s := &Section{ways: [][]node{nil}}
	for _, text := range lines {
		if text = trim(text); text == "" {
			continue
		}
		l, err := parseLine(text)
		if err != nil || !marksAreQuoted(text) {
			l = literal(text)
		}
		s.ways[0], s.text = append(s.ways[0], node{line: l}), append(s.text, text)
	}
	return s
}

func marksAreQuoted(text string) bool {
	if !strings.Contains(text, `\`) {
		return true
	}
	quoted := false
	for _, token := range tokens(text) {
		if token == `"` {
			quoted = !quoted
		} else if !quoted && mark().MatchString(token) {
			return false
		}
	}
	return true
}

// NeedsHeader reports whether the run, which does not fit this file of format 1, would if it were of format 2.
func (f *File) NeedsHeader(run Run) bool {
	other, err := parse(append([]string{Header}, f.Top.text...))
	return f.Format == 1 && err == nil && other.Top.Fits(run)
}

// Timeline returns the file for one run. It keeps the format of the old file, which may be nil, and those of its
// placeholders and groups that still fit.
func Timeline(old *File, run Run) *File {
	plain := &File{Format: 1, Top: timelineOf(run.Lines)}
	if old == nil || len(old.Sections) > 0 {
		return plain
	}
	run.Goroutines = make([]int, len(run.Lines))
	t := align([]Run{run})
	for _, text := range run.Lines {
		t.lines = append(t.lines, literal(text))
	}
	t.keep(old.Top)
	way := t.order()
	renumber(way)
	kept := &File{Format: old.Format, Top: timelineOf(spellNodes(way))}
	if old.Format > 1 {
		kept.Top, _ = newSection("", old.Top.comments, [][]node{way})
	}
	if !kept.Top.Fits(run) {
		return plain
	}
	return kept
}
