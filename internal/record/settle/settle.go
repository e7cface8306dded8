// Package settle waits for the goroutines that an act left running, so that its timeline is the same on every run.
package settle

import (
	"bytes"
	"runtime"
	"strconv"
	"time"

	"github.com/mockrig/mockrig/internal/lazy"
)

// Goroutines are those that were alive at one moment, by ID.
type Goroutines map[int]goroutine

// A goroutine is what a traceback says of one.
type goroutine struct {
	parent int // 0 if the runtime started it, as for time.AfterFunc
	state  string
}

var (
	tracedHeader = lazy.Regexp(`^goroutine (\d+)[^\[]*\[([^,\]]*)`)
	// Any other wait, as for a lock or for the collector, is soon over.
	blocked      = lazy.Regexp(`^(chan |select|sync\.Cond|sync\.WaitGroup|IO wait|coroutine|synctest)`)
	tracedParent = []byte(" in goroutine ")
)

// ID returns the caller's ID, which no other goroutine ever has.
func ID() int {
	var buffer [40]byte
	id, _ := strconv.Atoi(string(bytes.Fields(buffer[:runtime.Stack(buffer[:], false)])[1]))
	return id
}

// Live returns all but the caller.
func Live() Goroutines {
	var text []byte
	for size := 16 << 10; len(text) == cap(text); size *= 4 {
		text = make([]byte, size)
		text = text[:runtime.Stack(text, true)]
	}
	live := Goroutines{}
	for _, stack := range bytes.Split(text, []byte("\n\n"))[1:] {
		if header := tracedHeader().FindSubmatch(stack); header != nil {
			g := goroutine{state: string(header[2])}
			if _, rest, found := bytes.Cut(stack, tracedParent); found {
				parent, _, _ := bytes.Cut(rest, []byte("\n"))
				g.parent, _ = strconv.Atoi(string(parent))
			}
			id, _ := strconv.Atoi(string(header[1]))
			live[id] = g
		}
	}
	return live
}

// Wait waits until the goroutines that a run started have ended or are blocked, so that a call which the act
// does not wait for is always on the timeline. It reports whether any is still there. before holds those from
// before the act, and isOwn tells those that built and acted. delay is how long each event is being held back.
func Wait(before Goroutines, isOwn func(id int) bool, delay time.Duration) (lingering bool) {
	const forWork, forSleep = time.Second, 200 * time.Millisecond
	start := time.Now()
	for pause := 20 * time.Microsecond; ; pause = min(2*pause, 10*time.Millisecond) {
		var patience time.Duration
		live := Live()
		lingering = false
		for id, g := range live {
			if !startedByRun(id, live, before, isOwn) {
				continue
			}
			lingering = true
			// What a constructor starts may sleep in a loop for ever.
			switch _, old := before[id]; {
			case g.state == "sleep" && (!old || delay > 0):
				patience = max(patience, forSleep+2*delay)
			case g.state == "sleep", g.state == "syscall" && old, blocked().MatchString(g.state):
			default:
				patience = max(patience, forWork)
			}
		}
		if time.Since(start) >= patience {
			return lingering
		}
		time.Sleep(pause)
	}
}

// startedByRun follows a goroutine's parents. One that is new, and whose parent has ended, may be the run's.
func startedByRun(id int, live, before Goroutines, isOwn func(int) bool) bool {
	for {
		g, alive := live[id]
		_, old := before[id]
		_, parentAlive := live[g.parent]
		switch {
		case !alive || isOwn(id):
			return false
		case isOwn(g.parent):
			return true
		case !parentAlive:
			return !old
		}
		id = g.parent
	}
}
