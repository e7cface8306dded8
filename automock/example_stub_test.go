//go:build !generated

package automock_test

import (
	"context"
	"database/sql"
	"fmt"
	"iter"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
)

func ExampleStub_Fail() {
	t := exampleT{}
	type Lister interface {
		List(ctx context.Context) iter.Seq2[*Order, error]
	}
	c := automock.New(t,
		automock.When(Repo.Get, "7").Return(&Order{Total: 250}, nil),
		automock.When(Repo.Save).Fail(errBoom),
		automock.When(Lister.List).Fail(errBoom), // the iterator yields it
	)

	fmt.Println(automock.Get[Repo](c).Save(t.Context(), &Order{}))
	for order, err := range automock.Get[Lister](c).List(t.Context()) {
		fmt.Println(order, err)
	}
	// Output:
	// boom
	// <nil> boom
}

func ExampleStub_Do() {
	t := exampleT{}
	c := automock.New(t,
		// Get(ctx context.Context, id string) (*Order, error)
		automock.When(Repo.Get).Do(func(id string) (*Order, error) { return &Order{ID: id}, nil }),
		// Save(ctx context.Context, o *Order) error
		automock.When(Repo.Save).Do(func(o *Order) { o.ID = "assigned" }),
	)

	repo := automock.Get[Repo](c)
	order, _ := repo.Get(t.Context(), "7")
	fmt.Println(order.ID)
	fmt.Println(repo.Save(t.Context(), order), order.ID)
	// Output:
	// 7
	// <nil> assigned
}

func ExampleStub_Invoke() {
	t := exampleT{}
	type Ledger interface{ Debit(cents int) error }
	type Bank interface {
		InTx(ctx context.Context, fn func(context.Context, Ledger) error) error
	}
	c := automock.New(t,
		// InTx(ctx context.Context, fn func(context.Context, Ledger) error) error
		automock.When(Bank.InTx).Invoke(),
		automock.When(Ledger.Debit, 250).Fail(errBoom),
	)

	fmt.Println(automock.Get[Bank](c).InTx(t.Context(), func(_ context.Context, l Ledger) error { return l.Debit(250) }))
	// Output: boom
}

func ExampleStub_Invoke_sqlTx() {
	t := exampleT{}
	type Bank interface {
		InTx(fn func(*sql.Tx) error) error
	}
	c := automock.New(t,
		automock.Provide(func(db *sql.DB) (*sql.Tx, func(), error) {
			tx, err := db.Begin()
			return tx, func() { _ = tx.Rollback() }, err
		}),
		automock.When(Bank.InTx).Invoke(),
	)

	fmt.Println(automock.Get[Bank](c).InTx(func(tx *sql.Tx) error {
		_, err := tx.ExecContext(t.Context(), "DELETE FROM orders")
		return err
	}))
	// Output: <nil>
}

func ExampleStub_Set() {
	t := exampleT{}
	type Cache interface {
		Get(ctx context.Context, key string, into any) (bool, error)
	}
	type Row interface{ Scan(dest ...any) error }
	c := automock.New(t,
		// Get(ctx context.Context, key string, into any) (bool, error)
		automock.When(Cache.Get, "7", gomock.Any()).Set(Order{Total: 250}).Return(true, nil),
		// Scan(dest ...any) error
		automock.When(Row.Scan).Set(7, "ann"),
	)

	var order Order
	found, _ := automock.Get[Cache](c).Get(t.Context(), "7", &order)
	fmt.Println(found, order.Total)
	var id int64
	var name sql.NullString
	_ = automock.Get[Row](c).Scan(&id, &name)
	fmt.Println(id, name.String)
	// Output:
	// true 250
	// 7 ann
}

func ExampleStub_Times() {
	t := exampleT{}
	svc, _ := automock.Build[*Service](t, NewService,
		automock.When(Mailer.Send, "ann").Times(1),
		automock.When(Repo.Save).Times(0),
	)

	_ = svc.Mailer.Send(t.Context(), "ann")
	_ = svc.Mailer.Send(t.Context(), "ann")
	// Output:
	// example_stub_test.go: unexpected call to Mailer.Send(ctx, "ann"): it is one call too many.
	// The stub at example_stub_test.go allows 1 call.
	// If the call is right, raise the stub's Times.
}

func ExampleExpect_inOrder() {
	t := exampleT{}
	svc, c := automock.Build[*Service](t, NewService)
	gomock.InOrder(
		automock.Expect(c, Repo.Save),
		automock.Expect(c, Mailer.Send, "ann").Return(errBoom),
	)

	fmt.Println(svc.Repo.Save(t.Context(), &Order{}), svc.Mailer.Send(t.Context(), "ann"))
	// Output: <nil> boom
}
