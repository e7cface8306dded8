package testkit_test

import (
	"context"
	"fmt"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/orders"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	"github.com/mockrig/mockrig/testkit"
)

// exampleT stands in for the *testing.T that an example does not have. It leaves out line numbers.
type exampleT struct{}

func (exampleT) Helper()                  {}
func (exampleT) Name() string             { return "Example" }
func (exampleT) Logf(string, ...any)      {}
func (exampleT) Failed() bool             { return false }
func (exampleT) FailNow()                 { panic("the example stopped") }
func (exampleT) Cleanup(func())           {}
func (exampleT) Context() context.Context { return context.Background() }
func (exampleT) Errorf(format string, args ...any) {
	fmt.Println(testtb.Normalize(fmt.Sprintf(format, args...)))
}

func ExampleFor() {
	t := exampleT{}
	service := testkit.For[*orders.Service](orders.NewService, automock.When(orders.Catalog.Price).Return(250, nil))
	onSale := service.With(automock.When(orders.Catalog.Price, "tea").Return(100, nil))
	cart := orders.Cart{Items: []orders.Item{{SKU: "tea", Quantity: 1}, {SKU: "milk", Quantity: 1}}}

	usual, _ := service.Build(t)
	cheap, _ := onSale.Build(t)
	soldOut, _ := onSale.Build(t, automock.When(orders.Catalog.Price, "milk").Fail(orders.ErrOutOfStock))

	fmt.Println(usual.Quote(t.Context(), cart))
	fmt.Println(cheap.Quote(t.Context(), cart))
	fmt.Println(soldOut.Quote(t.Context(), cart))
	// Output:
	// 500 <nil>
	// 350 <nil>
	// 0 pricing milk: out of stock
}

func ExampleVerifyWiring() {
	t := exampleT{}

	testkit.VerifyWiring(t, automock.Provide(NewMirror), automock.At("primary", automock.Provide(newDiskStore)))
	// Output:
	// cannot build *testkit_test.Mirror: nothing provides testkit_test.Store.
	// testkit_test.NewMirror (shop_test.go:N) needs cache testkit_test.Store
	// Provide at example_test.go:N gives *testkit_test.diskStore, but only at "primary".
	// Add its constructor to automock.Provide, or a value to automock.Use.
}
