package testkit_test

// Tests of stubs, checks and sweeps in combination.

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	"github.com/mockrig/mockrig/testkit"
)

type (
	debit        func(cents int) error
	repositories struct {
		Ctx   context.Context
		Debit debit
		Log   *slog.Logger
		Tx    *sql.Tx
	}
	account struct {
		ID      string
		OnClose func()
	}
	runner[T any] func(context.Context, func(T) error) error
	batch         func(context.Context, []func() error) error
	put           func(any)
)

// invoked returns what Invoke passes for a parameter of type T.
func invoked[T any](t *testing.T, opts ...automock.Option) (got T) {
	c := automock.New(t, append(opts, automock.When(automock.Func[runner[T]]()).Invoke())...)
	require.NoError(t, automock.Get[runner[T]](c)(t.Context(), func(v T) error {
		got = v
		return nil
	}))
	return got
}

func TestInvokeFillsABundleOfDependencies(t *testing.T) {
	declined := automock.When(automock.Func[debit]()).Fail(assert.AnError)
	for _, r := range []repositories{invoked[repositories](t, declined), *invoked[*repositories](t, declined)} {
		assert.Equal(t, assert.AnError, r.Debit(1))
		assert.Equal(t, t.Context(), r.Ctx)
		assert.NotNil(t, r.Log)
		assert.Nil(t, r.Tx)
	}

	assert.Zero(t, *invoked[*account](t), "data stays zero")
	assert.Equal(t, "7", invoked[account](t, automock.Use(account{ID: "7"})).ID)
	assert.Nil(t, invoked[*repositories](t, automock.Use(&repositories{})).Debit, "a registered value is left alone")
}

func TestAStubForABundledDependencyNeedNotBeReached(t *testing.T) {
	testkit.For[runner[repositories]](func(run runner[repositories]) runner[repositories] { return run }).Build(t,
		automock.When(automock.Func[runner[repositories]]()).Invoke(),
		automock.When(automock.Func[debit]()).Times(0),
	)
}

func TestAListOfFuncsIsWork(t *testing.T) {
	run := func(opts ...automock.Option) string {
		return testtb.Run(func(t *testtb.TB) {
			c := automock.New(t, opts...)
			pay := automock.Get[debit](c)
			step := func() error { return pay(1) }
			_ = automock.Get[batch](c)(context.Background(), []func() error{step, step})
			assertions.NotCalled(t, c, automock.Func[debit]())
		}).ErrorText()
	}

	assert.Contains(t, run(), "never ran")
	assert.Contains(t, run(automock.When(automock.Func[batch]()).Invoke()), "happened 2 times")
}

func TestASweepOfACallbackThatTakesASQLTransaction(t *testing.T) {
	type service struct{ inTx runner[*sql.Tx] }
	faults := 0
	testkit.Sweep(t,
		testkit.For[*service](automock.Struct[service],
			automock.Provide(func(db *sql.DB) (*sql.Tx, func(), error) {
				tx, err := db.Begin()
				return tx, func() { _ = tx.Rollback() }, err
			}),
			automock.When(automock.Func[runner[*sql.Tx]]()).Invoke(),
		),
		func(s *service, ctx context.Context) error {
			return s.inTx(ctx, func(tx *sql.Tx) error {
				_, err := tx.ExecContext(ctx, "DELETE FROM orders")
				return err
			})
		},
		testkit.AfterFault(func(*testing.T, *automock.Container, testkit.Fault) { faults++ }),
	)
	assert.GreaterOrEqual(t, faults, 2)
}

func TestAFaultInTheConstructorOfAnAnswerIsTheMethods(t *testing.T) {
	type opener interface{ Open() (*account, error) }
	type service struct{ accounts opener }
	faults := 0
	testkit.Sweep(t,
		testkit.For[*service](automock.Struct[service], automock.Provide(func(fee debit) (*account, error) { return &account{}, fee(1) })),
		func(s *service, _ context.Context) error {
			_, err := s.accounts.Open()
			return err
		},
		testkit.AfterFault(func(*testing.T, *automock.Container, testkit.Fault) { faults++ }),
	)
	assert.Equal(t, 2, faults)
}

func TestARecipesCeilingHoldsBehindItsOwnStubs(t *testing.T) {
	pay := automock.Func[debit]()
	ban, answer := automock.When(pay, 0).Times(0), automock.When(pay).Return(nil)
	recipe := func(opts ...automock.Option) testkit.Subject[debit] {
		return testkit.For[debit](func(d debit) debit { return d }, opts...)
	}
	run := func(r testkit.Subject[debit], cents int) string {
		return testtb.Run(func(t *testtb.TB) {
			d, _ := r.Build(t)
			_ = d(cents)
		}).ErrorText()
	}

	assert.Contains(t, run(recipe(ban, answer), 0), "one call too many")
	assert.Empty(t, run(recipe(ban, answer), 1))
	assert.Empty(t, run(recipe(ban).With(answer), 0), "a later With lifts it")
	assert.Empty(t, run(recipe(automock.When(pay).Times(0), automock.When(pay, 1).Return(nil)), 1), "a narrower stub is an exception")
}

