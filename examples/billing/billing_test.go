package billing_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/billing"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/testkit"
)

// NewBiller takes a *sql.DB and a *billing.Pricer. The first forwards to a mock of fakes.SQL. The second is a
// stand-in: its real methods run, on a mock of Rates.
var biller = testkit.For[*billing.Biller](billing.NewBiller,
	automock.When(billing.Rates.Rate, "tea").Return(250, nil),
)

var usage = automock.When(fakes.SQL.Query, "SELECT product, units FROM usage WHERE customer = $1 AND NOT billed", "ann").
	Return(fakes.Rows{Columns: []string{"product", "units"}, Values: [][]any{{"tea", 2}}}, nil)

func TestBill(t *testing.T) {
	b, c := biller.Build(t, usage)

	total, err := b.Bill(t.Context(), "ann")

	require.NoError(t, err)
	require.EqualValues(t, 500, total)
	assertions.Called(t, c, fakes.SQL.Exec, "INSERT INTO invoices (customer, cents) VALUES ($1, $2)", "ann", 500)
	assertions.Called(t, c, fakes.SQL.Commit)
}

func TestNoUsageWritesNothing(t *testing.T) {
	b, c := biller.Build(t) // by default a query has no rows

	_, err := b.Bill(t.Context(), "ann")

	require.ErrorIs(t, err, billing.ErrNothingToBill)
	assertions.NotCalled(t, c, fakes.SQL.Exec)
}

var bill = func(b *billing.Biller, ctx context.Context) error {
	_, err := b.Bill(ctx, "ann")
	return err
}

func TestEveryErrorPathOfBill(t *testing.T) {
	testkit.Sweep(t, biller, bill, testkit.Given(usage))
}

func TestNoFaultIsCommitted(t *testing.T) {
	testkit.Sweep(t, biller, bill, testkit.Given(usage), testkit.SecondFaults(),
		testkit.AfterFault(func(t *testing.T, c *automock.Container, f testkit.Fault) {
			if !f.In(fakes.SQL.Commit) {
				assertions.NotCalled(t, c, fakes.SQL.Commit)
			}
		}),
	)
}

func TestEveryErrorPathWithNoUsage(t *testing.T) {
	testkit.Sweep(t, biller, bill,
		testkit.Ending(billing.ErrNothingToBill),
		testkit.Tolerate(fakes.SQL.Rollback),
	)
}
