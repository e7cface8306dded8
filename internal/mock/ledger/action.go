package ledger

import (
	"reflect"
	"slices"
	"sync"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// Run runs one of e's actions. It needs no lock.
//
// The actions of Do and DoAndReturn (gomock/call.go) turn a nil argument into the zero of the func's parameter at
// its position. Among variadic arguments that is a nil slice, or else out of range, and no other value that they
// could be given arrives as nil. So for such a call the func is taken out of the action, and called from here.
func (e *Entry) Run(action Action, args []any) []any {
	last := e.Type.NumIn() - 1
	if !e.Type.IsVariadic() || len(args) <= last || !slices.Contains(args[last:], nil) {
		return action(args)
	}
	returns, callsFunc := funcActions()[site.OfFunc(reflect.ValueOf(action))]
	if !callsFunc {
		return action(args)
	}
	fn, ok := proxy.SecondCapture(action, e.call)
	if !ok || fn.Kind() != reflect.Func || !fn.Type().IsVariadic() || fn.Type().NumIn() != last+1 {
		return action(args)
	}
	in := make([]reflect.Value, len(args))
	for i, arg := range args {
		t := fn.Type().In(min(i, last))
		if i >= last {
			t = t.Elem()
		}
		in[i] = method.Typed(arg, t)
	}
	out := fn.Call(in)
	if !returns {
		return nil
	}
	results := make([]any, len(out))
	for i, v := range out {
		results[i] = v.Interface()
	}
	return results
}

// funcActions has the func literals of Do and DoAndReturn, each with whether it gives the func's results, if their
// closures are laid out as expected. They go by their lines, since inlining makes copies of their code.
var funcActions = sync.OnceValue(func() map[site.Location]bool {
	known := map[site.Location]bool{}
	ctrl, fn := gomock.NewController(nil), func() {}
	call := ctrl.RecordCallWithMethodType(new(int), "Probe", reflect.TypeOf(fn)).Do(fn).DoAndReturn(fn)
	actions := *Of(ctrl).Entry(call).actions
	for i, action := range actions {
		if at := site.OfFunc(reflect.ValueOf(action)); at != (site.Location{}) && i >= len(actions)-2 && proxy.Captures(action, call, reflect.ValueOf(fn)) {
			known[at] = i == len(actions)-1
		}
	}
	return known
})
