package library

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

// These are the kinds of suspect that no service's twenty has.

// Named by: `Validator\.Valid` `came before`
func TestAStubComesLate(t *testing.T) {
	l, c := lib.Build(t)
	_, err := l.Acquire(t.Context(), Book{})
	c.Apply(valid)
	require.NoError(t, err)
}

// Named by: `never answered` `general stub first`
func TestAGeneralStubHidesAnother(t *testing.T) {
	l, _ := lib.Build(t, valid,
		automock.When(Catalog.Exists, "1").Return(true, nil),
		automock.When(Catalog.Exists).Return(false, nil))
	_, err := l.Acquire(t.Context(), Book{ISBN: "1"})
	require.ErrorIs(t, err, ErrDup)
}

// Named by: `Likely cause: Members\.Get.* not stubbed` `fitted no stub`
func TestAnEmptyValueMissesAStub(t *testing.T) {
	l, _ := lib.With(automock.When(Catalog.Search, "Ann").Return([]Book{{}}, nil)).Build(t)
	require.NoError(t, l.Suggest(t.Context(), 1))
}

// Named by: `Members\.Get.* not stubbed` `call of Send`
func TestAnArgumentThatTheTestJudges(t *testing.T) {
	l, c := lib.Build(t)
	l.Remind(t.Context(), 1)
	assert.Equal(t, []Letter{{To: "Ann"}}, assertions.Args[Letter](t, c, Post.Send))
}

// Named by: `Members\.Count.* last answer .* repeats`
func TestALastAnswerRepeats(t *testing.T) {
	l, _ := lib.Build(t, automock.Limit(100), automock.When(Members.Count).Return(1, nil))
	l.AwaitReturns(context.Background(), 1)
}

// Named by: `Catalog\.Exists.* not stubbed` `for !found`
func TestALoopsCondition(t *testing.T) {
	l, _ := lib.Build(t, automock.Limit(100))
	l.AwaitBook(context.Background(), "1")
}
