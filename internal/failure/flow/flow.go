// Package flow reads the user's source to see what became of a value: whether the code stopped on it, skipped
// something because of it, passed it on or returned it.
//
// It goes by syntax and names, without types, and runs none of the code. Where it cannot work out a condition it
// asks the timeline, and where that does not tell either, it claims nothing. It is only used once a test has failed.
package flow

import (
	"go/ast"
	"go/token"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Step is an event of the timeline, as the source would show it.
type Step struct {
	// Name is the method that was called. It is empty for a func, and for an event that is no call.
	Name string
	// At is the line of the event, and then as many of the lines that led to it as are known.
	At      []site.Location
	Results []reflect.Value
}

// A Run is what is known of the run in which a value is followed.
type Run struct {
	// Later are the steps after the value appeared.
	Later []Step
	// Error is the text of the error that the test was given, if that is known.
	Error string
	// Failed is set if the test was given an error, or seems to have been.
	Failed bool
	// IsMocked reports whether a mock has a method of this name.
	IsMocked func(name string) bool
	Test     *Test
	// Budget is shared by all the walks for one failure.
	Budget *Budget
}

// A Budget bounds the work of a search, whatever the source is like. The zero Budget is a full one.
type Budget struct{ spent int }

// spend reports whether there is any left. Once there is none, nothing more is learnt, and no trace is returned.
func (b *Budget) spend(steps int) bool {
	const most = 2_000_000
	b.spent += steps
	return b.spent < most
}

// A Trace is what became of a value.
type Trace struct {
	// Stop is the branch by which the code left early because of the value, all the way out to the test.
	Stop *Branch
	// Fails is set if the code then returned an error, and Mute if it has no results to tell the test by.
	Fails, Mute bool
	// Skips are the other branches that the value decided.
	Skips []Branch
	// Passed are the calls that were given the value, or something made from it.
	Passed []Use
	// Returned are the results that have it, of the function that the test called. Entry is that function's name.
	Returned []Use
	Entry    string
	// Hazards are the lines where the value would cause a panic, each with the name of the field at fault, or "".
	Hazards map[site.Location]string
	// Loop is the condition that the value keeps from ending a loop.
	Loop *Branch
	// Escaped is set if nothing else explains how the code ended, and the value went into a select, or into an error
	// that a library made.
	Escaped bool
	// Sorted is set if the code asked what kind of error the value is.
	Sorted bool
}

// A Branch is a choice that the code made.
type Branch struct {
	At        site.Location
	Condition string
	// Taken is the code that ran in consequence, and Skipped is the code that did not.
	Taken, Skipped Words
	// Guards is set if what was skipped is a way out. Sure is set if the condition was worked out, and is no guess.
	Guards, Sure bool
}

// A Use is one argument or result that a value went into.
type Use struct {
	Name     string // of the func that was called
	From, To site.Location
	Index    int
	// Empty is set if it is as empty as the value was, and not merely worked out from it.
	Empty bool
	// Field is set if only this field has the value.
	Field string
	// Intact are the fields that still have it, of a struct in which the code has set others.
	Intact []string
	// Mocked is set if the call is on the timeline, and Opaque if it is not and its source was not followed.
	Mocked, Opaque bool
}

// Covers reports whether the call is on this line.
func (u Use) Covers(at site.Location) bool {
	return at.File == u.From.File && u.From.Line <= at.Line && at.Line <= u.To.Line
}

// OfResults follows those of a call's results that the indexes give. It also follows each of blank, which are
// arguments that point to a variable which the call left empty, or are funcs that it did not run.
// It returns nil if the source does not show the call.
func OfResults(call Step, followed, blank []int, run Run) *Trace {
	if len(call.At) == 0 {
		return nil
	}
	fn, expression := callAt(call.At[0], call.Name)
	if expression == nil {
		return nil
	}
	w := newWalker(run)
	f := w.enter(fn)
	if name := calledName(expression); name != call.Name && call.Name != "" || call.Results == nil {
		// A library lies between, such as database/sql, so the source has other results than the call did.
		f.given[expression] = []*fact{{followed: true, empty: true, guess: true}, derived(&fact{followed: true})}
		if strings.HasPrefix(name, "Query") || slices.Contains([]string{"Do", "Get", "Post"}, name) && call.Name == "" {
			f.given[expression][1] = &fact{empty: true} // an empty reply is no error, until it is read
		}
		blank = nil
		for i := range expression.Args {
			blank = append(blank, i)
		}
	} else {
		f.given[expression] = factsOf(call.Results, followed)
	}
	for _, i := range blank {
		if i < len(expression.Args) {
			f.blankOut(expression, expression.Args[i])
		}
	}
	if w.climb(f, expression, call.At[1:]); !run.Budget.spend(0) {
		return nil
	}
	return &w.trace
}

// OfParameter follows a constructor's ith parameter, or a field of it, which was given the zero value of t. It returns
// a trace for the constructor, and one for each method of its result that ran reports true of.
func OfParameter(constructor site.Location, i int, field string, t reflect.Type, ran func(method string) bool, run Run) (traces []*Trace) {
	fn := funcAt(constructor)
	if fn == nil || fn.decl == nil {
		return nil
	}
	w := newWalker(run)
	args := make([]*fact, i+1)
	if args[i] = (&fact{followed: true, value: reflect.Zero(t)}); t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct && field == "" {
		args[i].value = reflect.New(t.Elem())
	} else if field != "" {
		args[i] = (*fact)(nil).with(field, args[i])
	}
	made := w.enter(fn.outermost()).whole(nil, args)
	traces = append(traces, w.finish(made))
	if traces[0].Returned = nil; len(made.results) == 0 || !made.results[0].isFollowed() {
		return traces
	}
	for _, m := range fn.methodsOf(typeName(fn.decl.Type.Results.List[0].Type), made.results[0].typeName) {
		if ran(m.decl.Name.Name) {
			w = newWalker(run)
			traces = append(traces, w.finish(w.enter(m).whole(made.results[0], nil)))
		}
	}
	if !run.Budget.spend(0) {
		return nil
	}
	return traces
}

// ConstructorSetting returns the name of a func that makes a t and sets that field, or "". t must be of the same module
// as a line.
func ConstructorSetting(from site.Location, t reflect.Type, field string) string {
	p := packageOf(from.File).sibling(t.PkgPath())
	if p == nil {
		return ""
	}
	for _, name := range slices.Sorted(maps.Keys(p.funcs)) {
		fn := p.funcs[name][0]
		if results := fn.signature().Results; fn.receiverType() == "" && !fn.isTest() && results.NumFields() > 0 &&
			typeName(results.List[0].Type) == t.Name() && p.wordsOf(fn.body())[field] {
			if qualifier, _, _ := strings.Cut(t.String(), "."); token.IsExported(name) {
				return qualifier + "." + name
			}
			return name
		}
	}
	return ""
}

// A walker follows one value.
type walker struct {
	Run
	trace Trace
	depth int // of the calls that it has stepped into
	fuel  int // how many more it may step into
}

func newWalker(run Run) *walker {
	return &walker{Run: run, fuel: 100, trace: Trace{Hazards: map[site.Location]string{}}}
}

// climb walks on from a call to the end of its function, and then likewise in each caller, until it comes to the test.
func (w *walker) climb(f *frame, call *ast.CallExpr, callers []site.Location) {
	const mostCallers = 8
	for range mostCallers {
		if f.isTest() {
			// A test may panic or loop on the value too. Its other branches are its assertions.
			before := w.trace
			f.resume(call)
			before.Loop = w.trace.Loop
			w.trace = before
			return
		}
		if f.resume(call); f.lost {
			return
		}
		var fn *function
		if fn, call, callers = w.callerOf(f.function, callers); call == nil || fn.isTest() {
			if w.finish(f); call == nil {
				return
			}
		} else if f.stop != nil {
			w.trace.Skips = append(w.trace.Skips, *f.stop)
		}
		next := w.enter(fn)
		if f.literal != nil {
			next.vars = f.vars // which the literal shares with the function that it is in
		}
		next.given[call], next.inner = f.results, f.stop
		f = next
	}
}

// callerOf returns the call that led to fn: by the lines that are known, and beyond those in the test.
func (w *walker) callerOf(fn *function, known []site.Location) (*function, *ast.CallExpr, []site.Location) {
	if fn.literal != nil {
		outer, call := fn.receivingCall()
		return outer, call, nil
	}
	name := fn.decl.Name.Name
	if len(known) > 0 {
		if caller, call := callAt(known[0], name); call != nil && calledName(call) == name {
			return caller, call, known[1:]
		}
	}
	if !w.Test.Calls(name) {
		return nil, nil, nil
	}
	caller, call := w.Test.lastCall(name)
	return caller, call, nil
}

// finish notes how the outermost function ended.
func (w *walker) finish(f *frame) *Trace {
	t := &w.trace
	if f.lost {
		return t
	}
	if f.decl != nil && !f.isTest() {
		t.Entry = f.decl.Name.Name
	}
	last := len(f.results) - 1
	t.Mute = f.signature().Results.NumFields() == 0
	t.Fails = last >= 0 && f.returnsError() && f.results[last].isSet()
	t.Escaped = t.Escaped || last >= 0 && f.returnsError() && f.results[last].isFollowed() && !f.results[last].known().IsValid()
	t.Stop = f.stop
	for i, result := range f.results {
		if i < last || !f.returnsError() {
			t.Returned = result.uses(Use{Index: i}, t.Returned)
		}
	}
	return t
}

func factsOf(results []reflect.Value, followed []int) (facts []*fact) {
	for i, v := range results {
		facts = append(facts, &fact{value: v, followed: slices.Contains(followed, i)})
	}
	return facts
}
