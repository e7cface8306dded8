package double_test

import (
	"fmt"
	"io"
	"math/big"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

// A noisy value counts how often it is formatted.
type noisy struct {
	id      int
	printed *atomic.Int32
}

func (n noisy) String() string { n.printed.Add(1); return "noisy" }

func TestAPassingTestFormatsNothing(t *testing.T) {
	var printed atomic.Int32
	value := func(id int) noisy { return noisy{id, &printed} }
	for name, expect := range map[string]func(*automock.Container, any) *gomock.Call{
		"Expect": func(c *automock.Container, want any) *gomock.Call { return automock.Expect(c, Sink.Take, want) },
		"EXPECT": func(c *automock.Container, want any) *gomock.Call {
			return automock.Mock(c, mockgen.NewMockSink).EXPECT().Take(want)
		},
	} {
		ended := testtb.Run(func(t *TB) {
			sink, c := mockOf[Sink](t, automock.When(Sink.Take), automock.When(Sink.Take, value(4)), automock.When(Sink.Take, value(5)).Times(0),
				inDefaults(func(c *automock.Container) { expect(c, value(3)) }))
			expect(c, value(0)).Times(0)
			expect(c, value(1))
			expect(c, value(2))
			for _, arg := range []any{value(2), value(1), value(3), (*time.Time)(nil)} {
				_ = sink.Take(arg)
			}
		})
		assert.Empty(t, ended.Errors(), name)
		assert.Zero(t, printed.Load(), name)
	}
}

type SQL interface {
	Exec(query string, args ...any) error
}

func TestNilAmongVariadicArguments(t *testing.T) {
	for _, args := range [][]any{{nil}, {1, nil}, {nil, nil, 2}} {
		var seen, answered []any
		db, c := mockOf[SQL](t)
		automock.Expect(c, SQL.Exec, "q", "other").AnyTimes()
		automock.Expect(c, SQL.Exec, append([]any{"q"}, args...)...).
			DoAndReturn(func(_ string, args ...any) error { answered = args; return errBoom }).
			Do(func(_ string, args ...any) error { seen = args; return nil })

		assert.Equal(t, errBoom, db.Exec("q", args...))
		assert.Equal(t, [][]any{args, args}, [][]any{seen, answered})
	}
}

func TestAPanicInDoAndReturnIsTheAnswer(t *testing.T) {
	db, c := mockOf[SQL](t)
	automock.Expect(c, SQL.Exec).DoAndReturn(func(string, ...any) error { panic("mine") }).Times(2)

	assert.PanicsWithValue(t, "mine", func() { _ = db.Exec("q", 1) })
	assert.PanicsWithValue(t, "mine", func() { _ = db.Exec("q", nil) })
}

func TestStubsAndExpectationsMatchAlike(t *testing.T) {
	five := big.NewInt(5)
	zero := five.Sub(five, five) // reflect.DeepEqual tells it from big.NewInt(0)
	for _, row := range []struct {
		want      any
		hit, miss [][]any
	}{
		{gomock.Any(), [][]any{{}, {1}, {1, nil}}, nil},
		{gomock.Len(2), [][]any{{1, 2}, {"ab"}}, [][]any{{}, {1}, {1, 2, 3}}},
		{gomock.Eq([]any{1, 2}), [][]any{{1, 2}}, [][]any{{2, 1}, {1}}},
		{gomock.Not(big.NewInt(0)), [][]any{{big.NewInt(1)}}, [][]any{{zero}}},
		{1, [][]any{{1}}, [][]any{{}, {1, 1}}},
	} {
		stubbed, _ := mockOf[SQL](t, automock.When(SQL.Exec, "q", row.want).Fail(errBoom))
		expected, c := mockOf[SQL](t, automock.When(SQL.Exec))
		automock.Expect(c, SQL.Exec, "q", row.want).Return(errBoom).Times(len(row.hit))
		for _, db := range []SQL{stubbed, expected} {
			for i, args := range slices.Concat(row.hit, row.miss) {
				assert.Equal(t, i < len(row.hit), db.Exec("q", args...) != nil, "%v on %v", row.want, args)
			}
		}
	}
}

func TestAStubsMatcherLeavesTheRecordAlone(t *testing.T) {
	sorts := gomock.Cond(func(ids []int) bool { slices.Sort(ids); return false })
	for _, stub := range []automock.Stub{automock.When(Sink.Take, sorts), automock.When(Sink.Take, sorts).Times(1)} {
		var c *automock.Container
		ended := testtb.Run(func(t *TB) {
			var sink Sink
			sink, c = mockOf[Sink](t, stub)
			_ = sink.Take([]int{2, 1})
		})

		assert.True(t, ended.Failed())
		assert.Equal(t, "[[2 1]]", fmt.Sprint(c.Calls(Sink.Take)[0].Args))
	}
}

func TestReadingABodyFromCallsLeavesTheRecordAlone(t *testing.T) {
	sink, c := mockOf[Sink](t)
	_ = sink.Take(&http.Request{Body: io.NopCloser(strings.NewReader("body"))})

	for range 2 {
		body, _ := io.ReadAll(c.Calls(Sink.Take)[0].Args[0].(*http.Request).Body)
		assert.Equal(t, "body", string(body))
	}
}
