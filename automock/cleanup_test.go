package automock_test

import (
	"context"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func TestCleanUpsRunInOneOrderWithTheTests(t *testing.T) {
	type (
		folder  string
		journal string
		session string
	)
	var order []string
	note := func(name string) func() { return func() { order = append(order, name) } }
	t.Run("", func(t *testing.T) {
		t.Cleanup(note("before the container"))
		open, _ := automock.Build[func() session](t,
			func(_ journal, open func() session) (func() session, func()) { return open, note("subject") },
			automock.Provide(
				func() (int, func()) { return 0, note("number") },
				func(t testing.TB, _ int) folder { t.Cleanup(note("folder")); return "" },
				func(folder) (journal, func()) { return "", note("journal") },
				func() float64 { t.Cleanup(note("socket")); return 0 },
				func(float64) (session, func()) { return "", note("session") },
			),
			automock.Mocked[func() session](),
		)
		open()
		t.Cleanup(note("last"))
	})
	assert.Equal(t, []string{"last", "session", "socket", "subject", "journal", "folder", "number", "before the container"}, order)
}

// A lateCanceller makes its contexts as Ginkgo does.
type lateCanceller struct{ *TB }

func (t lateCanceller) Context() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	t.Cleanup(cancel)
	return ctx
}

func TestTheContextIsCancelledBeforeAnyCleanUp(t *testing.T) {
	var errs []error
	testtb.Run(func(tb *TB) {
		c := automock.New(lateCanceller{tb}, automock.Provide(
			func(ctx context.Context) (int, func()) { return 0, func() { errs = append(errs, ctx.Err()) } },
			func(ctx context.Context, _ int) string {
				tb.Cleanup(func() { errs = append(errs, ctx.Err()) })
				return ""
			},
		))
		automock.Get[string](c)
		assert.NoError(t, automock.Get[context.Context](c).Err())
	})
	assert.Equal(t, []error{context.Canceled, context.Canceled}, errs)
}

func TestACleanUpWithNoLineOfTheUsersNamesNone(t *testing.T) {
	ended := testtb.Run(func(t *TB) {
		automock.Build[int](t, func() (int, func()) { return 0, new(sync.WaitGroup).Done })
	})
	assert.Contains(t, ended.ErrorText(), ") panicked: sync: negative WaitGroup counter.")
}
