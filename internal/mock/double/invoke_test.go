package double_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
)

type Ledger interface{ Debit(cents int) error }

type refusal struct{ error }

type Runner interface {
	InTx(ctx context.Context, fn func(context.Context, Ledger) error) error
	Execute(fn func() (any, error)) (any, error)
	Update(ctx context.Context, id string, fn func(*Order) (bool, error)) (*Order, error)
	Each(fn func(key string, n int64) error) error
	Range(fn func(int) bool)
	Retry(notify func(error), op func() error) error
	All(steps ...func() error) error
	Log(fn func(format string, args ...any))
	Check(fn func() *refusal) error
	Open(fn func() (io.ReadCloser, error)) (io.Reader, int, error)
	Both(fn func() io.ReadCloser) (io.Reader, io.ReadCloser)
	Serve(h http.Handler)
	With(fn func(Store))
}

func TestInvokeRunsATransaction(t *testing.T) {
	runner, c := mockOf[Runner](t, automock.When(Runner.InTx).Invoke(), automock.When(Ledger.Debit, 2).Fail(errBoom))
	assertions.NotCalled(t, c, Ledger.Debit) // it is reachable before any call
	own := context.WithoutCancel(bg)
	debit := func(cents int) error {
		return runner.InTx(own, func(ctx context.Context, l Ledger) error {
			assert.Equal(t, own, ctx)
			assert.Same(t, automock.Get[Ledger](c), l)
			return l.Debit(cents)
		})
	}

	require.NoError(t, debit(1))
	assert.Equal(t, errBoom, debit(2))
}

func TestInvokeJoinsTheAnswerThatFollows(t *testing.T) {
	runner, _ := mockOf[Runner](t, automock.When(Runner.Execute).Invoke().Fail(errBoom).Return("skipped", nil).Invoke())
	var got []any
	runs := 0
	for range 4 {
		value, err := runner.Execute(func() (any, error) { runs++; return runs, nil })
		got = append(got, value, err)
	}

	assert.Equal(t, []any{nil, errBoom, "skipped", nil, 2, nil, 3, nil}, got)
}

func TestADoWithNoResultsLeavesWhatTheFuncReturned(t *testing.T) {
	committed := false
	runner, _ := mockOf[Runner](t, automock.When(Runner.All).Invoke().Do(func() { committed = true }))

	assert.Equal(t, errBoom, runner.All(func() error { return errBoom }))
	assert.True(t, committed)
}

func TestInvokePassesOnWhatFits(t *testing.T) {
	order := &Order{ID: "7"}
	runner, _ := mockOf[Runner](t, automock.When(Runner.Update).Invoke(order), automock.When(Runner.Check).Invoke(), automock.When(Runner.Open).Invoke())

	got, err := runner.Update(bg, "7", func(o *Order) (bool, error) { o.Total = 5; return true, nil })
	assert.Equal(t, []any{&Order{}, nil, int64(5)}, []any{got, err, order.Total}, "the rest is the default answer")
	got, err = runner.Update(bg, "7", func(*Order) (bool, error) { return false, errBoom })
	assert.Equal(t, []any{(*Order)(nil), errBoom}, []any{got, err}, "or zero, after an error")

	require.NoError(t, runner.Check(func() *refusal { return nil }))
	require.Error(t, runner.Check(func() *refusal { return &refusal{errBoom} }))

	r, n, err := runner.Open(func() (io.ReadCloser, error) { return http.NoBody, nil })
	assert.Equal(t, []any{http.NoBody, 0, nil}, []any{r, n, err})
}

func TestAResultGoesToThatOfItsOwnType(t *testing.T) {
	runner, c := mockOf[Runner](t, automock.When(Runner.Both).Invoke())

	other, own := runner.Both(func() io.ReadCloser { return http.NoBody })
	assert.Same(t, automock.Get[io.Reader](c), other)
	assert.Equal(t, http.NoBody, own)
}

func TestInvokesStopAsALoopWould(t *testing.T) {
	runner, _ := mockOf[Runner](t,
		automock.When(Runner.Each).Invoke("a", 1).Invoke(2).Invoke("c"),
		automock.When(Runner.Range).Invoke(1).Invoke(2).Invoke(3),
		automock.When(Runner.All).Invoke(),
	)
	var seen []any
	each := func(stop int64) error {
		return runner.Each(func(key string, n int64) error {
			if seen = append(seen, key, n); n == stop {
				return errBoom
			}
			return nil
		})
	}
	step := func(err error) func() error { return func() error { seen = append(seen, err); return err } }

	require.NoError(t, each(9))
	assert.Equal(t, errBoom, each(1))
	runner.Range(func(n int) bool { seen = append(seen, n); return n < 2 })
	assert.Equal(t, errBoom, runner.All(step(nil), step(errBoom), step(nil)))

	assert.Equal(t, []any{"a", int64(1), "", int64(2), "c", int64(0), "a", int64(1), 1, 2, nil, errBoom}, seen)
}

