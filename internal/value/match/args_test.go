package match_test

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	"github.com/mockrig/mockrig/internal/value/match"
	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
)

type option func(*st.Cache)

func named(name string) option { return func(c *st.Cache) { c.Name = name } }

type store interface {
	Close()
	Ping(ctx context.Context)
	Get(ctx context.Context, id string)
	Move(ctx context.Context, id string, n int64)
	Save(ctx context.Context, o *st.Order)
	Exec(ctx context.Context, query string, args ...any)
	Del(ctx context.Context, keys ...string)
	Open(ctx context.Context, opts ...option)
	Print(args ...any)
}

func newArgs(name string, args ...any) (*match.Args, error) {
	return match.NewArgs(method.SetOf(reflect.TypeFor[store]()).Named(name), args)
}

func mustArgs(t testing.TB, name string, args ...any) *match.Args {
	t.Helper()
	a, err := newArgs(name, args...)
	require.NoError(t, err)
	return a
}

func list(args ...any) []any { return args }

func TestArgsMatch(t *testing.T) {
	ctx, other := t.Context(), context.Background()
	for i, c := range []struct {
		method          string
		want, good, bad []any
	}{
		{"Close", nil, nil, nil},
		{"Get", nil, list(ctx, "7"), nil},
		{"Get", list("7"), list(other, "7"), list(ctx, "8")},
		{"Get", list(ctx, "7"), list(ctx, "7"), list(other, "7")},
		{"Get", list(mock.Anything, "7"), list(nil, "7"), list(ctx, "8")},
		{"Get", list(gomock.Len(1)), list(ctx, "7"), list(ctx, "77")},
		{"Get", list(gomock.Not(gomock.Nil()), "7"), list(ctx, "7"), list(nil, "7")},
		{"Ping", list(ctx), list(ctx), list(other)},
		{"Save", list(nil), list(ctx, (*st.Order)(nil)), list(ctx, &st.Order{})},
		{"Move", list("7", 1), list(ctx, "7", int64(1)), list(ctx, "7", int64(2))},
		{"Exec", list("q"), list(ctx, "q", 1, nil), list(ctx, "r")},
		{"Exec", list(match.Contains("q")), list(ctx, "q", 1), list(ctx, "r")},
		{"Exec", list(match.Contains("q"), 1), list(ctx, "q", 1), list(ctx, "q", 2)},
		{"Exec", list(ctx, "q"), list(ctx, "q", 1), list(other, "q")},
		{"Exec", list("q", 1), list(ctx, "q", 1), list(ctx, "q", 1, 2)},
		{"Exec", list("q", gomock.Any()), list(ctx, "q", 1, 2), list(ctx, "r")},
		{"Exec", list(gomock.Any(), "q", nil, 2), list(ctx, "q", nil, 2), list(ctx, "q", nil)},
		{"Del", list(gomock.Any()), list(ctx, "a", "b"), nil},
		{"Del", list("a", "b"), list(ctx, "a", "b"), list(ctx, "b", "a")},
		{"Open", list(mock.FunctionalOptions(named("a"))), list(ctx, named("a")), list(ctx, named("b"))},
		{"Open", list(ctx, mock.FunctionalOptions()), list(ctx), list(ctx, named("a"))},
	} {
		a := mustArgs(t, c.method, c.want...)
		assert.Equal(t, c.want == nil, a.Any(), "row %d", i)
		for j, got := range [][]any{c.good, c.bad} {
			good := j == 0
			if !good && got == nil {
				continue
			}
			ok, err := a.Match(got)
			require.NoError(t, err)
			assert.Equal(t, good, ok, "row %d", i)
			assert.Equal(t, good, a.Distance(got) == 0, "row %d", i)
			assert.Equal(t, good, a.Diff(got) == "", "row %d", i)
		}
	}
}

type rejector struct{}

func (rejector) Errorf(string, ...any) {}
func (rejector) Fatalf(string, ...any) { panic(rejector{}) }

func gomockMatches(typ reflect.Type, matchers, got []any) (ok bool) {
	ctrl := gomock.NewController(rejector{})
	ctrl.RecordCallWithMethodType("receiver", "M", typ, matchers...)
	defer func() {
		if value := recover(); value != nil && value != (rejector{}) {
			panic(value)
		}
	}()
	ctrl.Call("receiver", "M", got...)
	return true
}

// lists returns every list of up to n items.
func lists(n int, items ...any) [][]any {
	all := [][]any{nil}
	for i := 0; len(all[i]) < n; i++ {
		for _, item := range items {
			all = append(all, append(slices.Clone(all[i]), item))
		}
	}
	return all
}

// A call that gomock takes never surely differs, and one that it refuses never fits. Not is left out: gomock
// lets Not(v) fit the call with v, since the list of arguments is not v.
func TestATrailingMatcherFollowsGomock(t *testing.T) {
	for name, c := range map[string]struct{ head, wants, gots []any }{
		"Print": {nil, list(gomock.Any(), gomock.Eq(1), gomock.Len(2), gomock.Eq([]any{1, 2}), gomock.InAnyOrder([]any{2, 1})), list(1, 2, []any{1, 2})},
		"Del": {list(t.Context()), list(gomock.Any(), gomock.Eq("a"), gomock.Len(0), gomock.Len(2), gomock.Regex("b"), []string{"a", "bb"},
			gomock.Cond(func(keys []string) bool { return len(keys) > 1 })), list("a", "bb")},
	} {
		m := method.SetOf(reflect.TypeFor[store]()).Named(name)
		for _, want := range c.wants {
			matchers := append(slices.Clone(c.head), want)
			a := mustArgs(t, name, matchers...)
			for _, got := range lists(3, c.gots...) {
				got = slices.Concat(c.head, got)
				ok, err := a.Match(got)
				require.NoError(t, err)
				assert.Equal(t, gomockMatches(m.Type, matchers, got), ok || a.Doubt(got) != nil, "%s(%s) on %v", name, a, got)
			}
		}
	}
}

