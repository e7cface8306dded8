package show_test

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
	"github.com/mockrig/mockrig/internal/value/show"
)

type (
	level    int
	forger   int
	panicky  struct{ n int }
	broken   struct{ Code int }
	asksMock struct{ dep fmt.Stringer }
	badError struct{ Dep fmt.Stringer }
	loop     struct{ next *loop }
	partial  struct{ id, secret string }
)

func (level) String() string      { return "INFO" }
func (forger) String() string     { return "a\n  2  Repo.Save()\x1b[0m" }
func (panicky) String() string    { panic("no") }
func (*broken) Error() string     { panic("no") }
func (a asksMock) String() string { return a.dep.String() }
func (b badError) Error() string  { return b.Dep.String() }
func (l *loop) String() string    { return l.next.String() } //nolint:staticcheck // it must never be called
func (p partial) String() string  { return p.id }

func TestValue(t *testing.T) {
	endless := new(loop)
	endless.next = endless
	for _, c := range []struct {
		v    any
		want string
	}{
		{nil, `nil`},
		{"7", `"7"`},
		{1.5, `1.5`},
		{backport.New(7), `&7`},
		{&st.Order{ID: "7"}, `&Order{ID: "7"}`},
		{[]*st.Item{{N: 1}, nil}, `[]*Item{{N: 1}, nil}`},
		{[]any{st.Item{}, []int{}}, `[]any{Item{}, []int{}}`},
		{map[int]string{10: "b", 9: "a"}, `map[int]string{9: "a", 10: "b"}`},
		{[]byte("a\x00"), `[]byte("a\x00")`},
		{t.Context(), `ctx`},
		{st.NewMock(), `mock(Repo)`},
		{fmt.Errorf("get: %w", io.EOF), `error("get: EOF")`},
		{&st.Cache{Name: "unread"}, `&Cache{...}`},
		{struct{ Out io.Writer }{new(strings.Builder)}, `{Out: &Builder{...}}`},
		{(&st.Message{Name: "m", Kids: []*st.Message{}}).ProtoReflect(), `&Message{Name: "m"}`},
		{time.Date(2020, 1, 2, 3, 4, 5, 0, time.UTC), `2020-01-02T03:04:05Z`},
		{time.Second, `1s`},
		{level(1), `INFO`},
		{partial{"id", "s"}, `id`},
		{forger(1), `a\n  2  Repo.Save()\x1b[0m`},
		{errors.New("a\nb\u2028"), `error("a\nb\u2028")`},
		{panicky{1}, `panicky{n: 1}`},
		{&broken{2}, `&broken{Code: 2}`},
		{(*broken)(nil), `nil`},
		{endless, `&loop{next: <cycle>}`},
		{strings.Repeat("é", 500), `"` + strings.Repeat("é", 75) + `"... (1000 bytes)`},
	} {
		assert.Equal(t, c.want, show.Value(c.v))
	}
}

func TestAMockIsNeverCalled(t *testing.T) {
	mock := st.NewMock()
	type embeds struct{ fmt.Stringer }
	type locked struct {
		sync.Mutex
		fmt.Stringer
	}
	for _, v := range []any{
		mock, []fmt.Stringer{mock}, map[any]int{mock: 1}, embeds{mock}, &embeds{embeds{mock}}, asksMock{mock},
		badError{mock}, errors.Join(badError{mock}), &locked{Stringer: mock},
	} {
		_, ok := show.TextOf(v)
		assert.False(t, ok, "%T", v)
		assert.Regexp(t, `mock\(Repo\)|locked`, show.Value(v))
		assert.Regexp(t, `mock\(Repo\)|locked`, show.Stable(v))
	}
	assert.Zero(t, mock.Calls.Load())
}

func TestStableGolden(t *testing.T) {
	values := st.Awkward()
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		text := show.Stable(values[name])
		require.Equal(t, text, show.Stable(st.Awkward()[name]), name)
		require.NotContains(t, text, "0x", name)
		lines = append(lines, name+": "+text[max(len(text)-300, 0):])
	}
	testtb.Golden(t, "testdata/stable.golden", strings.Join(lines, "\n"))
}

func TestStableIsComplete(t *testing.T) {
	if testing.Short() {
		t.Skip("its values are huge")
	}
	long := strings.Repeat("x", 1<<20)
	for name, pair := range map[string][2]any{
		"string":   {long + "a", long + "b"},
		"list":     {st.List(100_000, 1), st.List(100_000, 2)},
		"boxes":    {st.Boxes(100_000, 1), st.Boxes(100_000, 2)},
		"diamonds": {st.Diamonds(60, 1), st.Diamonds(60, 2)},
		"Stringer": {partial{"id", "a"}, partial{"id", "b"}},
	} {
		a, b := show.Stable(pair[0]), show.Stable(pair[1])
		assert.True(t, a != b, name)
		assert.Less(t, len(a), 65<<10, name)
	}
	assert.Equal(t, `error("at <address>")`, show.Stable(fmt.Errorf("at %p", &long)))
}

func requireOneLine(t *testing.T, text string, most int) {
	t.Helper()
	require.LessOrEqual(t, len(text), most)
	require.True(t, utf8.ValidString(text), text)
	require.False(t, strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }), text)
}

func TestEverythingIsOneShortLine(t *testing.T) {
	wide := map[int]int{}
	for i := range 100_000 {
		wide[i] = i
	}
	values := slices.Collect(maps.Values(st.Awkward()))
	values = append(values, st.List(1_000_000, 0), make([]int, 1_000_000), wide, make([]byte, 1<<20))
	for seed := range st.Seeds {
		v := st.Values().Example(seed)
		values = append(values, v)
		requireOneLine(t, show.Stable(v), 65<<10)
		requireOneLine(t, show.Text(fmt.Sprint(v)), 330)
	}
	for _, v := range values {
		requireOneLine(t, show.Value(v), 210)
	}
	requireOneLine(t, show.Values(values), 640)
}

func TestValuesAndText(t *testing.T) {
	assert.Equal(t, `ctx, "7", nil`, show.Values([]any{t.Context(), "7", nil}))
	assert.Regexp(t, `^nil, .*, \.\.\. \d+ more$`, show.Values(make([]any, 1000)))
	assert.Equal(t, `say "é"\r\n\xff`, show.Text("say \"é\"\r\n\xff"))
	assert.Equal(t, strings.Repeat("x", 300)+"... (301 bytes)", show.Text(strings.Repeat("x", 301)))
}

func BenchmarkValue(b *testing.B) {
	order := st.Awkward()["order"]
	for b.Loop() {
		show.Value(order)
	}
}
