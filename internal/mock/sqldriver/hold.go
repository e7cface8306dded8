package sqldriver

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A test is what a database needs of a container.
type test interface {
	Fail(*report.Failure)
	Context() context.Context
	AtEnd(func(cutShort bool))
}

// Attend gives a database from [Open] to the container that owns j. When the test ends, the database is closed,
// and what was left open fails the test.
func Attend(db *sql.DB, j *journal.Journal) { db.Driver().(*database).attend(j) }

func (db *database) attend(j *journal.Journal) {
	t, ok := j.Owner().(test)
	db.mu.Lock()
	first := ok && db.test == nil
	if first {
		db.test = t
	}
	db.mu.Unlock()
	if !first {
		return
	}
	t.AtEnd(func(cutShort bool) {
		_ = db.pool.Close() // it has nothing to say while there is a test to tell
		for _, f := range db.leftOpen() {
			if !cutShort {
				t.Fail(f)
			}
		}
	})
}

func (db *database) attendant() test {
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.test
}

// fail fails the test, if there is one.
func (db *database) fail(f *report.Failure) {
	if t := db.attendant(); t != nil {
		t.Fail(f)
	}
}

// Close is called by sql.DB.Close. With no test to fail, it returns what was left open.
func (db *database) Close() (err error) {
	if db.attendant() == nil {
		for _, f := range db.leftOpen() {
			err = errors.Join(err, fmt.Errorf("%s: %w", f.At, f))
		}
	}
	return err
}

// A hold is a transaction, or a query's rows, that keeps a connection until the code ends it. Cancelling its
// context is one way to do that, but the test's end does not count, though it cancels contexts too.
type hold struct {
	db    *database
	ctx   context.Context
	at    site.Site
	query *string // nil for a transaction

	released chan struct{}
	// outlived reports whether the test ended before ctx did. Call it only once ctx is done.
	outlived func() bool
	fate     func() fate
}

func (db *database) hold(ctx context.Context, opener *call, query *string) *hold {
	h := &hold{db: db, ctx: ctx, at: opener.at, query: query, released: make(chan struct{}), outlived: func() bool { return false }}
	h.fate = sync.OnceValue(func() fate { return fateOf(opener.stack) })
	if t := db.attendant(); t != nil && ctx.Done() != nil {
		h.outlived = h.race(t.Context().Done())
	}
	db.mu.Lock()
	defer db.mu.Unlock()
	db.holds = append(db.holds, h)
	return h
}

// race returns a func that tells whether the test ended before the hold's context.
//
// Afterwards the contexts cannot tell: both say "canceled". But a goroutine that waits in a select is given to
// the first channel that closes, however late it runs, and a parent's closes before its child's.
//
// Nothing says when a goroutine has begun to wait. One that is preempted just before, until both have closed, picks at
// random. That is rare but happens on a busy machine, so there are three, and two must agree.
func (h *hold) race(testEnded <-chan struct{}) func() bool {
	done := h.ctx.Done()
	select {
	case <-testEnded:
		return func() bool { return false } // it belongs to a clean-up
	default:
	}
	if done == testEnded {
		return func() bool { return true }
	}
	const watchers = 3
	votes := make(chan bool, watchers)
	for range watchers {
		var waiting atomic.Bool
		go func() {
			waiting.Store(true) // a send would wake the other goroutine, which could then run before this one waits
			select {
			case <-testEnded:
				votes <- true
			case <-done:
				votes <- false
			case <-h.released:
				votes <- false
			}
		}()
		for !waiting.Load() {
			runtime.Gosched()
		}
	}
	return sync.OnceValue(func() bool {
		if first := <-votes; first == <-votes {
			return first
		}
		return <-votes
	})
}

// abandoned reports whether the hold's context is done only because the test has ended, with no clean-up to end it.
func (h *hold) abandoned() bool { return h.ctx.Err() != nil && h.outlived() && h.fate() != cleanedUp }

func (h *hold) release() {
	h.db.mu.Lock()
	defer h.db.mu.Unlock()
	h.db.holds = slices.DeleteFunc(h.db.holds, func(other *hold) bool { return other == h })
	close(h.released)
}

// leftOpen returns a failure for each line that left something open.
func (db *database) leftOpen() (failures []*report.Failure) {
	db.mu.Lock()
	holds, left := slices.Clone(db.holds), slices.Clone(db.leaked)
	db.mu.Unlock()
	for _, h := range holds {
		if h.ctx.Err() != nil && !h.abandoned() {
			h.awaitRelease()
		} else if h.fate() != cleanedUp || !h.awaitRelease() {
			left = append(left, h.failure())
		}
	}
	for _, f := range left {
		if !slices.ContainsFunc(failures, func(other *report.Failure) bool { return other.At == f.At }) {
			failures = append(failures, f)
		}
	}
	return failures
}

// awaitRelease lets another goroutine finish: the code's, or database/sql's after a cancel, so that an expectation sees
// the rollback. A stub may be blocking it, so it does not wait for ever.
func (h *hold) awaitRelease() (released bool) {
	select {
	case <-h.released:
		return true
	case <-time.After(time.Second):
		return false
	}
}

func (h *hold) failure() *report.Failure {
	f := report.Failf("the transaction begun here was left open: it was neither committed nor rolled back").
		Linef("It would keep its connection and its locks. Add defer tx.Rollback(), which does nothing after a Commit.")
	if h.query != nil {
		f = unclosed(*h.query)
	}
	if h.abandoned() && h.fate() == stored {
		f.Linef("If a clean-up is to do that, pass context.WithoutCancel(ctx): the test's context is cancelled before any runs.")
	}
	return f.Blame(h.at)
}

func unclosed(query string) *report.Failure {
	return report.Failf("the rows of this query were never closed: %s", show.Value(query)).
		Linef("They would keep their connection. Add defer rows.Close(). For a QueryRow call Scan, and if no rows are wanted, use Exec.")
}

// leak notes what the code left open, though it is open no longer.
func (db *database) leak(f *report.Failure) {
	db.mu.Lock()
	defer db.mu.Unlock()
	db.leaked = append(db.leaked, f)
}
