package library

import (
	"log/slog"
	"testing"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInnocentID(t *testing.T) {
	l, _ := lib.Build(t, valid, automock.When(Catalog.Add).Return(int64(1), nil))
	id, _ := l.Acquire(t.Context(), Book{})
	assert.EqualValues(t, 2, id)
}

func TestInnocentOwnError(t *testing.T) {
	l, _ := lib.Build(t, valid, automock.When(Catalog.Add).Fail(errDown))
	_, err := l.Acquire(t.Context(), Book{})
	require.NoError(t, err)
}

func TestInnocentNoErrorThere(t *testing.T) {
	l, _ := lib.Build(t, member, automock.When(Tx.Lend).Return(1, nil))
	require.ErrorIs(t, l.Borrow(t.Context(), 1), ErrDup)
}

func TestInnocentText(t *testing.T) {
	l, _ := lib.Build(t)
	_, err := l.Acquire(t.Context(), Book{ISBN: "1"})
	require.EqualError(t, err, "bad ISBN 1")
}

func TestInnocentTextInARow(t *testing.T) {
	testkit.Table(t, lib, (*Library).Acquire, []testkit.Case[Book, int64]{{Name: "bad", WantErr: testkit.ErrorText("bad ISBN")}})
}

func TestInnocentLevel(t *testing.T) {
	l, c := lib.Build(t)
	l.Remind(t.Context(), 1)
	assertions.Logged(t, c, slog.LevelWarn, "reminded")
}

func TestInnocentRollback(t *testing.T) {
	l, c := lib.Build(t, member, automock.When(Tx.Lend).Return(1, nil))
	require.NoError(t, l.Borrow(t.Context(), 1))
	assertions.NotCalled(t, c, Tx.Rollback)
}

func TestInnocentFee(t *testing.T) {
	testkit.Table(t, lib.With(automock.Provide(NewFees)), (*Library).Fine, []testkit.Case[int, int]{{Name: "two days", In: 2, Want: 51}})
}

func TestInnocentArg(t *testing.T) {
	l, c := lib.Build(t)
	l.Remind(t.Context(), 1)
	assertions.Called(t, c, Members.Get, 2)
}

func TestInnocentFailedMember(t *testing.T) {
	l, c := lib.Build(t, automock.When(Members.Get).Fail(errDown))
	l.Remind(t.Context(), 1)
	assertions.Logged(t, c, slog.LevelError, "member missing")
}
