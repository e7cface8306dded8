package match

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// testify's matchers are known by name, since importing its mock package would bring objx into every
// user's build. Tests pin the names against the real ones.
const (
	testifyPath     = "github.com/stretchr/testify/mock"
	testifyAnything = "mock.Anything"
)

func asTestify(want any) (test, bool) {
	t := reflect.TypeOf(want)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.PkgPath() != testifyPath {
		return nil, false
	}
	switch t.Name() {
	case "anythingOfTypeArgument":
		return ofType{name: reflect.Indirect(reflect.ValueOf(want)).String()}, true
	case "IsTypeArgument":
		if field := private(want, "t"); field.IsValid() {
			typ, _ := field.Interface().(reflect.Type)
			return ofType{typ: typ, exact: true}, true
		}
	case "FunctionalOptionsArgument":
		if field := private(want, "values"); field.IsValid() {
			values, _ := field.Interface().([]any)
			return options{want: values}, true
		}
	default:
		return nil, false
	}
	return misused{err: fmt.Errorf("this mock.%s cannot be read; use gomock.Cond", t.Name())}, true
}

// ofType is mock.AnythingOfType, or if exact is set, mock.IsType.
type ofType struct {
	far
	name  string
	typ   reflect.Type
	exact bool
}

func (o ofType) accepts(t reflect.Type) bool {
	if o.exact {
		return t == o.typ
	}
	return t != nil && (t.String() == o.name || t.Name() == o.name)
}

func (o ofType) judge(got any, in setting) Verdict {
	v := reflect.ValueOf(got)
	switch {
	case o.accepts(reflect.TypeOf(got)):
		return Sure(true)
	case !in.loose || !translated(v):
		return Sure(false)
	case o.exact:
		return in.wasA(o.typ, v)
	}
	if i := slices.IndexFunc(basicTypes, o.accepts); i >= 0 {
		return in.wasA(basicTypes[i], v)
	}
	return CannotTell("it was recorded as a %s, whatever its type was; match its value", show.Type(v.Type()))
}

func (o ofType) diff(got any, _ setting) string { return wantAndGot(o, got) }

func (o ofType) fits(t reflect.Type) error {
	switch {
	case t == nil:
	case t.Kind() != reflect.Interface && !o.accepts(t):
		return never("the matcher for "+o.String(), t, fmt.Sprintf("name that type (%q), or use mock.Anything", t.String()))
	case t.Kind() == reflect.Interface && (o.name == t.String() || o.typ != nil && !o.typ.Implements(t)):
		return never("the matcher for "+o.String(), t, "name a concrete type that implements it, or use mock.Anything")
	}
	return nil
}

func (o ofType) String() string {
	if o.exact {
		return "any " + show.Type(o.typ)
	}
	return "any " + show.Text(o.name)
}

// options is mock.FunctionalOptions. It matches a whole list: a slice, or all the variadic arguments.
type options struct {
	far
	want []any
}

func (o options) judge(got any, _ setting) Verdict {
	list := reflect.ValueOf(got)
	verdict := Sure(list.Kind() == reflect.Slice && list.Len() == len(o.want))
	for i := 0; i < len(o.want) && !verdict.Differs(); i++ {
		verdict = verdict.And(sameOption(o.want[i], list.Index(i).Interface()))
	}
	return verdict
}

// sameOption judges whether two options come from one func literal, and do the same to a zero target.
func sameOption(want, got any) Verdict {
	a, b := reflect.ValueOf(want), reflect.ValueOf(got)
	switch {
	case a.Kind() != reflect.Func || b.Kind() != reflect.Func || a.IsNil() || b.IsNil():
		return rules{}.judge(want, got)
	case declared(a) != declared(b):
		return Sure(false)
	}
	return rules{}.judge(effect(a), effect(b))
}

// declared goes by line, because inlining gives one literal several addresses.
func declared(fn reflect.Value) string {
	f := runtime.FuncForPC(fn.Pointer())
	file, line := f.FileLine(f.Entry())
	return fmt.Sprint(file, ":", line)
}

// effect returns what an option makes of zero arguments, and what it returns.
func effect(option reflect.Value) []any {
	var args []reflect.Value
	for i := range option.Type().NumIn() {
		if t := option.Type().In(i); t.Kind() == reflect.Pointer {
			args = append(args, reflect.New(t.Elem()))
		} else {
			args = append(args, reflect.Zero(t))
		}
	}
	var effects []any
	for _, v := range append(args, option.Call(args)...) {
		effects = append(effects, contents(v))
	}
	return effects
}

// contents opens up a target that holds a lock, which is safe since nothing else has it.
func contents(v reflect.Value) any {
	target := reflect.Indirect(v)
	if !target.CanAddr() || target.Kind() != reflect.Struct || !shape.Of(v.Type()).Class.Opaque() {
		return v.Interface()
	}
	fields := map[string]any{}
	for _, f := range shape.Of(target.Type()).Fields {
		fields[f.Name] = shape.FieldOf(target, f.Index).Interface()
	}
	return fields
}

func (o options) diff(got any, _ setting) string {
	if list := reflect.ValueOf(got); list.Kind() == reflect.Slice && list.Len() == len(o.want) {
		for i, want := range o.want {
			a, b := reflect.ValueOf(want), shape.Held(list.Index(i))
			if a.Kind() == reflect.Func && b.Kind() == reflect.Func && !sameOption(want, b.Interface()).Fits() {
				if diff := Diff(effect(a), effect(b)); diff != "" {
					return fmt.Sprintf("  // what option %d does:\n%s", i+1, diff)
				}
			}
		}
	}
	return wantAndGot(o, got)
}

func (o options) fits(t reflect.Type) error {
	if t == nil || t.Kind() == reflect.Interface {
		return nil
	}
	if t.Kind() != reflect.Slice {
		return never("mock.FunctionalOptions", t, "give it in place of a slice, or of all the variadic arguments")
	}
	for _, want := range o.want {
		if _, err := Convert(want, t.Elem()); err != nil {
			return fmt.Errorf("mock.FunctionalOptions: %w", err)
		}
	}
	return nil
}

func (o options) String() string { return "options(" + show.Values(o.want) + ")" }
