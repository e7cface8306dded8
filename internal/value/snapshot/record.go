package snapshot

import (
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/value/planned"
)

// A source is where lists of values come from, such as the arguments of one method.
type source struct {
	copied atomic.Uint32 // how many of its lists needed a copy
	last   atomic.Pointer[record]
}

// A record is a list of copies that a later list may share.
type record struct {
	copies []any
	shares []share
}

// A share tells whether a copy will serve for another value, and what it took from the budget.
type share struct {
	imprint *planned.Imprint
	cost    int64
}

// shareEvery is how many lists are copied for each that is offered for sharing. The offer costs as much as a copy,
// and most methods are called only a few times.
const shareEvery = 8

// Record returns copies of a call's arguments or results, for a caller who will change neither the list nor
// the copies. place is any number that tells where the values come from. Once the same ones have come from there
// a few times they share their copies, and if all do, the list. So a retry, a poll or a stub's answer costs a
// comparison, and no memory.
//
// A shared copy is counted again, since the caller may be keeping the original alive.
func (b *Budget) Record(values []any, place int) []any {
	from := &b.sources[uint(place)%uint(len(b.sources))]
	earlier := from.last.Load()
	if earlier != nil && len(earlier.copies) != len(values) {
		earlier = nil
	}
	same := 0
	for earlier != nil && same < len(values) && b.shares(earlier.shares[same], values[same]) {
		same++
	}
	if earlier != nil && same == len(values) {
		return earlier.copies
	}

	copies, copied := make([]any, len(values)), false
	var shares []share
	if from.copied.Load()%shareEvery == shareEvery-1 {
		shares = make([]share, len(values))
	}
	for i, v := range values {
		var spent cost
		if earlier != nil && (i < same || i > same && b.shares(earlier.shares[i], v)) {
			copies[i], spent.copied = earlier.copies[i], earlier.shares[i].cost
		} else {
			copies[i], spent = b.take(v)
		}
		copied = copied || spent.copied > 0
		// What is kept is counted by its address, which a value that is only like it does not have. And once the
		// budget is spent, a copy may refer to what is in use, and so can stand for nothing else.
		if shares != nil && spent.kept == 0 && !b.Spent() {
			shares[i] = share{planned.ImprintOf(copies[i]), spent.copied}
		}
	}
	if shares != nil {
		from.last.Store(&record{copies, shares})
	}
	if copied || shares != nil {
		from.copied.Add(1)
	}
	return copies
}

// shares reports whether a copy will serve for v, and if so counts it.
func (b *Budget) shares(s share, v any) bool {
	return s.imprint.Fits(v) && (s.cost == 0 || b.reserve(s.cost))
}
