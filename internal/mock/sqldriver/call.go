package sqldriver

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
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
var calls lazy.Map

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

// throughConn reports whether the call was made by a method of sql.Conn.
func (c *call) throughConn() bool {
	return slices.ContainsFunc(c.stack, func(pc uintptr) bool {
		frame, _ := runtime.CallersFrames([]uintptr{pc}).Next()
		return strings.HasPrefix(frame.Function, "database/sql.(*Conn).")
	})
}

// forward runs body, which calls the backend.
//
// locked says that database/sql keeps a Tx or a Conn locked unless the driver returns, so that the code's deferred
// Rollback or Close would hang. body then runs on a goroutine of its own, and a panic or a t.FailNow there becomes a
// failure and an error.
func (db *database) forward(c *call, locked bool, body func() error) error {
	if !locked {
		return db.run(c, body)
	}
	done := make(chan error, 1)
	go func() {
		var err error
		returned := false
		defer func() {
			if value := recover(); value != nil {
				err = fmt.Errorf("the call to fakes.SQL panicked: %s", show.Message(value))
			} else if !returned {
				err = errors.New("the call to fakes.SQL ended its goroutine, as require and t.Fatal do")
			}
			if !returned {
				db.fail(report.Failf("%v", err).Blame(c.at).
					Linef("database/sql cannot unwind from this call on a Tx or a Conn, so the code was given an error instead."))
			}
			done <- err
		}()
		err, returned = db.run(c, body), true
	}()
	return <-done
}

// run is where the mock learns of the call. A database over a container's mock belongs to that container's test,
// whoever opened it.
func (db *database) run(c *call, body func() error) error {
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
	return body()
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
