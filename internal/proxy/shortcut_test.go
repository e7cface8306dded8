//go:build (amd64 || arm64) && gc && !purego

package proxy_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/proxy"
)

type (
	label   string
	numbers []int
)

// Each method returns its arguments, and all of them fit the integer registers.
type narrow interface {
	Small(bool, int8, uint8, int16, uint16, int32, uint32) (bool, int8, uint8, int16, uint16, int32, uint32)
	Full(a, b, c, d, e, f, g, h int64) (i, j, k, l, m, n, o, p int64)
	Named(label, time.Duration, numbers) (label, time.Duration, numbers)
	Pointers(*int, map[string]int, chan int, func() int) (*int, map[string]int, chan int, func() int)
	Interfaces(any, error, io.Reader) (any, error, io.Reader)
	Held(string, *int, []byte, any) (string, *int, []byte, any)
	Nothing()
}

func newShortcuts(t *testing.T, body func(args []any, from proxy.Frames) []any) narrow {
	t.Helper()
	iface := reflect.TypeFor[narrow]()
	class := classOf(t, iface)
	for m := range iface.Methods() {
		require.True(t, class.Shortcut(m.Index, m.Type, func(target any, args []any, from proxy.Frames) []any {
			assert.Equal(t, "target", target)
			return body(args, from)
		}), m.Name)
	}
	return class.New("target").(narrow)
}

func TestAShortcutKeepsValuesAndTypes(t *testing.T) {
	var seen []any
	p := newShortcuts(t, func(args []any, _ proxy.Frames) []any {
		seen = args
		return args
	})
	same := func(got []any, want ...any) {
		t.Helper()
		assert.Equal(t, want, seen, "the arguments")
		assert.Equal(t, want, got, "the results")
	}
	same(list(p.Small(true, -1, 255, -2, math.MaxUint16, -3, math.MaxUint32)),
		true, int8(-1), uint8(255), int16(-2), uint16(math.MaxUint16), int32(-3), uint32(math.MaxUint32))
	same(list(p.Full(1, 2, 3, 4, 5, 6, math.MinInt64, math.MaxInt64)),
		int64(1), int64(2), int64(3), int64(4), int64(5), int64(6), int64(math.MinInt64), int64(math.MaxInt64))
	same(list(p.Named("a", time.Hour, numbers{1, 2})), label("a"), time.Hour, numbers{1, 2})
	same(list(p.Named("", 0, nil)), label(""), time.Duration(0), numbers(nil))
	same(list(p.Named("", 0, numbers{})), label(""), time.Duration(0), numbers{})
	same(list(p.Interfaces(large{A: "a"}, io.EOF, strings.NewReader("r"))), large{A: "a"}, io.EOF, strings.NewReader("r"))
	same(list(p.Interfaces(nil, nil, nil)), nil, nil, nil)
	same(list(p.Interfaces(nil, nil, (*bytes.Buffer)(nil))), nil, nil, (*bytes.Buffer)(nil))

	n, table, queue := new(4), map[string]int{"a": 1}, make(chan int)
	gotN, gotTable, gotQueue, gotFunc := p.Pointers(n, table, queue, func() int { return *n })
	assert.Same(t, n, gotN)
	assert.Equal(t, list(table, queue, 4), list(gotTable, gotQueue, gotFunc()))

	_, _, part := p.Named("", 0, make(numbers, 2, 5))
	assert.Equal(t, []int{2, 5}, []int{len(part), cap(part)})
}

func TestAShortcutAssignsResultsAsReflectDoes(t *testing.T) {
	var results []any
	p := newShortcuts(t, func([]any, proxy.Frames) []any { return results })

	results = list(nil, nil, []int{1})
	assert.Equal(t, list(label(""), time.Duration(0), numbers{1}), list(p.Named("a", 1, nil)))
	results = list(nil, nil, nil, nil)
	assert.Equal(t, list("", (*int)(nil), []byte(nil), nil), list(p.Held("a", new(1), []byte{1}, 1)))

	results = list(1, nil, nil)
	assert.Panics(t, func() { p.Named("", 0, nil) })
	results = list(nil, "no error", nil)
	assert.Panics(t, func() { _, _, _ = p.Interfaces(nil, nil, nil) })
	results = list(nil, nil, errors.New("no reader"))
	assert.Panics(t, func() { _, _, _ = p.Interfaces(nil, nil, nil) })
}

func TestAShortcutKnowsItsCaller(t *testing.T) {
	var caller uintptr
	newShortcuts(t, func(_ []any, from proxy.Frames) []any {
		caller = from[0]
		return nil
	}).Nothing()
	assert.Equal(t, "TestAShortcutKnowsItsCaller", functionAt(caller))
}

func TestNoShortcutForWhatLeavesTheIntegerRegisters(t *testing.T) {
	class := classOf(t, reflect.TypeFor[narrow]())
	for _, signature := range []any{
		func(float64) {}, func(struct{ n int }) {}, func([1]int) {}, func(...int) {}, func(_, _, _, _ string, _ int) {},
		func() (f float32) { return f }, func() (a, b, c, d, e string) { return a, b, c, d, e },
	} {
		assert.False(t, class.Shortcut(0, reflect.TypeOf(signature), nil), "%T", signature)
	}
}

func TestAShortcutsValuesSurviveCollectionsAndAMovedStack(t *testing.T) {
	p := newShortcuts(t, func(args []any, _ proxy.Frames) []any {
		n := *args[1].(*int)
		if n%500 == 0 {
			growStack(200)
		}
		// Only the registers refer to these on the way back.
		return list(strings.Clone(args[0].(string)), new(n), bytes.Clone(args[2].([]byte)), large{A: args[3].(large).A})
	})
	var callers, collector sync.WaitGroup
	done := make(chan struct{})
	collector.Go(func() {
		for {
			select {
			case <-done:
				return
			default:
				runtime.GC()
			}
		}
	})
	for range 4 {
		callers.Go(func() {
			for n := range 2000 {
				text := strconv.Itoa(n) + " and enough to be no tiny allocation"
				got := list(p.Held(strings.Clone(text), new(n), []byte(text), large{A: text}))
				if !assert.Equal(t, list(text, new(n), []byte(text), large{A: text}), got) {
					return
				}
			}
		})
	}
	callers.Wait()
	close(done)
	collector.Wait()
}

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
