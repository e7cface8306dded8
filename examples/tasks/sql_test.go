package tasks

import (
	"context"
	"database/sql"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
)

type Users struct{ db *sql.DB }

func NewUsers(db *sql.DB) *Users { return &Users{db} }

func (u *Users) Ban(ctx context.Context, email string) error {
	var id int
	if err := u.db.QueryRowContext(ctx, "SELECT id FROM users WHERE email = $1", email).Scan(&id); err != nil {
		return err
	}
	_, err := u.db.ExecContext(ctx, "INSERT INTO bans (user_id) VALUES ($1)", id)
	return err
}

func TestBan(t *testing.T) {
	users, c := automock.Build[*Users](t, NewUsers, // NewUsers takes a *sql.DB
		automock.When(fakes.SQL.Query, assertions.Contains("FROM users"), "ann@example.com").
			Return(fakes.Rows{Columns: []string{"id"}, Values: [][]any{{7}}}, nil),
	)

	require.NoError(t, users.Ban(t.Context(), "ann@example.com"))

	assertions.Called(t, c, fakes.SQL.Exec, "INSERT INTO bans (user_id) VALUES ($1)", 7)
}
