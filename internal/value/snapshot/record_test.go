package snapshot

import (
	"bytes"
	"io"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
)

// repeat records the values until their copies are on offer, and returns those.
func repeat(b *Budget, place int, values ...any) (copies []any) {
	for range shareEvery {
		copies = b.Record(values, place)
	}
	return copies
}

// recordOne returns the first copy of v, and leaves one on offer for the next value.
func recordOne(b *Budget, v any, place int) any {
	defer repeat(b, place, v)
	return b.Record([]any{v}, place)[0]
}

func TestARecordIsSharedOnlyWhileTheValueStaysTheSame(t *testing.T) {
	var b Budget
	build := func(tag string) *st.Order {
		return &st.Order{ID: "7", Items: []st.Item{{N: 1}}, Tags: map[string]string{"k": tag}}
	}
	order := build("before")
	first := repeat(&b, 0, order)[0]
	assert.NotSame(t, order, first)
	assert.Same(t, first, recordOne(&b, order, 0))
	assert.Same(t, first, recordOne(&b, build("before"), 0))
	assert.NotSame(t, first, b.Copy(order), "a copy may be changed by whoever gets it")

	recordOne(&b, build("elsewhere"), 1)
	assert.Same(t, first, recordOne(&b, order, 0))

	order.Tags["k"] = "after"
	assert.Equal(t, build("after"), recordOne(&b, order, 0))
	assert.Equal(t, build("before"), first)
}

func TestARecordKeepsWhatEqualityOverlooks(t *testing.T) {
	var b Budget
	now := time.Now()
	for _, v := range []any{
		[]time.Time{now}, []time.Time{now.In(time.FixedZone("X", 60))}, []int(nil), []int{}, []any{1}, []any{int64(1)},
	} {
		assert.Equal(t, v, recordOne(&b, v, 0))
	}
	for _, cache := range []*st.Cache{{}, {}} {
		assert.Same(t, cache, recordOne(&b, []*st.Cache{cache}, 0).([]*st.Cache)[0])
	}
	for _, out := range []*bytes.Buffer{{}, {}} {
		type options struct{ Out io.Writer }
		assert.Same(t, out, recordOne(&b, &options{out}, 0).(*options).Out)
	}
}

func TestWhatWasKeptByReferenceIsNotShared(t *testing.T) {
	b := nearlySpent(1)
	first, second := &st.Item{N: 1}, &st.Item{N: 1}
	assert.Same(t, first, recordOne(b, first, 0))
	assert.Same(t, second, recordOne(b, second, 0))
}

func TestOnlyWhatChangedIsCopiedAgain(t *testing.T) {
	var b Budget
	item := &st.Item{N: 1}
	first := repeat(&b, 0, t.Context(), "a", item)
	assert.Same(t, &first[0], &b.Record([]any{t.Context(), "a", item}, 0)[0])

	second := b.Record([]any{t.Context(), "b", item}, 0)
	assert.Equal(t, []any{t.Context(), "b", item}, second)
	assert.Same(t, first[2], second[2])
	assert.Equal(t, "a", first[1])

	assert.Equal(t, []any{t.Context(), "b"}, b.Record(second[:2], 0))
	assert.Equal(t, second, b.Record(second, 0))
	assert.Empty(t, b.Record(nil, 0))
}

// The caller may keep the values that it passed, so a runaway loop must spend the budget as fast as ever.
func TestASharedRecordCostsWhatACopyDoes(t *testing.T) {
	for _, build := range []func() any{
		func() any { return &st.Order{ID: "7", Items: make([]st.Item, 3)} },
		func() any { return &st.Order{ID: strings.Repeat("x", 4*large)} },
	} {
		var copies, records Budget
		var alive []any
		for range 3 * shareEvery {
			v := build()
			alive = append(alive, v, copies.Copy(v), records.Record([]any{v}, 0))
		}
		assert.Equal(t, copies.copied.Load(), records.copied.Load())
		assert.Equal(t, copies.kept, records.kept, "of %d values", len(alive))
	}
}

func TestGoroutinesEachGetTheirOwnValueRecorded(t *testing.T) {
	var b Budget
	var wg sync.WaitGroup
	for n := range 6 {
		inBackground(&wg, func() {
			items := make([]st.Item, 1)
			for i := range 200 {
				items[0].N = (n + i/3) % 2
				assert.Equal(t, items, recordOne(&b, items, 0))
			}
		})
	}
	wg.Wait()
}
