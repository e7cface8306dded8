package testkit

import (
	"testing"
	"time"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/settle"
)

// An ending is how an act ended. The zero ending is that of one that ended its goroutine.
type ending struct {
	returned bool
	err      error
	crash    *crash
	hang     *hang
}

// perform runs act on a goroutine of its own, and gives up on it when the watchdog says so. With no watchdog
// it waits.
func perform(w *watchdog, act func() error) ending {
	started, ended := make(chan int, 1), make(chan ending, 1)
	go func() {
		var end ending
		defer func() {
			if value := recover(); value != nil {
				end.crash = crashOf(value)
			}
			ended <- end
		}()
		started <- settle.ID()
		end.err = act()
		end.returned = true
	}()
	if w == nil {
		return <-ended
	}
	w.start(<-started)
	looks := time.NewTicker(patience / 20)
	defer looks.Stop()
	for {
		select {
		case end := <-ended:
			return end
		case <-looks.C:
			if h := w.look(); h != nil {
				return ending{hang: h}
			}
		}
	}
}

// inBubble runs body, in a bubble if one is wanted. It returns the failure of a bubble that did not end.
func inBubble(t *testing.T, wanted bool, who string, body func(*testing.T)) *report.Failure {
	t.Helper()
	if wanted {
		return runBubble(t, &watchdog{deadline: deadlineOf(t)}, who, body)
	}
	body(t)
	return nil
}

// failure says why the act did not return. It is nil if it did, or if t has been told why.
func (e ending) failure(t *testing.T, when string) *report.Failure {
	switch {
	case e.crash != nil:
		return e.crash.failure(when + ", the act")
	case e.hang != nil:
		return e.hang.failure(when + ", the act")
	case e.returned || t.Failed():
		return nil
	}
	return report.Failf("%s, the act ended its goroutine, as require and t.Fatal do", when).
		Linef("Return the error from the act, and leave the judging to the sweep.")
}
