package sqldriver

import (
	"context"
	"database/sql/driver"
	"io"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
)

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	var answer Rows
	call := c.newCall()
	query = Normalize(query)
	err := c.db.forward(call, c.tx != nil || c.reserved, func() (err error) {
		answer, err = c.db.backend.Query(ctx, query, arguments(args)...)
		return err
	})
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
	r.closed = c.watchRows(ctx, call, query)
	return r, nil
}

// watchRows returns what to do when database/sql closes a query's rows, which it also does for code that forgot to.
func (c *conn) watchRows(ctx context.Context, opener *call, query string) (closed func()) {
	if tx := c.tx; tx != nil {
		return func() {
			// A Commit or a Rollback has it done on a goroutine with no line of the user's.
			byTx := ctx.Err() == nil && tx.ctx.Err() == nil && newCall().at == (site.Site{})
			if byTx && neverClosed(opener.at.Location()) {
				c.db.leak(unclosed(query).Blame(opener.at))
			}
		}
	}
	h := c.db.hold(ctx, opener, &query)
	return func() {
		if !h.abandoned() {
			h.release()
		}
	}
}

type rows struct {
	query   *call
	columns []string
	left    [][]driver.Value
	err     error
	closed  func()
}

func (r *rows) Columns() []string { return r.columns }

func (r *rows) Close() error {
	r.closed()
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
