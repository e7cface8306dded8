package match

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Args is what is wanted of a call's arguments. It never changes, so it is safe to share.
type Args struct {
	method *method.Method
	// listed are the arguments that the user gave. They start at the call's argument number skip.
	listed []Arg
	skip   int
	// open is set if the call may have any number of arguments after those listed; rest is then what is
	// wanted of them, as one list.
	open bool
	rest Arg
	// in is the setting of every argument, and passed are those that recorded ones are copies of.
	in     setting
	passed []any
}

// NewArgs returns the expectation that m is called with args: values and matchers, perhaps without the
// leading context, or none at all for any call.
func NewArgs(m *method.Method, args []any) (*Args, error) {
	a := &Args{method: m, open: len(args) == 0}
	if len(args) == 0 {
		return a, nil
	}
	var err error
	if a.skip, err = contextLeftOut(m, args); err != nil {
		return nil, err
	}
	fixed, total := fixedParams(m), a.skip+len(args)
	if total < fixed || total > fixed && !m.Type.IsVariadic() {
		return nil, countError(m, args, a.skip)
	}
	a.open = m.Type.IsVariadic() && total == fixed
	if last := args[len(args)-1]; total == fixed+1 && standsForTail(m, last) {
		if t, _ := asMatcher(last); isOptions(t) {
			a.rest, err = NewArg(last, m.In[fixed])
		} else {
			a.rest.test, err = newTail(last, m.In[fixed], rewriteAt(m, fixed))
		}
		if err != nil {
			return nil, fmt.Errorf("the variadic arguments of %s: %w", m, err)
		}
		a.open, args = true, args[:len(args)-1]
	}
	a.listed = make([]Arg, len(args))
	for i, want := range args {
		if a.listed[i], err = newArg(want, m.Param(a.skip+i), rewriteAt(m, a.skip+i)); err != nil {
			return nil, a.argumentError(i, want, err)
		}
		if a.skip+i >= fixed && isOptions(a.listed[i].test) {
			return nil, fmt.Errorf("mock.FunctionalOptions stands for all the variadic arguments of %s; list no others", m)
		}
	}
	return a, nil
}

func isOptions(t test) bool {
	_, ok := t.(options)
	return ok
}

func fixedParams(m *method.Method) int {
	if m.Type.IsVariadic() {
		return len(m.In) - 1
	}
	return len(m.In)
}

// contextLeftOut returns 1 if args start after m's leading context, and otherwise 0.
func contextLeftOut(m *method.Method, args []any) (int, error) {
	if m.Context != 0 {
		return 0, nil
	}
	t, isMatcher := asMatcher(args[0])
	_, isJSON := t.(sameJSON)
	_, isContext := args[0].(context.Context)
	switch {
	case len(args) == fixedParams(m)-1:
		// With a context at its start, a short list lacks some other argument.
		if isContext && m.In[1] != m.In[0] {
			return 0, nil
		}
		return 1, nil
	case !isMatcher && !isContext, isOptions(t):
		return 1, nil
	case m.Type.IsVariadic() && (isJSON || Arg{test: t}.Searches()):
		return 1, nil // a matcher of text is not meant for a context
	case t != nil && m.Type.IsVariadic() && len(args) >= fixedParams(m):
		return 0, fmt.Errorf("%s is variadic, so its first matcher (%s) could be for the context or for what follows it; "+
			"put gomock.Any() first, for the context", m, Arg{test: t})
	}
	return 0, nil
}

func countError(m *method.Method, args []any, skip int) error {
	params := make([]string, len(m.In))
	for i := range m.In {
		params[i] = show.Type(m.Param(i))
	}
	if m.Type.IsVariadic() {
		params[len(params)-1] = "..." + params[len(params)-1]
	}
	given := report.Count(len(args), "argument")
	if skip > 0 {
		given += " after the context"
	}
	remedy := "give one for each parameter, with gomock.Any() for those that do not matter, or none to match any call"
	if len(m.In) == 0 {
		remedy = "give none"
	}
	return fmt.Errorf("%s takes (%s), but was given %s; %s", m, strings.Join(params, ", "), given, remedy)
}

