// Package reach leads to each of its interfaces in a different way.
package reach

import (
	"context"
	"io"
	"log"
	"log/slog"
	"net/http"
	"testing"

	"shapes/dep/wiring"
)

type (
	DB         interface{ Begin() (Tx, error) }
	Tx         interface{ Rows() func() []Row }
	Row        interface{ Scan() error }
	Conn       interface{ Ping() }
	InSlice    interface{ Slice() }
	InMap      interface{ Map() }
	InVariadic interface{ Variadic() }
	InField    interface{ Field() }
	Opened     interface{ Open() }
	Spied      interface{ Watch() }
	Unused     interface{ Never() }

	Store[T any] interface{ Load() Cursor[T] }
	Cursor[T any] interface{ Next() T }
	Sink[T any] interface{ Put(T) }
)

type Service struct {
	DB   DB
	Dial func() Conn
	Deps *wiring.Deps

	field InField
	pool  *wiring.Pool
}

func NewService(db DB, dial func() Conn, deps *wiring.Deps, _ []InSlice, _ map[string]InMap, _ ...InVariadic) *Service {
	return &Service{DB: db, Dial: dial, Deps: deps}
}

type Session struct{}

// Open is a constructor by its result alone.
func Open(Opened, context.Context, slog.Handler, *slog.Logger, *log.Logger, *http.Client, testing.TB, interface{ Helper() }, error, any) *Session {
	return &Session{}
}

// Dump is not a constructor.
func Dump(io.Writer) error { return nil }

type Cache[T any] struct{ store Store[T] }

func NewCache[T any](store Store[T]) *Cache[T] { return &Cache[T]{store} }

type Drain[T any] struct{ Sink Sink[T] }
