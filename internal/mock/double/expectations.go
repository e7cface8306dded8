package double

import (
	"reflect"
	"slices"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// expectations notes which methods have expectations under one gomock receiver. gomock is entered only
// for those, because it formats every argument of a call that it does not expect.
type expectations struct {
	receiver any
	owner    reflect.Type // nil for a user's own mock

	mu       sync.Mutex
	byMethod map[string]methodExpectations
}

// methodExpectations is what is known of one method's expectations.
type methodExpectations struct {
	sites []site.Site
	// firm is set if one is the test's own. Otherwise all are from Defaults, and lose to the test's stubs.
	firm    bool
	excused bool // they need not be met, unless they are firm
}

func (e *expectations) note(name string, at site.Site, isDefault bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.byMethod == nil {
		e.byMethod = map[string]methodExpectations{}
	}
	a := e.byMethod[name]
	if a.firm = a.firm || !isDefault; !slices.Contains(a.sites, at) {
		a.sites = append(slices.Clip(a.sites), at)
	}
	e.byMethod[name] = a
}

func (e *expectations) on(name string) methodExpectations {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.byMethod[name]
}

func (e *expectations) excuse(method func(name string) bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for name, a := range e.byMethod {
		a.excused = a.excused || method(name)
		e.byMethod[name] = a
	}
}

func everyMethod(string) bool { return true }

// Excuse lets the expectations that Defaults set on d go unmet.
func (d *Double) Excuse() {
	for _, e := range d.expectationList() {
		e.excuse(everyMethod)
	}
}

// Excuse lets the expectations that Defaults set on f go unmet.
func (f *Adopted) Excuse() { f.expectations.excuse(everyMethod) }

// AsDefaults makes the expectations that this goroutine sets those of Defaults, until the func is called.
func (r *Group) AsDefaults() (end func()) {
	outer := r.defaulter.Swap(proxy.Goroutine())
	return func() { r.defaulter.Store(outer) }
}

func (r *Group) inDefaults() bool {
	defaulter := r.defaulter.Load()
	return defaulter != 0 && defaulter == proxy.Goroutine()
}

// overrideDefaults answers from a stub of the test's own, if the method's only expectations are from Defaults.
func (c *pending) overrideDefaults(list []*expectations) (reply, bool) {
	name, some := c.method.Name, false
	for _, e := range list {
		a := e.on(name)
		if a.firm {
			return reply{}, false
		}
		some = some || a.sites != nil
	}
	if !some {
		return reply{}, false
	}
	s := c.latest(c.Rules().Stubs)
	if s == nil {
		return reply{}, false
	}
	for _, e := range list {
		e.excuse(func(other string) bool { return other == name })
	}
	return c.play(s), true
}

// funcReceiver stands for a func, which cannot be gomock's map key.
type funcReceiver struct{ _ byte }

// WillExpect notes that the named method is about to get an expectation, and returns the receiver to record
// it under.
func (d *Double) WillExpect(name string, at site.Site) (receiver any) {
	g := d.group.openReporter()
	g.used.Store(true)
	g.mu.Lock()
	defer g.mu.Unlock()
	list := d.expectationList()
	i := slices.IndexFunc(list, func(e *expectations) bool { return e.owner != nil })
	if i < 0 {
		own := &expectations{receiver: d.value, owner: d.Type()}
		if d.Origin() == Func {
			own.receiver = new(funcReceiver)
		}
		g.known = append(g.known, own)
		i, list = len(list), append(slices.Clip(list), own)
		d.expected.Store(&list)
	}
	list[i].note(name, at, d.group.inDefaults())
	return list[i].receiver
}

func (d *Double) expectationList() []*expectations {
	if list := d.expected.Load(); list != nil {
		return *list
	}
	return nil
}
