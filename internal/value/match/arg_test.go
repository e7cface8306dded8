package match_test

import (
	"encoding/json"
	"errors"
	"fmt"
	html "html/template"
	"io"
	"math"
	"net"
	"reflect"
	"strings"
	"testing"
	text "text/template"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	"github.com/mockrig/mockrig/internal/value/match"
	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
	"github.com/mockrig/mockrig/internal/value/show"
)

type (
	orderID string
	userID  string
	flag    bool
	wrapped struct{ *st.Customer }
)

var (
	anyType   = reflect.TypeFor[any]()
	errorType = reflect.TypeFor[error]()
	int64Type = reflect.TypeFor[int64]()
	orderType = reflect.TypeFor[*st.Order]()
	textType  = reflect.TypeFor[string]()
)

func TestConvert(t *testing.T) {
	for _, c := range [][2]any{
		{1, int64(1)}, {255, uint8(255)}, {2, 2.0}, {2.0, 2}, {0.5, float32(0.5)}, {1, complex(1, 0)}, {complex(1, 0), 1},
		{5, time.Duration(5)}, {"7", orderID("7")}, {"ab", []byte("ab")}, {nil, (*int)(nil)}, {nil, []int(nil)},
		{[]byte("1"), json.RawMessage("1")}, {uint64(math.MaxInt64), int64(math.MaxInt64)},
	} {
		v, err := match.Convert(c[0], reflect.TypeOf(c[1]))
		require.NoError(t, err)
		assert.Equal(t, c[1], v.Interface())
	}
	for _, v := range []any{nil, io.EOF} {
		converted, err := match.Convert(v, errorType)
		require.NoError(t, err)
		assert.Equal(t, errorType, converted.Type())
	}
	for _, c := range [][2]any{
		{256, uint8(0)}, {-1, uint64(0)}, {uint64(math.MaxUint64), int64(0)}, {1.5, 0}, {math.NaN(), 0}, {math.Inf(1), int64(0)},
		{int64(1<<53 + 1), 0.0}, {float64(1 << 63), int64(0)}, {0.1, float32(0)}, {1i, 0.0}, {65, ""}, {"1", 0}, {1, true},
		{nil, 0}, {orderID("7"), userID("")}, {(*int)(nil), (*string)(nil)}, {net.IPv4zero, ""},
	} {
		_, err := match.Convert(c[0], reflect.TypeOf(c[1]))
		assert.Error(t, err, "%#v to %T", c[0], c[1])
	}
}

