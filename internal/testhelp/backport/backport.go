// Package backport lets mockrig's own tests use what came with Go 1.25, and still compile on Go 1.24.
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
