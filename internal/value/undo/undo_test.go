package undo_test

import (
	"bytes"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/value/undo"
)

type order struct {
	id    string
	At    time.Time
	Items []*order
	Tags  map[string][]int
	Extra any
	Self  *order
	Body  *bytes.Buffer
	Raw   []byte
}

func newOrder() *order {
	o := &order{
		id: "7", At: time.Unix(1, 0), Items: []*order{{id: "a"}, {id: "b"}}, Tags: map[string][]int{"k": {1}},
		Extra: &order{id: "extra"}, Body: bytes.NewBufferString("body"), Raw: []byte("raw"),
	}
	o.Self = o
	return o
}

func TestRestorePutsBackWhatChanged(t *testing.T) {
	for name, change := range map[string]func(*order){
		"a private field":       func(o *order) { o.id = "8" },
		"a time":                func(o *order) { o.At = time.Unix(2, 0) },
		"a slice's order":       func(o *order) { o.Items[0], o.Items[1] = o.Items[1], o.Items[0] },
		"a slice's length":      func(o *order) { o.Items = o.Items[:1] },
		"what a slice holds":    func(o *order) { o.Items[1].id = "c" },
		"a new entry":           func(o *order) { o.Tags["new"] = nil },
		"an entry that went":    func(o *order) { clear(o.Tags) },
		"what a map holds":      func(o *order) { o.Tags["k"][0]++ },
		"an interface":          func(o *order) { o.Extra = 1 },
		"what an interface has": func(o *order) { o.Extra.(*order).id = "" },
		"a buffer that is read": func(o *order) { o.Body.Next(2) },
		"bytes":                 func(o *order) { clear(o.Raw) },
	} {
		var log undo.Log
		o, changed := newOrder(), newOrder()
		log.Save([]any{o})
		change(o)
		change(changed)
		log.Save(o) // the first sight counts
		after := log.Now()
		log.Restore()
		assert.Equal(t, newOrder(), o, name)
		after.Restore()
		assert.Equal(t, changed, o, name)
	}
}

func TestWhatHoldsALockIsLeftAlone(t *testing.T) {
	store := &struct {
		sync.Mutex
		n int
	}{}
	var log undo.Log
	log.Save(store)
	store.n++
	log.Restore()
	assert.Equal(t, 1, store.n)
}

// Under the race detector, a write would fail this test.
func TestWhatDidNotChangeIsNotWritten(t *testing.T) {
	o := newOrder()
	o.Extra = []any{math.NaN(), func() {}}
	var log undo.Log
	log.Save(o)
	var wg sync.WaitGroup
	backport.Go(&wg, log.Restore)
	assert.Equal(t, newOrder().Tags, o.Tags)
	assert.NotNil(t, o.Extra.([]any)[0])
	wg.Wait()
}
