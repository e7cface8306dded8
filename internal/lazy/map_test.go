package lazy_test

import (
	"maps"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/lazy"
)

func TestAMapKeepsWhatItIsGiven(t *testing.T) {
	var m lazy.Map
	_, ok := m.Load("a")
	assert.False(t, ok)

	m.Store("a", 1)
	m.Store("b", 2)
	previous, _ := m.Swap("a", 3)
	assert.Equal(t, 1, previous)
	kept, _ := m.LoadOrStore("a", 4)
	assert.Equal(t, 3, kept)
	m.Delete("b")

	assert.Equal(t, map[any]any{"a": 3}, maps.Collect(m.Range))
}

func TestTheFirstWritersOfAMapShareIt(t *testing.T) {
	const writers = 4
	for range 1000 {
		var m lazy.Map
		var done sync.WaitGroup
		done.Add(writers)
		for i := range writers {
			go func() {
				defer done.Done()
				m.Store(i, true)
			}()
		}
		done.Wait()
		for i := range writers {
			if _, ok := m.Load(i); !ok {
				t.Fatalf("key %d was lost", i)
			}
		}
	}
}
