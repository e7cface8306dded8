package double

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/value/mockid"
)

// A receiver is a value that gomock keeps expectations under: a double's instance, or an adopted mock.
type receiver struct {
	value   any
	double  *Double  // nil for an adopted mock
	adopted *Adopted // nil for a double's own

	// methods has the name of each method that may have expectations, and whether one is the test's own. Calls
	// to the other methods take no lock.
	methods lazy.Map
	// excused has the methods whose expectations from Defaults need not be met. It is used only without a ledger.
	excused lazy.Map
}

func (r *receiver) note(name string, isDefault bool) {
	if _, noted := r.methods.LoadOrStore(name, !isDefault); noted && !isDefault {
		r.methods.Store(name, true)
	}
}

func (r *receiver) expects(name string) bool {
	_, ok := r.methods.Load(name)
	return ok
}

func (r *receiver) testExpects(name string) bool {
	own, _ := r.methods.Load(name)
	return own == true
}

// doubles returns those whose calls go to r's expectations.
func (r *receiver) doubles() []*Double {
	if r.adopted != nil {
		return r.adopted.doubles()
	}
	return []*Double{r.double}
}

func (d *Double) receiverList() []*receiver {
	if list := d.receivers.Load(); list != nil {
		return *list
	}
	return nil
}

// funcReceiver stands for a func, which cannot be gomock's map key.
type funcReceiver struct{ _ byte }

// WillExpect notes that the named method is about to get an expectation, and returns the value to record
// it under.
func (d *Double) WillExpect(name string, at site.Site) any {
	r := d.group.openReporter()
	own := r.ownReceiver(d)
	r.willExpect(own, name, at)
	return own.value
}

func (r *reporter) ownReceiver(d *Double) *receiver {
	r.mu.Lock()
	defer r.mu.Unlock()
	list := d.receiverList()
	if i := slices.IndexFunc(list, func(own *receiver) bool { return own.double != nil }); i >= 0 {
		return list[i]
	}
	own := &receiver{value: d.value, double: d}
	if d.Origin() == Func {
		own.value = new(funcReceiver)
	}
	r.receivers = append(r.receivers, own)
	list = append(slices.Clip(list), own)
	d.receivers.Store(&list)
	return own
}

// willExpect is called just before an expectation is recorded. gomock does not hand the expectation over, so
// whether it is from Defaults is settled when it is first seen, or else before one of the other kind is recorded.
func (r *reporter) willExpect(to *receiver, name string, at site.Site) {
	if r.group.Guard.Ended() {
		r.group.Guard.FailLate(report.Misusef("this expectation would never be checked: its container's test has ended").
			Linef("Build a container in each test that sets expectations.").Blame(at))
	}
	isDefault := r.group.inDefaults()
	r.use()
	if j := r.group.Journal; !r.inStages.Load() {
		now := int64(len(j.Events())) + 1
		r.firstAt.CompareAndSwap(0, now)
		r.inStages.Store(j.Off() || r.firstAt.Load() != now)
	}
	if to.note(name, isDefault); isDefault != r.recordingDefaults.Load() {
		r.eachExpectation(func(*expectation) {})
		r.recordingDefaults.Store(isDefault)
		r.hasDefaults.Store(true)
	}
}

// eachExpectation calls visit under the ledger's lock.
func (r *reporter) eachExpectation(visit func(*expectation)) {
	if !r.used.Load() || r.ledger == nil {
		return
	}
	r.ledger.Lock.Lock()
	defer r.ledger.Lock.Unlock()
	for _, entry := range r.ledger.All() {
		visit(r.expectation(entry))
	}
}

// receiverOf returns nil for an expectation on a mock that the container knows nothing of.
func (r *reporter) receiverOf(e *expectation) *receiver {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.IndexFunc(r.receivers, func(known *receiver) bool { return known.value == e.Receiver }); i >= 0 {
		return r.receivers[i]
	}
	return nil
}

// describe returns the calls that e is for: Repo.Get("7").
func (r *reporter) describe(e *expectation) string {
	name := strings.TrimSuffix(strings.TrimPrefix(mockid.Name(reflect.TypeOf(e.Receiver)), "mock("), ")")
	if to := r.receiverOf(e); to != nil && to.double != nil {
		name = method.ShortName(to.double.Type())
	}
	if e.Method != "" {
		name += "." + e.Method
	}
	return name + "(" + e.arguments() + ")"
}

// AsDefaults makes the expectations that this goroutine sets those of Defaults, until the func is called.
func (g *Group) AsDefaults() (end func()) {
	outer := g.defaulter.Swap(proxy.Goroutine())
	return func() { g.defaulter.Store(outer) }
}

func (g *Group) inDefaults() bool {
	defaulter := g.defaulter.Load()
	return defaulter != 0 && defaulter == proxy.Goroutine()
}

// Excuse lets the expectations that Defaults set on d go unmet.
func (d *Double) Excuse() {
	for _, to := range d.receiverList() {
		d.group.reporter.Load().excuse(to)
	}
}

// Excuse lets the expectations that Defaults set on a go unmet.
func (a *Adopted) Excuse() { a.reporter.excuse(&a.receiver) }

func (r *reporter) excuse(to *receiver) {
	for name := range to.methods.Range {
		to.excused.Store(name, true)
	}
	r.eachExpectation(func(e *expectation) {
		if e.isDefault && e.Receiver == to.value {
			e.excused.Store(true)
		}
	})
}
