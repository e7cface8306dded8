package mockid_test

import (
	"io"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/value/mockid"
)

//nolint:unused // the fields are found by reflection
type (
	MockRepo         struct{ isgomock struct{} }
	MockOld          struct{ ctrl *gomock.Controller }
	MockStore[T any] struct{ isgomock struct{} }
	machine          struct{ ctrl *int }
	Store[T any]     interface{ Load() T }
)

func TestIs(t *testing.T) {
	for _, v := range []any{&MockRepo{}, &MockOld{}} {
		assert.True(t, mockid.Is(reflect.TypeOf(v)), "%T", v)
	}
	for _, v := range []any{nil, 1, new(int), MockRepo{}, &machine{}, &struct{ *MockRepo }{}} {
		assert.False(t, mockid.Is(reflect.TypeOf(v)), "%T", v)
	}
}

func newProxy[T any](t *testing.T, target any) reflect.Value {
	t.Helper()
	class, err := proxy.NewClass(reflect.TypeFor[T](), func(int) proxy.Body { return nil })
	if err != nil {
		t.Skip(err)
	}
	return reflect.ValueOf(class.New(target))
}

func TestName(t *testing.T) {
	assert.Equal(t, "mock(Repo)", mockid.Name(reflect.TypeFor[*MockRepo]()))
	assert.Equal(t, "mock(Store)", mockid.Name(reflect.TypeFor[*MockStore[io.Reader]]()))
	assert.Equal(t, "mock(Store)", mockid.Name(newProxy[Store[io.Reader]](t, nil).Type()))
	assert.Equal(t, "mock(error)", mockid.Name(newProxy[error](t, nil).Type()))
	assert.Equal(t, "mock(interface)", mockid.Name(newProxy[interface{ io.Reader }](t, nil).Type()))
}

type front struct{ of *MockOld }

func (f front) Fronts(address uintptr) bool { return reflect.ValueOf(f.of).Pointer() == address }

func TestSame(t *testing.T) {
	own := &MockOld{}
	mock, other := reflect.ValueOf(own), reflect.ValueOf(&MockOld{})
	assert.True(t, mockid.Same(mock, reflect.ValueOf(own)))
	assert.False(t, mockid.Same(mock, other))

	outer := newProxy[io.Reader](t, front{own})
	assert.True(t, mockid.Is(outer.Type()))
	assert.True(t, mockid.Same(outer, mock))
	assert.True(t, mockid.Same(mock, outer))
	assert.False(t, mockid.Same(outer, other))
	assert.False(t, mockid.Same(outer, newProxy[io.Reader](t, nil)))
}
