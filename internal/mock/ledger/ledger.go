// Package ledger reads a gomock controller's expectations, and counts calls against them.
//
// Controller.Call formats each argument that misses an expectation, even if the next expectation fits. That runs
// String methods on nil pointers, and reads maps without their owners' locks, in tests that pass. mockgen's
// recorders talk straight to the controller, so its private fields are the only place where their matchers can
// be found. All that depends on those fields is in this package, and a test compares it with Controller.Call.
package ledger

import (
	"reflect"
	"slices"
	"sync"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// An Action is one of the things that an expectation does with a call. It returns nil unless it gives results.
type Action = func(args []any) []any

// A Ledger is one controller's expectations. All its methods, and those of its entries, need the lock.
type Ledger struct {
	// Lock is the controller's own.
	Lock *sync.Mutex

	open, closed reflect.Value // gomock's maps, from a receiver and a method to its calls
	entries      map[*gomock.Call]*Entry
	keys         map[key]reflect.Value
}

type key struct {
	receiver any
	method   string
}

// An Entry is one expectation.
type Entry struct {
	Receiver any
	Method   string
	Type     reflect.Type // the method's
	Matchers []gomock.Matcher
	Origin   string // the file and line that set it

	call               *gomock.Call
	least, most, calls *int
	after              *[]*gomock.Call
	actions            *[]Action
}

// Readable reports whether gomock's private fields are the ones that this package knows.
var Readable = sync.OnceValue(func() (ok bool) {
	defer func() { _ = recover() }() // a field is missing, or has another type
	ctrl, receiver := gomock.NewController(nil), new(int)
	ctrl.RecordCallWithMethodType(receiver, "Probe", reflect.TypeFor[func()]())
	l := Of(ctrl)
	l.Count(l.Open(receiver, "Probe")[0])
	return ctrl.Satisfied() && len(l.Closed(receiver, "Probe")) == 1
})

// Of returns the ledger of ctrl. It may panic unless [Readable] is true.
func Of(ctrl *gomock.Controller) *Ledger {
	fields := reflect.ValueOf(ctrl).Elem()
	set := field(fields, "expectedCalls").Elem()
	return &Ledger{
		Lock: pointerTo[sync.Mutex](fields, "mu"), open: field(set, "expected"), closed: field(set, "exhausted"),
		entries: map[*gomock.Call]*Entry{}, keys: map[key]reflect.Value{},
	}
}

func field(v reflect.Value, name string) reflect.Value {
	f, _ := v.Type().FieldByName(name)
	return shape.FieldOf(v, f.Index[0])
}

func pointerTo[T any](v reflect.Value, name string) *T { return field(v, name).Addr().Interface().(*T) }

// Entry returns the one entry for a call.
func (l *Ledger) Entry(call *gomock.Call) *Entry {
	if e := l.entries[call]; e != nil {
		return e
	}
	v := reflect.ValueOf(call).Elem()
	e := &Entry{
		Receiver: *pointerTo[any](v, "receiver"), Method: *pointerTo[string](v, "method"), Type: *pointerTo[reflect.Type](v, "methodType"),
		Matchers: *pointerTo[[]gomock.Matcher](v, "args"), Origin: *pointerTo[string](v, "origin"),
		call: call, least: pointerTo[int](v, "minCalls"), most: pointerTo[int](v, "maxCalls"), calls: pointerTo[int](v, "numCalls"),
		after: pointerTo[[]*gomock.Call](v, "preReqs"), actions: pointerTo[[]Action](v, "actions"),
	}
	l.entries[call] = e
	return e
}

func (l *Ledger) entriesOf(calls []*gomock.Call) []*Entry {
	entries := make([]*Entry, len(calls))
	for i, call := range calls {
		entries[i] = l.Entry(call)
	}
	return entries
}

func (l *Ledger) key(receiver any, method string) reflect.Value {
	k, ok := l.keys[key{receiver, method}]
	if !ok {
		k = reflect.New(l.open.Type().Key()).Elem()
		*pointerTo[any](k, "receiver"), *pointerTo[string](k, "fname") = receiver, method
		l.keys[key{receiver, method}] = k
	}
	return k
}

func callsIn(set, key reflect.Value) []*gomock.Call {
	if calls := set.MapIndex(key); calls.IsValid() {
		return calls.Interface().([]*gomock.Call)
	}
	return nil
}

// Open returns the method's expectations that gomock would try, in its order.
func (l *Ledger) Open(receiver any, method string) []*Entry {
	return l.entriesOf(callsIn(l.open, l.key(receiver, method)))
}

// Closed returns the others: those that are used up, or that a later step of a sequence has passed.
func (l *Ledger) Closed(receiver any, method string) []*Entry {
	return l.entriesOf(callsIn(l.closed, l.key(receiver, method)))
}

// All returns every expectation, in no order.
func (l *Ledger) All() (entries []*Entry) {
	for _, set := range [...]reflect.Value{l.open, l.closed} {
		for _, calls := range set.Seq2() {
			entries = append(entries, l.entriesOf(calls.Interface().([]*gomock.Call))...)
		}
	}
	return entries
}

// After returns the expectations that must be met before e.
func (l *Ledger) After(e *Entry) []*Entry { return l.entriesOf(*e.after) }

// Count takes a call for e, as Controller.Call does once it has found a match. The caller runs the actions,
// without the lock.
func (l *Ledger) Count(e *Entry) []Action {
	for _, earlier := range l.After(e) {
		l.close(earlier)
	}
	*e.after = nil
	if *e.calls++; e.UsedUp() {
		l.close(e)
	}
	return *e.actions
}

func (l *Ledger) close(e *Entry) {
	k := l.key(e.Receiver, e.Method)
	open := callsIn(l.open, k)
	if i := slices.Index(open, e.call); i >= 0 {
		l.open.SetMapIndex(k, reflect.ValueOf(slices.Delete(open, i, i+1)))
		l.closed.SetMapIndex(k, reflect.ValueOf(append(callsIn(l.closed, k), e.call)))
	}
}

// Times returns the fewest and the most calls that e expects, and how many it has had.
func (e *Entry) Times() (least, most, calls int) { return *e.least, *e.most, *e.calls }

// Met reports whether e has had enough calls.
func (e *Entry) Met() bool { return *e.calls >= *e.least }

// UsedUp reports whether e can take no more calls.
func (e *Entry) UsedUp() bool { return *e.calls >= *e.most }

// Forbids reports whether e says that there must be no call.
func (e *Entry) Forbids() bool { return *e.most == 0 }

// Unlimited reports whether e takes any number of calls. AnyTimes and MinTimes say that with this limit.
func (e *Entry) Unlimited() bool { return *e.most >= 1e8 }
