package testkit

import (
	"cmp"
	"errors"
	"net/http"
	"path"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An origin is what the calls of one loop have in common, and what a call is known by in a later run.
// Arguments are no part of it, since they may hold a time or a random ID, and neither is the order among
// other calls, which goroutines and maps upset.
type origin struct {
	method *method.Method // nil for a request
	name   string         // the mock's slot, or the request's method
	// path is the set of return addresses on the stack. The line alone would not do: every caller of a
	// helper handles the helper's error in its own way. As a set, it also folds a recursion.
	path string
	// late is set if the call has returned, and the code is reading its rows or its sequence.
	late bool
}

// A target is one call of a run, to be made to fail in another.
type target struct {
	place
	nth    int // among the calls from its place since the fault before it, from 0
	inRun  int // among all the calls of its origin
	of     int // how many calls its origin made
	status int // to answer with, in place of an error
	event  journal.Event
	stack  []uintptr // of its origin's first call
	title  string
	home   string // the subject's package
}

// targets returns the calls to sweep, in order, each with its title. A request is followed by its statuses.
func (p *probe) targets(home string, statuses []int) (targets []target) {
	total, passed := map[origin]int{}, map[origin]int{}
	for _, t := range p.seen {
		total[t.origin]++
	}
	namesakes, titles := map[string]int{}, map[journal.Event]string{}
	for _, t := range p.seen {
		t.home, t.of = home, p.counts[t.origin]
		t.title = cmp.Or(titles[t.event], t.title, nameOfEvent(t.event)) + t.part()
		namesakes[t.title]++
		if n := namesakes[t.title]; n > 1 {
			t.title += "#" + strconv.Itoa(n)
		}
		if !t.late {
			titles[t.event] = t.title
		}
		if passed[t.origin]++; sampled(passed[t.origin]-1, total[t.origin]) {
			targets = append(append(targets, t), t.answeredWith(statuses)...)
		}
	}
	return targets
}

// sampled takes all of a loop of up to eight calls. Of a longer one it takes the first five, the last two,
// and one in between.
func sampled(nth, of int) bool {
	const head, tail = 5, 2
	return nth < head || nth >= of-tail || nth == max(of/2, head)
}

func nameOfEvent(e journal.Event) string {
	if r, ok := e.(*journal.Request); ok {
		return show.Text(r.Method + " " + r.URL.Host + r.URL.Path)
	}
	return nameOfCall(e.(*journal.Call))
}

// nameOfCall names a func after its slot if its type is only a signature or an iter.Seq2, which say little.
func nameOfCall(call *journal.Call) string {
	m, slot := call.Method, call.Mock.Slot()
	if m.Name == "" && (m.Owner.Name() == "" || m.Owner.PkgPath() == "iter") {
		if named, ok := call.Mock.(interface{ SlotName() string }); ok && slot == "" {
			slot = named.SlotName()
		}
		if slot != "" {
			return show.Text(slot)
		}
	}
	if slot != "" {
		return m.String() + "@" + show.Text(slot)
	}
	return m.String()
}

// part tells a late fault from that of the call itself, where a call has both.
func (t *target) part() string {
	switch {
	case t.afterRows():
		return " rows"
	case t.late && t.method.Error >= 0:
		return " yield"
	}
	return ""
}

func (t *target) afterRows() bool { return t.late && t.isSQL() }
func (t *target) isSQL() bool {
	return t.method != nil && t.method.Owner == reflect.TypeFor[fakes.SQL]()
}

// responseOf returns the position of a method's *http.Response among its results, or -1.
func responseOf(m *method.Method) int { return slices.Index(m.Out, reflect.TypeFor[*http.Response]()) }

// answeredWith returns a target for each status, if t is a request. The status that it got anyway is no fault.
func (t *target) answeredWith(statuses []int) (targets []target) {
	usual := 0
	switch e := t.event.(type) {
	case *journal.Request:
		if reply := e.Reply(); reply != nil {
			usual = reply.Status
		}
	case *journal.Call:
		i := responseOf(e.Method)
		if i < 0 || t.late {
			return nil
		}
		if outcome := e.Outcome(); outcome != nil && !outcome.Panicked {
			if response, _ := outcome.Results[i].(*http.Response); response != nil {
				usual = response.StatusCode
			}
		}
	}
	for _, status := range statuses {
		if status != usual {
			answered := *t
			answered.status, answered.title = status, t.title+" "+strconv.Itoa(status)
			targets = append(targets, answered)
		}
	}
	return targets
}

// fault returns what a probe tells the journal when e is the target, and the error that the code then gets.
func (t *target) fault(e journal.Event) (fault, injected error) {
	if t.status == 0 {
		injected = errors.New("fault injected into " + t.title) // golden files hold this text, and the title
		return injected, injected
	}
	call, isCall := e.(*journal.Call)
	if !isCall {
		return journal.Status(t.status), nil
	}
	response := &http.Response{
		Status: strconv.Itoa(t.status) + " " + http.StatusText(t.status), StatusCode: t.status, Header: http.Header{}, Body: http.NoBody,
	}
	for _, arg := range call.Args {
		if request, ok := arg.(*http.Request); ok {
			response.Request = request
		}
	}
	results := make(journal.Answer, len(t.method.Out))
	for i, out := range t.method.Out {
		results[i] = reflect.Zero(out).Interface()
	}
	results[responseOf(t.method)] = response
	return results, nil
}

// String returns the call's title and line, then the lines that led to it. They are those of the subject's
// package, since a call made for it by bufio or database/sql says little; failing that, of the call's own.
func (t *target) String() string {
	const most = 3
	at := t.event.Where().Location()
	callers := t.callers(at, func(f runtime.Frame) bool { return strings.HasPrefix(f.Function, t.home+".") })
	if len(callers) == 0 {
		callers = t.callers(at, func(f runtime.Frame) bool { return path.Dir(f.File) == path.Dir(at.File) })
	}
	where := at.String()
	if read := site.InOwnCode(t.stack).Location(); t.late && read.File != "" && read != at {
		where += ", read at " + read.String()
		callers = slices.DeleteFunc(callers, func(line string) bool { return line == read.String() })
	}
	return t.title + " (" + strings.Join(append([]string{where}, callers[:min(most, len(callers))]...), ", from ") + ")"
}

// callers returns the wanted lines that led to the call at a line, innermost first, less those of tests.
func (t *target) callers(at site.Location, wanted func(runtime.Frame) bool) (lines []string) {
	for _, pc := range t.stack {
		f, _ := runtime.CallersFrames([]uintptr{pc}).Next()
		caller := site.OfPC(pc).Location() // unknown for a line of mockrig's
		if wanted(f) && caller.File != "" && !strings.HasSuffix(caller.File, "_test.go") && caller != at && !slices.Contains(lines, caller.String()) {
			lines = append(lines, caller.String())
		}
	}
	return lines
}

// packageOf returns the import path of a named type, or of a pointer to one.
func packageOf(t reflect.Type) string {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.PkgPath()
}
