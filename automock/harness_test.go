package automock_test

import (
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

type (
	Order  = fixture.Order
	Repo   = fixture.Repo
	Mailer = fixture.Mailer
	DB     = fixture.DB
	Tx     = fixture.Tx
	Store  = fixture.Store
	Sink   = fixture.Sink
	TB     = testtb.TB
)

var (
	bg      = context.Background()
	errBoom = errors.New("boom")
)

type Service struct {
	Repo   Repo
	Mailer Mailer
	Log    *slog.Logger
	_      struct{}
}

func NewService(repo Repo, mailer Mailer, log *slog.Logger) *Service {
	return &Service{Repo: repo, Mailer: mailer, Log: log}
}

func build(t automock.TB, opts ...automock.Option) (*Service, *automock.Container) {
	return automock.Build[*Service](t, NewService, opts...)
}

type Mirror struct{ primary, replica Store }

func NewMirror(primary, replica Store) *Mirror { return &Mirror{primary, replica} }

// A memStore is a real Store.
type memStore struct {
	name string
	data map[string]string
}

func newMemStore() *memStore { return &memStore{data: map[string]string{}} }

func (m *memStore) Load(key string) (string, error) { return m.name + m.data[key], nil }
func (m *memStore) Close() error                    { return nil }

func (m *memStore) Put(key, value string) error {
	m.data[key] = value
	return nil
}

// A Holder is the subject of tests that need only one dependency.
type Holder[T any] struct{ dep T }

// slot returns what a constructor's parameter of type T gets.
func slot[T any](t automock.TB, opts ...automock.Option) (T, *automock.Container) {
	h, c := automock.Build[*Holder[T]](t, func(dep T) *Holder[T] { return &Holder[T]{dep} }, opts...)
	return h.dep, c
}

func load(s Store, key string) string {
	value, _ := s.Load(key)
	return value
}

// A failure is a test that must fail. Its name says why.
type failure struct {
	name string
	body func(t *TB)
}

// failures runs each, and compares all that they report with the calling test's golden file.
func failures(t *testing.T, cases []failure) {
	t.Helper()
	var text strings.Builder
	for _, c := range cases {
		ended := testtb.Run(c.body)
		assert.True(t, ended.Failed(), "%q passed", c.name)
		text.WriteString("=== " + c.name + "\n" + ended.ErrorText() + "\n")
		if ended.Stopped() {
			text.WriteString("(stopped)\n")
		}
		text.WriteString("\n")
	}
	golden(t, text.String())
}

// The compiler's name for a closure depends on its version, and on what it inlined.
var closure = regexp.MustCompile(`(\w+\.)+func\d+(\.(func)?\d+)*`)

// golden spells the two origins alike, so that one file serves both runs of the suite.
func golden(t *testing.T, text string) {
	t.Helper()
	text = closure.ReplaceAllString(strings.ReplaceAll(text, "(generated", "(run-time"), "closure")
	testtb.Golden(t, filepath.Join("testdata", strings.TrimPrefix(t.Name(), "Test")+".golden"), text)
}
