package double

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// An Adopted is a mock that the user made with the container's controller: one of mockgen's, or a second
// generated mock of an interface. It holds expectations; a double stands in front and takes the calls.
type Adopted struct {
	expectations expectations
	recorder     string   // the name of the type that its EXPECT returns
	name         string   // of its own type
	direct       sync.Map // the name of a method that was called past the doubles → a site that did
	fronts       atomic.Pointer[[]*Double]
	reporter     *reporter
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
	expect, ok := mock.MethodByName("EXPECT")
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
func (r *Group) Adopt(mock any) *Adopted {
	g := r.openReporter()
	f := &Adopted{expectations: expectations{receiver: mock}, reporter: g}
	if hook := g.takeHook(mock); hook != nil {
		hook.Attach((*adoptedEngine)(f))
	} else {
		f.recorder = recorderOf(reflect.TypeOf(mock))
		f.name = method.BaseName(reflect.TypeOf(mock).Elem())
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	all := append(slices.Clip(r.adopted()), f)
	g.adopted.Store(&all)
	return f
}

// WillExpectAll is for a mock that may have been given expectations before it was adopted.
func (f *Adopted) WillExpectAll(at site.Site, isDefault bool) {
	for m := range reflect.TypeOf(f.Mock()).Methods() {
		f.expectations.note(m.Name, at, isDefault)
	}
}

// CalledDirectly returns a line that called a method on the user's mock itself, which records nothing.
func (f *Adopted) CalledDirectly(name string) (site.Site, bool) {
	stored, _ := f.direct.Load(name)
	at, ok := stored.(site.Site)
	return at, ok
}

// Mock returns the user's mock.
func (f *Adopted) Mock() any { return f.expectations.receiver }

// StandBehind makes these doubles answer from f's expectations, in place of those that did before.
func (f *Adopted) StandBehind(doubles []*Double) {
	f.reporter.mu.Lock()
	defer f.reporter.mu.Unlock()
	before := f.doubles()
	for _, d := range before {
		if !slices.Contains(doubles, d) {
			list := slices.DeleteFunc(slices.Clone(d.expectationList()), func(e *expectations) bool { return e == &f.expectations })
			d.expected.Store(&list)
		}
	}
	for _, d := range doubles {
		if !slices.Contains(before, d) {
			list := append(slices.Clip(d.expectationList()), &f.expectations)
			d.expected.Store(&list)
		}
	}
	f.fronts.Store(&doubles)
}

func (f *Adopted) doubles() []*Double {
	if doubles := f.fronts.Load(); doubles != nil {
		return *doubles
	}
	return nil
}

// Fronts implements mockid.Target.
func (d *Double) Fronts(address uintptr) bool {
	return slices.ContainsFunc(d.expectationList(), func(e *expectations) bool {
		return reflect.ValueOf(e.receiver).Pointer() == address
	})
}

func (r *Group) adopted() []*Adopted {
	if g := r.reporter.Load(); g != nil {
		if all := g.adopted.Load(); all != nil {
			return *all
		}
	}
	return nil
}

// wrapped replaces each of the user's mocks among m's results by the double in front of it. Otherwise
// EXPECT().Begin().Return(tx, nil) would hand out a mock whose calls are not recorded.
func (r *Group) wrapped(m *method.Method, results []any) []any {
	for _, f := range r.adopted() {
		for i, result := range results {
			if result != f.Mock() || m.Out[i].Kind() != reflect.Interface {
				continue
			}
			if front := r.Container.Front(f, m.Out[i]); front != nil {
				results = slices.Clone(results)
				results[i] = front.value
			}
		}
	}
	return results
}

// unwrapped is the reverse, for arguments, which the user's expectations compare with the user's mocks.
func (r *Group) unwrapped(args []any) (_ []any, changed bool) {
	for _, f := range r.adopted() {
		for _, front := range f.doubles() {
			// A front is a pointer, so the comparison cannot panic.
			for i, arg := range args {
				if arg == front.value {
					args = slices.Clone(args)
					args[i], changed = f.Mock(), true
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
	return e.reporter.ctrl.Call(mock, name, args...)
}

func (e *adoptedEngine) Expect(name string) {
	e.expectations.note(name, site.AboveUser(), e.reporter.group.inDefaults())
}
