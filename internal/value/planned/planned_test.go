package planned_test

import (
	"math"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/planned"
	"github.com/mockrig/mockrig/internal/value/shape"
	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
	"github.com/mockrig/mockrig/internal/value/show"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

const seeds = 1500

// eachPair gives random values with a twin, and with near misses that differ from them by one choice.
func eachPair(plain bool, check func(seed int, want, got any)) {
	for seed := range seeds {
		first := newMaker(seed, plain)
		want := first.make()
		for _, slip := range []int{0, 1 + seed%first.choices, first.choices} {
			second := newMaker(seed, plain)
			second.slip = slip
			check(seed, want, second.make())
		}
	}
}

// Neither oracle takes the short cut: an option sends a comparison through go-cmp, and a diff is match's own walk.
func TestThePlanAgreesWithGoCmpAndWithTheDiff(t *testing.T) {
	var c planned.Comparer
	answers := map[[2]bool]int{}
	eachPair(false, func(seed int, want, got any) {
		equal, sure := c.Equal(want, got)
		answers[[2]bool{equal, sure}]++
		if !sure {
			return
		}
		byGoCmp, err := match.Equal(want, got, cmp.Options{})
		if err != nil {
			require.ErrorContains(t, err, "map key with NaNs", "seed %d: go-cmp refuses only those", seed)
		} else {
			require.Equal(t, byGoCmp, equal, "seed %d", seed)
		}
		require.Equal(t, match.Diff(want, got) == "", equal, "seed %d", seed)
	})
	assert.Greater(t, answers[[2]bool{true, true}], seeds/2, "equal")
	assert.Greater(t, answers[[2]bool{false, true}], seeds/2, "different")
	assert.Greater(t, answers[[2]bool{false, false}], seeds/10, "given up")
}

func TestPlainDataNeedsNoOtherWalk(t *testing.T) {
	var c planned.Comparer
	for seed := range seeds {
		equal, sure := c.Equal(newMaker(seed, true).make(), newMaker(seed, true).make())
		require.True(t, equal && sure, "seed %d", seed)
	}
}

func TestTheShortCutChangesNoAnswerOnAwkwardValues(t *testing.T) {
	wants, gots := st.Awkward(), st.Awkward()
	for wantName, want := range wants {
		for gotName, got := range map[string]any{"itself": want, "its twin": gots[wantName], "a copy": new(snapshot.Budget).Copy(want)} {
			equal, _ := match.Equal(want, got)
			assert.Equal(t, match.Diff(want, got) == "", equal, "%s and %s", wantName, gotName)
		}
	}
}

func TestItGivesUp(t *testing.T) {
	c := planned.Comparer{Except: func(t *shape.Type) bool { return t.Go == reflect.TypeFor[st.Customer]() }}
	mock := st.NewMock()
	for name, build := range map[string]func() any{
		"a cycle":           func() any { return st.Awkward()["ring"] },
		"a long list":       func() any { return st.List(100_000, 1) },
		"many paths":        func() any { return st.Diamonds(15, make([]int, 100)) },
		"an excepted type":  func() any { return &st.Order{Customer: &st.Customer{}} },
		"an Equal method":   func() any { return []caseless{"a"} },
		"a nil with a rule": func() any { return never(nil) },
		"a mock":            func() any { return st.Order{Extra: &st.MockRepo{Calls: mock.Calls}} },
		"a lock":            func() any { return &st.Cache{} },
	} {
		_, sure := c.Equal(build(), build())
		assert.False(t, sure, name)
	}
	assert.Zero(t, mock.Calls.Load())
	_, sure := c.Equal([]any{1}, []any{int64(1)})
	assert.False(t, sure, "two types")
}

func TestAnImprintFitsUntilTheValueChanges(t *testing.T) {
	tooLarge := 0
	eachPair(true, func(seed int, v, other any) {
		copied := new(snapshot.Budget).Copy(v)
		if !planned.ImprintOf(copied).Fits(v) {
			tooLarge++
		}
		if planned.ImprintOf(copied).Fits(other) {
			require.Empty(t, match.Diff(v, other), "seed %d", seed)
		}
	})
	assert.Less(t, tooLarge, seeds/20)
}

func TestAnImprintFitsNothingElse(t *testing.T) {
	for _, pair := range [][2]any{
		{noon, noon.In(east)}, {0.0, math.Copysign(0, -1)}, {caseless("a"), caseless("A")}, {nil, 0}, {0, nil}, {1, int64(1)},
		{[]int{}, []int(nil)}, {[]byte{}, []byte(nil)}, {[]any{nil}, []any{(*int)(nil)}}, {[]any{(*int)(nil)}, []any{nil}},
		{map[string]string{"a": ""}, map[string]string{"b": ""}}, {map[string]int{"a": 0}, map[string]int{"b": 0}},
		{hidden{tags: map[string]string{"a": "1"}}, hidden{tags: map[string]string{"a": "2"}}}, {&st.Cache{}, &st.Cache{}},
	} {
		assert.False(t, planned.ImprintOf(pair[0]).Fits(pair[1]), "%#v", pair)
	}
	eachPair(false, func(seed int, v, other any) {
		copied := new(snapshot.Budget).Copy(v)
		if planned.ImprintOf(copied).Fits(other) {
			require.Equal(t, show.Value(other), show.Value(copied), "seed %d", seed)
		}
	})
	for name, v := range st.Awkward() {
		assert.NotPanics(t, func() { planned.ImprintOf(new(snapshot.Budget).Copy(v)).Fits(v) }, name)
	}
	assert.Nil(t, planned.ImprintOf(st.List(100_000, 1)))
}

func TestAnOrderIsComparedWithNoAllocation(t *testing.T) {
	type order struct {
		st.Order
		Placed time.Time
	}
	build := func() any {
		return &order{st.Order{ID: "7", Items: []st.Item{{SKU: "a"}}, Tags: map[string]string{"k": "v"}}, noon}
	}
	var c planned.Comparer
	want, got := build(), build()
	assert.Zero(t, testing.AllocsPerRun(10, func() { c.Equal(want, got) }))
}

func TestGoroutinesMayPlanAtOnce(t *testing.T) {
	var c planned.Comparer
	var wg sync.WaitGroup
	for range 4 {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for seed := range 100 {
				equal, sure := c.Equal(newMaker(seed, true).make(), newMaker(seed, true).make())
				assert.True(t, equal && sure, "seed %d", seed)
			}
		}()
	}
	wg.Wait()
}
