//go:build wireinject

package wired

import "github.com/google/wire"

// Inject builds the app.
func Inject(d Diary, config Config) (*App, func(), error) {
	panic(wire.Build(NewApp, NewDB, NewSQLRepo,
		wire.Bind(new(Repo), new(*SQLRepo)),
		wire.Struct(new(Deps), "*"),
		wire.FieldsOf(new(Config), "Address")))
}
