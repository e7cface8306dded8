package scratch

import (
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// TestPairs calls each method through its method expression, so the compiler's code makes the call.
func TestPairs(t *testing.T) {
	for i, pair := range pairs {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Log(reflect.TypeOf(pair[0]))
			for round := range uint64(8) {
				runTime := exercise(t, pair[0], true, rand.New(rand.NewPCG(uint64(i), round)))
				generated := exercise(t, pair[1], false, rand.New(rand.NewPCG(uint64(i), round)))
				require.Equal(t, runTime, generated)
			}
		})
	}
}

// exercise has a method answered by default, by Return and by Do, checks all that it can know, and returns
// the default results.
func exercise(t *testing.T, method any, runTime bool, r *rand.Rand) []any {
	fn := reflect.ValueOf(method)
	var in, out []reflect.Type
	for i := range fn.Type().NumIn() {
		in = append(in, fn.Type().In(i))
	}
	for i := range fn.Type().NumOut() {
		out = append(out, fn.Type().Out(i))
	}
	variadic := fn.Type().IsVariadic()

	var mock reflect.Value
	keep := reflect.MakeFunc(reflect.FuncOf(in[:1], []reflect.Type{reflect.TypeFor[*subject]()}, false),
		func(args []reflect.Value) []reflect.Value {
			mock = args[0]
			return []reflect.Value{reflect.ValueOf(new(subject))}
		})
	_, c := automock.Build[*subject](t, keep.Interface())
	require.Equal(t, runTime, proxy.Is(mock.Elem().Type()), "the mock is a %s", mock.Elem().Type())

	args := draw(r, in[1:])
	listed := plain(args, variadic)
	call := func() []any {
		invoke := fn.Call
		if variadic {
			invoke = fn.CallSlice
		}
		results := plain(invoke(append([]reflect.Value{mock}, args...)), false)
		calls := c.Calls(method)
		require.Equal(t, listed, append([]any{}, calls[len(calls)-1].Args...))
		require.Equal(t, results, append([]any{}, calls[len(calls)-1].Results...))
		return results
	}

	defaults := call()
	for i, result := range defaults {
		if out[i] == reflect.TypeFor[stringer]() {
			defaults[i] = result != nil // a mock of this container's
		}
	}

	if results := plain(draw(r, out), false); len(results) > 0 {
		c.Apply(automock.When(method, listed...).Return(results...))
		require.Equal(t, results, call())
	}

	var seen []any
	results := draw(r, out)
	do := reflect.MakeFunc(reflect.FuncOf(in[1:], out, variadic), func(args []reflect.Value) []reflect.Value {
		seen = plain(args, variadic)
		return results
	})
	c.Apply(automock.When(method).Do(do.Interface()))
	require.Equal(t, plain(results, false), call())
	require.Equal(t, listed, seen)
	return defaults
}

type subject struct{ _ int }

// plain lists values, and variadic ones one by one.
func plain(values []reflect.Value, variadic bool) []any {
	list := []any{}
	for i, v := range values {
		if !variadic || i < len(values)-1 {
			list = append(list, v.Interface())
			continue
		}
		for j := range v.Len() {
			list = append(list, v.Index(j).Interface())
		}
	}
	return list
}

func draw(r *rand.Rand, types []reflect.Type) []reflect.Value {
	values := make([]reflect.Value, len(types))
	for i, t := range types {
		values[i] = reflect.New(t).Elem()
		fill(r, values[i])
	}
	return values
}

func fill(r *rand.Rand, v reflect.Value) {
	switch t := v.Type(); {
	case r.IntN(10) == 0: // left zero
	case v.CanInt():
		v.SetInt(int64(r.Uint64()))
	case v.CanUint():
		v.SetUint(r.Uint64())
	case v.CanFloat():
		v.SetFloat(r.NormFloat64())
	case v.CanComplex():
		v.SetComplex(complex(r.NormFloat64(), r.NormFloat64()))
	case t.Kind() == reflect.Bool:
		v.SetBool(true)
	case t.Kind() == reflect.String:
		v.SetString(fmt.Sprint(r.Uint32()))
	case t.Kind() == reflect.Interface:
		for v.IsNil() {
			held := []any{time.Duration(r.Int64()), io.EOF, fmt.Errorf("error %d", r.Int()), r.Float64(), [3]int{r.Int()}, []any{r.Int()}}
			if one := reflect.ValueOf(held[r.IntN(len(held))]); one.Type().Implements(t) {
				v.Set(one)
			}
		}
	case t.Kind() == reflect.Pointer:
		v.Set(draw(r, []reflect.Type{t.Elem()})[0].Addr())
	case t.Kind() == reflect.Map:
		entry := draw(r, []reflect.Type{t.Key(), t.Elem()})
		v.Set(reflect.MakeMap(t))
		v.SetMapIndex(entry[0], entry[1])
	case t.Kind() == reflect.Struct:
		for i := range v.NumField() {
			fill(r, v.Field(i))
		}
	default:
		if t.Kind() == reflect.Slice {
			n := r.IntN(4)
			v.Set(reflect.MakeSlice(t, n, n))
		}
		for i := range v.Len() {
			fill(r, v.Index(i))
		}
	}
}
