// Package sqldriver is the database/sql driver behind fakes.OpenDB. It forwards each statement to a backend,
// and keeps track of the transactions and rows that are open.
package sqldriver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/report"
)

// A Backend is a fakes.SQL, in this package's types.
type Backend interface {
	Exec(ctx context.Context, query string, args ...any) (driver.Result, error)
	Query(ctx context.Context, query string, args ...any) (Rows, error)
	Begin(ctx context.Context) error
	Commit() error
	Rollback() error
}

// A database is both the connector and the driver of one *sql.DB.
type database struct {
	backend Backend
	pool    *sql.DB

	mu     sync.Mutex
	test   test // nil until it is attended
	holds  []*hold
	leaked []*report.Failure
}

// Open returns a database that forwards to b.
func Open(b Backend) *sql.DB {
	db := &database{backend: b}
	db.pool = sql.OpenDB(db)
	return db.pool
}

func (db *database) Driver() driver.Driver                        { return db }
func (db *database) Open(string) (driver.Conn, error)             { return &conn{db: db}, nil }
func (db *database) Connect(context.Context) (driver.Conn, error) { return &conn{db: db}, nil }

// A conn is used by one goroutine at a time.
type conn struct {
	db *database
	tx *hold // nil outside a transaction
	// reserved is set while the code has the connection as a sql.Conn.
	reserved bool
}

// ResetSession is called when the pool hands the connection out again.
func (c *conn) ResetSession(context.Context) error {
	c.reserved = false
	return nil
}

// newCall describes the call that database/sql is making on the connection.
func (c *conn) newCall() *call {
	call := newCall()
	c.reserved = c.reserved || call.throughConn()
	return call
}

func (*conn) Close() error { return nil }

func (*conn) CheckNamedValue(arg *driver.NamedValue) (err error) {
	arg.Value, err = Argument(arg.Value)
	return err
}

func arguments(named []driver.NamedValue) (args []any) {
	for _, arg := range named {
		if arg.Name != "" {
			arg.Value = sql.Named(arg.Name, arg.Value)
		}
		args = append(args, arg.Value)
	}
	return args
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (result driver.Result, err error) {
	err = c.db.forward(newCall(), false, func() (err error) {
		result, err = c.db.backend.Exec(ctx, Normalize(query), arguments(args)...)
		return err
	})
	return result, err
}

func (c *conn) BeginTx(ctx context.Context, _ driver.TxOptions) (driver.Tx, error) {
	call := c.newCall()
	if err := c.db.forward(call, c.reserved, func() error { return c.db.backend.Begin(ctx) }); err != nil {
		return nil, err
	}
	c.tx = c.db.hold(ctx, call, nil)
	return tx{c, c.tx}, nil
}

type tx struct {
	conn *conn
	hold *hold
}

func (t tx) Commit() error { return t.end(t.conn.db.backend.Commit) }

func (t tx) Rollback() error {
	if t.hold.abandoned() {
		return nil // database/sql is tidying up, which must not pass for the code's own rollback
	}
	return t.end(t.conn.db.backend.Rollback)
}

func (t tx) end(how func() error) error {
	defer t.hold.release()
	t.conn.tx = nil
	call := newCall()
	if call.at.Location().File == "" {
		call.at = t.hold.at // database/sql rolls back on a goroutine of its own when the context is done
	}
	return t.conn.db.forward(call, t.conn.reserved, how)
}

// A stmt is only a query that waits for its arguments.
type stmt struct {
	conn  *conn
	query string
}

func (c *conn) Prepare(query string) (driver.Stmt, error) {
	c.reserved = c.reserved || newCall().throughConn()
	return stmt{c, query}, nil
}

func (stmt) Close() error  { return nil }
func (stmt) NumInput() int { return -1 }

func (s stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return s.conn.ExecContext(ctx, s.query, args)
}

func (s stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return s.conn.QueryContext(ctx, s.query, args)
}

// The driver's interfaces still demand these methods, which database/sql does not call.

var errNoContext = errors.New("fakes.OpenDB: the driver has only the methods that take a context")

func (*conn) Begin() (driver.Tx, error)                 { return nil, errNoContext }
func (stmt) Exec([]driver.Value) (driver.Result, error) { return nil, errNoContext }
func (stmt) Query([]driver.Value) (driver.Rows, error)  { return nil, errNoContext }
