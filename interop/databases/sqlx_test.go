package databases

import (
	"context"
	"database/sql"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/interop/internal/fails"
	"github.com/mockrig/mockrig/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type User struct {
	ID   int64
	Name string
}

var ann = automock.When(fakes.SQL.Query).Return(fakes.Rows{Columns: []string{"id", "name"}, Values: [][]any{{7, "Ann"}}}, nil)

type sqlxGreeter struct{ db *sqlx.DB }

func (g *sqlxGreeter) greetAll(ctx context.Context) error {
	var users []User
	if err := g.db.SelectContext(ctx, &users, "SELECT id, name FROM users"); err != nil {
		return err
	}
	for _, u := range users {
		if _, err := g.db.NamedExecContext(ctx, "INSERT INTO greetings VALUES (:id, :name)", u); err != nil {
			return err
		}
	}
	return nil
}

var withSqlx = testkit.For[*sqlxGreeter](func(db *sqlx.DB) *sqlxGreeter { return &sqlxGreeter{db} },
	automock.Provide(func(db *sql.DB) *sqlx.DB { return sqlx.NewDb(db, "postgres") }),
)

func TestSqlx(t *testing.T) {
	g, c := withSqlx.Build(t, ann)

	require.NoError(t, g.greetAll(t.Context()))

	assertions.Called(t, c, fakes.SQL.Exec, "INSERT INTO greetings VALUES ($1, $2)", 7, "Ann")
}

func TestSqlxIsSwept(t *testing.T) {
	require.Equal(t, []string{"SQL.Query", "SQL.Query rows", "SQL.Exec"}, swept(t, withSqlx, (*sqlxGreeter).greetAll))
}

func swept[S any](t *testing.T, recipe testkit.Subject[S], act func(S, context.Context) error) (faults []string) {
	testkit.Sweep(t, recipe, act, testkit.Given(ann),
		testkit.AfterFault(func(_ *testing.T, _ *automock.Container, f testkit.Fault) { faults = append(faults, f.Name) }))
	return faults
}

func TestSqlxIsNotBlamed(t *testing.T) {
	fails.With(t, func(t *fails.T) {
		g, _ := withSqlx.Build(t)
		_, _ = g.db.Queryx("SELECT 1")
	}, "sqlx_test.go:N: the rows of this query were never closed")
}
