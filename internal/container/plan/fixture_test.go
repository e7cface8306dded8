package plan_test

import (
	"context"
	"reflect"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/mock/method"
)

type (
	Store        interface{ Load() string }
	Loader       interface{ Load() string } // Store under another name
	ClosingStore interface {
		Store
		Close()
	}
	Mailer  interface{ Send() }
	Tx      interface{ Commit() }
	DB      interface{ Begin() Tx }
	Pool    interface{ Take() Store }
	Chain   interface{ Next() Chain }
	Opener  interface{ Open() DB }
	Carrier interface {
		List() []struct {
			Tx     *Tx
			hidden Store //nolint:unused // a stub cannot set it
		}
		Each(func(Mailer))
	}
	Clock func() time.Time
	Open  func(string) Store

	// A, B and C are what constructors return.
	A struct{ n int } //nolint:unused // it makes the type one that needs its constructor
	B struct{ n int } //nolint:unused // likewise
	C struct{ n int } //nolint:unused // likewise

	mem       struct{}
	disk      struct{}
	MockStore struct{ n int } //nolint:unused // likewise
	MockWide  struct{ n int } //nolint:unused // likewise
	MockOther struct{ n int } //nolint:unused // likewise

	// Conn is made around a Tx, and Adapted has to be provided.
	Conn    struct{ n int } //nolint:unused // likewise
	Adapted struct{ n int } //nolint:unused // likewise

	In  struct{}
	Out struct{}
)

func (*mem) Load() string       { return "" }
func (*mem) Close()             {}
func (*disk) Load() string      { return "" }
func (*MockStore) Load() string { return "" }
func (*MockWide) Load() string  { return "" }
func (*MockOther) Load() string { return "" }

// Constructors whose parameters' names matter.

type Deps struct {
	Store  Store
	Mailer Mailer
	Extra  *A
}

func NewMirror(primary, replica Store) *A { panic(primary.Load() + replica.Load()) }
func NewReader(source Store) *B           { panic(source.Load()) }
func NewWriter(source Store) *C           { panic(source.Load()) }
func NewCache(inner Store) Store          { panic(inner.Load()) }
func NewApp(reader *B, writer *C) *A      { panic([]any{reader, writer}) }
func NewServer(deps Deps, log Mailer) *A  { panic([]any{deps, log}) }
func NewFan(stores []Store) *A            { panic(stores) }

// facts is what the tests tell the planner about types.
type facts struct{ hasMockFor reflect.Type }

func (*facts) IsBuiltIn(t reflect.Type) bool      { return t == typ[context.Context]() }
func (*facts) NeedsProviding(t reflect.Type) bool { return t == typ[*Adapted]() }
func (*facts) IsOwn(pkg string) bool              { return pkg == typ[A]().PkgPath() }
func (f *facts) HasMockFor(t reflect.Type) bool   { return t == f.hasMockFor }

func (*facts) IsMockType(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer && strings.HasPrefix(t.Elem().Name(), "Mock")
}

func (*facts) Supplies(_ *method.Method, t reflect.Type) bool {
	return method.Mockable(t) || t.Kind() == reflect.Pointer
}

func (*facts) Wraps(t reflect.Type) reflect.Type {
	if t == typ[*Conn]() {
		return typ[Tx]()
	}
	return nil
}

func (*facts) Likeness(mock, _ reflect.Type) int {
	return map[reflect.Type]int{typ[*MockStore](): 2, typ[*MockWide](): 1}[mock]
}

func typ[T any]() reflect.Type { return reflect.TypeFor[T]() }
