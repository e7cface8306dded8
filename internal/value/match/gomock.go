package match

import (
	"reflect"
	"sync"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// GomockCall returns the method type and matchers to give to Controller.RecordCallWithMethodType, so
// that gomock matches exactly the calls that [Args.Match] does. The matchers let a panic through.
//
// gomock's rules for variadic arguments let one matcher pass for several of them, and panic when one
// is nil. So where they are listed, gomock is told that the method is not variadic.
func (a *Args) GomockCall() (reflect.Type, []any) {
	if a.open || !a.method.Type.IsVariadic() {
		return a.method.Type, a.Gomock()
	}
	return notVariadic{a.method.Type}, a.oneByOne(a.end())
}

type notVariadic struct{ reflect.Type }

func (notVariadic) IsVariadic() bool { return false }

// oneByOne returns n matchers. Those for arguments that were not listed match anything.
func (a *Args) oneByOne(n int) []any {
	matchers := make([]any, n)
	for i := range matchers {
		matchers[i] = Arg{}
	}
	for i, arg := range a.listed {
		matchers[a.skip+i] = arg
	}
	return matchers
}

// Gomock returns the matchers to record with the method's own type. They match the calls that
// [Args.Match] does, unless variadic arguments are listed and the call has a nil interface among its
// own: gomock then panics on a mismatch, and takes a single listed nil for that and any more.
// [Args.GomockCall] has no such gap.
func (a *Args) Gomock() []any {
	m := a.method
	matchers := a.oneByOne(max(a.end(), len(m.In)))
	if !m.Type.IsVariadic() {
		return matchers
	}
	first := len(m.In) - 1
	if a.rest.test != nil {
		matchers[first] = &variadic{Arg: a.rest, list: m.In[first], alone: true, whole: true}
	}
	for i := first; i < a.end(); i++ {
		matchers[i] = &variadic{Arg: a.listed[i-a.skip], list: m.In[first], alone: a.end() == len(m.In)}
	}
	return matchers
}

// A variadic is the matcher of a variadic argument. gomock tries it on the argument, and if that fails,
// on a list of all the remaining ones.
type variadic struct {
	Arg
	list reflect.Type
	// alone is set for the only variadic matcher. gomock then does not count the arguments, so it has to
	// refuse the first of them and wait for the list.
	alone bool
	whole bool // Arg is for the list

	mu      sync.Mutex
	refused reflect.Value // what was last refused as an argument
}

// isList tells the list from an argument. Only where the arguments are interfaces can one be a list too.
func (v *variadic) isList(got reflect.Value) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	refused := v.refused
	v.refused = reflect.Value{}
	if !got.IsValid() || got.Type() != v.list {
		return false
	}
	if !v.list.AssignableTo(v.list.Elem()) {
		return true
	}
	if !refused.IsValid() || got.Len() == 0 {
		return false
	}
	head := shape.Held(got.Index(0))
	return head.IsValid() && head.Type() == refused.Type() && identical(head, refused)
}

func (v *variadic) Matches(got any) bool {
	value := reflect.ValueOf(got)
	switch isList := v.isList(value); {
	case v.whole && value.IsValid() && value.Type() == v.list:
		return v.Arg.Matches(got)
	case isList:
		return v.alone && value.Len() == 1 && v.Arg.Matches(value.Index(0).Interface())
	case !v.whole && (!v.alone || got == nil) && v.Arg.Matches(got):
		return true
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.refused = value
	return false
}

// Got is given all the remaining arguments.
func (v *variadic) Got(got any) string {
	if rest, ok := got.([]any); ok && !v.whole && len(rest) > 0 && !v.Arg.Matches(rest[0]) {
		return v.Arg.Got(rest[0])
	}
	if v.whole {
		return v.Arg.Got(got)
	}
	return Arg{}.Got(got)
}
