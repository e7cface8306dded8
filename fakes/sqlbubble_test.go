//go:build go1.25

package fakes_test

import (
	"context"
	"database/sql"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/fakes"
)

// A bubble also fails if a goroutine is left in it.
func TestADatabaseInABubble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db, c := buildDB(t)
		db.SetConnMaxLifetime(time.Hour)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		tx, err := db.BeginTx(ctx, nil)
		require.NoError(t, err)
		require.ErrorIs(t, tx.QueryRow("q").Scan(), sql.ErrNoRows)

		time.Sleep(2 * time.Minute)

		assertions.Called(t, c, fakes.SQL.Rollback)
		require.NoError(t, db.Ping())
	})
}
