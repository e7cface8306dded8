package testkit

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

// again returns the func that repeats a run with these faults, and judges nothing.
func (sw *sweep) again(aims []*target) func(automock.TB, *recording) {
	return func(t automock.TB, rec *recording) {
		r := &run{probe: newProbe(false, aims...), rec: rec}
		if sw.perform(t, r); len(r.hits) < len(aims) {
			t.FailNow()
		}
	}
}

// steady makes the names of the calls that a run saw the same each time, since a golden file goes by them. It leaves
// a sweep with no file as it is.
func (r *run) steady() {
	if r.rec == nil {
		return
	}
	// Namesakes are numbered in this order, so the goroutines' calls go by their source and not by who won.
	places := map[origin]string{}
	for _, t := range r.seen {
		if _, known := places[t.origin]; !known && r.rec.onOtherGoroutine(t.event) {
			places[t.origin] = fmt.Sprint(t.late, sourceOf(t.stack))
		}
	}
	slices.SortStableFunc(r.seen, func(a, b target) int { return cmp.Compare(places[a.origin], places[b.origin]) })

	paths := map[origin][]string{}
	for _, t := range r.seen {
		if request, ok := t.event.(*journal.Request); ok {
			paths[t.origin] = commonPath(paths[t.origin], strings.Split(request.URL.Host+request.URL.Path, "/"))
		}
	}
	for i, t := range r.seen {
		if path := paths[t.origin]; path != nil {
			r.seen[i].title = show.Text(t.name + " " + strings.Join(path, "/"))
		}
	}
}

// sourceOf spells a stack so that it sorts by line, the outermost call first.
func sourceOf(stack []uintptr) (text string) {
	for _, pc := range slices.Backward(stack) {
		f, _ := runtime.CallersFrames([]uintptr{pc}).Next()
		text += fmt.Sprintf("%s:%09d ", f.File, f.Line)
	}
	return text
}

// A host or a part of a path may be an ID if it is long, or has a digit and is not a version.
var mayBeID, version = lazy.Regexp(`\d|[\w-]{16}`), lazy.Regexp(`^v\d[\d.]*([a-z]+\d?)?$`)

// commonPath returns the parts of a loop's paths so far and of one more, with * for each that may vary.
func commonPath(known, parts []string) []string {
	for i, part := range parts {
		if mayBeID().MatchString(part) && !version().MatchString(part) || i < len(known) && known[i] != part {
			parts[i] = "*"
		}
	}
	if known != nil && len(known) != len(parts) {
		parts = parts[:min(len(known), len(parts))]
		parts[len(parts)-1] = "*"
	}
	return parts
}
