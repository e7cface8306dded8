package proxy_test

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/mock/proxy"
)

type adder interface {
	Name() string
	add(scale float64, terms ...int) float64
}

type (
	byValue   struct{ a, b, c int }
	byPointer struct{ n int }
	byFunc    func() int
)

func (byValue) Name() string    { return "value" }
func (*byPointer) Name() string { return "pointer" }
func (byFunc) Name() string     { return "func" }

func (v byValue) add(scale float64, terms ...int) float64 {
	return scale * float64(v.a+v.b+v.c+terms[1])
}
func (p *byPointer) add(scale float64, terms ...int) float64 { return scale * float64(p.n+terms[1]) }
func (f byFunc) add(scale float64, terms ...int) float64     { return scale * float64(f()+terms[1]) }

func TestMethodCallsAnUnexportedMethod(t *testing.T) {
	for _, impl := range []adder{byValue{1, 2, 3}, &byPointer{7}, byFunc(func() int { return 8 })} {
		t.Run(impl.Name(), func(t *testing.T) {
			fn, receiver, ok := proxy.Method(reflect.ValueOf(&impl).Elem(), 1)
			require.True(t, ok)
			got := fn.CallSlice([]reflect.Value{receiver, reflect.ValueOf(0.5), reflect.ValueOf([]int{0, 10})})
			assert.InDelta(t, impl.add(0.5, 0, 10), got[0].Float(), 0)
		})
	}
}
