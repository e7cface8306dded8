package method_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

type Repo interface {
	Get(ctx context.Context, id string) (int, error)
	Take(ctx context.Context, id string) (int, error)
	Tag(id string, tags ...string)
	Émettre()
	flush() error
}

type Store[T any] interface {
	Load(id string) T
	Peek(id string) T
	Add(items ...T)
	drop(T)
}

type Cache interface {
	Repo
	Store[[]byte]
	io.Closer
}

type Alias = Store[map[string]*bytes.Buffer]

type literal = interface{ Put([]int) }

func parsed(v any) string {
	m, err := method.Parse(v)
	if err != nil {
		return err.Error()
	}
	return m.String()
}

func TestParse(t *testing.T) {
	for want, expression := range map[string]any{
		"Repo.Get":                             Repo.Get,
		"Repo.Take":                            Repo.Take,
		"Repo.Tag":                             Repo.Tag,
		"Repo.Émettre":                         Repo.Émettre,
		"Repo.flush":                           Repo.flush,
		"Cache.Take":                           Cache.Take,
		"Cache.flush":                          Cache.flush,
		"Cache.Peek":                           Cache.Peek,
		"Cache.Close":                          Cache.Close,
		"ReadCloser.Read":                      io.ReadCloser.Read,
		"error.Error":                          error.Error,
		"Store[int].Load":                      Store[int].Load,
		"Store[int].Peek":                      Store[int].Peek,
		"Store[int].drop":                      Store[int].drop,
		"Store[method_test.Repo].Add":          Store[Repo].Add,
		"Store[map[string]*bytes.Buffer].Load": Alias.Load,
		"interface { Put([]int) }.Put":         literal.Put,
		"func() int":                           method.RefTo(reflect.TypeFor[func() int]()),
		"CancelFunc":                           struct{ method.FuncRef }{method.RefTo(reflect.TypeFor[context.CancelFunc]())},
	} {
		assert.Equal(t, want, parsed(expression))
		assert.Equal(t, want, parsed(expression), "from the cache")
	}
}

func TestParseGivesOneMethodForEach(t *testing.T) {
	m, err := method.Parse(Repo.Get)
	require.NoError(t, err)
	assert.Same(t, method.SetOf(reflect.TypeFor[Repo]()).Named("Get"), m)
}

func inlined[T any]() any { return Store[T].Peek }

//go:noinline
func inFunc[T any]() []any { return []any{Store[T].Load, Store[T].Peek, Store[T].Add, Store[T].drop} }

func inClosure[T any]() (expression any) {
	defer func() { func() { expression = Store[T].Peek }() }()
	return nil
}

func inRange[T any]() (expression any) {
	for range slices.Values([]int{1}) {
		expression = Store[T].Peek
	}
	return expression
}

func ofParameter[R Repo]() any { return R.Take }

func ofConstraint[T any, S Store[T]]() any { return S.Peek }

func ofLocalTypes[T any]() []any {
	type local interface {
		Store[T]
		Own() T
	}
	type unnamed = interface{ Own() []T }
	return []any{local.Peek, local.Own, unnamed.Own}
}

func notGeneric[T any]() any { return Repo.Take }

type helper[T any] struct{}

//go:noinline
func (*helper[T]) inMethod() any { return Store[T].Peek }

func TestParseInGenericCode(t *testing.T) {
	assert.Equal(t, "Repo.Take", parsed(notGeneric[int]()))
	assert.Equal(t, "Store[*int].Add", parsed(inFunc[*int]()[2]))
	assert.Equal(t, "Store[*bool].drop", parsed(inFunc[*bool]()[3]))
	assert.Equal(t, "local[int].Peek", parsed(ofLocalTypes[int]()[0]))
	assert.Equal(t, "local[int].Own", parsed(ofLocalTypes[int]()[1]))
	assert.Equal(t, "interface { Own() []int }.Own", parsed(ofLocalTypes[int]()[2]))
	assert.Equal(t, "Store[int].Peek", parsed(ofConstraint[int, Store[int]]()))
	// All pointer types share one copy of the code.
	assert.Equal(t, "Store[*int].Load", parsed(inFunc[*int]()[0]))
	assert.Equal(t, "Store[*bool].Load", parsed(inFunc[*bool]()[0]))
	assert.Equal(t, "Repo.Take", parsed(ofParameter[Repo]()))
	assert.Equal(t, "Cache.Take", parsed(ofParameter[Cache]()))
	for i, expression := range []any{inFunc[int]()[1], inlined[int](), inClosure[int](), inRange[int](), new(helper[int]).inMethod()} {
		assert.Equal(t, "Store[int].Peek", parsed(expression), "expression %d", i)
	}
}

func Load[T any](s Store[T], id string) T { return s.Load(id) }

func lookalikes[T any]() []any {
	return []any{
		func(s Store[T], id string) T { return s.Load(id + "!") },
		func(Store[T], string) (zero T) { return zero },
		func(Store[T], string) T { panic("not a method") },
		Load[T],
	}
}

func TestParseRefusesAClosureInGenericCode(t *testing.T) {
	for i, fn := range lookalikes[int]() {
		_, err := method.Parse(fn)
		assert.Error(t, err, "func %d", i)
	}
}

// Get has the name and the type of Repo.Get.
func Get(r Repo, ctx context.Context, id string) (int, error) { return r.Take(ctx, id) } //nolint:revive // as a method expression has it

type visitor struct{}

func (visitor) Close(io.Closer) error { return nil }

func TestParseRefusals(t *testing.T) {
	var text strings.Builder
	for _, c := range []struct {
		name string
		v    any
	}{
		{"nil", nil},
		{"nil func", (func(Repo))(nil)},
		{"a name", "Get"},
		{"nil pointer to a reference", (*method.FuncRef)(nil)},
		{"zero reference", method.FuncRef{}},
		{"reference to an interface", method.RefTo(reflect.TypeFor[Repo]())},
		{"method value", io.Discard.Write},
		{"method value with an expression's type", visitor{}.Close},
		{"concrete method", (*bytes.Buffer).Len},
		{"closure", func(r Repo) error { return r.flush() }},
		{"func named like the method", Get},
		{"generic func named like the method", Load[int]},
		{"func of any", func(any) {}},
		{"no parameters", func() {}},
	} {
		_, err := method.Parse(c.v)
		require.Error(t, err, c.name)
		fmt.Fprintf(&text, "%s: %v\n", c.name, err)
	}
	testtb.Golden(t, "testdata/refusals.golden", text.String())
}

func BenchmarkParse(b *testing.B) {
	for b.Loop() {
		_, _ = method.Parse(Repo.Get)
	}
}
