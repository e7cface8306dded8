//go:build (amd64 || arm64) && gc && !purego

package proxy_test

import (
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/mock/proxy"
)

func TestConversion(t *testing.T) {
	reader := reflect.TypeFor[io.Reader]()
	conversion := proxy.NewConversion(new(bytes.Buffer), reader)

	buffer := bytes.NewBufferString("a")
	converted := conversion.Convert(buffer, new(proxy.Cell))
	assert.Equal(t, reader, converted.Type())
	assert.Same(t, buffer, converted.Interface())

	other := strings.NewReader("b")
	assert.Same(t, other, conversion.Convert(other, new(proxy.Cell)).Interface())
}
