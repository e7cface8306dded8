package golden

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The words of the format. No event's line starts with one of them.
const (
	// InputPrefix starts the line that shows what the act was given, which is a run's first if it has one.
	InputPrefix = "<= "
	// ResultPrefix starts a run's last line, which shows what the act returned.
	ResultPrefix = "=> "

	groupOpen, groupClose = "in any order {", "}"
	bullet                = "- "
	otherwise             = "or"
)

func isInput(text string) bool   { return strings.HasPrefix(text, InputPrefix) }
func isComment(text string) bool { return text == "#" || strings.HasPrefix(text, "# ") }

// A Run is what happened once.
type Run struct {
	Lines []string
	// Goroutines has a number for each line's goroutine. That of the act, and of the constructors, is 0.
	Goroutines []int
	Period     Period
	Origin     Origin
}

// An Origin is how a run came about.
type Origin int

// The origins.
const (
	// Tested is the run that the test itself made.
	Tested Origin = iota
	// Restarted is a run made by the same test in another process.
	Restarted
	// Repeated is a run made after the tested one, on whatever that left behind.
	Repeated
	// Delayed is a repeated run in which some goroutines were held back, to see which wait for them.
	Delayed
)

// A node is a line, or a group of lanes. A lane keeps its order, and may interleave with the others.
type node struct {
	line  line
	lanes [][]node
}

// A Section is what a file wants of one row.
type Section struct {
	Name string
	// Line is where it starts in the file that it was read from.
	Line int

	// A run must fit one of the ways. There are several only if the events themselves vary.
	ways     [][]node
	comments []string
	text     []string // as it is in the file, less its heading
}

// Fits reports whether the run is as the section wants it. None fits a nil section.
func (s *Section) Fits(run Run) bool {
	return s != nil && slices.ContainsFunc(s.ways, func(way []node) bool { return fits(way, run) })
}

// WantsNoError reports whether the act's error is nil in the section.
func (s *Section) WantsNoError() bool {
	return slices.ContainsFunc(s.text, func(text string) bool {
		return strings.HasPrefix(trim(text), ResultPrefix) && strings.HasSuffix(trim(text), " nil")
	})
}

// HasWords reports whether a placeholder stands for text of no known form, such as a made-up name. Those come from
// short lists, so a few runs may share a part of one by chance.
func (s *Section) HasWords() bool {
	return s != nil && slices.ContainsFunc(s.ways, func(way []node) bool {
		return slices.ContainsFunc(linesOf(way), func(l line) bool {
			return slices.ContainsFunc(l.holes(), func(h *hole) bool { return h.name == "text" || h.name == "optional" })
		})
	})
}

// Text returns the section's lines.
func (s *Section) Text() []string { return slices.Clone(s.text) }

// newSection reads back what it writes, so that whatever is checked against it is checked against the file.
func newSection(name string, comments []string, ways [][]node) (*Section, error) {
	text := slices.Clone(comments)
	for i, way := range ways {
		if i > 0 {
			text = append(text, otherwise)
		}
		text = append(text, spellNodes(way)...)
	}
	s := &Section{Name: name}
	return s, s.parse(text)
}

func spellNodes(nodes []node) (text []string) {
	for _, n := range nodes {
		if n.lanes == nil {
			text = append(text, n.line.String())
			continue
		}
		text = append(text, groupOpen)
		for _, lane := range n.lanes {
			indent := "  " + bullet
			for _, l := range spellNodes(lane) {
				text, indent = append(text, indent+l), "    "
			}
		}
		text = append(text, groupClose)
	}
	return text
}

func linesOf(nodes []node) (lines []line) {
	for _, s := range stepsOf(nodes) {
		lines = append(lines, s.want)
	}
	return lines
}

// A parser reads the lines under a heading.
type parser struct {
	*Section
	rest []string
	read int
}

func (s *Section) parse(text []string) error {
	for len(text) > 0 && trim(text[len(text)-1]) == "" {
		text = text[:len(text)-1]
	}
	s.text = text
	p := &parser{Section: s, rest: slices.Clone(text)}
	for {
		way, err := p.nodes()
		s.ways = append(s.ways, way)
		switch next := p.peek(); {
		case err != nil:
		case next == "":
			return nil
		case next == otherwise:
			p.skip()
			continue
		default:
			err = fmt.Errorf("this belongs in a group, and no %q is open", groupOpen)
		}
		return fmt.Errorf("%d: %w", s.Line+min(p.read+1, len(text)), err)
	}
}

// peek returns the next line that is neither blank nor a comment, or "".
func (p *parser) peek() string {
	for ; len(p.rest) > 0; p.skip() {
		if text := trim(p.rest[0]); isComment(text) {
			p.comments = append(p.comments, text)
		} else if text != "" {
			return text
		}
	}
	return ""
}

func (p *parser) skip() { p.rest, p.read = p.rest[1:], p.read+1 }

func (p *parser) nodes() (nodes []node, err error) {
	for {
		var n node
		switch text := p.peek(); {
		case text == "" || text == otherwise || text == groupClose || strings.HasPrefix(text, bullet):
			return nodes, nil
		case text == groupOpen:
			n.lanes, err = p.lanes()
		default:
			n.line, err = parseLine(text)
		}
		if err != nil {
			return nil, err
		}
		p.skip()
		nodes = append(nodes, n)
	}
}

// lanes reads a group, up to the line that closes it.
func (p *parser) lanes() (lanes [][]node, err error) {
	p.skip()
	for strings.HasPrefix(p.peek(), bullet) {
		p.rest[0] = strings.TrimPrefix(p.peek(), bullet)
		lane, err := p.nodes()
		if err != nil {
			return nil, err
		}
		lanes = append(lanes, lane)
	}
	switch {
	case lanes == nil:
		return nil, fmt.Errorf("in a group, start each event that may move with %q", bullet)
	case p.peek() != groupClose:
		return nil, errors.New("a group is never closed; end it with } on a line of its own")
	}
	return lanes, nil
}
