package match_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"math/big"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	"github.com/mockrig/mockrig/internal/value/match"
	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

type (
	folded   string
	byID     struct{ ID, Noise int }
	anyEqual struct{ ID, Noise int }
	explodes struct{ N int }
	stamp    time.Time
	embeds   struct{ equaler }
	equaler  interface{ Equal(any) bool }
	level    int
)

func (f folded) Equal(g folded) bool  { return strings.EqualFold(string(f), string(g)) }
func (b *byID) Equal(c *byID) bool    { return b.ID == c.ID }
func (a anyEqual) Equal(b any) bool   { return a.ID == b.(anyEqual).ID }
func (explodes) Equal(explodes) bool  { panic("boom") }
func (level) String() string          { return "LEVEL" }
func closure(n int) func() int        { return func() int { return n } }
func sum(a, b int64) *big.Int         { return new(big.Int).Add(big.NewInt(a), big.NewInt(b)) }
func message(m *st.Message) *st.Order { return &st.Order{Extra: m} }

// inert applies to nothing, but sends a comparison through go-cmp.
var inert = cmpopts.IgnoreTypes(struct{ unheardOf int }{})

// agree checks that every way of comparing want and got gives the same answer.
func agree(t *testing.T, name string, want, got any, equal bool) {
	t.Helper()
	for _, got := range []any{got, new(snapshot.Budget).Copy(got)} {
		for _, opts := range [][]cmp.Option{nil, {inert}} {
			ok, err := match.Equal(want, got, opts...)
			require.NoError(t, err, name)
			require.Equal(t, equal, ok, "%s, with %d options", name, len(opts))
			diff := match.Diff(want, got, opts...)
			require.Equal(t, equal, diff == "", "%s, with %d options:\n%s", name, len(opts), diff)
			require.NotContains(t, diff, "panic", name)
			require.LessOrEqual(t, strings.Count(diff, "\n"), 40, name)
		}
	}
}

func TestRules(t *testing.T) {
	now, mock, fn, cache := time.Now(), st.NewMock(), closure(1), &st.Cache{}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// In each row, the second value equals the first and the third does not.
	for name, row := range map[string][3]any{
		"unexported":        {new(st.Order).WithNote([]byte("a")), new(st.Order).WithNote([]byte("a")), new(st.Order).WithNote([]byte("b"))},
		"types":             {1, 1, int64(1)},
		"nil":               {nil, nil, (*int)(nil)},
		"nil slice":         {[]int(nil), []int(nil), []int{}},
		"map":               {map[int]any{1: nil}, map[int]any{1: nil}, map[int]any{2: nil}},
		"NaN":               {[]float64{math.NaN()}, []float64{math.NaN()}, []float64{0}},
		"Equal":             {folded("a"), folded("A"), folded("b")},
		"pointer Equal":     {&byID{1, 1}, &byID{1, 2}, (*byID)(nil)},
		"Equal on value":    {byID{1, 1}, byID{1, 2}, byID{2, 1}},
		"Equal of any":      {&anyEqual{1, 1}, &anyEqual{1, 2}, &anyEqual{2, 1}},
		"time":              {now, now.In(time.FixedZone("X", 3600)).Round(0), now.Add(1)},
		"time pointer":      {&now, backport.New(now.UTC()), (*time.Time)(nil)},
		"named time":        {stamp(now), stamp(now.UTC()), stamp{}},
		"zone":              {time.FixedZone("", 60), time.FixedZone("", 60), time.FixedZone("", 120)},
		"big":               {big.NewInt(0), sum(1, -1), sum(1, 1)},
		"buffer":            {new(bytes.Buffer), bytes.NewBufferString(""), bytes.NewBufferString("x")},
		"slog":              {slog.AnyValue([]string{"ab"}), slog.AnyValue([]string{"ab"}), slog.AnyValue([]string{"ac"})},
		"attr":              {slog.Any("k", []int{1}), slog.Any("k", []int{1}), slog.Any("l", []int{1})},
		"regexp":            {regexp.MustCompile("a|ab"), regexp.MustCompile("a|ab"), regexp.MustCompilePOSIX("a|ab")},
		"nil mock":          {(*st.MockRepo)(nil), nil, mock},
		"error":             {io.EOF, fmt.Errorf("read: %w", io.EOF), errors.New("EOF")},
		"error one way":     {fmt.Errorf("%w", io.EOF), nil, io.EOF},
		"nil error pointer": {&os.PathError{}, nil, (*os.PathError)(nil)},
		"error list":        {st.Errors{io.EOF}, st.Errors{io.EOF}, st.Errors{os.ErrExist}},
		"mock":              {mock, mock, &st.MockRepo{Calls: mock.Calls}},
		"embedded mock":     {embeds{mock}, embeds{mock}, embeds{st.NewMock()}},
		"context":           {ctx, ctx, t.Context()},
		"lock":              {cache, cache, &st.Cache{}},
		"lock by value":     {st.Cache{Name: "a"}, st.Cache{Name: "a"}, st.Cache{Name: "b"}},
		"func":              {fn, fn, closure(2)},
		"message state":     {&st.Message{Name: "a"}, (&st.Message{Name: "a"}).ProtoReflect(), &st.Message{}},
		"message empties": {
			&st.Message{}, &st.Message{Data: []byte{}, Kids: []*st.Message{}, Index: map[string]*st.Message{}},
			&st.Message{Maybe: []byte{}},
		},
		"message oneof": {&st.Message{Choice: &st.Item{}}, &st.Message{Choice: &st.Item{}}, &st.Message{Choice: &st.Node{}}},
		"message unknown": {
			new(st.Message).WithUnknown(8, 1, 18, 1, 'x', 8, 2), new(st.Message).WithUnknown(18, 1, 'x', 8, 1, 8, 2),
			new(st.Message).WithUnknown(8, 2, 18, 1, 'x', 8, 1),
		},
	} {
		if row[1] == nil {
			row[1] = row[0]
		}
		nest := func(v any) any { return map[string][]*st.Order{"k": {{Extra: v}}} }
		agree(t, name, row[0], row[1], true)
		agree(t, name, row[0], row[2], false)
		agree(t, name+", nested", nest(row[0]), nest(row[1]), true)
		agree(t, name+", nested", nest(row[0]), nest(row[2]), false)
	}
	assert.Zero(t, mock.Calls.Load())
}

