package proxy_test

import (
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

func functionAt(pc uintptr) string {
	frame, _ := runtime.CallersFrames([]uintptr{pc}).Next()
	return frame.Function[strings.LastIndex(frame.Function, ".")+1:]
}

//go:noinline
func inner(skip int) proxy.Frames { return proxy.Callers(skip) }

//go:noinline
func outer(skip int) proxy.Frames { return inner(skip) }

func TestCallers(t *testing.T) {
	pcs := outer(0)
	assert.Equal(t, []string{"inner", "outer", "TestCallers"}, []string{functionAt(pcs[0]), functionAt(pcs[1]), functionAt(pcs[2])})
	assert.Equal(t, "TestCallers", functionAt(outer(2)[0]))
	assert.Zero(t, outer(100), "past the top of the stack")
}

func TestBodyCallersOfAFunc(t *testing.T) {
	var pcs proxy.Frames
	reflect.MakeFunc(reflect.TypeFor[func()](), func([]reflect.Value) []reflect.Value {
		pcs = proxy.BodyCallers()
		return nil
	}).Interface().(func())()
	assert.Equal(t, "TestBodyCallersOfAFunc", functionAt(pcs[0]))
}

func TestPanicking(t *testing.T) {
	var deep func(int) bool
	deep = func(calls int) bool {
		if calls == 0 {
			return proxy.Panicking()
		}
		return deep(calls - 1)
	}
	inDeferredCall := func(body func()) (near, far bool) {
		var wg sync.WaitGroup
		backport.Go(&wg, func() {
			defer func() {
				near, far = proxy.Panicking(), deep(12)
				_ = recover()
			}()
			body()
		})
		wg.Wait()
		return near, far
	}
	var nowhere *proxy.Frames
	for name, c := range map[string]struct {
		body func()
		want bool
	}{
		"a return":        {func() {}, false},
		"Goexit":          {runtime.Goexit, false},
		"a panic":         {func() { panic("boom") }, true},
		"a nil reference": {func() { nowhere[0]++ }, true},
	} {
		near, far := inDeferredCall(c.body)
		assert.Equal(t, []bool{c.want, c.want}, []bool{near, far}, name)
	}
}

func TestGoroutine(t *testing.T) {
	own := proxy.Goroutine()
	var other uintptr
	var wg sync.WaitGroup
	backport.Go(&wg, func() { other = proxy.Goroutine() })
	wg.Wait()

	assert.NotZero(t, own)
	assert.NotZero(t, other)
	assert.NotEqual(t, own, other)
	assert.Equal(t, own, proxy.Goroutine())
}