func TestArgMatches(t *testing.T) {
	now := time.Now()
	order := &st.Order{ID: "7", Cancelled: true, Customer: &st.Customer{Name: "n", Email: "e"}}
	stringer := st.NewMock()
	twin := &st.MockRepo{Calls: stringer.Calls} // reflect.DeepEqual takes them for one
	for i, c := range []struct {
		want      any
		typ       reflect.Type
		good, bad any
	}{
		{1, int64Type, int64(1), int64(2)},
		{nil, orderType, (*st.Order)(nil), order},
		{nil, anyType, (*st.Order)(nil), 0},
		{nil, errorType, nil, (*net.OpError)(nil)},
		{1, anyType, int64(1), int64(2)},
		{int32(1), anyType, int32(1), int64(1)},
		{"a", textType, "a", mock.Anything},
		{stringer, anyType, stringer, 1}, // it has a matcher's methods
		{gomock.Len(1), textType, "a", "ab"},
		{gomock.AssignableToTypeOf(order), anyType, order, nil},
		{mock.AnythingOfType("*shapetest.Order"), anyType, order, nil},
		{mock.AnythingOfType("Item"), anyType, st.Item{}, "Item"},
		{mock.IsType(0), anyType, 1, int64(1)},
		{mock.MatchedBy(func(n int) bool { return n > 0 }), anyType, 1, nil},

		{1, nil, 1.0, 1.5},
		{1, nil, uint8(1), "1"},
		{int64(1<<53 + 1), nil, json.Number("9007199254740993"), float64(1 << 53)},
		{float32(0.1), nil, 0.1, 0.2},
		{orderID("7"), nil, "7", 7},
		{1500 * time.Millisecond, nil, "1.5s", 1.5},
		{now, nil, now.UTC().Format(time.RFC3339Nano), "now"},
		{io.EOF, nil, "EOF", errors.New("EOF")},
		{"EOF", nil, io.EOF, io.ErrUnexpectedEOF},
		{[]int{1, 2}, nil, []any{1.0, int64(2)}, []any{1.0}},
		{map[string]int{"a": 1}, nil, map[string]any{"a": 1.0}, map[string]any{"b": 1.0}},
		{"call 1", nil, "call 1", stringer},
		{uint64(math.MaxUint64), nil, json.Number("18446744073709551615"), json.Number("18446744073709551616")},
		{float64(1 << 70), nil, json.Number("1.180591620717411303424e21"), json.Number("1180591620717411303425")},
		{true, nil, flag(true), "true"},

		{gomock.Eq(stringer), anyType, stringer, twin},
		{gomock.Not(gomock.Eq(stringer)), anyType, twin, stringer},
		{gomock.AnyOf(1, gomock.Eq(stringer)), anyType, stringer, twin},
		{gomock.All(gomock.Len(1), gomock.Not("a")), textType, "b", "a"},
		{gomock.InAnyOrder([]int{1, 2}), reflect.TypeFor[[]int](), []int{2, 1}, []int{2, 2}},
		{gomock.Cond(func(e error) bool { return errors.Is(e, io.EOF) }), errorType, io.EOF, nil},
		{mock.FunctionalOptions(st.Item{N: 1}), reflect.TypeFor[[]st.Item](), []st.Item{{N: 1}}, []st.Item{{N: 2}}},

		{match.Eq(1), int64Type, int64(1), int64(2)},
		{match.Eq(nil), orderType, (*st.Order)(nil), order},
		{match.Eq(1.0, cmpopts.EquateApprox(0, 0.1)), anyType, 1.05, 1.2},
		{match.Like(&st.Order{ID: "7"}), orderType, order, &st.Order{ID: "8"}},
		{match.Like(st.Order{ID: "7"}), anyType, order, (*st.Order)(nil)},
		{match.Like(&st.Order{}, "Cancelled"), orderType, &st.Order{ID: "8"}, order},
		{match.Like(&st.Order{Customer: &st.Customer{Email: "e"}}, "Customer.Email"), orderType, order, &st.Order{}},
		{match.Like(wrapped{&st.Customer{Name: "n"}}, "Name"), anyType, wrapped{order.Customer}, wrapped{}},
		{match.Like(&st.Cache{Name: "c"}), anyType, &st.Cache{Name: "c", Entries: map[int]int{}}, &st.Cache{}},
		{match.Like((&st.Message{Name: "m"}).ProtoReflect()), anyType, &st.Message{Name: "m", Data: []byte{1}}, &st.Message{}},
		{match.Contains("b"), textType, "abc", "ac"},
		{match.Contains("b"), anyType, []byte("abc"), nil},
		{match.Contains("EOF"), errorType, fmt.Errorf("a: %w", io.EOF), (*net.OpError)(nil)},
		{match.Contains("l"), anyType, orderID("l"), stringer},
		{match.Contains("1s"), reflect.TypeFor[time.Duration](), time.Second, time.Hour},
	} {
		arg, err := match.NewArg(c.want, c.typ)
		require.NoError(t, err, "row %d", i)
		ok, err := arg.Match(c.good)
		assert.True(t, ok, "row %d: %v\n%s", i, err, arg.Diff(c.good))
		assert.Empty(t, arg.Diff(c.good), "row %d", i)
		assert.Zero(t, arg.Distance(c.good), "row %d", i)

		ok, err = arg.Match(c.bad)
		require.NoError(t, err, "row %d", i)
		assert.False(t, ok, "row %d", i)
		assert.Regexp(t, `(?m)^[-+] `, arg.Diff(c.bad), "row %d", i)
		assert.Positive(t, arg.Distance(c.bad), "row %d", i)
	}
	assert.Zero(t, stringer.Calls.Load())
}

