package sqldriver

import (
	"regexp"
	"strings"
)

// Normalize returns a query with each run of white space outside quotes as one space, and none at its ends.
func Normalize(query string) string { return strings.Trim(Collapse(query), " ") }

// Collapse is [Normalize] for a part of a query: it keeps a space at either end.
func Collapse(text string) string {
	// A backslash escapes a quote in some dialects, and is a letter in others. A query closes its quotes, so
	// the reading in which it does is the right one.
	standard, closed := collapse(text, false)
	if !closed {
		if escaped, closed := collapse(text, true); closed {
			return escaped
		}
	}
	return standard
}

const whiteSpace = " \t\n\r\f\v"

func collapse(text string, backslashes bool) (collapsed string, closed bool) {
	var out strings.Builder
	commentEnd := 0 // a quote in a comment opens nothing
	for i := 0; i < len(text); {
		rest, n := text[i:], 1
		if spaces := len(rest) - len(strings.TrimLeft(rest, whiteSpace)); spaces > 0 {
			out.WriteByte(' ')
			i += spaces
			continue
		}
		switch {
		case i < commentEnd:
		case strings.HasPrefix(rest, "--"):
			commentEnd = i + lengthThrough(rest, "\n")
		case strings.HasPrefix(rest, "/*"):
			commentEnd = i + lengthThrough(rest, "*/")
		case strings.IndexByte("'\"`", rest[0]) >= 0:
			if n = quotedLength(rest, backslashes); n < 0 {
				return out.String() + rest, false
			}
		case rest[0] == '$':
			if tag := dollarQuote.FindString(rest); tag != "" && strings.Contains(rest[len(tag):], tag) {
				n = len(tag) + lengthThrough(rest[len(tag):], tag)
			}
		}
		out.WriteString(rest[:n])
		i += n
	}
	return out.String(), true
}

// dollarQuote opens and closes a string in PostgreSQL.
var dollarQuote = regexp.MustCompile(`^\$([A-Za-z_]\w*)?\$`)

// lengthThrough returns the length of text up to the end of the first mark, or all of it.
func lengthThrough(text, mark string) int {
	if i := strings.Index(text, mark); i >= 0 {
		return i + len(mark)
	}
	return len(text)
}

// quotedLength returns the length of the quotation that text starts with, or -1 if it is not closed. A doubled
// quote needs no rule: it reads as two quotations.
func quotedLength(text string, backslashes bool) int {
	for i := 1; i < len(text); i++ {
		if text[i] == text[0] {
			return i + 1
		}
		if backslashes && text[i] == '\\' {
			i++
		}
	}
	return -1
}
