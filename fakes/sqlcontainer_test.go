package fakes_test

import (
	"context"
	"database/sql"
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

type dbUser struct{ db *sql.DB }

func newDBUser(db *sql.DB) *dbUser { return &dbUser{db} }

func buildDB(t automock.TB, opts ...automock.Option) (*sql.DB, *automock.Container) {
	user, c := automock.Build[*dbUser](t, newDBUser, opts...)
	return user.db, c
}

// nextLine returns the line after its caller's, as a failure names it.
func nextLine() string {
	_, _, line, _ := runtime.Caller(1)
	return fmt.Sprintf("sqlcontainer_test.go:%d", line+1)
}

func TestTheDefaultAnswersOfSQL(t *testing.T) {
	for name, opt := range map[string]automock.Option{
		"unstubbed":        automock.Options(),
		"only allowed":     automock.Options(automock.Strict[fakes.SQL](), automock.When(fakes.SQL.Exec), automock.When(fakes.SQL.Query)),
		"only expected":    automock.Setup(func(c *automock.Container) { automock.Expect(c, fakes.SQL.Exec, "q") }),
		"opened by a test": automock.Provide(fakes.OpenDB),
	} {
		t.Run(name, func(t *testing.T) {
			db, _ := buildDB(t, opt)
			result, err := db.Exec("q")
			require.NoError(t, err)
			affected, _ := result.RowsAffected()
			assert.EqualValues(t, 1, affected)
			assert.ErrorIs(t, db.QueryRow("q").Scan(new(int)), sql.ErrNoRows)
		})
	}
}

func TestWantsAreReadAsStatementsArrive(t *testing.T) {
	const query = "DELETE FROM t\n\tWHERE a = 'x  y'  AND b = ?"
	valid := sql.NullString{String: "x", Valid: true}
	for _, want := range [][]any{
		{query},
		{"DELETE FROM t WHERE a = 'x  y' AND b = ?", "x", sql.Named("n", 1)},
		{query, valid, sql.Named("n", 1)},
		{gomock.Any(), gomock.Eq(query)},
		{gomock.Any(), gomock.AnyOf("other", query)},
		{gomock.Any(), assertions.Contains("t\n\tWHERE")},
		{gomock.Any(), assertions.Contains("x  y")},
	} {
		ended := testtb.Run(func(t *testtb.TB) {
			db, c := buildDB(t, automock.When(fakes.SQL.Exec, want...).Fail(errBadCoin))
			_, err := db.Exec(query, valid, sql.Named("n", 1))
			require.ErrorIs(t, err, errBadCoin)
			assertions.Called(t, c, fakes.SQL.Exec, want...)
			require.False(t, t.Failed())
			assertions.NotCalled(t, c, fakes.SQL.Exec, want...)
		})
		if assert.Len(t, ended.Errors(), 1, "%q: %s", want, ended.ErrorText()) {
			assert.Contains(t, ended.ErrorText(), "happened 1 time", "%q", want)
		}
	}

	db, c := buildDB(t)
	_, _ = db.Exec(query)
	assertions.NotCalled(t, c, fakes.SQL.Exec, "DELETE FROM t WHERE a = 'x y' AND b = ?")
}

func TestAStatementBlamesTheUsersLine(t *testing.T) {
	var lines []string
	ended := testtb.Run(func(t *testtb.TB) {
		db, _ := buildDB(t, automock.Strict[fakes.SQL]())
		lines = append(lines, nextLine())
		tx, _ := db.Begin()
		stmt, _ := tx.Prepare("q")
		lines = append(lines, nextLine())
		_, _ = stmt.Exec()
		lines = append(lines, nextLine())
		_ = tx.QueryRow("q").Scan()
		lines = append(lines, nextLine())
		_ = tx.Commit()
	})
	require.Len(t, ended.Errors(), len(lines), ended.ErrorText())
	for i, line := range lines {
		assert.Contains(t, ended.Errors()[i], line+": unexpected call to SQL.")
	}
}

func TestImpossibleRowsBlameTheStub(t *testing.T) {
	for problem, rows := range map[string]fakes.Rows{
		"ragged: row 2 has 2 values, for 1 column": {Columns: []string{"a"}, Values: [][]any{{1}, {1, 2}}},
		"ragged: row 1 has 1 value, for 0 columns": {Values: [][]any{{1}}},
		`in row 1, column "a"`:                     column([]string{"x"}),
		"bad coin":                                 column(badCoin{}),
	} {
		returnLine := nextLine()
		returning := automock.When(fakes.SQL.Query).Return(rows, nil)
		doLine := nextLine()
		doing := automock.When(fakes.SQL.Query).Do(func(context.Context, string, ...any) (fakes.Rows, error) { return rows, nil })
		for line, stub := range map[string]automock.Option{returnLine: returning, doLine: doing} {
			ended := testtb.Run(func(t *testtb.TB) {
				db, _ := buildDB(t, stub)
				_ = db.QueryRow("q").Scan()
			})
			assert.Len(t, ended.Errors(), 1)
			assert.Contains(t, ended.ErrorText(), line+": misuse")
			assert.Contains(t, ended.ErrorText(), problem)
		}
	}
}

func TestImpossibleRowsFromAnSQLThatIsNoMock(t *testing.T) {
	ended := testtb.Run(func(t *testtb.TB) {
		db, _ := buildDB(t, automock.Use[fakes.SQL](&notebook{rows: column(struct{}{})}))
		_ = db.QueryRow("q").Scan()
	})
	assert.Contains(t, ended.ErrorText(), "misuse: SQL.Query: no driver could return")
}

// holders open what keeps a connection, and return how to end it.
var holders = map[string]func(context.Context, *sql.DB) func() error{
	"the transaction begun here was left open": func(ctx context.Context, db *sql.DB) func() error {
		tx, _ := db.BeginTx(ctx, nil)
		return tx.Rollback
	},
	"the rows of this query were never closed": func(ctx context.Context, db *sql.DB) func() error {
		rows, _ := db.QueryContext(ctx, "q")
		return rows.Close
	},
}

func TestWhatIsLeftOpenFailsTheTest(t *testing.T) {
	contexts := map[string]func(*testtb.TB) context.Context{
		"one that never ends": func(*testtb.TB) context.Context { return context.Background() },
		"the test's":          func(t *testtb.TB) context.Context { return t.Context() },
		"a child of the test's": func(t *testtb.TB) context.Context {
			ctx, cancel := context.WithCancel(t.Context())
			t.Cleanup(cancel)
			return ctx
		},
		"one that a clean-up cancels": func(t *testtb.TB) context.Context {
			ctx, cancel := context.WithCancel(context.Background())
			t.Cleanup(cancel)
			return ctx
		},
	}
	for message, open := range holders {
		for name, contextOf := range contexts {
			for _, opener := range []automock.Option{automock.Options(), automock.Provide(fakes.OpenDB)} {
				var end func() error
				ended := testtb.Run(func(t *testtb.TB) {
					db, _ := buildDB(t, opener)
					end = open(contextOf(t), db)
				})
				_ = end()
				assert.Len(t, ended.Errors(), 1, name)
				assert.Regexp(t, `^sqlcontainer_test.go:\d+: `+message, ended.ErrorText(), name)
			}

			ended := testtb.Run(func(t *testtb.TB) {
				db, _ := buildDB(t)
				require.NoError(t, open(contextOf(t), db)())
			})
			assert.Empty(t, ended.Errors(), name)
		}
	}
}

func TestTheCodesOwnCancellingEndsWhatIsOpen(t *testing.T) {
	for range 200 { // database/sql ends it on another goroutine, which races the test's end
		for _, open := range holders {
			ended := testtb.Run(func(t *testtb.TB) {
				db, _ := buildDB(t)
				ctx, cancel := context.WithCancel(t.Context())
				open(ctx, db)
				cancel()
			})
			require.Empty(t, ended.Errors())
		}
	}
}

func TestAnExpectationSeesTheRollbackOfACancelledTransaction(t *testing.T) {
	db, c := buildDB(t)
	automock.Expect(c, fakes.SQL.Rollback)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := db.BeginTx(ctx, nil)
	require.NoError(t, err)
}

func TestRowsMayEndWithTheirTransactionOrTheirLastRow(t *testing.T) {
	db, _ := buildDB(t, automock.When(fakes.SQL.Query).Return(column(1), nil))
	rows, err := db.Query("q")
	require.NoError(t, err)
	for rows.Next() {
		continue
	}
	tx, err := db.Begin()
	require.NoError(t, err)
	rows, err = tx.Query("q")
	require.NoError(t, err)
	defer rows.Close()
	require.NoError(t, tx.Commit())
}

func TestAFailedCommitEndsTheTransaction(t *testing.T) {
	db, _ := buildDB(t, automock.When(fakes.SQL.Commit).Fail(errBadCoin))
	tx, err := db.Begin()
	require.NoError(t, err)
	require.ErrorIs(t, tx.Commit(), errBadCoin)
}

func TestAQueryThatDoesNotReturnHangsNoTransaction(t *testing.T) {
	for message, leave := range map[string]func(){"SQL panicked: boom": func() { panic("boom") }, "SQL ended its goroutine": runtime.Goexit} {
		ended := testtb.Run(func(t *testtb.TB) {
			db, _ := buildDB(t, automock.When(fakes.SQL.Query).Do(func(context.Context, string, ...any) (fakes.Rows, error) {
				leave()
				return fakes.Rows{}, nil
			}))
			tx, _ := db.Begin()
			defer func() { _ = tx.Rollback() }()
			_ = tx.QueryRow("q").Scan()
			conn, _ := db.Conn(t.Context())
			defer conn.Close()
			stmt, _ := conn.PrepareContext(t.Context(), "q")
			_ = stmt.QueryRow().Scan()
			_ = conn.QueryRowContext(t.Context(), "q").Scan()
		})
		assert.Len(t, ended.Errors(), 3)
		assert.Contains(t, ended.ErrorText(), message)
	}
}

func TestAPanicHangsNoConnAndOtherwiseReachesTheCode(t *testing.T) {
	boom := func() { panic("boom") }
	for _, stub := range []automock.Option{automock.When(fakes.SQL.Begin).Do(boom), automock.When(fakes.SQL.Commit).Do(boom)} {
		reached := false
		ended := testtb.Run(func(t *testtb.TB) {
			db, _ := buildDB(t, stub)
			commit := func(tx *sql.Tx, err error) {
				if err == nil {
					_ = tx.Commit()
				}
			}
			conn, _ := db.Conn(t.Context())
			commit(conn.BeginTx(t.Context(), nil))
			require.NoError(t, conn.Close())

			defer func() { reached = recover() == "boom" }()
			commit(db.Begin())
		})
		assert.Len(t, ended.Errors(), 1, ended.ErrorText())
		assert.True(t, reached)
	}
}
