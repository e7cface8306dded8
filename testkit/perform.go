package testkit

import (
	"testing"
	"time"

	"github.com/mockrig/mockrig/internal/failure/report"
)

// patience is how much longer than ten happy paths an act may take after a fault. A lock or a WaitGroup
// that an error path forgets is just what a sweep is there to find, and must not hang the test binary.
var patience = 10 * time.Second

// An ending is how an act ended. The zero ending is that of one that ended its goroutine.
type ending struct {
	returned bool
	err      error
	crash    *crash
	waited   time.Duration // for an act that is still running
	stack    []string
}

// perform runs act on a goroutine of its own, and gives up on it after limit, unless that is zero.
func perform(limit time.Duration, act func() error) ending {
	id, ended := make(chan string, 1), make(chan ending, 1)
	go func() {
		var end ending
		defer func() {
			if value := recover(); value != nil {
				end.crash = crashOf(value)
			}
			ended <- end
		}()
		id <- ownID(goroutineID)
		end.err = act()
		end.returned = true
	}()
	var expired <-chan time.Time
	if limit > 0 {
		expired = time.After(limit)
	}
	select {
	case end := <-ended:
		return end
	case <-expired:
		return ending{waited: limit, stack: stacksOf(goroutineID, <-id)}
	}
}

// failure says why the act did not return. It is nil if it did, or if t has been told why.
func (e ending) failure(t *testing.T, when string) *report.Failure {
	switch {
	case e.crash != nil:
		return e.crash.failure(when + ", the act")
	case e.waited > 0:
		return report.Failf("%s, the act hung: it had not returned after %s", when, e.waited.Round(time.Second)).
			Linef("Look for a lock, channel or WaitGroup that the error path forgets. If it only sleeps, add testkit.Bubble().").
			Section("Stack:", e.stack...)
	case e.returned || t.Failed():
		return nil
	}
	return report.Failf("%s, the act ended its goroutine, as require and t.Fatal do", when).
		Linef("Return the error from the act, and leave the judging to the sweep.")
}
