package library

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/testkit"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/stretchr/testify/suite"
)

var (
	lib     = testkit.For[*Library](New)
	member  = automock.When(Members.Get).Return(Member{Name: "Ann", Expires: time.Now()}, nil)
	valid   = automock.When(Validator.Valid).Return(true)
	errDown = errors.New("down")
)

// Named by: `Likely cause: Members\.Get`
func TestExpired(t *testing.T) {
	l, _ := lib.Build(t)
	assert.NoError(t, l.Borrow(t.Context(), 1))
}

// Named by: `Likely cause: Tx\.Lend`
func TestRows(t *testing.T) {
	l, c := lib.Build(t, member)
	_ = l.Borrow(t.Context(), 1)
	assertions.Called(t, c, Tx.Commit)
}

// Named by: `Likely cause: Members\.Count`
func TestLimit(t *testing.T) {
	testkit.Table(t, lib.With(member, automock.When(Tx.Lend).Return(1, nil)), testkit.NoResult((*Library).Borrow), []testkit.Case[int, testkit.None]{{Name: "limit", In: 1, WantErr: ErrLimit}})
}

type S struct {
	suite.Suite
	l *Library
}

func (s *S) SetupTest() { s.l, _ = lib.Build(s.T()) }
func (s *S) TestAcquire() {
	_, err := s.l.Acquire(context.Background(), Book{ISBN: "1"})
	s.NoError(err)
}

// Named by: `Likely cause: Validator\.Valid`
func TestSuite(t *testing.T) { suite.Run(t, new(S)) }

// Named by: `Likely cause: Catalog\.Exists`
func TestDup(t *testing.T) {
	l, _ := lib.Build(t, valid)
	_, err := l.Acquire(t.Context(), Book{})
	require.ErrorIs(t, err, ErrDup)
}

// Named by: `Likely cause: Catalog\.Exists`
func TestDupBan(t *testing.T) {
	l, c := lib.Build(t, valid)
	_, _ = l.Acquire(t.Context(), Book{})
	assertions.NotCalled(t, c, Catalog.Add)
}

// Named by: `Likely cause: Catalog\.Add`
func TestID(t *testing.T) {
	l, _ := lib.Build(t, valid)
	id, err := l.Acquire(t.Context(), Book{})
	require.NoError(t, err)
	assert.NotZero(t, id)
}

// Named by: `Likely cause: Cache\.Get` `Return`
func TestSetOnly(t *testing.T) {
	l, _ := lib.Build(t, automock.When(Cache.Get).Set(Plan{5}))
	n, err := l.Allowance(t.Context(), "ann")
	require.NoError(t, err)
	assert.Equal(t, 5, n)
}

// Named by: `Likely cause: Cache\.Get` `Set\(`
func TestReturnOnly(t *testing.T) {
	testkit.Table(t, lib.With(automock.When(Cache.Get).Return(true, nil)), (*Library).Allowance, []testkit.Case[string, int]{{Name: "five", In: "ann", Want: 5}})
}

// Named by: `Likely cause: Feed\.Watch`
func TestChannel(t *testing.T) {
	l, _ := lib.Build(t)
	_, err := l.Next(t.Context(), time.Millisecond)
	require.NoError(t, err)
}

// Named by: `stand-in` `NewFees`
func TestStandInResult(t *testing.T) {
	testkit.Table(t, lib, (*Library).Fine, []testkit.Case[int, int]{{Name: "two days", In: 2, Want: 50}})
}

// Named by: `Likely cause: .*DB` `OpenDB`
func TestNilDB(t *testing.T) {
	l, _ := lib.Build(t)
	_, _ = l.Shelf(t.Context(), "1")
}

// Named by: `Likely cause: SQL\.Query`
func TestNoRows(t *testing.T) {
	testkit.Table(t, lib.With(automock.Provide(fakes.OpenDB)), (*Library).Shelf, []testkit.Case[string, string]{{Name: "a", In: "1", Want: "A"}})
}

// Named by: `Likely cause: Catalog\.Search`
func TestIndex(t *testing.T) {
	l, _ := lib.Build(t)
	_, _ = l.Best(t.Context(), "go")
}

// Named by: `Likely cause: Members\.Get` `Fines`
func TestNilMap(t *testing.T) {
	l, _ := lib.Build(t, member)
	require.NoError(t, l.Charge(t.Context(), 1))
}

// Named by: `Likely cause: Catalog\.Lookup`
func TestTags(t *testing.T) {
	l, c := lib.Build(t, automock.When(Catalog.Lookup).Return(&Book{Title: "Go"}, nil))
	require.NoError(t, l.Announce(t.Context(), "1"))
	assertions.Called(t, c, Mailer.Send)
}

// Named by: `Likely cause: Store\.Each` `Invoke`
func TestEach(t *testing.T) {
	l, _ := lib.Build(t)
	n, _ := l.Stock(t.Context())
	assert.Equal(t, 3, n)
}

// Named by: `Likely cause: Catalog\.Lookup`
func TestFanOut(t *testing.T) {
	l, _ := lib.Build(t)
	assert.Equal(t, []string{"Go"}, l.Titles(t.Context(), []string{"1"}))
}

// Named by: `Likely cause: .*(Files\.Open|Read)`
func TestReader(t *testing.T) {
	l, _ := lib.Build(t, automock.Limit(300))
	got, _ := l.Blurb("a")
	assert.Equal(t, "hello", got)
}

// Named by: `Likely cause: Members\.Get`
func TestLogAttr(t *testing.T) {
	l, c := lib.Build(t)
	l.Remind(t.Context(), 1)
	assertions.Logged(t, c, slog.LevelInfo, "reminded", "name", "Ann")
}
