// Package backport lets mockrig's own tests use what came after Go 1.24, and still compile on that.
package backport

import "sync"

// Go is the WaitGroup's method of that name.
func Go(wg *sync.WaitGroup, f func()) {
	wg.Add(1)
	go func() {
		defer wg.Done()
		f()
	}()
}

// New is new(value), as of Go 1.26.
func New[T any](value T) *T { return &value }
