package golden

import (
	"errors"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/value/show"
)

const (
	unorderedOpen, unorderedClose = `<unordered\ `, ` \>`
	unnumbered                    = "*"
)

// A line is what a file wants of one event.
type line []piece

// A piece is one of four things: text, a digest of text, a placeholder, or a list in any order.
type piece struct {
	text string
	size int // of what text is the digest of, or 0

	hole *hole

	items     []line
	separator string
}

// A hole is a placeholder. Those with one number stand for one value.
type hole struct {
	kind
	number string
}

func (h *hole) String() string { return "<" + h.name + `\` + h.number + ">" }

func (l line) String() string { return l.spell((*hole).String) }

func (l line) spell(spellHole func(*hole) string) string {
	var b strings.Builder
	for _, p := range l {
		switch {
		case p.hole != nil:
			b.WriteString(spellHole(p.hole))
		case p.items != nil:
			texts := make([]string, len(p.items))
			for i, item := range p.items {
				texts[i] = item.spell(spellHole)
			}
			b.WriteString(unorderedOpen + strings.Join(texts, p.separator) + unorderedClose)
		default:
			b.WriteString(p.text)
		}
	}
	return b.String()
}

// outline is the line without its numbers, which depend on the lines before it.
func (l line) outline() string { return l.spell(func(h *hole) string { return "<" + h.name + ">" }) }

func (l line) holes() (holes []*hole) {
	for _, p := range l {
		if p.hole != nil {
			holes = append(holes, p.hole)
		}
		for _, item := range p.items {
			holes = append(holes, item.holes()...)
		}
	}
	return holes
}

func (p piece) plain() bool { return p.hole == nil && p.items == nil && p.size == 0 }

func literal(text string) line { return line{{text: text}} }

// plus returns l and then more, with neighbouring texts joined.
func (l line) plus(more ...piece) line {
	for _, p := range more {
		switch last := len(l) - 1; {
		case p.plain() && p.text == "":
		case p.plain() && last >= 0 && l[last].plain():
			l[last].text += p.text
		default:
			l = append(l, p)
		}
	}
	return l
}

func parseLine(text string) (l line, err error) {
	if !strings.Contains(text, `\`) {
		return literal(text), nil
	}
	parts := tokens(text)
	start := 0 // of the plain tokens that are not in l yet
	for i := 0; i < len(parts); i++ {
		found := mark().FindStringSubmatch(parts[i])
		if found == nil {
			continue
		}
		l = l.plus(piece{text: strings.Join(parts[start:i], "")})
		p := piece{text: parts[i]}
		switch {
		case parts[i] == unorderedOpen:
			p, i, err = parseList(parts, i)
		case parts[i] == unorderedClose:
			err = errors.New(`\> ends no list; start one with <unordered\ and a space`)
		case found[3] != "":
			p.size, _ = strconv.Atoi(found[3])
		default:
			p = piece{hole: &hole{number: found[2]}}
			p.hole.kind, err = kindNamed(found[1])
		}
		if err != nil {
			return nil, err
		}
		l, start = append(l, p), i+1
	}
	return l.plus(piece{text: strings.Join(parts[start:], "")}), nil
}

// parseList reads the list that opens at parts[start], and returns where it closes.
func parseList(parts []string, start int) (p piece, end int, err error) {
	for open := 1; open > 0; {
		switch end = max(end, start) + 1; {
		case end == len(parts):
			return p, 0, errors.New(`<unordered\ is never closed; end the list with a space and \>`)
		case parts[end] == unorderedOpen:
			open++
		case parts[end] == unorderedClose:
			open--
		}
	}
	content := units(strings.Join(parts[start+1:end], ""))
	var texts []string
	for _, p.separator = range separators {
		if texts = items(content, p.separator); len(texts) > 1 {
			break
		}
	}
	for _, text := range texts {
		item, err := parseLine(text)
		if err != nil {
			return p, 0, err
		}
		p.items = append(p.items, item)
	}
	return p, end, nil
}

// A quoted text, and any other stretch of a line, is too long to review past these many bytes.
const longestQuoted, longestStretch = 400, 1000

// shortened returns l with a digest for each long stretch. What is between placeholders has its own, so a large
// value with an ID in it is still compared.
func (l line) shortened(quoted bool) (short line) {
	for _, p := range l {
		for i, item := range p.items {
			p.items[i] = item.shortened(quoted)
		}
		if !p.plain() {
			short = append(short, p)
			continue
		}
		parts := tokens(p.text)
		var pieces line
		pieces, quoted = shortenQuoted(parts, quoted)
		if len(pieces.String()) > longestStretch {
			const head, tail = 30, 8
			if n := len(parts); n > 2*(head+tail) {
				pieces = literal(strings.Join(parts[:head], "")).plus(digestOf(strings.Join(parts[head:n-tail], "")), piece{text: strings.Join(parts[n-tail:], "")})
			}
			if len(pieces.String()) > longestStretch {
				pieces = line{digestOf(p.text)}
			}
		}
		short = short.plus(pieces...)
	}
	return short
}

func shortenQuoted(parts []string, quoted bool) (l line, quotedAfter bool) {
	start := 0
	for i := 0; i <= len(parts); i++ {
		if i < len(parts) && parts[i] != `"` {
			continue
		}
		p := piece{text: strings.Join(parts[start:i], "")}
		if quoted && len(p.text) > longestQuoted {
			p = digestOf(p.text)
		}
		if l = append(l, p); i < len(parts) {
			l, quoted, start = append(l, piece{text: `"`}), !quoted, i+1
		}
	}
	return l, quoted
}

func digestOf(text string) piece {
	value, _ := unescape(text, len(text))
	return piece{text: show.Digest(value), size: len(value)}
}
