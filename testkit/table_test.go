package testkit_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/testkit"
)

type rows = []testkit.Case[string, string]

var loadFails = given(automock.When(Store.Load).Fail(errGone))

func TestRowsThatHold(t *testing.T) {
	var steps []string
	then := func(t *testing.T, c *automock.Container) {
		assert.Len(t, c.Calls(Store.Load), 1, "each row has a container of its own")
		assertions.Called(t, c, Store.Load, t.Context(), "k")
		steps = append(steps, strings.TrimPrefix(t.Name(), "TestRowsThatHold/"))
	}
	testkit.Table(t, shop, (*Shop).Name, rows{
		{Name: "default", In: "k", Want: "tea", Then: then},
		{Name: "given", In: "k", Given: given(loads("milk")), Want: "milk", Then: then},
		{Name: "zero result", In: "k", Given: given(loads("")), Then: then},
		{Name: "wrapped error", In: "k", Given: loadFails, WantErr: errGone, Then: then},
		{Name: "any error", In: "k", Given: loadFails, WantErr: testkit.AnyError, Then: then},
		{Name: "check", In: "k", Given: loadFails, Then: then, Check: func(_ *testing.T, got string, err error) {
			steps = append(steps, fmt.Sprintf("%q, %v", got, err))
		}},
	})

	assert.Equal(t, []string{"default", "given", "zero_result", "wrapped_error", "any_error", `"", loading: gone`, "check"}, steps)
}

func TestNoResult(t *testing.T) {
	testkit.Table(t, shop, testkit.NoResult((*Shop).Keep), []testkit.Case[string, testkit.None]{
		{Name: "kept", In: "k", Then: func(t *testing.T, c *automock.Container) { assertions.Called(t, c, Store.Save, "k") }},
		{Name: "lost", Given: given(automock.When(Store.Save).Fail(errGone)), WantErr: errGone},
	})
}

func TestCompare(t *testing.T) {
	testkit.Table(t, shop, (*Shop).Name, rows{{Name: "in any case", Want: "TEA"}}, testkit.Compare(cmp.Comparer(strings.EqualFold)))
}

func TestParallelRowsStartOnceTheirTestHasReturned(t *testing.T) {
	needBubbles(t)
	var ran atomic.Int32
	count := func(*testing.T, *automock.Container) { ran.Add(1) }
	t.Run("table", func(t *testing.T) {
		testkit.Table(t, shop, (*Shop).Name, rows{
			{Name: "a", Want: "tea", Then: count},
			{Name: "b", Given: given(loads("milk")), Want: "milk", Then: count},
		}, testkit.Parallel(), testkit.Bubble())
		assert.Zero(t, ran.Load())
	})
	assert.EqualValues(t, 2, ran.Load())
}

func TestEachRowHasABubbleThatHoldsItsConstructor(t *testing.T) {
	needBubbles(t)
	midnight := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	wait := func(timer *time.Timer, _ context.Context, _ string) (time.Time, error) { return <-timer.C, nil }
	recipe := testkit.For[*time.Timer](time.NewTimer, automock.Use(time.Hour))

	testkit.Table(t, recipe, wait, []testkit.Case[string, time.Time]{
		{Name: "an hour", Want: midnight.Add(time.Hour)},
		{Name: "a day", Given: given(automock.Use(24 * time.Hour)), Want: midnight.AddDate(0, 0, 1)},
	}, testkit.Bubble())
}

