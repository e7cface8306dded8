package wire

import (
	"io"
	"sync"
)

// A buffer is a pipe whose writer may run ahead of its reader. It waits on a sync.Cond, which a
// synctest bubble counts as blocked for good.
type buffer struct {
	mu      sync.Mutex
	changed sync.Cond
	data    []byte
	read    int   // how much of data the reader has had
	keep    bool  // whether data is kept once it has been read
	ahead   int   // how far the writer may run ahead
	end     error // why no more will be written
	gone    error // why no more will be read
}

func newBuffer(ahead int, keep bool) *buffer {
	b := &buffer{ahead: ahead, keep: keep}
	b.changed.L = &b.mu
	return b
}

func (b *buffer) change(f func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	f()
	b.changed.Broadcast()
}

// finish gives the reader err once it has had the rest.
func (b *buffer) finish(err error) { b.change(func() { b.end = err }) }

// abandon gives the reader err at once, and stops the writer. The first err stays.
func (b *buffer) abandon(err error) {
	b.change(func() {
		if b.gone == nil {
			b.gone = err
		}
	})
}

func (b *buffer) full() bool { return len(b.data)-b.read >= b.ahead }

func (b *buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.full() && b.gone == nil {
		b.changed.Wait()
	}
	if b.gone != nil {
		return 0, io.ErrClosedPipe
	}
	b.data = append(b.data, p...)
	b.changed.Broadcast()
	return len(p), nil
}

func (b *buffer) Read(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for len(p) > 0 && b.read == len(b.data) && b.end == nil && b.gone == nil {
		b.changed.Wait()
	}
	switch {
	case b.gone != nil:
		return 0, b.gone
	case b.read == len(b.data):
		return 0, b.end
	}
	n := copy(p, b.data[b.read:])
	if b.read += n; !b.keep {
		b.data, b.read = b.data[b.read:], 0
	}
	b.changed.Broadcast()
	return n, nil
}
