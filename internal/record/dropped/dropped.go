// Package dropped finds work that never ran. A method such as InTx(ctx, fn) is there to run fn, and a default
// answer does not. Whatever fn would have done is then missing from the timeline, and its absence proves nothing.
package dropped

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// Calls returns the calls among events whose work was dropped: each got the default answer, and the test has
// not taken its func.
func Calls(j *journal.Journal, events []journal.Event) (calls []*journal.Call) {
	var takesNone *method.Method // the last such method, which a long timeline mostly repeats
	for _, e := range events {
		call, ok := e.(*journal.Call)
		if !ok || call.Method == takesNone {
			continue
		}
		if at := parametersOf(call.Method); len(at.funcs)+len(at.carriers) == 0 {
			takesNone = call.Method
		} else if dropsWork(call, at) && !j.Taken(call) {
			calls = append(calls, call)
		}
	}
	return calls
}

func dropsWork(call *journal.Call, at *parameters) bool {
	if o := call.Outcome(); o == nil || o.By != journal.ByDefault {
		return false
	}
	m := call.Method
	return slices.ContainsFunc(at.funcs, func(i int) bool {
		if m.Param(i) != m.In[i] {
			return slices.ContainsFunc(call.Args[i:], HoldsFunc)
		}
		return HoldsFunc(call.Args[i])
	}) || slices.ContainsFunc(at.carriers, func(i int) bool { return carries(m, call.Args[i]) })
}

// HoldsFunc reports whether arg is a func that is not nil, or a list with funcs in it.
func HoldsFunc(arg any) bool {
	switch v := reflect.ValueOf(arg); v.Kind() {
	case reflect.Func:
		return !v.IsNil()
	case reflect.Slice:
		return v.Type().Elem().Kind() == reflect.Func && v.Len() > 0
	default:
		return false
	}
}

// Take notes that the test was handed these arguments of the call. If a func is among them, running it is now
// the test's business, and it no longer counts as dropped.
func Take(j *journal.Journal, call *journal.Call, args []any) {
	at := parametersOf(call.Method)
	if slices.ContainsFunc(args, func(arg any) bool {
		return len(at.funcs) > 0 && HoldsFunc(arg) || len(at.carriers) > 0 && carries(call.Method, arg)
	}) {
		j.MarkTaken(call)
	}
}

// Misuse returns the failure of a check that needs to know all that the code would do, or nil if no work was
// dropped among events. who names the check.
func Misuse(j *journal.Journal, events []journal.Event, who string) *report.Failure {
	calls := Calls(j, events)
	if len(calls) == 0 {
		return nil
	}
	m := calls[0].Method
	return report.Misusef("%s cannot tell what the code would do: the func given to %s at %s never ran", who, m, calls[0].Site).
		Linef("The call was not stubbed, and a default answer drops the func. To run it, add automock.When(%s).%s.", m.Expression(), remedy(calls[0])).
		Linef("If it is not meant to run, say so with automock.When(%s).", m.Expression())
}

// remedy returns the answer that would run the call's func. Invoke does not look inside a struct.
func remedy(call *journal.Call) string {
	if slices.ContainsFunc(call.Args, HoldsFunc) {
		return "Invoke()"
	}
	return "Do(...)"
}
