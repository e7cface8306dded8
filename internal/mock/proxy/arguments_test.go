//go:build (amd64 || arm64) && gc && !purego

package proxy_test

import (
	"io"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

func echo(_ string, args []reflect.Value) []reflect.Value { return args }

type (
	large struct {
		A, B, C, D, E, F string
		G                [3]float32
		H                *int
	}
	padded struct {
		A int8
		B float32
		C int16
		D complex128
	}
)

// Each method returns its arguments. There are 9 integer and 15 float registers on amd64, and 16 of
// each on arm64; an array of two or more never goes in them.
type awkward interface {
	Arrays(int8, [3]byte, int16, [2]string, [0]int, [1]int) (int8, [3]byte, int16, [2]string, [0]int, [1]int)
	Large(bool, large, int) (bool, large, int)
	Padded(padded, byte, padded) (padded, byte, padded)
	Words(a, b, c, d, e, f, g, h, i string, j int) (string, string, string, string, string, string, string, string, string, int)
	Floats(a, b, c, d, e, f, g, h, i complex128, j float32) (k, l, m, n, o, p, q, r, s complex128, t float32)
	Empty(struct{}, int, struct{}) (struct{}, int, struct{})
	Interfaces(any, error) (any, error)
	Variadic(string, ...float64) (string, []float64)
	Huge([1 << 13]int) [1 << 13]int
}

func list(values ...any) []any { return values }

func TestArgumentsAndResultsStayInPlace(t *testing.T) {
	p := newProxy[awkward](t, echo)
	big := large{"a", "b", "c", "d", "e", "f", [3]float32{1, 2, 3}, backport.New(4)}
	x, y := padded{1, 2, 3, 4 + 5i}, padded{-1, -2, -3, -4i}

	assert.Equal(t, list(int8(-1), [3]byte{1, 2, 3}, int16(4), [2]string{"a", "b"}, [0]int{}, [1]int{5}),
		list(p.Arrays(-1, [3]byte{1, 2, 3}, 4, [2]string{"a", "b"}, [0]int{}, [1]int{5})))
	assert.Equal(t, list(true, big, 9), list(p.Large(true, big, 9)))
	assert.Equal(t, list(x, byte(7), y), list(p.Padded(x, 7, y)))
	assert.Equal(t, list("a", "b", "c", "d", "e", "f", "g", "h", "i", 10),
		list(p.Words("a", "b", "c", "d", "e", "f", "g", "h", "i", 10)))
	assert.Equal(t, list(1+1i, 2+2i, 3+3i, 4+4i, 5+5i, 6+6i, 7+7i, 8+8i, 9+9i, float32(0.5)),
		list(p.Floats(1+1i, 2+2i, 3+3i, 4+4i, 5+5i, 6+6i, 7+7i, 8+8i, 9+9i, 0.5)))
	assert.Equal(t, list(struct{}{}, 3, struct{}{}), list(p.Empty(struct{}{}, 3, struct{}{})))
	assert.Equal(t, list(big, io.EOF), list(p.Interfaces(big, io.EOF)))
	assert.Equal(t, list("a", []float64{1, 2}), list(p.Variadic("a", 1, 2)))
	assert.Equal(t, list("a", []float64(nil)), list(p.Variadic("a")))

	var huge [1 << 13]int
	for i := range huge {
		huge[i] = i
	}
	assert.Equal(t, huge, p.Huge(huge))
}

//go:noinline
func growStack(depth int) byte {
	var pad [1024]byte
	if depth == 0 {
		runtime.GC()
		return 0
	}
	pad[depth] = growStack(depth - 1)
	return pad[depth/2]
}

func TestArgumentsSurviveACollectionAndAMovedStack(t *testing.T) {
	p := newProxy[awkward](t, func(_ string, args []reflect.Value) []reflect.Value {
		growStack(200)
		churn()
		return args
	})
	four := 4
	_, got, _ := p.Large(true, large{A: strings.Repeat("a", 40), H: &four}, 0)
	churn()
	assert.Equal(t, large{A: strings.Repeat("a", 40), H: backport.New(4)}, got)
}
