package sqldriver

import (
	"runtime"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A call is one call from the driver to its backend. If it reaches a mock, the two learn of each other
// through the goroutine, since the backend's interface has no room for more than the user passed.
type call struct {
	stack []uintptr // of the code under test
	at    site.Site

	// These are set by the first mock that is reached.
	journal *journal.Journal
	record  *journal.Call
}

// calls holds the call that each goroutine is making.
var calls sync.Map

func newCall() *call {
	var room [128]uintptr
	stack := room[:runtime.Callers(2, room[:])]
	return &call{stack: stack, at: site.InOwnCode(stack)}
}

func current() *call {
	c, _ := calls.Load(proxy.Goroutine())
	found, _ := c.(*call)
	return found
}

// forward runs body, which calls the backend. A database over a container's mock belongs to that container's
// test, whoever opened it.
func (db *database) forward(c *call, body func()) {
	id := proxy.Goroutine()
	outer, nested := calls.Swap(id, c)
	defer func() {
		if nested {
			calls.Store(id, outer)
		} else {
			calls.Delete(id)
		}
		if c.journal != nil {
			db.attend(c.journal)
		}
	}()
	body()
}

// Site returns the line to blame for a call to a backend that was made at the given one.
func Site(at site.Site) site.Site {
	if c := current(); c != nil && c.at != (site.Site{}) {
		return c.at
	}
	return at
}

// Recorded tells the driver that the call which it is making has reached a mock.
func Recorded(j *journal.Journal, record *journal.Call) {
	if c := current(); c != nil && c.record == nil {
		c.journal, c.record = j, record
	}
}

// Stack returns the return addresses of the code for which this goroutine is calling a backend, or nil.
func Stack() []uintptr {
	if c := current(); c != nil {
		return c.stack
	}
	return nil
}