func (a *Args) argumentError(i int, want any, err error) error {
	m := a.method
	if last := len(m.In) - 1; m.Type.IsVariadic() && a.skip+i >= last && reflect.TypeOf(want) == m.In[last] {
		err = fmt.Errorf("%s has type %s, not %s; list variadic arguments one by one",
			show.Value(want), show.Type(m.In[last]), show.Type(m.Param(last)))
	}
	return fmt.Errorf("%s of %s: %w", a.name(i), m, err)
}

// name counts the arguments as the user listed them.
func (a *Args) name(i int) string {
	if a.skip > 0 {
		return fmt.Sprintf("argument %d (after the context)", i+1)
	}
	return fmt.Sprintf("argument %d", i+1)
}

// Any reports whether no arguments were given, so that every call matches.
func (a *Args) Any() bool { return a.open && len(a.listed) == 0 && a.rest.test == nil }

// end returns the position in a call of the first argument that is not listed.
func (a *Args) end() int { return a.skip + len(a.listed) }

func (a *Args) countFits(got []any) bool { return len(got) == a.end() || a.open && len(got) > a.end() }

// OnRecord returns a for a call on the timeline, whose arguments are copies that no matcher may change.
// passed are the arguments themselves, or nil if none was copied.
func (a *Args) OnRecord(passed []any) Args {
	on := *a
	on.in.recorded, on.passed = true, passed
	return on
}

// Careful is as [Arg.Careful]. test is the test's own context, or nil.
func (a *Args) Careful(test context.Context) Args {
	careful := *a
	careful.in.careful, careful.in.test = true, test
	return careful
}

// arg returns what is wanted of the ith listed argument, in a's setting.
func (a *Args) arg(i int, got []any) Arg {
	arg := Arg{a.listed[i].test, a.in}
	if a.in.recorded {
		arg.in.passed = originals(got, a.passed)[a.skip+i]
	}
	return arg
}

// tail is [Args.arg] for the arguments after those.
func (a *Args) tail(got []any) Arg {
	arg := Arg{a.rest.test, a.in}
	if a.in.recorded {
		arg.in.passed = originals(got, a.passed)[a.end():]
	}
	return arg
}

func originals(got, passed []any) []any {
	if passed != nil {
		return passed
	}
	return got
}

// Judge returns the verdict on a call's arguments, variadic ones listed one by one. The error is a panic in a
// matcher or an Equal method.
func (a *Args) Judge(got []any) (Verdict, error) {
	in := a.in
	return a.judge(got, a.passed, &in)
}

// Care is what a check knows that takes a difference as proof of absence.
type Care struct {
	Test    context.Context // the test's own, or nil
	Answers Answers         // of the test's mocks, which can tell two look-alikes apart
}

// JudgeRecord is [Args.Judge] after [Args.OnRecord], and after [Args.Careful] unless care is nil. It makes no copy
// of a, since a check asks this of every call.
func (a *Args) JudgeRecord(got, passed []any, care *Care) (Verdict, error) {
	in := setting{recorded: true}
	if care != nil {
		in.careful, in.test, in.answers = true, care.Test, care.Answers
	}
	return a.judge(got, passed, &in)
}

// judge changes in as it goes.
func (a *Args) judge(got, passed []any, in *setting) (_ Verdict, err error) {
	if !a.countFits(got) {
		return Sure(false), nil
	}
	defer catch(&err)
	verdict := Sure(true)
	for i := range a.listed {
		test := a.listed[i].test
		if test == nil {
			continue
		}
		if in.recorded {
			in.passed = originals(got, passed)[a.skip+i]
		}
		switch v := test.judge(got[a.skip+i], *in); {
		case v.Differs():
			return v, nil
		case !v.Fits():
			verdict = verdict.And(v.About(a.name(i)))
		}
	}
	if a.rest.test != nil && a.rest.test != (anything{}) {
		if in.recorded {
			in.passed = originals(got, passed)[a.end():]
		}
		verdict = verdict.And(a.rest.test.judge(got[a.end():], *in).About("the variadic arguments"))
	}
	return verdict, nil
}

