package explain

import (
	"reflect"
	"strings"

	"github.com/mockrig/mockrig/internal/container/plan"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// nearMiss says how to make a value registered as have fill a slot of type want, if the two look related.
func nearMiss(have, want reflect.Type) string {
	isInterface := want.Kind() == reflect.Interface
	switch wanted := method.TypeName(want); {
	case have == want:
	case constructs(have, want):
		return "that is a constructor of it, so give it to automock.Provide"
	case want.Kind() == reflect.Pointer && want.Elem() == have:
		return "register a pointer to it"
	case have.Kind() == reflect.Pointer && have.Elem() == want:
		return "register the value that it points to"
	case isInterface && have.Implements(want) && (want.NumMethod() > 0 || want.Name() != ""):
		return "register it as automock.Use[" + wanted + "], or from a constructor that returns that type"
	case isInterface && want.NumMethod() > 0 && reflect.PointerTo(have).Implements(want):
		return "only a pointer to it implements " + wanted
	case have.Kind() == reflect.Interface && have.NumMethod() > 0 && want.Implements(have):
		return "that is an interface, and the slot takes the concrete type"
	case isInterface && want.NumMethod() > 0:
		return lacks(have, want)
	case plan.IsCollection(want) && want.Elem() == have:
		return "to make it an element, name it with automock.Members, and register it in automock.At"
	case !isInterface && convertsPlainly(have, want):
		return "convert it, as in automock.Use[" + wanted + "](...)"
	case have.Name() != "" && have.Name() == want.Name(), have.String() == want.String():
		return "that is another type of the same name"
	}
	return ""
}

func constructs(fn, want reflect.Type) bool {
	return fn.Kind() == reflect.Func && fn.Name() == "" && fn.NumOut() > 0 && plan.Serves(fn.Out(0), want)
}

func convertsPlainly(have, want reflect.Type) bool {
	return have.ConvertibleTo(want) && (have.Kind() == want.Kind() || isNumber(have) && isNumber(want))
}

func isNumber(t reflect.Type) bool { return t.Kind() >= reflect.Int && t.Kind() <= reflect.Float64 }

// lacks names the method that keeps have from implementing an interface, if it has at least half of them.
func lacks(have, iface reflect.Type) string {
	var absent, unlike []string
	for _, m := range method.SetOf(iface).Methods {
		switch own, ok := have.MethodByName(m.Name); {
		case !ok:
			absent = append(absent, m.Name)
		case have.Kind() == reflect.Interface && own.Type != m.Type,
			have.Kind() != reflect.Interface && reflect.Zero(have).Method(own.Index).Type() != m.Type:
			unlike = append(unlike, m.Name)
		}
	}
	switch name := method.TypeName(iface); {
	case 2*len(absent) > iface.NumMethod():
	case len(absent) > 0:
		return "to implement " + name + " it lacks " + strings.Join(absent, ", ")
	case len(unlike) > 0:
		return "to implement " + name + " it needs another signature for " + strings.Join(unlike, ", ")
	}
	return ""
}
