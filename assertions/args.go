package assertions

import (
	"fmt"
	"reflect"

	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/dropped"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/pattern"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

// Args returns each call's argument of type T, in order, as it was at the call. With no calls it is empty,
// so check its length before you range over it.
//
// The method must have exactly one parameter of type T, or else one interface that T implements: calls that
// passed another type in it are then left out. For a variadic ...E, a T of []E gives each call's list, and
// a T of E gives every element.
func Args[T any](t TB, src Source, method any) []T {
	t.Helper()
	var args []T
	eachArg(t, src, method, reflect.TypeFor[T](), func(arg any) bool {
		typed, ok := arg.(T)
		if ok = ok || arg == nil && reflect.TypeFor[T]().Kind() == reflect.Interface; ok {
			args = append(args, typed)
		}
		return ok
	})
	return args
}

// eachArg is [Args] without its type parameter, since generic code is compiled again in the user's package after
// each edit. It offers take a copy of each argument for the parameter that holds a want.
//
//go:noinline
func eachArg(t TB, src Source, method any, want reflect.Type, take func(arg any) bool) {
	t.Helper()
	runOn(t, src, "Args", event.Call(method), func(c *check, q *pattern.Query) error {
		pick, err := picker(q.Method(), want)
		if err != nil {
			return err
		}
		var copies snapshot.Budget // so that changing a result does not rewrite the record
		for _, e := range c.events {
			if !q.Concerns(e) {
				continue
			}
			call := e.(*journal.Call)
			for _, arg := range pick(call.Args) {
				if take(match.Lend(arg, &copies)) {
					dropped.Take(c.journal, call, []any{arg})
				}
			}
		}
		return nil
	})
}

// picker returns the func that takes, from a call's arguments, those for the parameter that holds a want.
func picker(m *method.Method, want reflect.Type) (func([]any) []any, error) {
	var exact, holding []int
	for i := range m.In {
		switch param := m.Param(i); {
		case param == want, m.In[i] == want:
			exact = append(exact, i)
		case param.Kind() == reflect.Interface && want.Implements(param):
			holding = append(holding, i)
		}
	}
	if len(exact) == 0 {
		exact = holding
	}
	switch {
	case len(exact) == 0:
		return nil, fmt.Errorf("%s has no parameter of type %s; it is a %s", m, method.TypeName(want), method.TypeName(m.Type))
	case len(exact) > 1:
		return nil, fmt.Errorf("%s has %d parameters for a %s; read them from the container's Calls", m, len(exact), method.TypeName(want))
	}
	i := exact[0]
	switch {
	case !m.Type.IsVariadic() || i < len(m.In)-1:
		return func(args []any) []any { return args[i : i+1] }, nil
	case m.In[i] != want:
		return func(args []any) []any { return args[i:] }, nil
	}
	return func(args []any) []any { return []any{m.Values(args)[i].Interface()} }, nil
}
