package sqldriver

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	var answer Rows
	var err error
	call := newCall()
	query = Normalize(query)
	ask := func() {
		c.db.forward(call, func() { answer, err = c.db.backend.Query(ctx, query, arguments(args)...) })
	}
	if !c.inTx && !call.onReservedConn() {
		ask()
	} else if broken := c.db.shielded(call, ask); broken != nil {
		return nil, broken
	}
	if err != nil {
		return nil, err
	}
	r := &rows{query: call, columns: slices.Clone(answer.Columns), err: answer.Err}
	if r.left, err = answer.driverValues(); err != nil {
		misuse := report.Misusef("SQL.Query: %v", err).Blame(call.at)
		if call.record == nil { // a mock has already blamed its stub
			c.db.fail(misuse)
		}
		return nil, misuse
	}
	// The end of a transaction closes its rows, often just before a deferred Close that the driver never sees.
	if !c.inTx {
		r.hold = c.db.hold(ctx, call.at, &query)
	}
	return r, nil
}

// onReservedConn reports whether the call was made through a sql.Conn.
func (c *call) onReservedConn() bool {
	return slices.ContainsFunc(c.stack, func(pc uintptr) bool {
		frame, _ := runtime.CallersFrames([]uintptr{pc}).Next()
		return frame.Function == "database/sql.(*Conn).QueryContext"
	})
}

// shielded runs a query on a goroutine of its own, and turns a panic or a t.FailNow there into a failure and an
// error. database/sql keeps a Tx or a Conn locked unless the driver returns, so the code's deferred Rollback or
// Close would hang.
func (db *database) shielded(c *call, ask func()) error {
	broken := make(chan error, 1)
	go func() {
		err := errors.New("SQL.Query ended its goroutine, as require and t.Fatal do")
		defer func() {
			if value := recover(); value != nil {
				err = fmt.Errorf("SQL.Query panicked: %s", show.Message(value))
			}
			broken <- err
		}()
		ask()
		err = nil
	}()
	err := <-broken
	if err != nil {
		db.fail(report.Failf("%v", err).Blame(c.at).
			Linef("database/sql cannot unwind from a query on a Tx or a Conn, so the code was given an error instead."))
	}
	return err
}

type rows struct {
	query   *call
	columns []string
	left    [][]driver.Value
	err     error
	hold    *hold // nil in a transaction
}

func (r *rows) Columns() []string { return r.columns }

func (r *rows) Close() error {
	if r.hold != nil && !r.hold.abandoned() {
		r.hold.release()
	}
	return nil
}

func (r *rows) Next(into []driver.Value) error {
	if len(r.left) > 0 {
		copy(into, r.left[0])
		r.left = r.left[1:]
		return nil
	}
	// A sweep is asked only now, since code that stops at the first row could never see the fault.
	if q := r.query; q.record != nil {
		if err := q.journal.Fault(q.record); err != nil {
			noteFault(q.record, err)
			return err
		}
	}
	if r.err != nil {
		return r.err
	}
	return io.EOF
}

// noteFault makes the timeline show the error that followed the rows.
func noteFault(query *journal.Call, err error) {
	outcome := query.Outcome()
	if outcome == nil || len(outcome.Results) == 0 {
		return
	}
	results := slices.Clone(outcome.Results)
	recorded := reflect.ValueOf(results[0])
	failed := recorded.Convert(reflect.TypeFor[Rows]()).Interface().(Rows)
	failed.Err = err
	results[0] = reflect.ValueOf(failed).Convert(recorded.Type()).Interface()
	query.Finish(&journal.Outcome{Results: results, By: journal.ByFault})
}
