// Package testkit holds the set-up that tests of one subject share, and runs it for them: once for each
// row of a [Table], once for each call that can fail in a [Sweep], or once for each test of a [Suite].
//
//	var recipe = testkit.For[*orders.Service](orders.NewService,
//		automock.When(orders.Catalog.Price).Return(250, nil),
//	)
//
//	func TestQuote(t *testing.T) {
//		testkit.Table(t, recipe, (*orders.Service).Quote, []testkit.Case[orders.Cart, int64]{
//			{Name: "two teas", In: twoTeas, Want: 500},
//			{Name: "empty cart", WantErr: orders.ErrEmptyCart},
//		})
//	}
//
// The subject is the service under test, and what [For] returns is its recipe. The act is the func that a table or
// sweep calls on each fresh subject. The happy path is a run of the act with no fault, and a fault is an error that
// Sweep makes one call return.
//
// With [Golden], a file holds what each row or fault must do: every call with its arguments, in order, and the result.
//
// [VerifyWiring] checks production constructors with no mocks at all, and [Swap] replaces a package
// variable for one test.
package testkit
