package golden

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/lazy"
)

const (
	uuidForm   = `[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}`
	digestForm = `<(\d+) bytes\\sha256:[0-9a-f]{12}>`
	// markForm is whatever a file may hold in place of text. Its one backslash is no escape of Go's, so no
	// quoted text is ever written that way.
	markForm = `<([^<>\\"]*)\\(\d+|\*)>|` + digestForm + `|<unordered\\ | \\>`
)

var (
	mark = lazy.Regexp(`^(?:` + markForm + `)`)
	atom = lazy.Regexp(`^(?:` + uuidForm + `|(?:` + timeForm + `|` + dateForm + `|` + clockForm + `)(?:\b|_))`)
	// A folder made by t.TempDir or os.MkdirTemp has a long number in its name.
	tempName = lazy.Regexp(`^(?:/|\\\\)[^/\\"\s]*\d{5,}`)
	escaped  = lazy.Regexp(`^\\(?:x[0-9a-f]{2}|u[0-9a-f]{4}|U[0-9a-f]{8}|.)`)
)

// tokens cuts text into the parts that vary as one: words, times, UUIDs, marks, escapes and single signs.
func tokens(text string) (parts []string) {
	places := currentPlaces()
	for text != "" {
		n := tokenLength(text, places)
		parts, text = append(parts, text[:n]), text[n:]
	}
	return parts
}

func tokenLength(text string, places places) int {
	if n := max(places.temp(text), places.work(text)); n > 0 {
		return n
	}
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case first == '<' || strings.HasPrefix(text, ` \>`):
		return max(1, len(mark().FindString(text)))
	case first == '\\':
		return max(1, len(escaped().FindString(text)))
	case !inWord(first):
		return size
	}
	n := strings.IndexFunc(text, func(r rune) bool { return !inWord(r) })
	if n < 0 {
		return len(text)
	}
	// Every atom starts with a short word, and has a digit soon after.
	if n <= len("20060102T150405Z") && strings.ContainsAny(text[:1], "0123456789abcdefABCDEFJMNOSTW") &&
		strings.ContainsAny(text[:min(len(text), n+len(", September 1"))], "0123456789") {
		if found := strings.TrimSuffix(atom().FindString(text[:min(len(text), longestAtom)]), "_"); found != "" && !startsWord(text[len(found):]) {
			return len(found)
		}
	}
	return n
}

const longestAtom = 80

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func startsWord(text string) bool {
	r, _ := utf8.DecodeRuneInString(text)
	return inWord(r)
}

// places are the folders that differ between machines, as they read between quotes.
type places struct {
	temps []string
	cwd   string
}

// startedIn is the package's folder. A test may leave it.
var startedIn, _ = os.Getwd()

func inQuotes(dir string) string { return strings.Trim(strconv.Quote(filepath.Clean(dir)), `"`) }

func currentPlaces() (p places) {
	for _, dir := range []string{os.Getenv("GOTMPDIR"), os.TempDir()} {
		if dir != "" {
			p.temps = append(p.temps, inQuotes(dir))
		}
	}
	// A folder such as /app is too likely to be the start of a URL's path.
	if strings.Count(filepath.ToSlash(startedIn), "/") > 1 {
		p.cwd = inQuotes(startedIn)
	}
	return p
}

// temp returns the length of the temporary folder that text starts with, or 0.
func (p places) temp(text string) int {
	for _, dir := range p.temps {
		if rest, ok := strings.CutPrefix(text, dir); ok {
			if name := tempName().FindString(rest); name != "" {
				return len(dir) + len(name)
			}
		}
	}
	return 0
}

// work returns the length of the package's folder if text starts with it, or 0.
func (p places) work(text string) int {
	if rest, ok := strings.CutPrefix(text, p.cwd); ok && !startsWord(rest) {
		return len(p.cwd)
	}
	return 0
}

// A nesting follows quotes and brackets through a line's tokens.
type nesting struct {
	depth int
	quote string // what opened the quotation that it is in
}

func (n *nesting) step(token string) {
	switch {
	case n.quote != "":
		if token == n.quote {
			n.quote = ""
		}
	case token == `"` || token == `\"`:
		n.quote = token
	case token == "(" || token == "[" || token == "{" || token == unorderedOpen:
		n.depth++
	case token == ")" || token == "]" || token == "}" || token == unorderedClose:
		n.depth = max(0, n.depth-1)
	}
}

func (n *nesting) outside() bool { return n.depth == 0 && n.quote == "" }

// units is [tokens] with each quotation, and each pair of brackets with its content, as one part.
func units(text string) (parts []string) {
	var n nesting
	start, end := 0, 0
	for _, token := range tokens(text) {
		end += len(token)
		if n.step(token); n.outside() {
			parts, start = append(parts, text[start:end]), end
		}
	}
	return append(parts, tokens(text[start:])...) // what was never closed is no unit
}

// separators are what may stand between a list's items, the weightiest first.
var separators = []string{`\n`, "; ", ", ", ";", "&", "|", ",", " ", ":", "/", "+", "-"}

// items cuts a run of units at each separator.
func items(parts []string, separator string) (list []string) {
	between := tokens(separator)
	start := 0
	for i := 0; i+len(between) <= len(parts); i++ {
		if slices.Equal(parts[i:i+len(between)], between) {
			list = append(list, strings.Join(parts[start:i], ""))
			i += len(between) - 1
			start = i + 1
		}
	}
	return append(list, strings.Join(parts[start:], ""))
}

// quotedAt reports whether a position in a line is between double quotes.
func quotedAt(line string, at int) (quoted bool) {
	for i := 0; i < at; i++ {
		switch line[i] {
		case '\\':
			i++
		case '"':
			quoted = !quoted
		}
	}
	return quoted
}

// unescape returns the first n bytes that text spells, and how much of text they take.
func unescape(text string, n int) (value string, length int) {
	var b strings.Builder
	for length < len(text) && b.Len() < n {
		if text[length] == '\\' {
			if r, _, rest, err := strconv.UnquoteChar(text[length:], '"'); err == nil {
				b.WriteRune(r)
				length = len(text) - len(rest)
				continue
			}
		}
		b.WriteByte(text[length])
		length++
	}
	return b.String(), length
}
