package fakes

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"reflect"

	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/sqldriver"
)

// SQL is what a database from [OpenDB] forwards to. A container gives a *sql.DB slot such a database over its
// mock of SQL, so a test stubs and checks statements as it does any other call:
//
//	automock.When(fakes.SQL.Query, "SELECT name FROM users WHERE id = $1", 7).
//		Return(fakes.Rows{Columns: []string{"name"}, Values: [][]any{{"Ann"}}}, nil)
//
// By default an Exec affects one row, and a Query has none. Nothing checks that the text is valid SQL.
//
// A prepared statement arrives as an Exec or a Query each time that it is run. In a query, each run of white
// space outside quotes is one space, and there is none at the ends. An argument is what its [driver.Valuer]
// returned, or else as the code passed it; a named one is a [sql.NamedArg]. The queries and arguments that a stub
// or a check gives are read in the same way.
type SQL interface {
	Exec(ctx context.Context, query string, args ...any) (Result, error)
	Query(ctx context.Context, query string, args ...any) (Rows, error)
	Begin(ctx context.Context) error
	Commit() error
	Rollback() error
}

// A Result is the answer to an Exec.
type Result struct{ RowsAffected, LastInsertID int64 }

// Rows is the answer to a Query.
type Rows struct {
	Columns []string
	// Values has a value for each column of each row: nil, a bool, a number, a string, a []byte or a time.Time,
	// or a pointer or [driver.Valuer] that gives one. Anything else is a misuse.
	Values [][]any
	// Err comes after the rows, from [sql.Rows.Err].
	Err error
}

// OpenDB returns a real database handle whose driver forwards to s, from any goroutine that uses it.
//
// If s is a container's mock or spy, then from its first call the database ends with that test, which fails if
// the code left a transaction open or rows unclosed. Otherwise, close the database: Close returns those as
// its error.
func OpenDB(s SQL) *sql.DB {
	if s == nil {
		panic("fakes.OpenDB: the SQL is nil; pass a mock of it, or an implementation")
	}
	return sqldriver.Open(backend{s})
}

type backend struct{ SQL }

func (b backend) Exec(ctx context.Context, query string, args ...any) (driver.Result, error) {
	r, err := b.SQL.Exec(ctx, query, args...)
	return driverResult{r}, err
}

func (b backend) Query(ctx context.Context, query string, args ...any) (sqldriver.Rows, error) {
	r, err := b.SQL.Query(ctx, query, args...)
	return sqldriver.Rows(r), err
}

type driverResult struct{ of Result }

func (r driverResult) LastInsertId() (int64, error) { return r.of.LastInsertID, nil }
func (r driverResult) RowsAffected() (int64, error) { return r.of.RowsAffected, nil }

func init() {
	sqlType := reflect.TypeFor[SQL]()
	defaults := map[string][]any{"Exec": {Result{RowsAffected: 1}, nil}, "Query": {Rows{}, nil}}
	for _, m := range method.SetOf(sqlType).Methods {
		custom := &double.Custom{Default: []any{nil}, Site: sqldriver.Site, Recorded: sqldriver.Recorded, Check: checkRows}
		if results, isStatement := defaults[m.Name]; isStatement {
			custom.Default = results
			m.SetRewrite(asItArrives)
		}
		double.Customize(m, custom)
	}
	generated.Register(&generated.Maker{Interface: sqlType, Mock: reflect.TypeFor[*mockSQL](), New: newMockSQL})
}

func checkRows(results []any) error {
	if rows, ok := results[0].(Rows); ok {
		return sqldriver.Rows(rows).Check()
	}
	return nil
}

// asItArrives is the [method.Rewrite] of Exec and Query.
func asItArrives(i int, want any, part bool) (arriving any) {
	const queryPosition = 1
	query, isText := want.(string)
	switch {
	case i == queryPosition && isText && part:
		return sqldriver.Collapse(query)
	case i == queryPosition && isText:
		return sqldriver.Normalize(query)
	case i <= queryPosition || part:
		return want
	}
	if t, isType := want.(reflect.Type); isType && t.Implements(reflect.TypeFor[driver.Valuer]()) {
		return nil
	}
	// A value that cannot be converted never arrives, so it may stay as it is.
	arriving = want
	defer func() { _ = recover() }()
	if value, err := sqldriver.Argument(want); err == nil {
		arriving = value
	}
	return arriving
}
