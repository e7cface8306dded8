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
	id, parent int
	state      string // such as "chan receive"
	bubble     string // the ID of its synctest bubble, if it is in one
	durable    bool   // it is blocked in a way that lets its bubble's clock advance
	frames     []frame
	creator    frame
}

type frame struct {
	function string
	at       site.Location
}

var (
	tracedHeader = regexp.MustCompile(`^goroutine (\d+) [^\[]*\[([^,\]]+)(?:.*synctest bubble (\d+))?`)
	tracedFrame  = regexp.MustCompile(`(?m)^(created by )?(\S+?)(?:\([^()]*\)| in goroutine (\d+))?\n\t(.+):(\d+)(?: .*)?$`)
)

func parseGoroutine(text string) (g goroutine) {
	if parts := tracedHeader.FindStringSubmatch(text); parts != nil {
		g.id, _ = strconv.Atoi(parts[1])
		g.state, g.durable = strings.CutSuffix(parts[2], " (durable)")
		g.bubble = parts[3]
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

// canMove reports whether g runs, sleeps on the real clock or waits for the system, and so needs no other goroutine.
func (g goroutine) canMove() bool {
	return !g.durable && !g.onChannel() && !strings.HasPrefix(g.state, "sync.") && g.state != "semacquire" && g.state != "coroutine"
}

// isIdle reports whether g is one that the standard library keeps waiting, as database/sql does for each handle.
func (g goroutine) isIdle() bool {
	return g.onChannel() && !slices.ContainsFunc(g.frames, func(f frame) bool {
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

// stacksOfBubble returns the stacks of a bubble's goroutines, those that are idle apart.
func stacksOfBubble(id string) (lines, idle []string) {
	for _, g := range allGoroutines() {
		switch {
		case g.bubble != id:
		case g.isIdle():
			idle = append(idle, g.lines()...)
		default:
			lines = append(lines, g.lines()...)
		}
	}
	return lines, idle
}
