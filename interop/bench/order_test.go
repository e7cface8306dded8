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

// A use is one way to pass an order.
type use int

const (
	byPointer use = iota // to Save, which matches it by value
	byValue              // to Price, which matches it by value and answers with another order
	changing             // by pointer to Save, which takes any order, and gets a different one each time
)

func priced() order.Order {
	o := order.New()
	o.Tags["priced"] = "yes"
	return *o
}

var stores = []struct {
	name  string
	build func(*reusable, use) order.Store
}{
	{"mockrig-runtime", func(t *reusable, u use) order.Store {
		return stubbedStore[plainStore](t, u, plainStore.Save, plainStore.Price)
	}},
	{"mockrig-generated", func(t *reusable, u use) order.Store {
		return stubbedStore[order.Store](t, u, order.Store.Save, order.Store.Price)
	}},
	{"gomock", func(t *reusable, u use) order.Store {
		m := mockgen.NewMockStore(gomock.NewController(t))
		switch u {
		case byPointer:
			m.EXPECT().Save(gomock.Any(), order.New()).Return(nil).AnyTimes()
		case byValue:
			m.EXPECT().Price(gomock.Any(), *order.New()).Return(priced(), nil).AnyTimes()
		case changing:
			m.EXPECT().Save(gomock.Any(), gomock.Any()).Return(nil).AnyTimes()
		}
		return m
	}},
}

type shop struct{ store order.Store }

func stubbedStore[S order.Store](t *reusable, u use, save, price any) order.Store {
	stub := automock.When(save).Return(nil)
	switch u {
	case byPointer:
		stub = automock.When(save, order.New()).Return(nil)
	case byValue:
		stub = automock.When(price, *order.New()).Return(priced(), nil)
	}
	// Strict fails a call that the stub does not match, as gomock does.
	s, _ := automock.Build[*shop](t, func(store S) *shop { return &shop{store} }, stub, automock.Strict[S]())
	return s.store
}

func passOrder(t *reusable, store order.Store, u use, times int) {
	passed := order.New()
	for i := range times {
		if u == changing {
			passed.Items[0].Quantity = i
		}
		if u != byValue {
			if err := store.Save(t.ctx, passed); err != nil {
				t.Fatalf("Save() = %v", err)
			}
		} else if got, err := store.Price(t.ctx, *passed); got.ID != passed.ID || err != nil {
			t.Fatalf("Price() = %v, %v", got, err)
		}
	}
}

// BenchmarkOrderByPointer passes a pointer to an order, which a stub matches by value.
func BenchmarkOrderByPointer(b *testing.B) { benchmarkOrder(b, byPointer) }

// BenchmarkOrderByValue passes an order by value, and gets another back.
func BenchmarkOrderByValue(b *testing.B) { benchmarkOrder(b, byValue) }

// BenchmarkOrderThatChanges shows the cost of a copy, which calls that pass equal orders share. gomock does
// not look at the order at all.
func BenchmarkOrderThatChanges(b *testing.B) { benchmarkOrder(b, changing) }

func benchmarkOrder(b *testing.B, u use) {
	for _, side := range stores {
		b.Run(side.name, func(b *testing.B) {
			b.ReportAllocs()
			t := newReusable(b)
			for left := b.N; left > 0; left -= batch {
				passOrder(t, side.build(t, u), u, min(left, batch))
				t.end()
			}
		})
	}
}

func TestEveryStoreTakesTheOrder(t *testing.T) {
	for _, side := range stores {
		t.Run(side.name, func(t *testing.T) {
			test := newReusable(t)
			for _, u := range []use{byPointer, byValue, changing} {
				store := side.build(test, u)
				passOrder(test, store, u, 2)
				test.end()
				_, isGenerated := store.(*generated.MockStore)
				assert.Equal(t, side.name == "mockrig-generated", isGenerated)
			}
		})
	}
}
