//go:build !(amd64 || arm64) || !gc || purego

package proxy_test

import (
	"io"
	"reflect"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/mock/proxy"
)

func TestNewClassSaysWhyNot(t *testing.T) {
	_, err := proxy.NewClass(reflect.TypeFor[io.Reader](), nil)
	require.Error(t, err)
	assert.Equal(t, proxy.Available(), err)
	assert.Regexp(t, "purego build tag|this is "+runtime.GOARCH, err.Error())
}
