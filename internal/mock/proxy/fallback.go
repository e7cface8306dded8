//go:build !(amd64 || arm64) || !gc || purego

package proxy

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strconv"
)

// Available returns why no class can be made in this program.
func Available() error {
	if runtime.Compiler == "gc" && (runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64") {
		return errors.New("the purego build tag turns run-time mocks off")
	}
	return fmt.Errorf("run-time mocks need the standard compiler on amd64 or arm64, and this is %s", runtime.GOARCH)
}

// NewClass always fails in this build.
func NewClass(reflect.Type, func(method int) Body) (*Class, error) { return nil, Available() }

// Callers returns the stack from the function that calls it, less skip frames.
func Callers(skip int) Frames { return slowCallers(skip + 1) }

// BodyCallers returns the stack from the caller of a reflect.MakeFunc. The body must call it directly.
func BodyCallers() Frames { return slowCallers(2) }

// Goroutine returns a number that no other running goroutine has.
func Goroutine() uintptr {
	var buf [40]byte
	header := bytes.Fields(buf[:runtime.Stack(buf[:], false)]) // "goroutine 7 [running]:"
	if len(header) < 2 {
		return 0
	}
	id, _ := strconv.ParseUint(string(header[1]), 10, 64)
	return uintptr(id)
}

// A Conversion saves nothing in this build.
type Conversion struct{}

// A Cell is not needed in this build.
type Cell struct{}

// NewConversion returns a conversion that leaves the work to reflect.
func NewConversion(any, reflect.Type) *Conversion { return &Conversion{} }

// Convert returns v as it is.
func (*Conversion) Convert(v any, _ *Cell) reflect.Value { return reflect.ValueOf(v) }

// Panicking reports whether the caller runs in a deferred call during a panic, at most twenty calls down.
func Panicking() bool { return slowPanicking() }
