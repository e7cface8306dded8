package bench

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/bench/order"
	"github.com/mockrig/mockrig/interop/bench/order/generated"
	"github.com/mockrig/mockrig/interop/bench/order/mockgen"
)

// A container prefers a generated mock, so the run-time mock needs a type that has none.
type plainStore interface{ order.Store }

// Each side makes a store that matches an order by value. Save is expected if byValue is false, and
// otherwise Price, which answers with a third order.
var stores = []struct {
	name  string
	build func(t *standIn, byValue bool) order.Store
}{
	{"mockrig-runtime", stubbedStore[plainStore]},
	{"mockrig-generated", stubbedStore[order.Store]},
	{"gomock", func(t *standIn, byValue bool) order.Store {
		m := mockgen.NewMockStore(gomock.NewController(t))
		if byValue {
			m.EXPECT().Price(gomock.Any(), *order.New()).Return(*order.New(), nil).AnyTimes()
		} else {
			m.EXPECT().Save(gomock.Any(), order.New()).Return(nil).AnyTimes()
		}
		return m
	}},
}

type shop struct{ store order.Store }

func stubbedStore[S order.Store](t *standIn, byValue bool) order.Store {
	save, price := any(order.Store.Save), any(order.Store.Price)
	if _, plain := any((*S)(nil)).(*plainStore); plain {
		save, price = plainStore.Save, plainStore.Price
	}
	stub := automock.When(save, order.New()).Return(nil)
	if byValue {
		stub = automock.When(price, *order.New()).Return(*order.New(), nil)
	}
	// A stub that no call matches fails the test, so a side cannot skip the comparison unnoticed.
	s, _ := automock.Build[*shop](t, func(store S) *shop { return &shop{store} }, stub)
	return s.store
}

func passOrder(t *standIn, store order.Store, byValue bool, times int) {
	passed := order.New()
	for range times {
		if !byValue {
			if err := store.Save(t.ctx, passed); err != nil {
				t.Fatalf("Save() = %v", err)
			}
		} else if got, err := store.Price(t.ctx, *passed); got.ID != passed.ID || err != nil {
			t.Fatalf("Price() = %v, %v", got, err)
		}
	}
}

// BenchmarkOrderByPointer passes a pointer to an order, which a stub matches by value.
func BenchmarkOrderByPointer(b *testing.B) { benchmarkOrder(b, false) }

// BenchmarkOrderByValue passes an order by value, and gets one back.
func BenchmarkOrderByValue(b *testing.B) { benchmarkOrder(b, true) }

func benchmarkOrder(b *testing.B, byValue bool) {
	for _, side := range stores {
		b.Run(side.name, func(b *testing.B) {
			b.ReportAllocs()
			t := newStandIn(b)
			for left := b.N; left > 0; left -= batch {
				passOrder(t, side.build(t, byValue), byValue, min(left, batch))
				t.end()
			}
		})
	}
}

func TestEveryStoreMatchesTheOrder(t *testing.T) {
	for _, side := range stores {
		t.Run(side.name, func(t *testing.T) {
			test := newStandIn(t)
			for _, byValue := range []bool{false, true} {
				store := side.build(test, byValue)
				passOrder(test, store, byValue, 1)
				test.end()
				_, isGenerated := store.(*generated.MockStore)
				assert.Equal(t, side.name == "mockrig-generated", isGenerated)
			}
		})
	}
}
