package fakes_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/fakes"
)

// A notebook is a fakes.SQL that is no mock. It notes each call.
type notebook struct {
	calls [][]any
	rows  fakes.Rows
	err   error
}

func (n *notebook) note(call ...any) error {
	n.calls = append(n.calls, call)
	return n.err
}

func (n *notebook) Exec(_ context.Context, query string, args ...any) (fakes.Result, error) {
	return fakes.Result{RowsAffected: 2, LastInsertID: 9}, n.note(append([]any{"Exec", query}, args...)...)
}

func (n *notebook) Query(_ context.Context, query string, args ...any) (fakes.Rows, error) {
	return n.rows, n.note(append([]any{"Query", query}, args...)...)
}

func (n *notebook) Begin(context.Context) error { return n.note("Begin") }
func (n *notebook) Commit() error               { return n.note("Commit") }
func (n *notebook) Rollback() error             { return n.note("Rollback") }

func openNotebook(t *testing.T, n *notebook) *sql.DB {
	db := fakes.OpenDB(n)
	t.Cleanup(func() { assert.NoError(t, db.Close()) })
	return db
}

func column(values ...any) fakes.Rows {
	rows := fakes.Rows{Columns: []string{"a"}}
	for _, v := range values {
		rows.Values = append(rows.Values, []any{v})
	}
	return rows
}

func TestStatementsAreForwarded(t *testing.T) {
	n := &notebook{rows: column(1)}
	db := openNotebook(t, n)
	require.NoError(t, db.Ping())

	tx, err := db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelSerializable, ReadOnly: true})
	require.NoError(t, err)
	stmt, err := tx.Prepare("UPDATE t\n\tSET a = ?")
	require.NoError(t, err)
	result, err := stmt.Exec(1)
	require.NoError(t, err)
	require.NoError(t, stmt.QueryRow(2).Scan(new(int)))
	require.NoError(t, tx.Commit())
	tx, err = db.Begin()
	require.NoError(t, err)
	require.NoError(t, tx.Rollback())

	affected, _ := result.RowsAffected()
	id, _ := result.LastInsertId()
	assert.Equal(t, []int64{2, 9}, []int64{affected, id})
	assert.Equal(t, [][]any{
		{"Begin"}, {"Exec", "UPDATE t SET a = ?", 1}, {"Query", "UPDATE t SET a = ?", 2}, {"Commit"}, {"Begin"}, {"Rollback"},
	}, n.calls)
}

type (
	cents   int
	badCoin struct{}
)

var errBadCoin = errors.New("bad coin")

func (badCoin) Value() (driver.Value, error) { return nil, errBadCoin }

func TestArgumentsAreAsPassedAfterValuer(t *testing.T) {
	n := &notebook{}
	db := openNotebook(t, n)
	name, valid := "ann", sql.NullString{String: "x", Valid: true}

	_, err := db.Exec("q", 1, cents(2), &name, []string{"a"}, valid, sql.NullInt64{}, (*sql.NullString)(nil), sql.Named("id", valid))
	require.NoError(t, err)
	_, err = db.Exec("q", badCoin{})

	require.ErrorIs(t, err, errBadCoin)
	assert.Equal(t, [][]any{{"Exec", "q", 1, cents(2), &name, []string{"a"}, "x", nil, nil, sql.Named("id", "x")}}, n.calls)
}

func TestRowsAreReadAsADriversAre(t *testing.T) {
	blob, name, now := []byte("blob"), "ann", time.Now()
	n := &notebook{rows: column(7, cents(8), float32(1.5), &name, nil, sql.NullBool{Bool: true, Valid: true}, now, uint64(1<<63), blob)}
	n.rows.Err = errBadCoin
	rows, err := openNotebook(t, n).Query("q")
	require.NoError(t, err)

	var got []any
	for rows.Next() {
		var v any
		require.NoError(t, rows.Scan(&v))
		got = append(got, v)
	}

	assert.Equal(t, []any{int64(7), int64(8), 1.5, "ann", nil, true, now, uint64(1 << 63), blob}, got)
	assert.ErrorIs(t, rows.Err(), errBadCoin)
}

func TestRawBytesDoNotReachTheStub(t *testing.T) {
	blob := []byte("blob")
	rows, err := openNotebook(t, &notebook{rows: column(blob)}).Query("q")
	require.NoError(t, err)
	defer rows.Close()
	var raw sql.RawBytes
	require.True(t, rows.Next())
	require.NoError(t, rows.Scan(&raw))

	raw[0] = 'g'

	assert.Equal(t, "blob", string(blob))
}

func TestWithNoTestProblemsAreErrors(t *testing.T) {
	n := &notebook{rows: column(struct{}{})}
	db := fakes.OpenDB(n)
	require.ErrorContains(t, db.QueryRow("q").Err(), "no driver could return")

	n.rows = column(1)
	rows, err := db.Query("SELECT a")
	require.NoError(t, err)
	defer rows.Close()
	tx, err := db.Begin()
	require.NoError(t, err)
	defer func() { _ = tx.Rollback() }()

	err = db.Close()
	assert.Regexp(t, `sql_test.go:\d+: the rows of this query were never closed: "SELECT a"`, err)
	assert.Regexp(t, `sql_test.go:\d+: the transaction begun here was left open`, err)
}

func TestOpenDBRefusesNil(t *testing.T) {
	assert.Panics(t, func() { fakes.OpenDB(nil) })
}