func TestAValueEqualsItsSnapshot(t *testing.T) {
	for name, v := range st.Awkward() {
		if name == "diamonds" || strings.HasPrefix(name, "NaN ") {
			// go-cmp takes seconds to give up on the first, and refuses NaN keys.
			ok, err := match.Equal(v, new(snapshot.Budget).Copy(v))
			assert.True(t, ok, "%s: %v", name, err)
			continue
		}
		agree(t, name, v, v, true)
		agree(t, name, v, "something else", false)
	}
}

func TestPlainDataComparesAsDeepEqualDoes(t *testing.T) {
	values := st.Values()
	for seed := range st.Seeds {
		want, other := values.Example(seed), values.Example(seed+1)
		agree(t, fmt.Sprint("seed ", seed), want, values.Example(seed), true)
		agree(t, fmt.Sprint("seed ", seed), want, other, reflect.DeepEqual(want, other))
		agree(t, fmt.Sprint("seed ", seed), []any{want, other, want}, []any{want, want}, false)
	}
}

func TestHugeValues(t *testing.T) {
	if testing.Short() {
		t.Skip("it compares many megabytes")
	}
	const n = 200_000
	ints, data := make([]int, n), make([]byte, 16<<20)
	for name, c := range map[string]struct {
		build func(last int) any
		shows string
	}{
		"list":     {func(last int) any { return st.List(n, last) }, "levels down) .Next.Next.V: 2,"},
		"boxes":    {func(last int) any { return st.Boxes(n, last) }, "levels down) .In.In.In: 2,"},
		"diamonds": {func(last int) any { return st.Diamonds(60, last) }, "levels down)"},
		"ints":     {func(last int) any { return append(ints[:n:n], last) }, "200000 elements"},
		"bytes":    {func(last int) any { return slices.Concat(data, []byte{byte(last)}) }, "at byte 16777216"},
	} {
		want := c.build(1)
		ok, err := match.Equal(want, c.build(1))
		assert.True(t, ok, "%s: %v", name, err)
		diff := match.Diff(want, c.build(2))
		assert.Contains(t, diff, c.shows, name)
		assert.Less(t, len(diff), 4000, name)
	}
	agree(t, "a list too deep for go-cmp", st.List(10_000, 1), st.List(10_000, 2), false)
}

