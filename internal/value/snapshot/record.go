package snapshot

import "github.com/mockrig/mockrig/internal/value/planned"

// A record is a list of copies that a later list may share, with what each took from the budget.
type record struct {
	copies []any
	costs  [mostShared]int32
}

// mostShared is the longest list that is shared.
const mostShared = 6

// Record returns copies of a call's arguments or results, for a caller who will change neither the list nor
// the copies. place is any number that tells where the values come from. Those that are just as they were the
// last time from there share the earlier copies, and if all are, the earlier list is returned. So a retry, a
// poll or a stub's answer costs a comparison, and no memory.
//
// A shared copy is counted again, since the caller may be keeping the original alive.
func (b *Budget) Record(values []any, place int) []any {
	last := &b.last[uint(place)%uint(len(b.last))]
	earlier := last.Load()
	if earlier != nil && len(earlier.copies) != len(values) {
		earlier = nil
	}
	same := 0
	for earlier != nil && same < len(values) && b.shares(earlier, same, values[same]) {
		same++
	}
	if earlier != nil && same == len(values) {
		return earlier.copies
	}

	next := record{copies: make([]any, len(values))}
	worthSharing, canShare := false, len(values) <= mostShared
	for i, v := range values {
		var spent cost
		if earlier != nil && (i < same || i > same && b.shares(earlier, i, v)) {
			next.copies[i], spent.copied = earlier.copies[i], int64(earlier.costs[i])
		} else {
			next.copies[i], spent = b.take(v)
		}
		// What is kept is counted by its address, which a value that is only like it does not have.
		if canShare = canShare && spent.kept == 0; canShare {
			next.costs[i] = int32(spent.copied)
		}
		worthSharing = worthSharing || spent.copied > 0
	}
	// Once the budget is spent, a copy may refer to what is in use, and so can stand for nothing else.
	if worthSharing && canShare && !b.Spent() {
		kept := next
		last.Store(&kept)
	}
	return next.copies
}

// shares reports whether the record's ith copy will serve for v, and if so counts it.
func (b *Budget) shares(r *record, i int, v any) bool {
	return planned.Unchanged(r.copies[i], v) && (r.costs[i] == 0 || b.reserve(int64(r.costs[i])))
}
