package testkit

import (
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A goroutine is one part of a traceback.
type goroutine struct {
	header     string
	id, parent int
	state      string // such as "chan receive"
	frames     []frame
	creator    frame
}

type frame struct {
	function string
	at       site.Location
}

var (
	tracedHeader = regexp.MustCompile(`^goroutine (\d+) [^\[]*\[([^,\]]+)`)
	tracedFrame  = regexp.MustCompile(`(?m)^(created by )?(\S+?)(?:\([^()]*\)| in goroutine (\d+))?\n\t(.+):(\d+)(?: .*)?$`)
)

func parseGoroutine(text string) (g goroutine) {
	g.header, _, _ = strings.Cut(text, "\n")
	if parts := tracedHeader.FindStringSubmatch(g.header); parts != nil {
		g.id, _ = strconv.Atoi(parts[1])
		g.state = strings.TrimSuffix(parts[2], " (durable)")
	}
	for _, parts := range tracedFrame.FindAllStringSubmatch(text, -1) {
		line, _ := strconv.Atoi(parts[5])
		if f := (frame{parts[2], site.Location{File: parts[4], Line: line}}); parts[1] == "" {
			g.frames = append(g.frames, f)
		} else {
			g.creator = f
			g.parent, _ = strconv.Atoi(parts[3])
		}
	}
	return g
}

func thisGoroutine() goroutine {
	buffer := make([]byte, 32<<10)
	return parseGoroutine(string(buffer[:runtime.Stack(buffer, false)]))
}

func allGoroutines() (all []goroutine) {
	buffer := make([]byte, 4<<20)
	for text := range strings.SplitSeq(string(buffer[:runtime.Stack(buffer, true)]), "\n\n") {
		all = append(all, parseGoroutine(text))
	}
	slices.SortFunc(all, func(a, b goroutine) int { return a.id - b.id })
	return all
}

func (g goroutine) onChannel() bool {
	return strings.HasPrefix(g.state, "chan ") || strings.HasPrefix(g.state, "select")
}

// isStandard reports whether g runs only code of the standard library.
func (g goroutine) isStandard() bool {
	return !slices.ContainsFunc(g.frames, func(f frame) bool {
		pkg := f.function
		if !strings.Contains(pkg, "/") {
			pkg, _, _ = strings.Cut(pkg, ".")
		}
		return !site.IsStandard(pkg)
	})
}

// lines writes g as a crash's stack is written. It returns nothing for one that runs none of the user's code,
// such as those of package testing that wait for a bubble.
func (g goroutine) lines() []string {
	lines := []string{"a goroutine in " + g.state + ":"}
	for _, f := range g.frames {
		if line, ok := describeFrame(f.function, f.at); ok {
			lines = append(lines, "  "+line)
		}
	}
	if line, ok := describeFrame(g.creator.function, g.creator.at); ok {
		lines = append(lines, "  created by "+line)
	}
	if len(lines) == 1 {
		return nil
	}
	return lines
}