func TestOptionsComeFirst(t *testing.T) {
	now := time.Now()
	type record struct {
		At, Exact time.Time
		Err       error
		Cache     *st.Cache
		Message   *st.Message
	}
	opts := []cmp.Option{
		cmp.FilterPath(func(p cmp.Path) bool { return p.String() == "At" }, cmpopts.EquateApproxTime(time.Minute)),
		cmp.Comparer(func(a, b error) bool { return a.Error() == b.Error() }),
		cmp.Comparer(func(a, b *st.Cache) bool { return a.Name == b.Name }),
		cmpopts.IgnoreFields(st.Message{}, "Name"),
	}
	want := record{now, now, errors.New("e"), &st.Cache{}, &st.Message{Name: "a"}}
	got := record{now.Add(time.Second), now, errors.New("e"), &st.Cache{}, new(st.Message).ProtoReflect()}
	assert.Empty(t, match.Diff(want, got, opts...))
	got.Exact = got.At
	assert.Regexp(t, `(?m)^- +Exact: `, match.Diff(want, got, opts...))

	stricter := cmp.Comparer(func(a, b *st.Item) bool { return a == b })
	ok, err := match.Equal(&st.Item{}, &st.Item{}, stricter)
	require.NoError(t, err)
	assert.False(t, ok)

	_, err = match.Equal(&st.Item{}, &st.Item{}, stricter, stricter)
	assert.ErrorContains(t, err, "ambiguous")
}

func TestAPanicNamesTheUsersLine(t *testing.T) {
	for _, opts := range [][]cmp.Option{nil, {inert}} {
		ok, err := match.Equal([]explodes{{}}, []explodes{{}}, opts...)
		assert.False(t, ok)
		require.Error(t, err)
		assert.Regexp(t, `^panic at equal_test.go:\d+: boom$`, err.Error())
		assert.Equal(t, err.Error(), match.Diff([]explodes{{}}, []explodes{{}}, opts...))
	}
}

func TestDiffs(t *testing.T) {
	text := strings.Repeat("some line\n", 20)
	many, others := make([]int, 100), make([]int, 100)
	for i := range others {
		others[i] = i + 1
	}
	var out strings.Builder
	add := func(why string, want, got any, opts ...cmp.Option) {
		fmt.Fprintf(&out, "# %s\n%s\n\n", why, match.Diff(want, got, opts...))
	}
	add("a field, with context", &st.Order{ID: "7", Cancelled: true}, &st.Order{ID: "7"})
	add("nested, with a key and an element missing",
		st.Order{Items: []st.Item{{SKU: "a", N: 1}, {SKU: "b", N: 1}, {SKU: "c", N: 1}}, Tags: map[string]string{"a": "1", "b": "2", "c": "3"}},
		st.Order{Items: []st.Item{{SKU: "a", N: 1}, {SKU: "c", N: 1}}, Tags: map[string]string{"a": "1", "c": "4", "d": "5"}})
	add("the types are all that differs", []any{1, nil}, []any{int64(1), (*int)(nil)})
	add("nil and empty", []int(nil), []int{})
	add("String hides the difference", level(1), level(2))
	add("long text", text+"a"+text, text+"b"+text)
	add("errors", io.EOF, errors.New("EOF"))
	add("mocks", st.NewMock(), st.NewMock())
	add("contexts", context.Background(), t.Context())
	add("locks", &st.Cache{}, &st.Cache{})
	add("a lock by value", st.Cache{Name: "a"}, st.Cache{Name: "b"})
	add("funcs", struct{ F func() int }{closure(1)}, struct{ F func() int }{closure(2)})
	add("an Equal method", folded("a"), folded("b"))
	add("a message", message(&st.Message{Name: "a"}), message(new(st.Message).ProtoReflect()))
	add("deep", st.List(50, 1), st.List(50, 2))
	add("too many", many, others)
	add("with an option", st.Order{ID: "1", Items: []st.Item{{SKU: "a", N: 1}}}, st.Order{ID: "2", Items: []st.Item{{SKU: "a", N: 2}}},
		cmpopts.IgnoreFields(st.Order{}, "ID"))
	add("with a transformer", []int{3, 1, 2}, []int{4, 2, 1}, cmpopts.SortSlices(func(a, b int) bool { return a < b }))
	testtb.Golden(t, "testdata/diffs.golden", out.String())
}

func BenchmarkEqual(b *testing.B) {
	for name, v := range map[string]any{
		"order": st.Awkward()["order"], "million ints": make([]int, 1e6), "million nodes": st.List(1e6, 0),
	} {
		copied := new(snapshot.Budget).Copy(v)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if ok, _ := match.Equal(v, copied); !ok {
					b.Fatal("not equal")
				}
			}
		})
	}
}
