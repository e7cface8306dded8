package double

import (
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// A kind is what is worked out once for each mocked type.
type kind struct {
	set    *method.Set
	plans  []plan // one for each method
	sealed bool   // it has an unexported method
	class  func() (*proxy.Class, error)

	conversion atomic.Pointer[proxy.Conversion] // of its first shell
}

// A plan is what is worked out once for each method.
type plan struct {
	*method.Method
	plainArgs bool  // no argument can change after the call, so none needs a copy
	texts     []int // if so, the positions of the strings
	prints    bool  // fmt would call it to print the mock
	fixed     reply // the default answer, if it is the same for every call
	fallbacks []fallback
}

var kinds sync.Map // reflect.Type → *kind

func kindOf(t reflect.Type) *kind {
	if k, ok := kinds.Load(t); ok {
		return k.(*kind)
	}
	k := &kind{set: method.SetOf(t)}
	for _, m := range k.set.Methods {
		p := plan{Method: m, plainArgs: true, prints: prints(m)}
		for i := range m.In {
			p.plainArgs = p.plainArgs && unchanging(m.In[i])
			if m.In[i].Kind() == reflect.String {
				p.texts = append(p.texts, i)
			}
		}
		p.planDefault()
		k.plans = append(k.plans, p)
		k.sealed = k.sealed || !m.Exported()
	}
	k.class = sync.OnceValues(func() (*proxy.Class, error) {
		return proxy.NewClass(t, func(i int) proxy.Body { return methodBody(&k.plans[i]) })
	})
	stored, _ := kinds.LoadOrStore(t, k)
	return stored.(*kind)
}

// named returns the plan of a method. For a few methods, a search is faster than a map.
func (k *kind) named(name string) *plan {
	const few = 8
	if len(k.plans) <= few {
		for i := range k.plans {
			if k.plans[i].Name == name {
				return &k.plans[i]
			}
		}
	}
	return &k.plans[k.set.Named(name).Index]
}

// unchanging reports whether a value of type t is recorded as it is.
func unchanging(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Interface:
		return t == contextType || t == errorType
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Struct, reflect.Array:
		return false
	default:
		return true
	}
}

func prints(m *method.Method) bool {
	switch m.Name {
	case "String", "GoString", "Error":
		return m.Type == reflect.TypeFor[func() string]()
	}
	return m.Name == "Format" && len(m.In) == 2 && m.In[0].String() == "fmt.State" && len(m.Out) == 0
}
