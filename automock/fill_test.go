package automock_test

import (
	"database/sql"
	"log/slog"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

type base struct {
	log    *slog.Logger
	mailer Mailer
}

type Audit struct {
	sink Sink
	*Audit
}

type Handler struct {
	base
	*Audit
	Repo    Repo
	hot     Store
	cold    Store
	now     Clock
	db      *sql.DB
	name    string
	timeout time.Duration
	mu      sync.Mutex
	server  http.Server
	nested  struct{ db DB }
}

func TestFill(t *testing.T) {
	kept := named("kept")
	h := &Handler{hot: kept, name: "set"}
	c := automock.New(t, automock.Use(time.Second), automock.At("cold", automock.When(Store.Load).Return("cold", nil)))

	automock.Fill(c, h)

	require.NotNil(t, h.Audit)
	for _, filled := range []any{h.log, h.mailer, h.sink, h.Repo, h.now, h.nested.db} {
		assert.NotNil(t, filled)
	}
	assert.Equal(t, "kept cold set", load(h.hot, "")+" "+load(h.cold, "")+" "+h.name)
	assert.Equal(t, time.Second, h.timeout)
	assert.Nil(t, h.db)
	assert.Nil(t, h.Audit.Audit)
	assert.Nil(t, h.server.Handler, "the standard library's structs are left alone")
	assert.True(t, h.mu.TryLock())
	require.NoError(t, h.mailer.Send(bg, "ann"))
	assertions.Called(t, c, Mailer.Send, "ann")
}

func TestFillCompletesAnEmbeddedStructThatIsPartlySet(t *testing.T) {
	log, audit := slog.New(slog.DiscardHandler), &Audit{}
	h := &Handler{base: base{log: log}, Audit: audit}

	automock.Fill(automock.New(t), h)

	assert.Same(t, log, h.log)
	assert.NotNil(t, h.mailer)
	assert.NotNil(t, audit.sink)
}

func TestFillFailures(t *testing.T) {
	failures(t, []failure{
		{"nil", func(t *TB) { automock.Fill(automock.New(t), nil) }},
		{"a struct", func(t *TB) { automock.Fill(automock.New(t), base{}) }},
		{"a nil pointer", func(t *TB) { automock.Fill(automock.New(t), (*base)(nil)) }},
		{"a field cannot be built", func(t *TB) { automock.Fill(automock.New(t, automock.Provide(NewTable)), &struct{ table *Table }{}) }},
		{"a stub is for a field that was set", func(t *TB) {
			automock.Fill(automock.New(t, automock.When(Store.Load)), &Reports{store: newMemStore()})
		}},
		{"a value is for a field that was set", func(t *TB) {
			automock.Fill(automock.New(t, automock.Use(newMemStore())), &Reports{store: newMemStore()})
		}},
	})
}
