// Package golden reads, writes, learns and compares the files that hold timelines.
//
// Format 1 is one timeline, an event to a line. Format 2 starts with a header, and has sections, comments and
// groups of events in any order. Both may hold placeholders, which are spelt as no event of format 1 ever was.
package golden

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Header is the first line of a file of format 2.
const Header = headerPrefix + "2"

const (
	headerPrefix  = "# mockrig golden "
	headingPrefix = "== "
)

// Updating reports whether the environment asks for golden files to be written.
func Updating() bool { return os.Getenv("MOCKRIG_UPDATE") == "1" }

// A File is a golden file.
type File struct {
	Format int
	// Top is what comes before the first heading: the timeline, in a file that has only one.
	Top      *Section
	Sections []*Section
}

// NewFile returns an empty file of format 2.
func NewFile() *File { return &File{Format: 2, Top: &Section{}} }

// Section returns the section with this name, or nil.
func (f *File) Section(name string) *Section {
	if i := slices.IndexFunc(f.Sections, func(s *Section) bool { return s.Name == name }); i >= 0 {
		return f.Sections[i]
	}
	return nil
}

// HasTimeline reports whether there are events before the first heading.
func (f *File) HasTimeline() bool {
	return slices.ContainsFunc(f.Top.ways, func(way []node) bool { return len(way) > 0 })
}

// Load reads a file. It passes over what an editor or Git may have added: a byte-order mark, other line ends,
// blank lines, and space around a line. No event's line depends on those.
func Load(name string) (*File, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	text, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	f, err := parse(strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n"))
	if err != nil {
		return nil, fmt.Errorf("%s:%w", name, err)
	}
	return f, nil
}

func trim(text string) string { return strings.Trim(text, " \t\ufeff\x1a") }

func isHeading(text string) bool { return strings.HasPrefix(trim(text), headingPrefix) }

func parse(lines []string) (*File, error) {
	start := slices.IndexFunc(lines, func(text string) bool { return trim(text) != "" })
	if start < 0 || !strings.HasPrefix(trim(lines[start]), headerPrefix) {
		return &File{Format: 1, Top: timelineOf(lines)}, nil
	}
	if trim(lines[start]) != Header {
		return nil, fmt.Errorf("%d: this version of mockrig reads no format after 2; upgrade it", start+1)
	}
	f := NewFile()
	for s := f.Top; ; {
		s.Line = start + 1
		end := start + 1
		for end < len(lines) && !isHeading(lines[end]) {
			end++
		}
		if err := s.parse(lines[start+1 : end]); err != nil || end == len(lines) {
			return f, err
		}
		s, start = &Section{Name: trim(strings.TrimPrefix(trim(lines[end]), headingPrefix))}, end
		if name, err := strconv.Unquote(s.Name); err == nil && s.Name[0] == '"' {
			s.Name = name
		}
		if first := f.Section(s.Name); first != nil {
			return nil, fmt.Errorf("%d: line %d has a section %q too; remove one", end+1, first.Line, s.Name)
		}
		f.Sections = append(f.Sections, s)
	}
}

func heading(name string) string {
	if quoted := strconv.Quote(name); name == "" || name != trim(name) || quoted != `"`+name+`"` {
		name = quoted
	}
	return headingPrefix + name
}

func (f *File) text() string {
	var lines []string
	if f.Format > 1 {
		lines = append(lines, Header)
	}
	lines = append(lines, f.Top.text...)
	for _, s := range f.Sections {
		lines = append(append(lines, "", heading(s.Name)), s.text...)
	}
	return strings.Join(append(lines, ""), "\n")
}

// Save writes the file, and makes its folders.
func (f *File) Save(name string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	return os.WriteFile(name, []byte(f.text()), 0o644)
}

func decode(data []byte) (string, error) {
	var order binary.ByteOrder
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		order = binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		order = binary.BigEndian
	}
	if order != nil && len(data)%2 == 0 {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		data = []byte(string(utf16.Decode(units)))
	}
	if !utf8.Valid(data) || bytes.Contains(data, []byte{0}) {
		return "", errors.New("it is not UTF-8; save it as that")
	}
	return string(data), nil
}
