package double

import (
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// An Adopted is a mock that the user made with the container's controller: one of mockgen's, or a second
// generated mock of an interface. It holds expectations; a double stands in front and takes the calls.
type Adopted struct {
	receiver receiver
	recorder string   // the name of the type that its EXPECT returns
	name     string   // of its own type
	direct   lazy.Map // the name of a method that was called past the doubles → a site that did
	fronts   atomic.Pointer[[]*Double]
	reporter *reporter
}

var controllerType = reflect.TypeFor[*gomock.Controller]()

// MakesMock reports whether fn is a func like NewMockRepo.
func MakesMock(fn reflect.Type) bool {
	if fn.NumIn() != 1 || fn.In(0) != controllerType || fn.NumOut() != 1 || fn.Out(0).Kind() != reflect.Pointer {
		return false
	}
	return generated.Making(fn.Out(0)) != nil || recorderOf(fn.Out(0)) != ""
}

func recorderOf(mock reflect.Type) string {
	// The accessor has a 2 where the interface has an EXPECT of its own.
	expect, ok := mock.MethodByName("EXPECT2")
	if !ok {
		expect, ok = mock.MethodByName("EXPECT")
	}
	if !ok || expect.Type.NumOut() != 1 || expect.Type.Out(0).Kind() != reflect.Pointer {
		return ""
	}
	name := method.BaseName(expect.Type.Out(0).Elem())
	if !strings.HasSuffix(name, "Recorder") {
		return "" // mockery's expecters are not gomock's
	}
	return name
}

// Adopt takes in a mock that was just made with the group's controller.
func (g *Group) Adopt(mock any) *Adopted {
	r := g.openReporter()
	a := &Adopted{receiver: receiver{value: mock}, reporter: r}
	a.receiver.adopted = a
	if hook := r.takeHook(mock); hook != nil {
		hook.Attach((*adoptedEngine)(a))
	} else {
		a.recorder = recorderOf(reflect.TypeOf(mock))
		a.name = method.BaseName(reflect.TypeOf(mock).Elem())
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	all := append(slices.Clip(g.adopted()), a)
	r.adopted.Store(&all)
	r.receivers = append(r.receivers, &a.receiver)
	return a
}

// WillExpectAll is for a mock that may have been given expectations before it was adopted.
func (a *Adopted) WillExpectAll(isDefault bool) {
	for _, name := range method.ExportedNames(reflect.TypeOf(a.Mock())) {
		a.receiver.note(name, isDefault)
	}
	a.reporter.eachExpectation(func(e *expectation) {
		if e.Receiver == a.Mock() {
			e.isDefault = isDefault
		}
	})
	if isDefault {
		a.reporter.hasDefaults.Store(true)
	}
}

// CalledDirectly returns a line that called a method on the user's mock itself, which records nothing.
func (a *Adopted) CalledDirectly(name string) (site.Site, bool) {
	stored, _ := a.direct.Load(name)
	at, ok := stored.(site.Site)
	return at, ok
}

// Mock returns the user's mock.
func (a *Adopted) Mock() any { return a.receiver.value }

// StandBehind makes these doubles answer from the mock's expectations, in place of those that did before.
func (a *Adopted) StandBehind(doubles []*Double) {
	a.reporter.mu.Lock()
	defer a.reporter.mu.Unlock()
	before := a.doubles()
	for _, d := range before {
		if !slices.Contains(doubles, d) {
			list := slices.DeleteFunc(slices.Clone(d.receiverList()), func(r *receiver) bool { return r == &a.receiver })
			d.receivers.Store(&list)
		}
	}
	for _, d := range doubles {
		if !slices.Contains(before, d) {
			list := append(slices.Clip(d.receiverList()), &a.receiver)
			d.receivers.Store(&list)
		}
	}
	a.fronts.Store(&doubles)
}

func (a *Adopted) doubles() []*Double {
	if doubles := a.fronts.Load(); doubles != nil {
		return *doubles
	}
	return nil
}

// Fronts implements mockid.Target.
func (d *Double) Fronts(address uintptr) bool {
	return slices.ContainsFunc(d.receiverList(), func(r *receiver) bool {
		return reflect.ValueOf(r.value).Pointer() == address
	})
}

func (g *Group) adopted() []*Adopted {
	if r := g.reporter.Load(); r != nil {
		if all := r.adopted.Load(); all != nil {
			return *all
		}
	}
	return nil
}

// wrapped replaces each of the user's mocks among m's results by the double in front of it. Otherwise
// EXPECT().Begin().Return(tx, nil) would hand out a mock whose calls are not recorded.
func (g *Group) wrapped(m *method.Method, results []any) []any {
	for i, result := range results {
		if front := g.front(result, m.Out[i]); front != nil {
			results = slices.Clone(results)
			results[i] = front
		}
	}
	return results
}

// front returns what to hand out as a t in the place of value, or nil if value is not an adopted mock.
func (g *Group) front(value any, t reflect.Type) any {
	for _, a := range g.adopted() {
		if value != a.Mock() || t.Kind() != reflect.Interface {
			continue
		}
		if front := g.Container.Front(a, t); front != nil {
			return front.value
		}
	}
	return nil
}

func (g *Group) isAdopted(value any) bool {
	return slices.ContainsFunc(g.adopted(), func(a *Adopted) bool { return a.Mock() == value })
}

// unwrapped is the reverse of wrapped, for arguments, which the user's expectations compare with the user's mocks.
func (g *Group) unwrapped(args []any) (_ []any, changed bool) {
	for _, a := range g.adopted() {
		for _, front := range a.doubles() {
			// A front is a pointer, so the comparison cannot panic.
			for i, arg := range args {
				if arg == front.value {
					args = slices.Clone(args)
					args[i], changed = a.Mock(), true
				}
			}
		}
	}
	return args, changed
}

// adoptedEngine is an Adopted as its own generated code sees it.
type adoptedEngine Adopted

//go:noinline
func (e *adoptedEngine) Call(mock any, name string, args ...any) []any {
	for _, d := range (*Adopted)(e).doubles() {
		if m := d.info.set.Named(name); m != nil {
			return d.call(&d.info.methods[m.Index], args, site.Site(proxy.Callers(2))).results
		}
	}
	e.direct.LoadOrStore(name, site.Site(proxy.Callers(2)))
	return e.reporter.ctrl.Call(mock, name, args...)
}

func (e *adoptedEngine) Expect(name string) {
	e.reporter.willExpect(&e.receiver, name, site.AboveUser())
}
