//go:build (amd64 || arm64) && gc && !purego

package proxy_test

import (
	"fmt"
	"os"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

func TestLinkerDropsNothingNeeded(t *testing.T) {
	t.Parallel()
	source, err := os.ReadFile("testdata/lean/main.go")
	require.NoError(t, err)
	m := testmod.New(t)
	m.Write("main.go", string(source))
	assert.Equal(t, "Called hidden Narrowed", m.Exec("run", "."))
}

const limitsProgram = `package main

import (
	"fmt"
	"reflect"

	"github.com/mockrig/mockrig/internal/mock/proxy"
)

type (
	full     interface{ %s }
	overfull interface { full; More() }
	long     interface{ Call(%[2]s) int }
	overlong interface{ Call(%[2]s int) int }
)

// try prints how many methods of a proxy reach their own body.
func try(t reflect.Type) {
	class, err := proxy.NewClass(t, func(i int) proxy.Body {
		return func([]reflect.Value) []reflect.Value { return []reflect.Value{reflect.ValueOf(i)} }
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	p, right := reflect.New(t).Elem(), 0
	p.Set(reflect.ValueOf(class.New(nil)))
	for i := range t.NumMethod() {
		var args []reflect.Value
		for j := range p.Method(i).Type().NumIn() {
			args = append(args, reflect.Zero(p.Method(i).Type().In(j)))
		}
		if p.Method(i).Call(args)[0].Interface() == i {
			right++
		}
	}
	fmt.Println(right)
}

func main() {
	try(reflect.TypeFor[full]())
	try(reflect.TypeFor[overfull]())
	try(reflect.TypeFor[long]())
	try(reflect.TypeFor[overlong]())
}
`

func TestLimits(t *testing.T) {
	t.Parallel()
	var methods strings.Builder
	for i := range 2048 {
		fmt.Fprintf(&methods, "M%d() int\n", i)
	}
	m := testmod.New(t)
	m.Write("main.go", fmt.Sprintf(limitsProgram, &methods, strings.Repeat("int, ", 126)))
	want := []string{
		"2048",
		"it has 2049 methods, and a run-time mock can have 2048",
		"1",
		"its method Call has 128 parameters and results, and a run-time mock's can have 127",
	}
	assert.Equal(t, want, strings.Split(m.Exec("run", "."), "\n"))
	if runtime.GOARCH == "amd64" {
		retpolines := "-asmflags=" + reflect.TypeFor[proxy.Class]().PkgPath() + "=-spectre=ret"
		assert.Equal(t, want, strings.Split(m.Exec("run", retpolines, "."), "\n"))
	}
}

// callbackProgram walks the stack from a Go func that C calls with nonsense in the frame pointer.
const callbackProgram = `package main

// void callBack(void);
import "C"

import "github.com/mockrig/mockrig/internal/mock/proxy"

//export walk
func walk() { println(proxy.Panicking(), proxy.Callers(40) == proxy.Frames{}) }

func main() { C.callBack() }
`

const callbackAssembly = `
	.text
	.globl callBack
callBack:
	pushq %rbp
	movq $16, %rbp
	call walk
	popq %rbp
	ret
	.section .note.GNU-stack,"",@progbits
`

func TestTheWalkStaysOnTheGoroutinesStack(t *testing.T) {
	t.Parallel()
	m := testmod.New(t)
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" || m.Go("env", "CGO_ENABLED") != "1" {
		t.Skip("the program needs cgo on linux/amd64")
	}
	m.Write("main.go", callbackProgram)
	m.Write("callback.S", callbackAssembly)
	assert.Equal(t, "false true", m.Exec("run", "."))
}
