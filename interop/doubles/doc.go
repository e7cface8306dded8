// Package doubles tests a container with the output of mockgen, mockery and counterfeiter.
package doubles

//go:generate go run go.uber.org/mock/mockgen@v0.6.0 -typed -destination typed/mocks.go -package typed ./ledger Store,Tx,Notifier,Cache
//go:generate go run go.uber.org/mock/mockgen@v0.6.0 -source ledger/ledger.go -destination untyped/mocks.go -package untyped
//go:generate go run github.com/vektra/mockery/v3@v3.9.2
//go:generate go run github.com/maxbrunsfeld/counterfeiter/v6@v6.14.0 -generate

//counterfeiter:generate -o counterfeiter ./ledger Store
//counterfeiter:generate -o counterfeiter ./ledger Clock
