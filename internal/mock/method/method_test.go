package method_test

import (
	"context"
	"io"
	"net/http"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/mock/method"
)

func named[T any](name string) *method.Method { return method.SetOf(reflect.TypeFor[T]()).Named(name) }

func TestPositions(t *testing.T) {
	m := named[func(int, context.Context, context.Context, ...string) (error, error, int)]("") //nolint:staticcheck // odd on purpose
	assert.Equal(t, []int{1, 1}, []int{m.Context, m.Error})
	assert.Equal(t, reflect.TypeFor[int](), m.Param(0))
	assert.Equal(t, reflect.TypeFor[string](), m.Param(3))
	assert.Equal(t, reflect.TypeFor[string](), m.Param(9))

	m = named[Repo]("Tag")
	assert.Equal(t, []int{-1, -1}, []int{m.Context, m.Error})
}

func TestSame(t *testing.T) {
	assert.True(t, named[Repo]("Get").Same(named[Cache]("Get")))
	assert.True(t, named[Repo]("flush").Same(named[Cache]("flush")))
	assert.False(t, named[Repo]("Get").Same(named[Repo]("Take")))
	assert.False(t, named[Store[int]]("Load").Same(named[Store[bool]]("Load")))
	assert.False(t, named[func()]("").Same(named[context.CancelFunc]("")))
}

func TestExported(t *testing.T) {
	assert.True(t, named[Repo]("Get").Exported())
	assert.False(t, named[Repo]("flush").Exported())
}

func TestMockable(t *testing.T) {
	for typ, want := range map[reflect.Type]bool{
		reflect.TypeFor[io.Reader](): true,
		reflect.TypeFor[func()]():    true,
		reflect.TypeFor[error]():     false,
		reflect.TypeFor[any]():       false,
		reflect.TypeFor[*Repo]():     false,
	} {
		assert.Equal(t, want, method.Mockable(typ), typ)
	}
}

func TestNames(t *testing.T) {
	nested := reflect.TypeFor[Store[Store[*http.Request]]]()
	assert.Equal(t, "method_test.Store[method_test.Store[*http.Request]]", method.TypeName(nested))
	assert.Equal(t, "Store[method_test.Store[*http.Request]]", method.ShortName(nested))
	assert.Equal(t, "[]any", method.ShortName(reflect.TypeFor[[]any]()))
	assert.Equal(t, "nil", method.TypeName(nil))
	assert.Equal(t, "func(http.ResponseWriter, *http.Request)", method.Signature(reflect.TypeFor[http.HandlerFunc]()))
}
