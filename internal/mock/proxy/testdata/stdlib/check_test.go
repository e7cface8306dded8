package scratch

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// check calls every method of a mock of T. It is given the expressions of the exported ones.
func check[T any](methods ...any) func(*testing.T) {
	return func(t *testing.T) {
		c := automock.New(t, automock.Mocked[T]())
		value := automock.Get[T](c)
		mock := reflect.ValueOf(&value).Elem()
		require.True(t, proxy.Is(mock.Elem().Type()), "got a %s", mock.Elem().Type())

		for _, method := range methods {
			require.Empty(t, c.Calls(method))
			call(reflect.ValueOf(method), mock)
			require.Len(t, c.Calls(method), 1, "%T", method)
		}
		for i := len(methods); i < mock.NumMethod(); i++ {
			require.False(t, mock.Type().Method(i).IsExported())
			fn, receiver, ok := proxy.Method(mock, i)
			require.True(t, ok)
			call(fn, receiver)
		}
	}
}

func call(fn, receiver reflect.Value) {
	args := []reflect.Value{receiver}
	for i := 1; i < fn.Type().NumIn(); i++ {
		args = append(args, reflect.Zero(fn.Type().In(i)))
	}
	if fn.Type().IsVariadic() {
		args = args[:len(args)-1]
	}
	fn.Call(args)
}