func TestWhatCouldNeverMatchIsRefused(t *testing.T) {
	var out strings.Builder
	for _, c := range []struct {
		want any
		typ  reflect.Type
	}{
		{"7", int64Type},
		{1.5, int64Type},
		{nil, int64Type},
		{st.Order{}, orderType},
		{&st.Order{}, orderType.Elem()},
		{"boom", errorType},
		{orderID("7"), reflect.TypeFor[userID]()},
		{func() {}, reflect.TypeFor[func()]()},
		{func() {}, nil},
		{gomock.Eq(1), int64Type},
		{gomock.Eq(nil), orderType},
		{gomock.Not(1.5), int64Type},
		{gomock.AnyOf(int64(1), "2"), int64Type},
		{gomock.Not(match.Like(st.Order{})), nil},
		{gomock.Nil(), textType},
		{gomock.Len(1), int64Type},
		{gomock.InAnyOrder([]int{}), int64Type},
		{gomock.Regex("a"), reflect.TypeFor[orderID]()},
		{gomock.Cond(func(st.Order) bool { return true }), orderType},
		{gomock.AssignableToTypeOf(""), errorType},
		{(*st.MockRepo)(nil), textType},
		{(*match.Arg)(nil), textType},
		{mock.AnythingOfType("int"), int64Type},
		{mock.AnythingOfType("error"), errorType},
		{mock.IsType(""), int64Type},
		{mock.MatchedBy(func(int) bool { return true }), int64Type},
		{mock.FunctionalOptions(), int64Type},
		{match.Eq("7"), int64Type},
		{match.Eq(gomock.Any()), nil},
		{match.Eq(func() {}), nil},
		{match.Contains("1"), int64Type},
		{match.Like(st.Item{N: 1}), orderType},
		{match.Like(&st.Order{}), orderType},
		{match.Like(nil), nil},
		{match.Like("7"), nil},
		{match.Like(st.NewMock()), nil},
		{match.Like(st.Item{}, "Sku"), nil},
		{match.Like(st.Item{}, "N.X"), nil},
		{match.Like(st.Order{}, "Customer.Name"), nil},
		{match.Contains(""), textType},
		{gomock.Not(gomock.Any()), textType},
		{gomock.Not(mock.Anything), textType},
		{gomock.AnyOf(1, mock.IsType(0)), anyType},
		{gomock.Eq(gomock.Nil()), anyType},
		{gomock.InAnyOrder(1), anyType},
		{gomock.InAnyOrder([]int{1}), reflect.TypeFor[[]int64]()},
		{gomock.InAnyOrder([]any{gomock.Any()}), anyType},
		{&st.Order{ID: mock.Anything}, orderType},
		{&st.Order{Extra: []any{1, gomock.Any()}}, orderType},
		{map[string]any{"at": mock.IsType(0)}, nil},
		{[1]any{mock.AnythingOfType("int")}, nil},
		{gomock.Eq([]any{mock.MatchedBy(func(int) bool { return true })}), nil},
		{match.Eq([]any{match.Contains("a")}), nil},
		{match.Like(st.Order{Extra: gomock.Any()}), nil},
		{"192.0.2.1", reflect.TypeFor[net.IP]()},
		{new(html.Template), reflect.TypeFor[*text.Template]()},
	} {
		_, err := match.NewArg(c.want, c.typ)
		require.Error(t, err, "%s for %v", show.Value(c.want), c.typ)
		fmt.Fprintln(&out, err)
	}
	testtb.Golden(t, "testdata/refusals.golden", out.String())
}

func TestAPanicInAMatcher(t *testing.T) {
	for _, matcher := range []any{
		gomock.Cond(func(o *st.Order) bool { return o.Cancelled }),
		mock.MatchedBy(func(o *st.Order) bool { return o.Cancelled }),
	} {
		arg, err := match.NewArg(matcher, orderType)
		require.NoError(t, err)
		ok, err := arg.Match((*st.Order)(nil))
		assert.False(t, ok)
		require.Error(t, err)
		assert.Regexp(t, `^panic at arg_test.go:\d+: runtime error: invalid memory address`, err.Error())
		assert.Equal(t, err.Error(), arg.Diff((*st.Order)(nil)))
		assert.Positive(t, arg.Distance((*st.Order)(nil)))
		assert.Panics(t, func() { arg.Matches((*st.Order)(nil)) })
	}
}

func TestMatcherMessages(t *testing.T) {
	var out strings.Builder
	order := &st.Order{ID: "7", Cancelled: true}
	for _, c := range [][2]any{
		{match.Eq(&st.Order{ID: "7"}), order},
		{match.Like(&st.Order{ID: "7", Customer: &st.Customer{Name: "n"}}, "ID", "Cancelled", "Customer.Name"), order},
		{match.Like(st.Item{N: 1}), order},
		{match.Like(&st.Order{}), order},
		{match.Contains("full"), io.EOF},
		{gomock.Eq(st.Awkward()["map in itself"]), 1},
		{gomock.Eq(math.NaN()), math.NaN()},
		{gomock.All(gomock.Not(gomock.Nil()), gomock.Len(2)), "a"},
		{gomock.GotFormatterAdapter(gomock.GotFormatterFunc(func(any) string { return "two\nlines" }), gomock.Nil()), 1},
		{mock.IsType(0), int64(1)},
	} {
		arg, _ := match.NewArg(c[0], anyType)
		fmt.Fprintf(&out, "Want: %s\nGot: %s\n\n", arg, arg.Got(c[1]))
	}
	testtb.Golden(t, "testdata/matchers.golden", out.String())
}
