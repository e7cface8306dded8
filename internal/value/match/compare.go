package match

import (
	"bytes"
	"maps"
	"reflect"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A comparer counts the differences between two values. Its work waits on a stack of its own, so that
// depth costs no call frames.
type comparer struct {
	setting
	limit     int // stop at this many differences
	mostSteps int // stop after this many steps, if it is not 0

	count int
	doubt Verdict // the first pair that could not be told apart, if none differs
	steps int
	todo  []pair
	seen  map[[2]shape.Ref]struct{}
}

// A pair is two values that wait to be compared.
type pair struct {
	want, got reflect.Value
	at        *node // nil unless a diff is being made
	// inMessage is set within a protobuf message, where nil and empty are the same.
	inMessage bool

	// If parts is set, want and got are structs or lists of that type, whose parts from next up to end
	// are still to be compared.
	parts     *shape.Type
	next, end int
}

func (c *comparer) run(want, got reflect.Value, at *node) int {
	c.compare(pair{want: want, got: got, at: at})
	return c.finish()
}

func (c *comparer) finish() int {
	for len(c.todo) > 0 && c.count < c.limit && (c.mostSteps == 0 || c.steps < c.mostSteps) {
		top := &c.todo[len(c.todo)-1]
		p := *top
		if top.next++; top.next >= top.end {
			c.todo = c.todo[:len(c.todo)-1]
		}
		switch {
		case p.parts == nil:
			c.compare(p)
		case p.parts.Kind == reflect.Struct:
			c.field(p, &p.parts.Fields[p.next])
		default:
			c.element(p, p.want.Index(p.next), p.got.Index(p.next), p.next)
		}
	}
	return c.count
}

func (c *comparer) push(p pair, want, got reflect.Value) {
	c.todo = append(c.todo, pair{want: want, got: got, at: p.at, inMessage: p.inMessage})
}

func (c *comparer) pushParts(p pair, t *shape.Type, next, end int) {
	if next < end {
		p.parts, p.next, p.end = t, next, end
		c.todo = append(c.todo, p)
	}
}

// verdict is for a finished run.
func (c *comparer) verdict() Verdict {
	if c.count > 0 || c.doubt.Differs() {
		return Sure(c.count == 0)
	}
	return c.doubt
}

// expect counts a difference at p unless equal is set.
func (c *comparer) expect(p pair, equal bool, why reason) {
	switch {
	case equal:
	case why == byFunc && p.want.Kind() == reflect.Func && !p.want.IsNil() && !p.got.IsNil():
		c.note(p, alikeFuncs(p.want, p.got), why)
	case c.careful:
		c.note(p, c.lookAlike(p.want, p.got, why), why)
	default:
		c.note(p, Sure(false), why)
	}
}

// note takes the verdict on p. A doubt does not end the search for a sure difference, but a diff shows it as one.
func (c *comparer) note(p pair, v Verdict, why reason) {
	switch {
	case v.Fits():
	case v.Differs() || c.limit > 1:
		c.count++
		p.at.differ(p.want, p.got, why)
	default:
		c.doubt = c.doubt.Or(v)
	}
}

func (c *comparer) compare(p pair) {
	c.steps++
	p.want, p.got = shape.Held(p.want), shape.Held(p.got)
	if !p.want.IsValid() || !p.got.IsValid() {
		c.expect(p, p.want.IsValid() == p.got.IsValid() || c.loose && shape.IsNil(p.want) && shape.IsNil(p.got), byValue)
		return
	}
	t := shape.Of(p.want.Type())
	if p.got.Type() != t.Go {
		c.unlike(p, t, shape.Of(p.got.Type()))
		return
	}
	if c.byRule(p, t) {
		return
	}
	switch t.Kind {
	case reflect.Struct:
		p.want, p.got = shape.Addressable(p.want), shape.Addressable(p.got)
		t.Decode(p.want)
		t.Decode(p.got)
		c.pushParts(p, t, 0, len(t.Fields))
	case reflect.Array:
		c.list(p, t)
	case reflect.Pointer, reflect.Slice, reflect.Map:
		c.reference(p, t)
	default:
		c.expect(p, identical(p.want, p.got), reasonFor(t))
	}
}

// unlike compares values of two types.
func (c *comparer) unlike(p pair, want, got *shape.Type) {
	switch {
	case want.Class == shape.Mock && got.Class == shape.Mock:
		c.expect(p, sameMock(p.want, p.got), byMock)
	case want.Class == shape.Context && got.Class == shape.Context:
		c.expect(p, false, byContext)
	case isError(want) && isError(got):
		c.expect(p, errorIs(p.got, p.want), byError)
	case c.loose && want.Class == shape.Plain && got.Class == shape.Plain && sameContainer(want.Go, got.Go):
		if want.Kind == reflect.Array || got.Kind == reflect.Array {
			c.list(p, want)
		} else {
			c.reference(p, want)
		}
	case c.loose:
		c.note(p, c.loosely(p.want, p.got), byValue)
	default:
		c.expect(p, false, byValue)
	}
}

// byRule compares the values that do not go by their parts, and reports whether these are such.
func (c *comparer) byRule(p pair, t *shape.Type) bool {
	switch {
	case t.Class == shape.Mock:
		c.expect(p, sameMock(p.want, p.got), byMock)
	case t.Class == shape.Context:
		c.expect(p, identical(p.want, p.got), byContext)
	case t.Class == shape.Error:
		// errors.Is finds nothing equal to an error that == cannot compare, not even itself.
		if !p.want.Comparable() {
			return errorIs(p.got, p.want)
		}
		c.expect(p, errorIs(p.got, p.want), byError)
	case t.Time:
		c.expect(p, shape.TimeOf(p.want).Equal(shape.TimeOf(p.got)), byValue)
	case viewOf(t) != nil && !shape.IsNil(p.want) && !shape.IsNil(p.got):
		c.push(p, viewOf(t)(p.want), viewOf(t)(p.got))
	case usesMethod(t, p.want, p.got):
		c.expect(p, callEqual(t, p.want, p.got), byMethod)
	case t.Class.Opaque():
		c.expect(p, identical(p.want, p.got), reasonFor(t))
	default:
		return false
	}
	return true
}

func (c *comparer) field(p pair, f *shape.Field) {
	if f.Hidden {
		return
	}
	want, got := shape.FieldOf(p.want, f.Index), shape.FieldOf(p.got, f.Index)
	next := pair{want: want, got: got, inMessage: (p.inMessage || p.parts.Class == shape.Proto) && !f.Optional}
	if p.at != nil {
		next.at = p.at.child(p.want, p.got, &node{want: want, got: got, field: f})
	}
	if p.parts.Class == shape.Proto && isUnknownFields(f) {
		c.expect(next, sameUnknownFields(want.Bytes(), got.Bytes()), byValue)
		return
	}
	if c.careful && reasonFor(f.Type) == byFunc && want.IsNil() && !got.IsNil() {
		c.note(next, leftOut(f), byFunc)
		return
	}
	c.compare(next)
}

// element compares one element of two lists. A side that is not valid has no such element.
func (c *comparer) element(p pair, want, got reflect.Value, i int) {
	next := pair{want: want, got: got, inMessage: p.inMessage}
	if p.at != nil {
		next.at = p.at.child(p.want, p.got, &node{want: want, got: got, index: i})
	}
	c.either(next)
}

func (c *comparer) either(p pair) {
	if p.want.IsValid() && p.got.IsValid() {
		c.compare(p)
	} else {
		c.expect(p, false, byValue)
	}
}

func (c *comparer) reference(p pair, t *shape.Type) {
	switch {
	case p.inMessage && shape.Empty(p.want) && shape.Empty(p.got):
	case p.want.IsNil() || p.got.IsNil():
		c.expect(p, p.want.IsNil() == p.got.IsNil(), byValue)
	case shape.IsBytes(t.Go) && shape.IsBytes(p.got.Type()):
		c.expect(p, bytes.Equal(p.want.Bytes(), p.got.Bytes()), byValue)
	case c.visited(p, t):
	case t.Kind == reflect.Pointer:
		c.push(p, p.want.Elem(), p.got.Elem())
	case t.Kind == reflect.Slice:
		c.list(p, t)
	default:
		c.entries(p)
	}
}

// visited reports whether the references are the same, or have been compared before.
func (c *comparer) visited(p pair, t *shape.Type) bool {
	const unmarked = 64 // most values end sooner, and never need the map
	key := [2]shape.Ref{t.Ref(p.want), t.Ref(p.got)}
	if key[0] == key[1] && p.got.Type() == t.Go {
		return true
	}
	if c.steps < unmarked && c.limit == 1 {
		return false
	}
	if _, ok := c.seen[key]; ok {
		return true
	}
	if c.seen == nil {
		c.seen = map[[2]shape.Ref]struct{}{}
	}
	c.seen[key] = struct{}{}
	return false
}

func (c *comparer) list(p pair, t *shape.Type) {
	wants, gots := p.want.Len(), p.got.Len()
	if wants == gots {
		c.pushParts(p, t, c.samePrefix(p, t), wants)
		return
	}
	if p.at == nil {
		c.expect(p, false, byValue)
		return
	}
	// Most often one run of elements was added or removed, so the ends are lined up.
	start := 0
	for start < min(wants, gots) && c.same(p, p.want.Index(start), p.got.Index(start)) {
		start++
	}
	for start < min(wants, gots) && c.same(p, p.want.Index(wants-1), p.got.Index(gots-1)) {
		wants, gots = wants-1, gots-1
	}
	both := min(wants, gots)
	for i := both; i < max(wants, gots) && c.count < c.limit; i++ {
		if wants > gots {
			c.element(p, p.want.Index(i), reflect.Value{}, i)
		} else {
			c.element(p, reflect.Value{}, p.got.Index(i), i)
		}
	}
	c.pushParts(p, t, start, both)
}

// samePrefix skips quickly over the equal start of two lists of numbers or strings.
func (c *comparer) samePrefix(p pair, t *shape.Type) int {
	elem, n := t.Elem(), 0
	basic := elem.Kind <= reflect.Complex128 || elem.Kind == reflect.String
	if basic && elem.Class == shape.Plain && elem.Equal == nil && p.got.Type() == t.Go {
		for n < p.want.Len() && identical(p.want.Index(n), p.got.Index(n)) {
			n++
		}
	}
	return n
}

// same compares two parts of p on the side, counting nothing.
func (c *comparer) same(p pair, want, got reflect.Value) bool {
	side := comparer{setting: c.setting, limit: 1}
	side.compare(pair{want: want, got: got, inMessage: p.inMessage})
	side.finish()
	return side.verdict().Fits()
}

func (c *comparer) entries(p pair) {
	if c.limit == 1 && p.want.Len() != p.got.Len() {
		c.expect(p, false, byValue)
		return
	}
	add := func(key, want, got reflect.Value) {
		next := pair{want: want, got: got, inMessage: p.inMessage}
		if p.at != nil {
			next.at = p.at.child(p.want, p.got, &node{want: want, got: got, key: key})
		}
		if want.IsValid() && got.IsValid() {
			c.todo = append(c.todo, next)
		} else if c.count < c.limit {
			c.expect(next, false, byValue)
		}
	}
	var extra []show.Entry
	for _, e := range entriesOf(p.got, p.at != nil) {
		if !p.want.MapIndex(e.Key).IsValid() {
			extra = append(extra, e)
		}
	}
	for _, e := range entriesOf(p.want, p.at != nil) {
		if got := p.got.MapIndex(e.Key); got.IsValid() {
			add(e.Key, e.Value, got)
		} else if i := c.nanEntry(e, extra); i >= 0 {
			extra[i] = extra[len(extra)-1]
			extra = extra[:len(extra)-1]
		} else {
			add(e.Key, e.Value, got)
		}
	}
	for _, e := range extra {
		add(e.Key, reflect.Value{}, e.Value)
	}
}

// nanEntry finds the twin of an entry that cannot be looked up, because its key has a NaN in it.
func (c *comparer) nanEntry(e show.Entry, among []show.Entry) int {
	if !hasNaN(e.Key) {
		return -1
	}
	for i, other := range among {
		// The map may be within its own entry, so what has been seen stays seen.
		side := comparer{setting: c.setting, limit: 1, steps: c.steps, seen: maps.Clone(c.seen)}
		if identical(e.Key, other.Key) && side.run(e.Value, other.Value, nil) == 0 && side.verdict().Fits() {
			return i
		}
	}
	return -1
}

func entriesOf(v reflect.Value, ordered bool) []show.Entry {
	if ordered {
		return show.Entries(v)
	}
	entries := make([]show.Entry, 0, v.Len())
	for it := v.MapRange(); it.Next(); {
		entries = append(entries, show.Entry{Key: it.Key(), Value: it.Value()})
	}
	return entries
}
