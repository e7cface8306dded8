// Package match compares what a test wants with what it got, and explains the difference.
//
// The rules are go-cmp's, with those that mocks need added, and diffs look like go-cmp's. The walk is
// our own unless the user gives options, since go-cmp recurses, is slow on large values, and prints
// whatever lies near a difference, be it a mock or a context.
package match

import (
	"fmt"
	"reflect"

	"github.com/google/go-cmp/cmp"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/value/planned"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Equal reports whether got means the same as want. The error is a panic in an Equal method or an
// option.
func Equal(want, got any, opts ...cmp.Option) (equal bool, err error) {
	defer catch(&err)
	return rules{opts: opts}.judge(want, got).Fits(), nil
}

// Diff returns the lines that differ, marked - for want and + for got, or "" if the values are equal.
func Diff(want, got any, opts ...cmp.Option) string {
	return explain(func() string { return rules{opts: opts}.diff(want, got) })
}

// rules are what a comparison goes by, beyond the standing ones.
type rules struct {
	opts []cmp.Option
	setting
}

// plans is the short cut for plain data. It leaves alone the types that have a rule here.
var plans = planned.Comparer{Except: func(t *shape.Type) bool { return viewOf(t) != nil }}

func (r rules) judge(want, got any) Verdict {
	if len(r.opts) > 0 {
		return r.withOptions(want, r.own(got), nil)
	}
	if equal, ok := equalScalars(want, got); ok {
		return Sure(equal)
	}
	if equal, sure := plans.Equal(want, got); sure && (equal || !r.loose) {
		return Sure(equal)
	}
	return r.part(reflect.ValueOf(want), reflect.ValueOf(got))
}

func equalScalars(want, got any) (equal, ok bool) {
	switch want := want.(type) {
	case string:
		return equalAs(want, got)
	case int:
		return equalAs(want, got)
	case int64:
		return equalAs(want, got)
	case bool:
		return equalAs(want, got)
	}
	return false, false
}

func equalAs[T comparable](want T, got any) (equal, ok bool) {
	typed, ok := got.(T)
	return ok && typed == want, ok
}

func (r rules) diff(want, got any) string {
	var d drawing
	d.differences(r.trace(want, got), 0, "")
	return d.String()
}

// trace returns the tree of differences, or nil if there are none.
func (r rules) trace(want, got any) *node {
	root := newRoot(want, got)
	if len(r.opts) > 0 {
		r.withOptions(want, r.own(got), root)
	} else {
		c := comparer{setting: r.setting, limit: mostDifferences}
		root.more = c.run(root.want, root.got, root) >= mostDifferences
	}
	if !root.differs {
		return nil
	}
	return root
}

// distance returns a number from 0 to 99 for two values that differ. It looks only so far.
func (r rules) distance(want, got any) int {
	const farthest = 99
	w, g := reflect.ValueOf(want), reflect.ValueOf(got)
	switch {
	case !w.IsValid() || !g.IsValid():
		return farthest
	case w.Kind() == reflect.String && g.Kind() == reflect.String:
		a, b := w.String(), g.String()
		return farthest - farthest*commonPrefix(a, b)/max(len(a), len(b), 1)
	case w.Type() != g.Type():
		return farthest
	}
	c := comparer{setting: r.setting, limit: farthest, mostSteps: 500}
	return min(c.run(w, g, nil), farthest)
}

func commonPrefix(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// catch, when deferred, turns a panic into an error that names the user's line.
func catch(err *error) {
	value := recover()
	if value == nil {
		return
	}
	var text string
	switch value := value.(type) {
	case string:
		text = show.Text(value)
	case error:
		text = explainError(value)
	default:
		text = show.Value(value)
	}
	at := site.Outside("go.uber.org/mock/", "github.com/google/go-cmp/", "github.com/stretchr/testify/")
	if at == (site.Site{}) { // go-cmp refused an option, in a subtest that testkit started
		*err = fmt.Errorf("panic: %s", text)
		return
	}
	*err = fmt.Errorf("panic at %s: %s", at, text)
}

func explainError(err error) (text string) {
	text = show.Value(err)
	defer func() { _ = recover() }() // the text above will do
	if plain, ok := show.TextOf(err); ok {
		return show.Text(plain)
	}
	return text
}

// explain returns the text that user code has a hand in, or else how that code panicked.
func explain(text func() string) (s string) {
	var err error
	defer func() {
		if err != nil {
			s = err.Error()
		}
	}()
	defer catch(&err)
	return text()
}
