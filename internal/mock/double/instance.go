package double

import (
	"reflect"
	"unsafe"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// An Origin is how a double's instance was made.
type Origin string

// The origins.
const (
	RunTime   Origin = "run-time"
	Generated Origin = "generated"
	Func      Origin = "func"
)

// New makes a double of t, an interface or func type. The error says why no run-time mock can be made,
// when there is no generated one either.
func (g *Group) New(t reflect.Type, label journal.Mock) (*Double, error) {
	return g.NewIn(new(Double), t, label)
}

// NewIn is [Group.New] for a caller that has room for the double: d, which is zero.
func (g *Group) NewIn(d *Double, t reflect.Type, label journal.Mock) (*Double, error) {
	d.group, d.info, d.label = g, typeInfoOf(t), label
	d.arrangements = &d.own
	if d.info.isFunc {
		d.value = reflect.MakeFunc(t, d.funcBody()).Interface()
		return d, nil
	}
	if maker := d.info.generated.Maker(); maker != nil {
		r := g.openReporter()
		d.value = maker.New(r.ctrl)
		d.engine = (*ownEngine)(d)
		r.takeHook(d.value).AttachAt(&d.engine)
		d.unseal()
		return d, nil
	}
	class, err := d.info.class()
	if err != nil {
		return nil, err
	}
	d.value = class.New(d)
	return d, nil
}

// Origin returns how the mock was made.
func (d *Double) Origin() Origin {
	switch {
	case d.engine != nil:
		return Generated
	case d.info.isFunc:
		return Func
	}
	return RunTime
}

// Typed returns the mock as a value that reflect can pass for d's type at no cost. One goroutine at a time
// may call it.
func (d *Double) Typed() reflect.Value {
	if d.info.isFunc {
		return reflect.ValueOf(d.value)
	}
	conversion := d.info.conversion.Load()
	if conversion == nil {
		conversion = proxy.NewConversion(d.value, d.Type())
		d.info.conversion.Store(conversion)
	}
	return conversion.Convert(d.value, &d.cell)
}

// Spy returns a mock that passes calls on to target, a non-nil value of d's type. The first is d's own.
// Later ones, for a slot that is built many times, share d's stubs and expectations.
func (d *Double) Spy(target reflect.Value) any {
	if d.real.CompareAndSwap(nil, &target) {
		return d.value
	}
	later, _ := d.group.New(d.Type(), d.label) // it did not fail for d
	later.arrangements = d.arrangements
	later.real.Store(&target)
	return later.value
}

// unseal gives a generated mock the methods that it could only get by embedding the interface, so that
// generating a mock never breaks a test that ran without it.
func (d *Double) unseal() {
	if !d.info.sealed {
		return
	}
	mock := reflect.ValueOf(d.value).Elem()
	for i := range mock.NumField() {
		field := mock.Type().Field(i)
		if !field.Anonymous || field.Type.Kind() != reflect.Interface || !d.Type().Implements(field.Type) {
			continue
		}
		if class, err := d.info.class(); err == nil {
			reflect.NewAt(field.Type, unsafe.Pointer(mock.Field(i).UnsafeAddr())).Elem().Set(reflect.ValueOf(class.New(d)))
		}
	}
}

func methodBody(m *methodInfo) proxy.Body {
	return func(in []reflect.Value) []reflect.Value {
		d := proxy.Receiver(in[0]).(*Double)
		return d.call(m, flatten(m.Method, in[1:]), site.Site(proxy.BodyCallers())).reflected(m.Method)
	}
}

func (d *Double) funcBody() proxy.Body {
	m := &d.info.methods[0]
	return func(in []reflect.Value) []reflect.Value {
		return d.call(m, flatten(m.Method, in), site.Site(proxy.BodyCallers())).reflected(m.Method)
	}
}

// ownEngine is a double as its own generated instance sees it.
type ownEngine Double

//go:noinline
func (e *ownEngine) Call(_ any, name string, args ...any) []any {
	d := (*Double)(e)
	// Callers skips this function and the mock's method.
	return d.call(d.info.named(name), args, site.Site(proxy.Callers(2))).results
}

// Fronts implements mockid.Target.
func (e *ownEngine) Fronts(address uintptr) bool { return (*Double)(e).Fronts(address) }

func (e *ownEngine) Expect(name string) { (*Double)(e).WillExpect(name, site.AboveUser()) }

// flatten lists variadic arguments one by one.
func flatten(m *method.Method, in []reflect.Value) []any {
	var rest reflect.Value
	n := len(in)
	if m.Type.IsVariadic() {
		in, rest = in[:n-1], in[n-1]
		n += rest.Len() - 1
	}
	args := make([]any, n)
	for i := range args {
		if i < len(in) {
			args[i] = in[i].Interface()
		} else {
			args[i] = rest.Index(i - len(in)).Interface()
		}
	}
	return args
}
