//go:build (amd64 || arm64) && gc && !purego

package proxy

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// specimenBlock is the descriptor of *specimen, as the compiler lays it out.
type specimenBlock struct {
	ptrType
	extra   uncommon
	methods [3]methodEntry
}

func copyOfSpecimen() *specimenBlock {
	block := *(*specimenBlock)(descriptor(reflect.TypeFor[*specimen]()))
	return &block
}

func TestLayoutIsTheExpectedOne(t *testing.T) {
	require.NoError(t, Available())
	require.NoError(t, checkLayout(unsafe.Pointer(copyOfSpecimen())))
	assert.GreaterOrEqual(t, stubDepth(), 0, "frame pointers are not followed")
}

func TestChangedLayoutIsAnError(t *testing.T) {
	for name, change := range map[string]func(*specimenBlock){
		"size":           func(b *specimenBlock) { b.size = 4 },
		"pointer bytes":  func(b *specimenBlock) { b.ptrBytes = 0 },
		"alignment":      func(b *specimenBlock) { b.align, b.kind = b.kind, b.align },
		"kind":           func(b *specimenBlock) { b.kind++ },
		"uncommon flag":  func(b *specimenBlock) { b.tflag &^= flagUncommon },
		"star flag":      func(b *specimenBlock) { b.tflag |= flagExtraStar },
		"name":           func(b *specimenBlock) { b.str, b.ptrToThis = b.ptrToThis, b.str },
		"element":        func(b *specimenBlock) { b.elem = nil },
		"method counts":  func(b *specimenBlock) { b.extra.mcount, b.extra.xcount = b.extra.xcount, b.extra.mcount },
		"table's offset": func(b *specimenBlock) { b.extra.moff = 1 << 31 },
		"method entries": func(b *specimenBlock) { slices.Reverse(b.methods[:]) },
	} {
		block := copyOfSpecimen()
		change(block)
		assert.EqualError(t, checkLayout(unsafe.Pointer(block)),
			runtime.Version()+" lays out its types in a way that this mockrig does not know", name)
	}
}

func TestEntriesOfAnotherSizeAreNoticed(t *testing.T) {
	assert.Equal(t, []bool{false, true, false}, []bool{entriesAre(entrySize / 2), entriesAre(entrySize), entriesAre(2 * entrySize)})
}

func TestUnreadableDescriptorIsAnError(t *testing.T) {
	assert.Error(t, checkLayout(nil))
}

func TestNoClassIsMadeAfterAFailedCheck(t *testing.T) {
	failure := errors.New("another layout")
	defer func(check func() error) { layoutChecked = check }(layoutChecked)
	layoutChecked = func() error { return failure }

	_, err := NewClass(reflect.TypeFor[fmt.Stringer](), nil)
	assert.ErrorIs(t, err, failure)
}

func TestCallersWithoutFramePointers(t *testing.T) {
	defer func(depth func() int) { stubDepth = depth }(stubDepth)
	stubDepth = func() int { return -1 }

	var inBody Frames
	reflect.MakeFunc(reflect.TypeFor[func()](), func([]reflect.Value) []reflect.Value {
		inBody = BodyCallers()
		return nil
	}).Interface().(func())()
	for _, pcs := range []Frames{Callers(0), inBody} {
		frame, _ := runtime.CallersFrames(pcs[:]).Next()
		assert.Regexp(t, `\.TestCallersWithoutFramePointers$`, frame.Function)
	}
}
