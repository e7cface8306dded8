package match

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A tail is the test of all the variadic arguments, where one thing was given in their place. As in gomock,
// that is tried on the only argument, and on the list of them all.
type tail struct {
	list reflect.Type
	// one is for an argument and all is for the list. Either is nil if it could never match such a value.
	one, all test
	// isValue is set if no matcher was given, but a list.
	isValue bool
}

// standsForTail reports whether want, alone in m's variadic position, is about all of those arguments.
func standsForTail(m *method.Method, want any) bool {
	_, isMatcher := asMatcher(want)
	return isMatcher || reflect.TypeOf(want) == m.In[len(m.In)-1]
}

func newTail(want any, list reflect.Type, r rewrite) (test, error) {
	t, isMatcher := asMatcher(want)
	if isMatcher {
		return tailOf(t, list, r)
	}
	whole := reflect.ValueOf(want)
	if whole.IsNil() {
		whole = reflect.MakeSlice(list, 0, 0)
	}
	all, err := newArg(whole.Interface(), list, r.eachIn(list))
	if err != nil {
		return nil, err
	}
	one, _ := newArg(want, list.Elem(), r)
	return tail{list: list, one: one.test, all: all.test, isValue: true}, nil
}

// tailOf goes inside Not, All and AnyOf. Otherwise Not("a") would fit the call with "a", whose list is not "a".
func tailOf(t test, list reflect.Type, r rewrite) (_ test, err error) {
	if t == nil {
		return anything{}, nil
	}
	f, isExternal := t.(external)
	if isExternal && f.inner != nil {
		if err := f.fits(nil); err != nil {
			return nil, err
		}
		inner := make([]Arg, len(f.inner))
		for i, a := range f.inner {
			if inner[i].test, err = tailOf(a.test, list, r); err != nil {
				return nil, err
			}
		}
		f.inner = inner
		return f, nil
	}
	one, all := bind(t, list.Elem(), r), bind(t, list, r.eachIn(list))
	// The list is never nil, even if it is empty.
	if all.fits(list) != nil || f.name == "nilMatcher" {
		all = nil
	}
	if err = one.fits(list.Elem()); err != nil {
		if one = nil; all == nil {
			return nil, err
		}
	}
	return tail{list: list, one: one, all: all}, nil
}

func (t tail) judge(got any, in setting) Verdict {
	args := listOf(got)
	passed, _ := in.passed.([]any)
	first := func() Verdict {
		in := in
		if in.passed = nil; len(passed) > 0 {
			in.passed = passed[0]
		}
		return t.one.judge(args[0], in)
	}
	whole := func(args []any) Verdict {
		if t.all == nil {
			return Sure(false)
		}
		return t.all.judge(t.typed(args), in)
	}
	switch {
	case t.one == nil:
		return whole(args)
	case len(args) == 1:
		v := first()
		if v.Fits() || in.negated && !t.isValue {
			return v
		}
		// A test of one argument that says yes to any list, as x != nil does, has said nothing of this one.
		if w := unlessItPanics(func() Verdict { return whole(args) }); !w.Differs() && (!t.untyped() ||
			!unlessItPanics(func() Verdict { return whole(nil) }).Fits()) {
			return v.Or(w)
		}
		return v
	}
	v := unlessItPanics(func() Verdict { return whole(args) })
	if v.Fits() || len(args) == 0 || t.isValue {
		return v
	}
	return v.Or(unlessItPanics(first).unsure("the matcher fits the first of them but not their list, and gomock would take that " +
		"for a match; give one for each argument, or one for the list"))
}

// untyped reports whether the matcher is the user's own code, which did not say what it takes.
func (t tail) untyped() bool {
	f, ok := t.all.(external)
	return ok && f.runsUserCode()
}

// unlessItPanics runs a matcher on what it may not have been written for.
func unlessItPanics(judge func() Verdict) Verdict {
	defer func() { _ = recover() }()
	return judge()
}

func listOf(got any) []any {
	args, ok := got.([]any)
	if v := reflect.ValueOf(got); !ok {
		for i := range v.Len() {
			args = append(args, v.Index(i).Interface())
		}
	}
	return args
}

// typed returns the arguments as the method gets them.
func (t tail) typed(args []any) any {
	list := reflect.MakeSlice(t.list, len(args), len(args))
	for i, arg := range args {
		list.Index(i).Set(method.Typed(arg, t.list.Elem()))
	}
	return list.Interface()
}

func (t tail) diff(got any, in setting) string {
	switch args := listOf(got); {
	case t.one != nil && len(args) == 1:
		if passed, _ := in.passed.([]any); len(passed) == 1 {
			in.passed = passed[0]
		}
		return t.one.diff(args[0], in)
	case t.all != nil:
		return t.all.diff(t.typed(args), in)
	case len(args) == 0:
		return "- " + t.String() + "\n+ (none)"
	default:
		return "- " + t.String() + "\n+ " + show.Values(args)
	}
}

func (t tail) distance(got any) int {
	if args := listOf(got); t.one != nil && len(args) == 1 {
		return t.one.distance(args[0])
	}
	return mismatch - 1
}

func (tail) fits(reflect.Type) error { return nil }

func (t tail) String() string {
	if t.one != nil {
		return t.one.String()
	}
	return t.all.String()
}

// anything is gomock.Any() in the variadic position, where it stands for any number of arguments.
type anything struct{ far }

func (anything) judge(any, setting) Verdict { return Sure(true) }
func (anything) diff(any, setting) string   { return "" }
func (anything) fits(reflect.Type) error    { return nil }
func (anything) String() string             { return "any" }

// A rewrite puts a wanted value, or a part of a wanted text, in the form in which a fake hands such an
// argument to its mock. The nil rewrite changes nothing.
type rewrite func(want any, part bool) any

func rewriteAt(m *method.Method, position int) rewrite {
	r := m.Rewrite()
	if r == nil {
		return nil
	}
	return func(want any, part bool) any { return r(position, want, part) }
}

func (r rewrite) value(want any) any {
	if r == nil {
		return want
	}
	return r(want, false)
}

// eachIn returns the rewrite for a list of what r is for.
func (r rewrite) eachIn(list reflect.Type) rewrite {
	if r == nil {
		return nil
	}
	return func(want any, part bool) any {
		if part || reflect.TypeOf(want) != list || shape.IsNil(reflect.ValueOf(want)) {
			return r(want, part)
		}
		var args []any
		for _, arg := range listOf(want) {
			args = append(args, r(arg, false))
		}
		return tail{list: list}.typed(args)
	}
}
