// Package typesyntax has constant array lengths, nested variadics and unsafe.Pointer in its signatures.
package typesyntax

import (
	"crypto/sha256"
	"unsafe"
)

const rows = 2

type Memory interface {
	Sum(grid [rows][rows * 3]byte) [sha256.Size]byte
	Peek(at unsafe.Pointer) unsafe.Pointer
	Chain(steps ...func(string, ...func(...int) error)) func(...any) func(...[]any) (int, error)
	Streams() (map[[rows]int]chan (<-chan func()), chan func() <-chan int)
}

type Service struct{ Memory Memory }

func NewService(memory Memory) *Service { return &Service{memory} }
