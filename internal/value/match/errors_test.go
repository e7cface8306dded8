package match_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/value/match"
	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
)

type (
	looped    struct{ next []error }
	endless   struct{}
	holder    struct{ detail any }
	badText   struct{ N int }
	badIs     struct{}
	MockError struct {
		calls    int
		isgomock struct{} //nolint:unused // found by reflection
	}
)

func (l *looped) Error() string    { return errors.Join(l.next...).Error() }
func (l *looped) Unwrap() []error  { return l.next }
func (endless) Error() string      { return "endless" }
func (e endless) Unwrap() error    { return e }
func (holder) Error() string       { return "holder" }
func (badText) Error() string      { panic("no text") }
func (badIs) Error() string        { return "bad" }
func (badIs) Is(error) bool        { panic("no answer") }
func (m *MockError) Error() string { m.calls++; return "mock" }
func (m *MockError) Is(error) bool { m.calls++; return true }

func TestErrorsGoAsErrorsIsDoes(t *testing.T) {
	path := &fs.PathError{Op: "open", Err: syscall.ENOENT}
	all := []error{
		io.EOF, errors.New("EOF"), fs.ErrNotExist, syscall.ENOENT, syscall.EPERM, path, &fs.PathError{Op: "open", Err: syscall.ENOENT},
		fmt.Errorf("a: %w", path), errors.Join(io.EOF, fmt.Errorf("%w", os.ErrClosed)), os.ErrClosed, &fs.PathError{},
		holder{1}, holder{2}, fmt.Errorf("%w", holder{1}),
	}
	for i, want := range all {
		for j, got := range all {
			ok, err := match.Equal(want, got)
			require.NoError(t, err)
			assert.Equal(t, errors.Is(got, want), ok, "errors %d and %d", i, j)
		}
	}
}

func TestErrorsThatErrorsIsCannotTake(t *testing.T) {
	loop := &looped{}
	loop.next = []error{loop, io.EOF, loop}
	agree(t, "a cycle", io.EOF, loop, true)
	agree(t, "a cycle", os.ErrClosed, loop, false)
	agree(t, "a wrapped nil pointer", io.EOF, &fs.PathError{Err: (*fs.PathError)(nil)}, false)
	agree(t, "a slice within", holder{[]int{1}}, holder{[]int{1}}, true)
	agree(t, "a slice within", holder{[]int{1}}, holder{[]int{2}}, false)
	agree(t, "a slice within, wrapped", holder{[]int{1}}, fmt.Errorf("%w", holder{[]int{2}}), false)
	agree(t, "Error panics", badText{1}, badText{2}, false)

	ok, err := match.Equal(io.EOF, endless{})
	require.NoError(t, err)
	assert.False(t, ok)

	_, err = match.Equal(io.EOF, badIs{})
	assert.ErrorContains(t, err, "no answer")
}

func TestAMockedErrorIsNeverAsked(t *testing.T) {
	mocked := new(MockError)
	agree(t, "itself", mocked, mocked, true)
	agree(t, "wrapped", mocked, st.Errors{mocked}, false) // it has no Unwrap
	agree(t, "wrapped", mocked, &fs.PathError{Err: mocked}, true)
	agree(t, "another error", io.EOF, &fs.PathError{Err: mocked}, false)
	assert.Zero(t, mocked.calls)
}