func TestInvokeFindsItsFunc(t *testing.T) {
	var seen []any
	notify, op := func(err error) { seen = append(seen, err) }, func() error { seen = append(seen, "op"); return nil }
	runner, c := mockOf[Runner](t,
		automock.When(Runner.Retry).Invoke().Return(nil).Invoke(errBoom),
		automock.When(Runner.Log).Invoke("%d %v", 1, nil),
		automock.When(Runner.InTx).Invoke(nil),
		automock.When(Runner.Serve).Invoke(),
	)
	store := automock.Mock(c, mockgen.NewMockStore)
	store.EXPECT().Load("k").Return("v", nil)
	c.Apply(automock.When(Runner.With).Invoke(store))

	_, _ = runner.Retry(notify, op), runner.Retry(notify, op)
	runner.Log(func(format string, args ...any) { seen = append(seen, format, args) })
	_ = runner.InTx(bg, func(ctx context.Context, l Ledger) error { seen = append(seen, ctx, l); return nil })
	runner.Serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { seen = append(seen, w != nil && r != nil) }))
	runner.With(func(s Store) { seen = append(seen, loads(s, "k")) })

	assert.Equal(t, []any{"op", errBoom, "%d %v", []any{1, nil}, bg, nil, true, "v"}, seen)
	assertions.Called(t, c, Store.Load, "k")
}

func TestInvokeWithAValueForEachParameter(t *testing.T) {
	runner, _ := mockOf[Runner](t, automock.When(Runner.InTx).Invoke(nil, nil))
	var seen []any

	_ = runner.InTx(bg, func(ctx context.Context, l Ledger) error { seen = []any{ctx, l}; return nil })
	assert.Equal(t, []any{nil, nil}, seen)
}

func TestInvokeOnAFuncDependency(t *testing.T) {
	type inTx func(context.Context, func(Ledger) error) error
	run, c := mockOf[inTx](t, automock.When(automock.Func[inTx]()).Invoke())

	require.NoError(t, run(bg, func(l Ledger) error { return l.Debit(1) }))
	assertions.Called(t, c, Ledger.Debit, 1)
}

func TestInvokeFailures(t *testing.T) {
	calling := func(stub automock.Stub, call func(Runner)) func(*TB) {
		return func(t *TB) { runner, _ := mockOf[Runner](t, stub); call(runner) }
	}
	fails(t, []scenario{
		{"the method takes no func", loading("", anyLoad.Invoke())},
		{"a value fits no parameter", calling(automock.When(Runner.Each).Invoke(errors.ErrUnsupported), nil)},
		{"a value for a pointer", calling(automock.When(Runner.Update).Invoke(Order{}), nil)},
		{"a nil for a number", calling(automock.When(Runner.Range).Invoke(nil), nil)},
		{"the values are out of order", calling(automock.When(Runner.Each).Invoke(1, "a"), nil)},
		{"the func is nil", calling(automock.When(Runner.Each).Invoke(), func(r Runner) { _ = r.Each(nil) })},
		{"there is none among the variadic arguments", calling(automock.When(Runner.All).Invoke(), func(r Runner) { _ = r.All() })},
		{"the interface holds no func", calling(automock.When(Runner.Serve).Invoke(), func(r Runner) { r.Serve(nil) })},
		{"the func that it holds takes no such value", calling(automock.When(Runner.Serve).Invoke(1), func(r Runner) { r.Serve(http.NotFoundHandler()) })},
		{"a parameter that was given is not reachable", func(t *TB) {
			_, c := mockOf[Runner](t, automock.When(Runner.With).Invoke(realStore{}))
			assertions.NotCalled(t, c, Store.Load)
		}},
	})
}

func TestInvokeCallsOneOfTwoFuncs(t *testing.T) {
	type either func(first, second func())
	run, _ := mockOf[either](t, automock.When(automock.Func[either]()).Invoke())
	var seen []int

	run(func() { seen = append(seen, 1) }, func() { seen = append(seen, 2) })
	run(nil, func() { seen = append(seen, 2) })
	assert.Equal(t, []int{1, 2}, seen)
}