func TestAPanicInAMatcherIsAnError(t *testing.T) {
	_, err := mustArgs(t, "Get", gomock.Cond(func(string) bool { panic("boom") })).Match(list(t.Context(), "7"))
	assert.ErrorContains(t, err, "args_test.go")
}

func TestCovers(t *testing.T) {
	ctx := t.Context()
	for i, c := range []struct {
		method                   string
		wide, covered, notSurely []any
	}{
		{"Get", list(gomock.Any()), nil, list("7")},
		{"Get", list("7"), list(ctx, "7"), nil},
		{"Get", list(ctx, "7"), list(ctx, "7"), list("7")},
		{"Get", list(gomock.Len(1)), list("7"), list(gomock.Len(1))},
		{"Del", list("a"), list("a"), list("a", "b")},
		{"Del", list(ctx, gomock.Any()), list(ctx, "a", "b"), list("a")},
		{"Exec", list("q"), list("q", 1), list("r", 1)},
		{"Exec", list("q", 1), list("q", 1), list("q")},
	} {
		wide := mustArgs(t, c.method, c.wide...)
		assert.True(t, wide.Covers(mustArgs(t, c.method, c.covered...)), "row %d", i)
		assert.Equal(t, i == 0, wide.Covers(mustArgs(t, c.method, c.notSurely...)), "row %d", i)
	}
}

func TestDistanceOrdersCalls(t *testing.T) {
	ctx := t.Context()
	for a, calls := range map[*match.Args][][]any{
		mustArgs(t, "Move", "order-7", 1): {
			{ctx, "order-7", int64(1)}, {ctx, "order-8", int64(1)}, {ctx, "x", int64(1)}, {ctx, "order-8", int64(2)},
		},
		mustArgs(t, "Save", &st.Order{ID: "7", Cancelled: true}): {
			{ctx, &st.Order{ID: "7"}}, {ctx, &st.Order{ID: "8"}},
		},
	} {
		for i := 1; i < len(calls); i++ {
			assert.Less(t, a.Distance(calls[i-1]), a.Distance(calls[i]), "%s, call %d", a, i)
		}
	}
}

func TestArgsMessages(t *testing.T) {
	ctx := t.Context()
	var out strings.Builder
	for _, c := range [][]any{
		{"Close", 1},
		{"Ping", "7"},
		{"Get", "7", "8"},
		{"Get", nil, "7"},
		{"Get", ctx},
		{"Get", 7},
		{"Move", ctx, "7"},
		{"Move", "7"},
		{"Move", gomock.Any(), "7", 1.5},
		{"Exec", gomock.Len(1), 1},
		{"Del", gomock.Len(1)},
		{"Del", "a", []string{"b"}},
		{"Del", ctx, gomock.Nil()},
		{"Open", named("a")},
		{"Open", mock.FunctionalOptions(1)},
		{"Print", 1, mock.FunctionalOptions()},
	} {
		_, err := newArgs(c[0].(string), c[1:]...)
		require.Error(t, err, "%v", c)
		fmt.Fprintln(&out, err)
	}
	for _, c := range []struct {
		args *match.Args
		got  []any
	}{
		{mustArgs(t, "Get"), list(ctx, "8")},
		{mustArgs(t, "Get", "7"), list(ctx, "8")},
		{mustArgs(t, "Move", mock.Anything, "7", 1), list(ctx, "8", int64(2))},
		{mustArgs(t, "Del", "a", "b"), list(ctx, "a")},
		{mustArgs(t, "Del", "a"), list(ctx, "a", "b", "c")},
		{mustArgs(t, "Open", mock.FunctionalOptions(named("a"))), list(ctx, named("b"))},
	} {
		fmt.Fprintf(&out, "\n(%s)\n%s\n", c.args, c.args.Diff(c.got))
	}
	testtb.Golden(t, "testdata/args.golden", out.String())
}

func TestMatchingScalarsAllocatesNothing(t *testing.T) {
	a, got := mustArgs(t, "Move", "7", 1), list(t.Context(), "7", int64(1))
	assert.Zero(t, testing.AllocsPerRun(10, func() { _, _ = a.Match(got) }))
}

func BenchmarkArgs(b *testing.B) {
	m, want, got := method.SetOf(reflect.TypeFor[store]()).Named("Get"), list("7"), list(b.Context(), "7")
	get, save := mustArgs(b, "Get", want...), mustArgs(b, "Save", st.Awkward()["order"])
	other := list(b.Context(), &st.Order{ID: "8"})
	for name, f := range map[string]func(){
		"New":      func() { _, _ = match.NewArgs(m, want) },
		"Match":    func() { _, _ = get.Match(got) },
		"Distance": func() { save.Distance(other) },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				f()
			}
		})
	}
}
