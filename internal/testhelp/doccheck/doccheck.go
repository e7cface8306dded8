// Package doccheck keeps the docs true: each snippet is cut from a file, and each link leads somewhere.
//
// A fenced block follows a line such as
//
//	<!-- from: examples/orders/service_test.go -->
//
// and its lines appear in that file, in order and contiguous, whatever their indentation. A line of just
// "// ..." or "..." skips any number of lines. Go blocks must have such a marker.
package doccheck

import (
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

var (
	marker   = regexp.MustCompile(`^<!--\s*from:\s*(.*?)\s*-->$`)
	fence    = regexp.MustCompile("^(`{3,}|~{3,})\\s*([^\\s`]*)[^`]*$")
	heading  = regexp.MustCompile(`^#{1,6}\s+(.*)`)
	codeSpan = regexp.MustCompile("``.*?``|`[^`]*`")
	link     = regexp.MustCompile(`\]\(<?([^\s)>]+)|^\[[^\]^]+\]:\s*(\S+)`)
	notSlug  = regexp.MustCompile(`[^\pL\pN_ -]`)
)

// A page is a Markdown file, taken apart.
type page struct {
	prose    map[int]string // by line number
	blocks   []block
	anchors  []string
	problems []problem
}

type block struct {
	line     int // of the opening fence
	language string
	from     string
	lines    []string
}

type problem struct {
	line int
	text string
}

// Check returns what is wrong with a Markdown file, as "file:line: problem".
func Check(root fs.FS, name string) []string {
	lines, err := readLines(root, name)
	if err != nil {
		return []string{err.Error()}
	}
	p := parse(lines)
	for _, b := range p.blocks {
		p.note(b.line, b.check(root))
	}
	for n, line := range p.prose {
		for _, m := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(line, ""), -1) {
			p.note(n, checkLink(root, name, m[1]+m[2]))
		}
	}
	slices.SortStableFunc(p.problems, func(a, b problem) int { return a.line - b.line })
	var texts []string
	for _, found := range p.problems {
		texts = append(texts, fmt.Sprintf("%s:%d: %s", name, found.line, found.text))
	}
	return texts
}

func (p *page) note(line int, text string) {
	if text != "" {
		p.problems = append(p.problems, problem{line, text})
	}
}

// readLines returns a file's lines, less the space around each.
func readLines(root fs.FS, name string) ([]string, error) {
	content, err := fs.ReadFile(root, name)
	lines := strings.Split(strings.TrimPrefix(string(content), "\ufeff"), "\n")
	for i := range lines {
		lines[i] = strings.TrimSpace(lines[i])
	}
	return lines, err
}

func parse(lines []string) *page {
	p := &page{prose: map[int]string{}}
	for i := 0; i < len(lines); i++ {
		var from string
		if m := marker.FindStringSubmatch(lines[i]); m != nil {
			if i+1 == len(lines) || !fence.MatchString(lines[i+1]) {
				p.note(i+1, "no fenced block follows this marker on the next line")
				continue
			}
			from = m[1]
			i++
		}
		open := fence.FindStringSubmatch(lines[i])
		if open == nil {
			p.prose[i+1] = lines[i]
			p.addAnchor(lines[i])
			continue
		}
		n := slices.IndexFunc(lines[i+1:], func(line string) bool {
			return strings.HasPrefix(line, open[1]) && strings.Trim(line, open[1][:1]) == ""
		})
		if n < 0 {
			p.note(i+1, "this block is never closed")
			break
		}
		p.blocks = append(p.blocks, block{line: i + 1, language: open[2], from: from, lines: lines[i+1 : i+1+n]})
		i += n + 1
	}
	return p
}

// addAnchor notes the name that GitHub gives a heading.
func (p *page) addAnchor(line string) {
	m := heading.FindStringSubmatch(line)
	if m == nil {
		return
	}
	slug := strings.ReplaceAll(notSlug.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-")
	anchor := slug
	for n := 1; slices.Contains(p.anchors, anchor); n++ {
		anchor = fmt.Sprint(slug, "-", n)
	}
	p.anchors = append(p.anchors, anchor)
}

func (b block) check(root fs.FS) string {
	if b.from == "" {
		if strings.EqualFold(b.language, "go") || strings.EqualFold(b.language, "golang") {
			return "a Go block needs <!-- from: path/from/root.go --> on the line before it"
		}
		return ""
	}
	source, err := readLines(root, b.from)
	if err != nil {
		return "the block's file cannot be read: " + b.from
	}
	// Golden files hold no line numbers or addresses, where a real output does.
	same := func(a, b string) bool { return a == b }
	if path.Ext(b.from) == ".golden" {
		same = func(a, b string) bool { return testtb.Normalize(a) == testtb.Normalize(b) }
	}
	said := false
	for start := 0; start < len(b.lines); {
		run := b.lines[start:]
		if end := slices.IndexFunc(run, isGap); end >= 0 {
			run = run[:end]
		}
		at, matched := find(source, run, same)
		if matched < len(run) {
			return fmt.Sprintf("line %d is not at that place in %s: %q", b.line+1+start+matched, b.from, run[matched])
		}
		said = said || strings.Join(run, "") != ""
		source, start = source[at+len(run):], start+len(run)+1
	}
	if !said {
		return "the block shows nothing of " + b.from
	}
	return ""
}

func isGap(line string) bool { return line == "// ..." || line == "..." }

// find returns the first place in source where the most of run's first lines stand, and how many do.
func find(source, run []string, same func(a, b string) bool) (at, matched int) {
	for i := range source {
		n := 0
		for n < len(run) && i+n < len(source) && same(source[i+n], run[n]) {
			n++
		}
		if n > matched {
			at, matched = i, n
		}
	}
	return at, matched
}

func checkLink(root fs.FS, name, target string) string {
	u, err := url.Parse(target)
	switch {
	case err != nil:
		return "a link is malformed: " + target
	case u.Scheme != "" || u.Host != "":
		return ""
	case strings.HasPrefix(u.Path, "/"):
		name = path.Join(".", u.Path)
	case u.Path != "":
		name = path.Join(path.Dir(name), u.Path)
	}
	if _, err := fs.Stat(root, name); err != nil {
		return "a link leads to no file: " + target
	}
	if u.Fragment != "" && path.Ext(name) == ".md" {
		if lines, _ := readLines(root, name); !slices.Contains(parse(lines).anchors, u.Fragment) {
			return "a link leads to no heading: " + target
		}
	}
	return ""
}
