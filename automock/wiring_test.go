package automock_test

import (
	"context"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

type Settings struct {
	Region string
	Table  *Table
}

type Everything struct{ db DB }

func NewEverything(_ context.Context, app *App, reports *Reports, db DB, mailer Mailer, log *slog.Logger, now Clock,
	settings Settings, hooks []Sink, extra ...Repo,
) *Everything {
	_ = []any{app, reports, mailer, log, now, settings, hooks, extra}
	return &Everything{db}
}

func TestWiring(t *testing.T) {
	e, c := automock.Build[*Everything](t, NewEverything,
		automock.Defaults(automock.Provide(NewApp, NewReports)),
		automock.At("NewReports", automock.Provide(newMemStore), automock.Spy[Store]()),
		automock.At("timeout", automock.Use(time.Second)),
		automock.Members[Sink]("first", "second"),
		automock.Strict[Sink](),
		automock.Provide(mockgen.NewMockMailer),
	)
	_, _ = e.db.Begin(bg)
	automock.Get[DB](c)

	golden(t, c.Wiring())
}

func TestAFailedTestLogsItsTimelineOnce(t *testing.T) {
	act := func(t *TB) *automock.Container {
		svc, c := build(t, automock.When(Repo.Get, "7").Return(&Order{ID: "7"}, nil))
		order, _ := svc.Repo.Get(bg, "7")
		_ = svc.Repo.Save(bg, order)
		svc.Log.Info("saved", "id", "7")
		return c
	}

	assert.Empty(t, testtb.Run(func(t *TB) { act(t) }).LogText())

	checked := testtb.Run(func(t *TB) { assertions.Called(t, act(t), Mailer.Send) })
	assert.Equal(t, 1, strings.Count(checked.ErrorText()+checked.LogText(), "Timeline:"))

	golden(t, testtb.Run(func(t *TB) { act(t); t.Errorf("for any reason") }).LogText())
}
