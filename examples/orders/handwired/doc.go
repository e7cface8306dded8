// Package handwired has the tests of ../table_test.go again, written with mockgen and gomock alone, for
// comparison.
package handwired

//go:generate go run go.uber.org/mock/mockgen@v0.6.0 -destination mocks/mocks.go -package mocks .. Repo,Catalog,Inventory,Payments,Mailer,Publisher,IDSource
