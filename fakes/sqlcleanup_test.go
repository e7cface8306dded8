package fakes_test

import (
	"context"
	"database/sql"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// A unitOfWork keeps its transaction between calls.
type unitOfWork struct {
	db *sql.DB
	tx *sql.Tx
}

func (u *unitOfWork) begin(ctx context.Context) {
	tx, _ := u.db.BeginTx(ctx, nil)
	u.tx = tx
}

func (u *unitOfWork) leak(ctx context.Context) {
	tx, _ := u.db.BeginTx(ctx, nil)
	_, _ = tx.Exec("q")
}

func (u *unitOfWork) wrapped(ctx context.Context) *unitOfWork {
	tx, _ := u.db.BeginTx(ctx, nil)
	return &unitOfWork{tx: tx}
}

func (u *unitOfWork) query(ctx context.Context) (*sql.Rows, error) {
	return u.db.QueryContext(ctx, "q")
}

func (u *unitOfWork) close() {
	if u.tx != nil {
		_ = u.tx.Rollback()
	}
}

func beginAndUndo(ctx context.Context, db *sql.DB) (*sql.Tx, func()) {
	tx, _ := db.BeginTx(ctx, nil)
	return tx, func() { _ = tx.Rollback() }
}

func unit(t *testtb.TB) *unitOfWork {
	db, _ := buildDB(t)
	return &unitOfWork{db: db}
}

// The test's context is cancelled before these clean-ups run, so the driver hears nothing of them.
func TestACleanUpMayEndWhatIsOpen(t *testing.T) {
	for name, body := range map[string]func(*testtb.TB){
		"a transaction": func(t *testtb.TB) {
			db, c := buildDB(t)
			automock.Expect(c, fakes.SQL.Rollback)
			tx, _ := db.BeginTx(t.Context(), nil)
			t.Cleanup(func() { _ = tx.Rollback() })
		},
		"rows that the code returned": func(t *testtb.TB) {
			rows, _ := unit(t).query(t.Context())
			t.Cleanup(func() { _ = rows.Close() })
		},
		"one in a field": func(t *testtb.TB) {
			u := unit(t)
			t.Cleanup(u.close)
			u.begin(t.Context())
		},
		"one in a wrapper": func(t *testtb.TB) {
			w := unit(t).wrapped(t.Context())
			t.Cleanup(w.close)
		},
		"a worker's, which the test's end interrupts": func(t *testtb.TB) {
			u, begun := unit(t), make(chan struct{})
			for _, ctx := range []context.Context{t.Context(), context.Background()} {
				go func() {
					tx, _ := u.db.BeginTx(ctx, nil)
					defer func() { _ = tx.Rollback() }()
					begun <- struct{}{}
					<-t.Context().Done()
				}()
				<-begun
			}
		},
		"a constructor's": func(t *testtb.TB) { automock.Build[*sql.Tx](t, beginAndUndo) },
	} {
		assert.Empty(t, testtb.Run(body).Errors(), name)
	}
}

func TestAnotherCleanUpHidesNoLeak(t *testing.T) {
	for name, body := range map[string]func(*testtb.TB){
		"of the subject, which never had it": func(t *testtb.TB) {
			u := unit(t)
			t.Cleanup(u.close)
			u.leak(t.Context())
		},
		"of the database": func(t *testtb.TB) {
			db, _ := buildDB(t)
			t.Cleanup(func() { _ = db.Close() })
			tx, _ := db.BeginTx(t.Context(), nil)
			_, _ = tx.Exec("q")
		},
		"of what made the wrapper": func(t *testtb.TB) {
			u := unit(t)
			t.Cleanup(u.close)
			u.wrapped(t.Context())
		},
		"a defer that does not always roll back": func(t *testtb.TB) {
			tx, err := unit(t).db.BeginTx(t.Context(), nil)
			defer func() {
				if err != nil {
					_ = tx.Rollback()
				}
			}()
		},
		"that nothing runs": func(t *testtb.TB) { _, _ = beginAndUndo(t.Context(), unit(t).db) },
	} {
		ended := testtb.Run(body)
		assert.Contains(t, ended.ErrorText(), "was left open", name)
		assert.NotContains(t, ended.ErrorText(), "WithoutCancel", name)
	}

	ended := testtb.Run(func(t *testtb.TB) { unit(t).begin(t.Context()) })
	assert.Contains(t, ended.ErrorText(), "If a clean-up is to do that, pass context.WithoutCancel(ctx)")
}

func TestRowsThatOnlyTheirTransactionCloses(t *testing.T) {
	inTx := func(work func(ctx context.Context, tx *sql.Tx)) string {
		return testtb.Run(func(t *testtb.TB) {
			db, _ := buildDB(t, automock.When(fakes.SQL.Query).Return(column(1, 2), nil))
			tx, _ := db.BeginTx(t.Context(), nil)
			work(t.Context(), tx)
			_ = tx.Commit()
		}).ErrorText()
	}
	for name, work := range map[string]func(context.Context, *sql.Tx){
		"half read": func(_ context.Context, tx *sql.Tx) {
			rows, _ := tx.Query("q")
			rows.Next()
			_ = rows.Scan(new(int))
		},
		"thrown away":   func(_ context.Context, tx *sql.Tx) { _, _ = tx.Query("q") },
		"never scanned": func(ctx context.Context, tx *sql.Tx) { tx.QueryRowContext(ctx, "q") },
	} {
		assert.Regexp(t, `^sqlcleanup_test.go:\d+: the rows of this query were never closed`, inTx(work), name)
	}
	for name, work := range map[string]func(context.Context, *sql.Tx){
		"read to the end": func(_ context.Context, tx *sql.Tx) {
			rows, _ := tx.Query("q")
			for rows.Next() {
				continue
			}
		},
		"closed just after": func(_ context.Context, tx *sql.Tx) {
			rows, _ := tx.Query("q")
			defer rows.Close()
			_ = tx.Commit()
		},
		"handed on": func(_ context.Context, tx *sql.Tx) {
			rows, _ := tx.Query("q")
			defer func(c io.Closer) { _ = c.Close() }(rows)
			_ = tx.Commit()
		},
		"cancelled": func(ctx context.Context, tx *sql.Tx) {
			ctx, cancel := context.WithCancel(ctx)
			defer cancel()
			rows, _ := tx.QueryContext(ctx, "q")
			rows.Next()
		},
	} {
		assert.Empty(t, inTx(work), name)
	}
}
