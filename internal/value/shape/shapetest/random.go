package shapetest

import (
	"pgregory.net/rapid"
)

// Values makes trees of plain data. The same seed given to Example makes an equal tree that shares
// nothing with the first.
func Values() *rapid.Generator[any] { return values(3) }

func values(depth int) *rapid.Generator[any] {
	leaf := rapid.OneOf(
		rapid.Just[any](nil), rapid.IntRange(0, 2).AsAny(), rapid.Int64Range(0, 2).AsAny(), rapid.Float64().AsAny(),
		rapid.String().AsAny(), rapid.SliceOfN(rapid.Byte(), 0, 3).AsAny(), rapid.Make[[]Item]().AsAny(),
	)
	if depth == 0 {
		return leaf
	}
	inner := values(depth - 1)
	order := rapid.Custom(func(t *rapid.T) Order {
		o := Order{Extra: inner.Draw(t, "extra"), Customer: rapid.Make[*Customer]().Draw(t, "customer")}
		return *o.WithNote(rapid.SliceOfN(rapid.Byte(), 0, 2).Draw(t, "note"))
	})
	return rapid.OneOf(
		leaf, order.AsAny(), rapid.Ptr(order, true).AsAny(), rapid.SliceOfN(inner, 0, 4).AsAny(),
		rapid.MapOfN(rapid.StringN(0, 1, 4), inner, 0, 3).AsAny(),
		rapid.Map(inner, func(v any) any { return [2]any{v, 1} }),
	)
}

// Seeds is how many trees a property is checked on.
const Seeds = 300