func TestAMatcherForAValuerCouldNeverFitAStatement(t *testing.T) {
	name := &sql.NullString{String: "ann", Valid: true}
	notCalled := func(want any) string {
		return testtb.Run(func(t *testtb.TB) {
			c := automock.New(t)
			_, _ = automock.Get[*sql.DB](c).Exec("DELETE", *name, name)
			assertions.NotCalled(t, c, fakes.SQL.Exec, "DELETE", want, gomock.Any())
		}).ErrorText()
	}

	for _, matcher := range []any{
		gomock.Cond(func(sql.NullString) bool { return true }),
		gomock.All(gomock.AssignableToTypeOf(*name)),
		mock.MatchedBy(func(sql.NullString) bool { return true }),
		assertions.Like(*name),
		assertions.Same(name),
	} {
		assert.Contains(t, notCalled(matcher), "arrives as what its Value method returns")
	}
	assert.Empty(t, notCalled(gomock.Cond(func(s string) bool { return s == "bob" })))
	assert.Contains(t, notCalled(gomock.Cond(func(s string) bool { return s == "ann" })), "happened 1 time")
}

func TestAConstantInsideAnAnyMayBeOfAnotherType(t *testing.T) {
	notCalled := func(want, got any) string {
		return testtb.Run(func(t *testtb.TB) {
			c := automock.New(t)
			automock.Get[put](c)(got)
			assertions.NotCalled(t, c, automock.Func[put](), want)
		}).ErrorText()
	}

	assert.Contains(t, notCalled(map[string]any{"n": 1}, map[string]any{"n": 1.0}), "give it in that type")
	assert.Contains(t, notCalled(sql.Named("n", 1), sql.Named("n", int64(1))), "give it in that type")
	assert.Empty(t, notCalled(map[string]any{"n": 2}, map[string]any{"n": 1.0}))
	assert.Empty(t, notCalled([]any{1.5}, []any{1}))
}

// A teller pays a fee and an amount, of which it should keep the fee out of the transaction.
type teller struct {
	inTx runner[int]
	pay  debit
	db   *sql.DB
}

var tellers = testkit.For[*teller](automock.Struct[teller], automock.When(automock.Func[runner[int]]()).Invoke())

func TestAGoldenFileSaysWhatHappenedInsideACallback(t *testing.T) {
	file := newGolden(t)
	act := func(s *teller, ctx context.Context, _ testkit.None) error {
		err := s.inTx(ctx, func(int) error {
			tx, _ := s.db.BeginTx(ctx, nil)
			_ = tx.QueryRowContext(ctx, "SELECT a").Scan() // the driver makes these on goroutines of its own
			_ = tx.QueryRowContext(ctx, "SELECT b").Scan()
			return errors.Join(s.pay(250), tx.Commit())
		})
		return errors.Join(err, s.pay(1))
	}
	update(t, func(t *testing.T) {
		testkit.Table(t, tellers, testkit.NoResult(act), []testkit.Case[testkit.None, testkit.None]{{Name: "a"}}, testkit.Golden(file))
	})

	assert.Contains(t, contentOf(t, file), `== a
runner[int](ctx, func(int) error) = nil
SQL.Begin(ctx) = nil in runner[int]
SQL.Query(ctx, "SELECT a") = Rows{}, nil in runner[int]
SQL.Query(ctx, "SELECT b") = Rows{}, nil in runner[int]
debit(250) = nil in runner[int]
SQL.Commit() = nil in runner[int]
debit(1) = nil
=> nil
`)
}

// TestSweepsOverAStubThatWithholds runs only in a child, since it fails.
func TestSweepsOverAStubThatWithholds(t *testing.T) {
	if os.Getenv("TESTKIT_FILE") == "" {
		t.Skip("it runs only in a child")
	}
	t.Run("stub", func(t *testing.T) {
		testkit.Sweep(t, tellers, func(s *teller, ctx context.Context) error {
			return s.inTx(ctx, func(int) error { return s.pay(1) })
		}, testkit.Given(automock.When(automock.Func[runner[int]]()).Invoke().Return(nil)))
	})
	t.Run("code", func(t *testing.T) {
		testkit.Sweep(t, tellers, func(s *teller, ctx context.Context) error {
			_ = s.inTx(ctx, func(int) error { return s.pay(1) })
			return nil
		}, testkit.Tolerate(automock.Func[runner[int]]()))
	})
}

func TestASweepBlamesTheStubThatWithheldItsFault(t *testing.T) {
	t.Setenv("TESTKIT_FILE", "none")
	stub, code := child(t, "^TestSweepsOverAStubThatWithholds$/stub"), child(t, "^TestSweepsOverAStubThatWithholds$/code")

	assert.Regexp(t, `never reached the act: .* the stub at combined_test.go:\d+ did not`, stub)
	assert.NotContains(t, stub, "swallowed")
	assert.Contains(t, code, "was swallowed")
	assert.NotContains(t, code, "never reached")
}
