// Package all builds the Service of each shape that has no test of its own, and calls every method
// of its mocks. The list of shapes is written beside this file when the test is run.
package all

import (
	"reflect"
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"
)

type builder func(*testing.T) any

var shapes map[string]builder

func build[S any](constructor any) builder {
	return func(t *testing.T) any {
		svc, _ := automock.Build[S](t, constructor)
		return svc
	}
}

func TestEveryMethod(t *testing.T) {
	require.NotEmpty(t, shapes)
	for name, build := range shapes {
		t.Run(name, func(t *testing.T) {
			service := reflect.ValueOf(build(t)).Elem()
			for i := range service.NumField() {
				field, value := service.Type().Field(i), service.Field(i)
				require.False(t, value.IsNil(), field.Name)
				if field.Type.Kind() != reflect.Interface {
					continue
				}
				for j := range field.Type.NumMethod() {
					if method := field.Type.Method(j); method.IsExported() {
						exercise(t, value.Elem(), method.Name)
					}
				}
			}
		})
	}
}

// exercise calls a method once with no expectation, and once with one that must see its arguments.
func exercise(t *testing.T, mock reflect.Value, name string) {
	method := mock.MethodByName(name)
	var args, matchers []reflect.Value
	for i := range method.Type().NumIn() {
		param := method.Type().In(i)
		if method.Type().IsVariadic() && i == method.Type().NumIn()-1 {
			param = param.Elem()
		}
		args, matchers = append(args, sample(param, i)), append(matchers, reflect.ValueOf(gomock.Any()))
	}
	method.Call(args)

	accessor := mock.MethodByName("EXPECT2")
	if !accessor.IsValid() {
		accessor = mock.MethodByName("EXPECT")
	}
	if !accessor.IsValid() {
		require.Contains(t, mock.Type().String(), "standInFor")
		return
	}
	recorder := accessor.Call(nil)[0]
	expect := recorder.MethodByName(name)
	if !expect.IsValid() {
		expect = recorder.Elem().FieldByName(name)
	}

	var results, seen []reflect.Value
	for i := range method.Type().NumOut() {
		results = append(results, sample(method.Type().Out(i), i))
	}
	call := expect.Call(matchers)[0]
	call.MethodByName("Return").Call(results)
	call.MethodByName("Do").Call([]reflect.Value{reflect.MakeFunc(method.Type(), func(in []reflect.Value) []reflect.Value {
		if seen = in; method.Type().IsVariadic() {
			seen[len(in)-1] = in[len(in)-1].Index(0)
		}
		return results
	})})

	require.Equal(t, plain(results), plain(method.Call(args)), name)
	require.Equal(t, plain(args), plain(seen), name)
}

// sample returns a value that tells its position, where the type allows.
func sample(t reflect.Type, position int) reflect.Value {
	v := reflect.New(t).Elem()
	switch {
	case v.CanInt():
		v.SetInt(int64(position + 1))
	case v.Kind() == reflect.String:
		v.SetString(string(rune('a' + position)))
	case v.Kind() == reflect.Interface && t.NumMethod() == 0:
		v.Set(reflect.ValueOf(position))
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
	}
	return v
}

func plain(values []reflect.Value) (list []any) {
	for _, v := range values {
		if v.Kind() != reflect.Func {
			list = append(list, v.Interface())
		}
	}
	return list
}