func TestRowFailures(t *testing.T) {
	failures(t, []failure{
		{"results and errors", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, []testkit.Case[string, string]{
				{Name: "another result", Want: "milk"},
				{Name: "holds", Want: "tea"},
				{Name: "no Want"},
				{Name: "an unwanted error", Given: loadFails},
				{Name: "no error", WantErr: errGone},
				{Name: "not any error", WantErr: testkit.AnyError},
				{Name: "another error", Given: loadFails, WantErr: context.Canceled},
				{Name: "the same text", Given: loadFails, WantErr: errors.New("gone")},
			})
		}},
		{"rows in a variable", func(t *testing.T) {
			cases := []testkit.Case[string, testkit.None]{
				{Name: "no error", WantErr: errGone},
			}
			testkit.Table(t, shop, testkit.NoResult((*Shop).Keep), cases, testkit.Parallel())
		}},
		{"rows that are computed", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, make(rows, 1))
		}},
		{"the row's own funcs", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, rows{
				{Name: "Check", Check: func(t *testing.T, got string, _ error) { t.Errorf("got %s", got) }},
				{Name: "Then runs after a failure", Then: func(t *testing.T, _ *automock.Container) { t.Error("it ran") }},
			})
		}},
		{"a Given with no effect", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, rows{
				{Name: "unused", Want: "tea", Given: given(automock.Use(new(conn)))},
			})
		}},
		{"panics", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, rows{
				{Name: "in the act", Given: given(automock.When(Store.Load).Panic("boom"))},
				{Name: "in Check", Check: func(_ *testing.T, got string, _ error) { _ = got[9] }},
				{Name: "in Then", Want: "tea", Then: func(*testing.T, *automock.Container) { panic(errGone) }},
				{Name: "in Compare", Want: "milk"},
			}, testkit.Compare(cmp.FilterValues(func(a, b string) bool { return a != b }, cmp.Comparer(func(_, _ string) bool { panic("boom") }))))
		}},
		{"go-cmp refuses an option", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, rows{{Name: "row", Want: "milk"}}, testkit.Compare(cmp.Ignore()))
		}},
		{"the act changes Want", func(t *testing.T) {
			shared := []string{"tea"}
			spoil := func(_ *Shop, _ context.Context, in []string) ([]string, error) { in[0] = "mud"; return in, nil }
			testkit.Table(t, shop, spoil, []testkit.Case[[]string, []string]{
				{Name: "shared", In: shared, Want: shared},
			})
		}},
	})
}

func TestRowFailuresInABubble(t *testing.T) {
	needBubbles(t)
	failures(t, []failure{
		{"another result", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, rows{
				{Name: "first", Want: "milk"},
				{Name: "second", Want: "mud"},
			}, testkit.Bubble())
		}},
		{"a dependency is missing", func(t *testing.T) {
			testkit.Table(t, testkit.For[*Shop](newWiredShop), (*Shop).Name, rows{{Name: "row"}}, testkit.Bubble())
		}},
		{"an option is nil", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, rows{
				{Name: "row", Given: given(nil)},
			}, testkit.Bubble())
		}},
		{"deadlocks", func(t *testing.T) {
			act := func(_ *Shop, _ context.Context, in string) (string, error) {
				switch in {
				case "block":
					<-make(chan int)
				case "leak":
					go func() { <-make(chan int) }()
				}
				return in, nil
			}
			testkit.Table(t, shop, act, rows{
				{Name: "the act blocks", In: "block"},
				{Name: "a goroutine is left", In: "leak", Want: "leak"},
				{Name: "the next row still runs", In: "tea"},
			}, testkit.Bubble())
		}},
	})
}

func TestTableMisuse(t *testing.T) {
	needBubbles(t)
	one := rows{{Name: "row", Want: "tea"}}
	failures(t, []failure{
		{"no rows", func(t *testing.T) { testkit.Table(t, shop, (*Shop).Name, nil) }},
		{"two of one name", func(t *testing.T) { testkit.Table(t, shop, (*Shop).Name, rows{{Name: "a b"}, {}, {Name: "a_b"}}) }},
		{"two with no name", func(t *testing.T) { testkit.Table(t, shop, (*Shop).Name, rows{{}, {}}) }},
		{"no subject", func(t *testing.T) { testkit.Table(t, testkit.Subject[*Shop]{}, (*Shop).Name, one) }},
		{"no act", func(t *testing.T) { testkit.Table(t, shop, testkit.NoResult[*Shop, string](nil), nil) }},
		{"a nil option", func(t *testing.T) { testkit.Table(t, shop, (*Shop).Name, one, testkit.Parallel(), nil) }},
		{"in a bubble", func(t *testing.T) {
			backport.Bubble(t, func(t *testing.T) { testkit.Table(t, shop, (*Shop).Name, one) })
		}},
		{"a field would be ignored", func(t *testing.T) {
			testkit.Table(t, shop, (*Shop).Name, rows{
				{Name: "Want and WantErr", Want: "tea", WantErr: errGone},
				{Name: "Want and Check", Want: "tea", Check: func(*testing.T, string, error) {}},
				{Name: "WantErr and Check", WantErr: errGone, Check: func(*testing.T, string, error) {}},
			})
		}},
	})
}
