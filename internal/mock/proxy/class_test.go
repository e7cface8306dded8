//go:build (amd64 || arm64) && gc && !purego

package proxy_test

import (
	"fmt"
	"go/ast"
	"io"
	"reflect"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

// An answer is the target of the proxies here: it is given each call.
type answer func(method string, args []reflect.Value) []reflect.Value

func classOf(t testing.TB, iface reflect.Type) *proxy.Class {
	t.Helper()
	class, err := proxy.NewClass(iface, func(i int) proxy.Body {
		name := iface.Method(i).Name
		return func(args []reflect.Value) []reflect.Value {
			return proxy.Receiver(args[0]).(answer)(name, args[1:])
		}
	})
	require.NoError(t, err)
	return class
}

func newProxy[T any](t testing.TB, a answer) T {
	t.Helper()
	return classOf(t, reflect.TypeFor[T]()).New(a).(T)
}

// ownName answers a method that returns a string with the method's name.
func ownName(method string, _ []reflect.Value) []reflect.Value {
	return []reflect.Value{reflect.ValueOf(method)}
}

type mixed interface {
	zebra() string
	String() string
	Émigré() string
	apple() string
	Apple() string
	_under() string
	世界() string
}

func TestEachMethodReachesItsOwnBody(t *testing.T) {
	p := newProxy[mixed](t, ownName)
	assert.Equal(t,
		[]string{"zebra", "String", "Émigré", "apple", "Apple", "_under", "世界"},
		[]string{p.zebra(), p.String(), p.Émigré(), p.apple(), p.Apple(), p._under(), p.世界()})
}

func TestProxyIsAnOrdinaryValue(t *testing.T) {
	class := classOf(t, reflect.TypeFor[mixed]())
	a, b := class.New(answer(ownName)).(mixed), class.New(answer(ownName)).(mixed)

	t.Run("map key", func(t *testing.T) {
		keys := map[any]int{a: 1, b: 2}
		assert.Equal(t, []int{1, 2}, []int{keys[a], keys[b]})
	})
	t.Run("identity", func(t *testing.T) {
		same := a
		assert.Equal(t, []bool{true, false}, []bool{a == same, a == b})
		assert.False(t, reflect.DeepEqual(class.New(7), class.New(7)))
	})
	t.Run("narrower interface", func(t *testing.T) {
		assert.Equal(t, "apple", a.(interface{ apple() string }).apple())
		assert.NotImplements(t, (*io.Closer)(nil), a)
		assert.NotImplements(t, (*interface{ Apple() int })(nil), a)
	})
	t.Run("type switch", func(t *testing.T) {
		for range 5000 { // the runtime caches a switch's outcome now and then
			switch v := any(a).(type) {
			case error, *int:
				t.Fatalf("taken for a %T", v)
			case fmt.Stringer:
				require.Equal(t, "String", v.String())
			default:
				t.Fatal("not taken for a Stringer")
			}
		}
	})
	t.Run("printing", func(t *testing.T) {
		assert.Equal(t, "String *mock(proxy_test.mixed)", fmt.Sprintf("%v %[1]T", a))
	})
	t.Run("method value", func(t *testing.T) {
		bound, expression := a.zebra, mixed.apple
		assert.Equal(t, "zebra apple", bound()+" "+expression(b))
	})
	t.Run("embedded", func(t *testing.T) {
		var outer mixed = struct{ mixed }{a}
		assert.Equal(t, "zebra", outer.zebra())
	})
	t.Run("reflection", func(t *testing.T) {
		v := reflect.ValueOf(a)
		assert.Equal(t, 3, v.NumMethod())
		assert.True(t, v.Type().Implements(reflect.TypeFor[mixed]()))
		assert.Equal(t, "Apple", v.MethodByName("Apple").Call(nil)[0].String())
		assert.Equal(t, "String", v.Type().Method(1).Func.Call([]reflect.Value{v})[0].String())
		assert.Equal(t, "**mock(proxy_test.mixed)", reflect.New(v.Type()).Type().String())
		assert.Equal(t, 1, reflect.Append(reflect.Zero(reflect.SliceOf(v.Type())), v).Len())
	})
}

func TestUnexportedMethodBelongsToItsPackage(t *testing.T) {
	var p any = newProxy[interface {
		ast.Expr
		own()
	}](t, nil)
	assert.Implements(t, (*ast.Expr)(nil), p)
	assert.Implements(t, (*interface{ own() })(nil), p)
	_, ok := p.(interface{ exprNode() })
	assert.False(t, ok, "go/ast's exprNode was taken for this package's")
}

func TestTwoUnexportedMethodsOfOneName(t *testing.T) {
	type both interface {
		ast.Expr
		exprNode() string
	}
	assert.Equal(t, "exprNode", newProxy[both](t, ownName).exprNode())
}

type box[T any] interface{ Swap(T) T }

func TestGenericInstances(t *testing.T) {
	assert.InDelta(t, 1.5, newProxy[box[float64]](t, echo).Swap(1.5), 0)
	ints := newProxy[box[[]int]](t, echo)
	assert.Equal(t, []int{1}, ints.Swap([]int{1}))
	assert.NotImplements(t, (*box[int])(nil), ints)
}

func TestNoSharedTypeIsPatched(t *testing.T) {
	first := newProxy[fmt.Stringer](t, ownName)
	second := newProxy[error](t, ownName)

	assert.NotImplements(t, (*error)(nil), first)
	assert.NotImplements(t, (*fmt.Stringer)(nil), second)
	plain := reflect.PointerTo(reflect.TypeOf(first).Elem())
	assert.Equal(t, "*proxy.carrier", plain.String())
	assert.Zero(t, plain.NumMethod())
}

func TestIs(t *testing.T) {
	assert.True(t, proxy.Is(reflect.TypeOf(newProxy[error](t, ownName))))
	for _, other := range []any{nil, 1, new(int), io.EOF, &struct{ target any }{}} {
		assert.False(t, proxy.Is(reflect.TypeOf(other)), "%T", other)
	}
}

var garbage [][]byte

// churn collects, and fills what was freed with something else.
func churn() {
	for range 3 {
		runtime.GC()
		garbage = nil
		for size := 8; size <= 512; size += 8 {
			for range 50 {
				block := make([]byte, size)
				for i := range block {
					block[i] = 0xAB
				}
				garbage = append(garbage, block)
			}
		}
	}
}

func TestProxyOutlivesItsClass(t *testing.T) {
	p := newProxy[mixed](t, ownName)
	var loose any = newProxy[mixed](t, ownName)
	churn()
	assert.Equal(t, "zebra", p.zebra())
	assert.Equal(t, "世界", loose.(interface{ 世界() string }).世界(), "a new itab reads the method table")
	assert.Equal(t, "*mock(proxy_test.mixed)", fmt.Sprintf("%T", p))
}

// The runtime keeps an itab for ever, by the type's address. Were a dead class freed, a new one at its
// address would inherit its methods.
func TestDeadClassLeavesNothingToANewOne(t *testing.T) {
	for range 200 {
		require.Equal(t, "String", newProxy[fmt.Stringer](t, ownName).String())
	}
	churn()
	for range 200 {
		_, ok := newProxy[error](t, ownName).(fmt.Stringer)
		require.False(t, ok)
	}
}

func TestManyGoroutinesMakeTheSameType(t *testing.T) {
	var wg sync.WaitGroup
	for range 32 {
		backport.Go(&wg, func() {
			class, err := proxy.NewClass(reflect.TypeFor[mixed](), func(int) proxy.Body {
				return func([]reflect.Value) []reflect.Value { return ownName("any", nil) }
			})
			if assert.NoError(t, err) {
				assert.Equal(t, "any", class.New(nil).(mixed).zebra())
			}
		})
	}
	wg.Wait()
}

func TestPanicAndGoexitPassThrough(t *testing.T) {
	panics := newProxy[mixed](t, func(string, []reflect.Value) []reflect.Value { panic("from the body") })
	assert.PanicsWithValue(t, "from the body", func() { panics.apple() })

	exits := newProxy[mixed](t, func(string, []reflect.Value) []reflect.Value { runtime.Goexit(); return nil })
	var wg sync.WaitGroup
	backport.Go(&wg, func() {
		exits.apple()
		t.Error("the call returned")
	})
	wg.Wait()
}

func BenchmarkCall(b *testing.B) {
	result := []reflect.Value{reflect.ValueOf(1)}
	p := newProxy[box[int]](b, func(string, []reflect.Value) []reflect.Value { return result })
	for b.Loop() {
		p.Swap(1)
	}
}
