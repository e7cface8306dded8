package shape_test

import (
	"bufio"
	"bytes"
	"context"
	"database/sql"
	"errors"
	"io"
	"net/http"
	"os"
	"reflect"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/shape/shapetest"
)

type noCopy struct{}

// An account has every method that might be mistaken for a sign of life.
type account struct{ closed, locked bool }

func (a *account) Close() error                   { a.closed = true; return nil }
func (a *account) Lock()                          { a.locked = true }
func (a *account) Unlock()                        { a.locked = false }
func (a *account) Validate(context.Context) error { return nil }

type service struct{ rows map[string]int }

func (s *service) Get(_ context.Context, id string) int { return s.rows[id] }

type actor struct{ in chan int }

func (a *actor) Send(n int) { a.in <- n }

func TestClasses(t *testing.T) {
	for want, values := range map[shape.Class][]any{
		shape.Plain: {
			1, "s", []byte{}, &shapetest.Order{}, &account{}, service{}, &bytes.Buffer{}, &http.Request{}, &time.Time{},
			&shapetest.Message{}, &struct{ C *shapetest.Cache }{}, &struct{ io.Reader }{}, &struct{ Done chan int }{},
			&struct{ shapetest.Message }{}, struct{ W *sync.WaitGroup }{},
		},
		shape.Proto:   {shapetest.Message{}},
		shape.Fixed:   {time.Time{}, time.UTC},
		shape.Error:   {errors.New("e"), shapetest.Errors{}},
		shape.Mock:    {shapetest.NewMock()},
		shape.Context: {context.Background(), t.Context()},
		shape.Lock: {
			&shapetest.Cache{}, shapetest.Cache{}, []shapetest.Cache{}, &[1]shapetest.Cache{}, &sql.Tx{}, &sync.Map{}, t,
			&struct{ N atomic.Int64 }{}, &struct{ _ noCopy }{}, &struct{ Mu *sync.RWMutex }{},
		},
		shape.Live: {&service{}, &actor{}, &bufio.Reader{}, os.Stdin, &time.Timer{}, reflect.TypeFor[int](), reflect.Value{}},
	} {
		for _, v := range values {
			assert.Equal(t, want, shape.Of(reflect.TypeOf(v)).Class, "%T", v)
		}
	}
}

func TestRecursiveTypesEnd(t *testing.T) {
	type pointer *pointer
	type slice []slice
	type table map[string]table
	for _, v := range []any{pointer(nil), slice{}, table{}} {
		known := shape.Of(reflect.TypeOf(v))
		assert.Same(t, known, known.Elem())
	}
}
