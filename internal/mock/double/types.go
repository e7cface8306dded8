package double

import (
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/mock/generated"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/typecache"
)

// A typeInfo is what is worked out once for each mocked type.
type typeInfo struct {
	set       *method.Set
	methods   []methodInfo // one for each method
	sealed    bool         // it has an unexported method
	isFunc    bool
	generated *generated.Choice
	class     func() (*proxy.Class, error)

	conversion atomic.Pointer[proxy.Conversion] // of its first instance
}

// A methodInfo is what is worked out once for each method.
type methodInfo struct {
	*method.Method
	plainArgs bool  // no argument can change after the call, so none needs a copy
	texts     []int // if so, the positions of the strings
	prints    bool  // fmt would call it to print the mock
	fixed     reply // the default answer, if it is the same for every call
	defaults  []resultDefault
	canFail   bool
	custom    *Custom // nil for all but a few methods
}

var typeInfos typecache.Cache[*typeInfo]

func typeInfoOf(t reflect.Type) *typeInfo { return typeInfos.Get(t, newTypeInfo) }

func newTypeInfo(t reflect.Type) *typeInfo {
	info := &typeInfo{set: method.SetOf(t), isFunc: t.Kind() == reflect.Func, generated: generated.For(t)}
	for _, m := range info.set.Methods {
		mi := methodInfo{Method: m, plainArgs: true, prints: prints(m), custom: customs[m], canFail: m.CanFail()}
		for i := range m.In {
			mi.plainArgs = mi.plainArgs && unchanging(m.In[i])
			if m.In[i].Kind() == reflect.String {
				mi.texts = append(mi.texts, i)
			}
		}
		mi.prepareDefault()
		info.methods = append(info.methods, mi)
		info.sealed = info.sealed || !m.Exported()
	}
	info.class = sync.OnceValues(func() (*proxy.Class, error) {
		return proxy.NewClass(t, func(i int) proxy.Body { return methodBody(&info.methods[i]) })
	})
	return info
}

// named returns the methodInfo of a method. For a few methods, a search is faster than a map.
func (info *typeInfo) named(name string) *methodInfo {
	const few = 8
	if len(info.methods) <= few {
		for i := range info.methods {
			if info.methods[i].Name == name {
				return &info.methods[i]
			}
		}
	}
	return &info.methods[info.set.Named(name).Index]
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
