package databases

import (
	"context"
	"database/sql"
	"testing"

	"github.com/stretchr/testify/require"
	"gorm.io/driver/mysql"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/interop/internal/fails"
	"github.com/mockrig/mockrig/testkit"
)

type gormRenamer struct{ db *gorm.DB }

func (r *gormRenamer) rename(ctx context.Context) error {
	var u User
	if err := r.db.WithContext(ctx).First(&u, 7).Error; err != nil {
		return err
	}
	return r.db.WithContext(ctx).Model(&u).Update("name", u.Name+"e").Error
}

var withGORM = testkit.For[*gormRenamer](func(db *gorm.DB) *gormRenamer { return &gormRenamer{db} },
	automock.Provide(func(db *sql.DB) (*gorm.DB, error) {
		return gorm.Open(mysql.New(mysql.Config{Conn: db, SkipInitializeWithVersion: true}), &gorm.Config{Logger: logger.Discard})
	}),
)

func TestGORM(t *testing.T) {
	r, c := withGORM.Build(t, ann)

	require.NoError(t, r.rename(t.Context()))

	assertions.Called(t, c, fakes.SQL.Exec, "UPDATE `users` SET `name`=? WHERE `id` = ?", "Anne", 7)
	assertions.Called(t, c, fakes.SQL.Commit)
}

func TestGORMsDefaults(t *testing.T) {
	r, c := withGORM.Build(t)
	require.ErrorIs(t, r.rename(t.Context()), gorm.ErrRecordNotFound)

	c.Apply(automock.When(fakes.SQL.Exec).Return(fakes.Result{RowsAffected: 1, LastInsertID: 8}, nil))
	bob := User{Name: "Bob"}
	require.NoError(t, r.db.Create(&bob).Error)
	require.EqualValues(t, 8, bob.ID)
}

func TestGORMIsSwept(t *testing.T) {
	require.Equal(t, []string{"SQL.Query", "SQL.Begin", "SQL.Exec", "SQL.Commit"}, swept(t, withGORM, (*gormRenamer).rename))
}

func TestGORMIsNotBlamed(t *testing.T) {
	fails.With(t, func(t *fails.T) {
		r, _ := withGORM.Build(t, automock.Strict[fakes.SQL]())
		_ = r.rename(t.Context())
		r.db.WithContext(t.Context()).Begin()
	}, "gorm_test.go:N: unexpected call to SQL.Query", "gorm_test.go:N: the transaction begun here was left open")
}
