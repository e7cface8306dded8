package match_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/value/shape"
	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A changer makes one small change to a value: at the nth place that it comes to.
type changer struct{ n int }

func (c *changer) here() bool {
	c.n--
	return c.n == -1
}

func (c *changer) visit(v reflect.Value) {
	if shape.IsNil(shape.Held(v)) {
		return
	}
	if shape.Nilable(v.Kind()) && c.here() {
		v.SetZero()
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		c.visit(v.Elem())
	case reflect.Interface:
		v.Set(c.changed(v.Elem()))
	case reflect.Struct:
		for i := range v.NumField() {
			c.visit(shape.FieldOf(v, i))
		}
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Slice && c.here() {
			v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
		}
		for i := range v.Len() {
			c.visit(v.Index(i))
		}
	case reflect.Map:
		for _, e := range show.Entries(v) {
			v.SetMapIndex(e.Key, reflect.Value{})
			if !c.here() {
				v.SetMapIndex(e.Key, c.changed(e.Value))
			}
		}
	default:
		if c.here() {
			nudge(v)
		}
	}
}

func (c *changer) changed(v reflect.Value) reflect.Value {
	v = shape.Addressable(v)
	c.visit(v)
	return v
}

func nudge(v reflect.Value) {
	switch {
	case v.CanInt():
		v.SetInt(v.Int() ^ 1)
	case v.CanUint():
		v.SetUint(v.Uint() ^ 1)
	case v.CanFloat():
		v.SetFloat(math.Float64frombits(math.Float64bits(v.Float()) ^ 1))
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	default:
		v.SetString(v.String() + " ")
	}
}

func TestEverySmallChangeIsNoticed(t *testing.T) {
	if testing.Short() {
		t.Skip("it compares thousands of values")
	}
	values, changes := st.Values(), 0
	for seed := range st.Seeds / 3 {
		want := values.Example(seed)
		for n := range 40 {
			got, c := values.Example(seed), changer{n}
			if c.visit(reflect.ValueOf(&got).Elem()); c.n >= 0 {
				break
			}
			changes++
			agree(t, fmt.Sprint("seed ", seed, ", change ", n), want, got, false)
			agree(t, fmt.Sprint("seed ", seed, ", change ", n, ", swapped"), got, want, false)
			require.NotEqual(t, show.Stable(want), show.Stable(got), "seed %d, change %d", seed, n)
		}
	}
	require.Greater(t, changes, 500)
}
