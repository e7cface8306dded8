// Package wired is a small program whose constructors are in wire's form.
package wired

// A Diary is told what is opened and closed, and may refuse an opening.
type Diary interface {
	Open(what string) error
	Close(what string)
}

// A Config is plain data, of which wire.FieldsOf offers a field.
type Config struct{ Address Address }

// An Address says where the database is.
type Address string

// A DB is the innermost resource.
type DB struct{ address Address }

// NewDB returns a value, a clean-up and an error.
func NewDB(d Diary, address Address) (*DB, func(), error) {
	if err := d.Open("db"); err != nil {
		return nil, nil, err
	}
	return &DB{address}, func() { d.Close("db") }, nil
}

// A Repo is bound to [SQLRepo] by wire.Bind.
type Repo interface{ Address() Address }

// An SQLRepo is the real [Repo].
type SQLRepo struct{ db *DB }

// NewSQLRepo returns a value and a clean-up.
func NewSQLRepo(d Diary, db *DB) (*SQLRepo, func()) { return &SQLRepo{db}, func() { d.Close("repo") } }

// Address implements [Repo].
func (r *SQLRepo) Address() Address { return r.db.address }

// Deps is filled by wire.Struct.
type Deps struct {
	Diary Diary
	Repo  Repo
}

// An App is the root of the graph.
type App struct{ Repo Repo }

// NewApp opens last, and so closes first.
func NewApp(deps Deps) (*App, func(), error) {
	if err := deps.Diary.Open("app"); err != nil {
		return nil, nil, err
	}
	return &App{deps.Repo}, func() { deps.Diary.Close("app") }, nil
}