// Match reports whether a call's arguments are surely those wanted. The error is as for [Args.Judge].
func (a *Args) Match(got []any) (ok bool, err error) {
	v, err := a.Judge(got)
	return v.Fits(), err
}

// Doubt returns why it cannot be told whether a call's arguments are those wanted, or nil if it can.
func (a *Args) Doubt(got []any) error {
	careful := *a
	careful.in.careful = true
	v, _ := careful.Judge(got)
	return v.err()
}

// Covers reports whether every call that fits other surely fits a. Both are for one method.
func (a *Args) Covers(other *Args) bool {
	if a == other {
		return true
	}
	if a.rest.test != nil && a.rest.test != (anything{}) ||
		a.method.Type.IsVariadic() && !a.open && (other.open || other.end() != a.end()) {
		return false
	}
	for i, arg := range a.listed {
		if arg.test == nil {
			continue
		}
		j := a.skip + i - other.skip
		if j < 0 || j >= len(other.listed) {
			return false
		}
		value, ok := other.listed[j].test.(*equalTo)
		if f, isExternal := other.listed[j].test.(external); isExternal && f.value != nil {
			value, ok = f.value, true // EXPECT() wraps each value in gomock.Eq
		}
		if !ok || len(value.opts) > 0 {
			return false
		}
		if ok, _ := arg.Match(value.want); !ok {
			return false
		}
	}
	return true
}

// String returns the arguments as the user wrote them.
func (a *Args) String() string {
	if a.Any() {
		return "..."
	}
	all := a.listed
	if a.rest.test != nil {
		all = append(slices.Clip(all), a.rest)
	}
	return show.List(len(all), func(i int) string { return all[i].String() })
}

// Diff returns the diff of each argument that differs, under a heading if several were listed.
func (a *Args) Diff(got []any) string {
	var lines []string
	add := func(heading, diff string) {
		if diff == "" {
			return
		}
		if len(a.listed) > 1 || a.method.Type.IsVariadic() {
			lines = append(lines, heading+":")
		}
		lines = append(lines, strings.Split(diff, "\n")...)
	}
	for i, arg := range a.listed {
		if a.skip+i < len(got) {
			add(a.name(i), a.arg(i, got).Diff(got[a.skip+i]))
		} else {
			add(a.name(i)+" is missing", "- "+arg.String())
		}
	}
	if len(got) >= a.end() && a.open {
		add("the variadic arguments", a.tail(got).Diff(got[a.end():]))
	} else if len(got) > a.end() {
		add(report.Count(len(got)-a.end(), "argument")+" too many", "+ "+show.Values(got[a.end():]))
	}
	return strings.Join(report.Shorten(lines, mostLines), "\n")
}

// Distance returns 0 if the arguments match. Otherwise, smaller is closer.
func (a *Args) Distance(got []any) int {
	// One argument more that differs outweighs how much the others do.
	const missing = 2 * mismatch
	perArgument := missing * (len(a.listed) + 1)
	total := 0
	add := func(distance int) {
		if distance > 0 {
			total += perArgument + distance
		}
	}
	for i := range a.listed {
		if a.skip+i < len(got) {
			add(a.arg(i, got).Distance(got[a.skip+i]))
		} else {
			add(missing)
		}
	}
	if len(got) >= a.end() && a.rest.test != nil {
		add(a.tail(got).Distance(got[a.end():]))
	} else if len(got) > a.end() && !a.open {
		add(min(mismatch+len(got)-a.end(), missing))
	}
	return total
}
