package injectors_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/injectors/wired"
	"github.com/mockrig/mockrig/interop/internal/fails"
)

type diary struct {
	refuse  string
	entries []string
}

func (d *diary) Open(what string) error {
	if what == d.refuse {
		return errors.New("cannot open " + what)
	}
	d.entries = append(d.entries, "open "+what)
	return nil
}

func (d *diary) Close(what string) { d.entries = append(d.entries, "close "+what) }

var config = wired.Config{Address: "db.test"}

func buildApp(t automock.TB, d *diary) *wired.App {
	app, _ := automock.Build[*wired.App](t, wired.NewApp,
		automock.Provide(wired.NewDB, wired.NewSQLRepo), automock.Use(config.Address), automock.Use(d))
	return app
}

func TestWireAndMockrigOpenAndCloseAlike(t *testing.T) {
	var theirs, ours diary
	want, cleanup, err := wired.Inject(&theirs, config)
	require.NoError(t, err)
	cleanup()
	require.Equal(t, []string{"open db", "open app", "close app", "close repo", "close db"}, theirs.entries)

	t.Run("mockrig", func(t *testing.T) { assert.Equal(t, want, buildApp(t, &ours)) })
	assert.Equal(t, theirs, ours)
}

func TestWireAndMockrigUnwindAlike(t *testing.T) {
	for refuse, want := range map[string][]string{"db": nil, "app": {"open db", "close repo", "close db"}} {
		t.Run(refuse, func(t *testing.T) {
			theirs, ours := diary{refuse: refuse}, diary{refuse: refuse}
			_, _, err := wired.Inject(&theirs, config)
			require.Error(t, err)
			require.Equal(t, want, theirs.entries)

			fails.With(t, func(t *fails.T) { buildApp(t, &ours) }, err.Error())
			assert.Equal(t, theirs, ours)
		})
	}
}

func TestWiresInjectorAsTheConstructor(t *testing.T) {
	var c *automock.Container
	// Registered first, this runs after the container's clean-ups.
	t.Cleanup(func() {
		assertions.InOrder(t, c, event.Call(wired.Diary.Open, "app"), event.Call(wired.Diary.Close, "app"), event.Call(wired.Diary.Close, "db"))
	})
	app, c := automock.Build[*wired.App](t, wired.Inject, automock.Use(config))

	assert.Equal(t, config.Address, app.Repo.Address())
	assertions.NotCalled(t, c, wired.Diary.Close)
}
