//go:build (amd64 || arm64) && gc && !purego

package proxy

import (
	"reflect"
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

// maxWords is how many integer registers carry arguments, or results, on both architectures.
const maxWords = 9

// A shortcut is the closure of a method whose arguments and results all travel in integer registers. Most
// do, and reading the registers here takes a fraction of the time that reflect.MakeFunc does.
type shortcut struct {
	code        unsafe.Pointer // first, as in any closure
	inPointers  uint16         // a bit for each register that holds a pointer
	outPointers uint16
	depth       int // frames between call and the method's caller
	in, out     []operand
	body        Direct
}

// registers are the words of a call. The collector does not see them, so each pointer is also in pointers.
type (
	registers [maxWords]uintptr
	pointers  [maxWords]unsafe.Pointer
)

func directCode() unsafe.Pointer

// Shortcut gives the ith method of a class that is not yet in use a faster body, if its signature allows.
func (c *Class) Shortcut(i int, signature reflect.Type, body Direct) bool {
	s := newShortcut(signature, body)
	if s == nil || shortcutDepth() < 0 {
		return false
	}
	s.depth, c.funcs[i] = shortcutDepth(), unsafe.Pointer(s)
	return true
}

func newShortcut(signature reflect.Type, body Direct) *shortcut {
	s := &shortcut{code: directCode(), body: body}
	var inFits, outFits bool
	s.in, s.inPointers, inFits = assign(signature.Ins(), 1)
	s.out, s.outPointers, outFits = assign(signature.Outs(), 0)
	if !inFits || !outFits || signature.IsVariadic() {
		return nil
	}
	s.inPointers |= 1 // the receiver
	return s
}

// dispatch is called by the assembly. Until it has copied the pointers, and again once it has copied them
// back, they are hidden from the collector. That is safe because a goroutine cannot be stopped in assembly
// or in a nosplit function; reflect does the same.
//
//go:nosplit
//go:norace
//go:nocheckptr
func dispatch(s *shortcut, regs *registers) {
	var ptrs pointers
	for i := range maxWords {
		if s.inPointers>>i&1 != 0 {
			ptrs[i] = *(*unsafe.Pointer)(unsafe.Pointer(&regs[i]))
		}
	}
	s.call(regs, &ptrs)
	for i := range maxWords {
		if s.outPointers>>i&1 != 0 {
			regs[i] = uintptr(ptrs[i])
		}
	}
}

var _ = dispatch // linters do not read the assembly

//go:noinline
func (s *shortcut) call(regs *registers, ptrs *pointers) {
	var from Frames
	walk(s.depth, &from)
	args := make([]any, len(s.in))
	for i := range s.in {
		args[i] = s.in[i].load(regs, ptrs)
	}
	results := s.body((*carrier)(ptrs[0]).target, args, from)
	for i := range s.out {
		s.out[i].store(results[i], regs, ptrs)
	}
}

// shortcutDepth tries a shortcut with a value in every register. It is negative if they do not arrive as
// expected, or the frame pointers cannot be trusted; reflect then does all the work.
var shortcutDepth = sync.OnceValue(func() int {
	if stubDepth() < 0 {
		return -1
	}
	type words = func(a, b, c, d, e, f, g, h uintptr) (i, j, k, l, m, n, o, p, q uintptr)
	var from Frames
	s := newShortcut(reflect.TypeFor[words](), func(_ any, args []any, at Frames) []any {
		from = at
		return append(args, uintptr(9))
	})
	for s.depth = range 6 {
		if callShortcut(s) != (registers{1, 2, 3, 4, 5, 6, 7, 8, 9}) {
			break
		}
		if strings.HasSuffix(runtime.FuncForPC(from[0]-1).Name(), "proxy.callShortcut") {
			return s.depth
		}
	}
	return -1
})

//go:noinline
func callShortcut(s *shortcut) (r registers) {
	fn := *(*func(_ *carrier, a, b, c, d, e, f, g, h uintptr) (i, j, k, l, m, n, o, p, q uintptr))(unsafe.Pointer(&s))
	r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], r[8] = fn(new(carrier), 1, 2, 3, 4, 5, 6, 7, 8)
	return r
}
