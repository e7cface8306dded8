package method

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/proxy"
)

// probe identifies a method expression written inside a generic function, which the compiler turns
// into a nameless closure: fn is called on a proxy that notes which method ran. Without proxies the
// signature has to settle it.
func (s *Set) probe(fn reflect.Value) (*Method, error) {
	fitting := slices.DeleteFunc(slices.Clone(s.Methods), func(m *Method) bool { return !m.expressedAs(fn.Type()) })
	if len(fitting) == 0 {
		return nil, notAnExpression(fn)
	}
	class, err := s.probed()
	switch {
	case err == nil:
		if m := calledBy(fn, class); slices.Contains(fitting, m) {
			return m, nil
		}
		return nil, notAnExpression(fn)
	case len(fitting) == 1:
		return fitting[0], nil
	default:
		return nil, fmt.Errorf("inside a generic function %s cannot be told from %s, because %w; "+
			"write the method expression outside it, and pass it in", fitting[0], fitting[1], err)
	}
}

// newProbeClass makes a class whose methods panic with their own Method, or with nil if it was the
// user's code that called them.
func (s *Set) newProbeClass() (*proxy.Class, error) {
	return proxy.NewClass(s.Type, func(i int) proxy.Body {
		return func([]reflect.Value) []reflect.Value {
			// The compiler's closure is a wrapper, which stack traces leave out.
			var pcs [1]uintptr
			runtime.Callers(2, pcs[:])
			if caller, _ := runtime.CallersFrames(pcs[:]).Next(); strings.HasPrefix(caller.Function, "reflect.") {
				panic(s.Methods[i])
			}
			panic((*Method)(nil))
		}
	})
}

func calledBy(fn reflect.Value, class *proxy.Class) (m *Method) {
	defer func() { m, _ = recover().(*Method) }()
	args := []reflect.Value{reflect.ValueOf(class.New(nil))}
	for i := 1; i < fn.Type().NumIn(); i++ {
		args = append(args, reflect.Zero(fn.Type().In(i)))
	}
	if fn.Type().IsVariadic() {
		args = args[:len(args)-1]
	}
	fn.Call(args)
	return nil
}
