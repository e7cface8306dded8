package match

import (
	"reflect"
	"slices"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// Past these bounds go-cmp would overflow the stack or take minutes, so the rest of the value is
// compared without the user's options.
const (
	deepestPath = 10_000
	mostSteps   = 3_000_000
	longBytes   = 4 << 10
)

// A bridge gives go-cmp the standing rules, as options that give way to the user's.
type bridge struct {
	steps int
	// go-cmp has no priorities: it panics when two options apply. The place is noted, and the comparison
	// is run again with our rule left out there.
	yielded map[place]bool
	last    cmp.Path

	in setting
	// doubt is the first that the standing rules had. If trusting is set, what is in doubt counts as equal.
	doubt    Verdict
	trusting bool
}

type place struct {
	fields string
	typ    reflect.Type
}

// withOptions compares by go-cmp. If root is not nil, the differences are added to it.
func (r rules) withOptions(want, got any, root *node) Verdict {
	b := &bridge{yielded: map[place]bool{}, in: r.exact()}
	if b.run(want, got, r.opts, root) {
		return Sure(true)
	}
	// go-cmp has only two outcomes, so a second run finds whether anything differs besides.
	if b.trusting = root == nil && !b.doubt.Differs(); b.trusting && b.run(want, got, r.opts, nil) {
		return b.doubt
	}
	return Sure(false)
}

func (b *bridge) run(want, got any, opts []cmp.Option, root *node) bool {
	for {
		all := slices.Concat(opts, []cmp.Option{
			cmp.Exporter(func(reflect.Type) bool { return true }),
			cmp.FilterPath(isHidden, cmp.Ignore()),
			cmp.FilterPath(b.applies, cmp.Comparer(b.equal)),
		})
		if root != nil {
			*root = *newRoot(want, got)
			all = append(all, cmp.Reporter(&tracer{root: root}))
		}
		if equal, done := b.try(want, got, all); done {
			return equal
		}
	}
}

func (b *bridge) try(want, got any, opts []cmp.Option) (equal, done bool) {
	b.steps = 0
	defer func() {
		value := recover()
		text, _ := value.(string)
		if strings.HasPrefix(text, "ambiguous set of applicable options") && b.last != nil {
			b.yielded[placeOf(b.last)] = true
		} else if value != nil {
			panic(value)
		}
	}()
	return cmp.Equal(want, got, opts...), true
}

func placeOf(p cmp.Path) place { return place{p.String(), p.Last().Type()} }

func (b *bridge) applies(p cmp.Path) bool {
	b.steps++
	b.last = nil
	if !b.ruled(p) || len(b.yielded) > 0 && b.yielded[placeOf(p)] {
		return false
	}
	b.last = p
	return true
}

// ruled reports whether go-cmp's own rule is not ours for the values at the end of p.
func (b *bridge) ruled(p cmp.Path) bool {
	want, got := p.Last().Values()
	if !want.IsValid() || !got.IsValid() {
		return false
	}
	if len(p) > deepestPath || b.steps > mostSteps {
		return true
	}
	if want.Kind() == reflect.Interface {
		// go-cmp goes on to what they hold only if that is of one type.
		return !want.IsNil() && !got.IsNil() && want.Elem().Type() != got.Elem().Type()
	}
	t := shape.Of(want.Type())
	switch {
	case t.Class > shape.Proto, t.Equal != nil, viewOf(t) != nil, t.Kind == reflect.Func:
		return true
	case t.Class == shape.Proto && want.CanAddr() && got.CanAddr():
		t.Decode(want)
		t.Decode(got)
	case t.Kind >= reflect.Float32 && t.Kind <= reflect.Complex128:
		return hasNaN(want)
	case shape.IsBytes(t.Go) && want.Len() > longBytes, emptyInMessage(p):
		return true
	case t.Kind == reflect.Pointer:
		// go-cmp would give pointers, nil or not, to a value's Equal method that takes an interface.
		if t.Elem().Equal != nil {
			m, _ := t.Go.MethodByName("Equal")
			return t.Go.AssignableTo(m.Type.In(1))
		}
	}
	f := messageField(p)
	return f != nil && isUnknownFields(f)
}

func (b *bridge) equal(want, got any) bool {
	if emptyInMessage(b.last) {
		return true
	}
	if f := messageField(b.last); f != nil && isUnknownFields(f) {
		return sameUnknownFields(reflect.ValueOf(want).Bytes(), reflect.ValueOf(got).Bytes())
	}
	// go-cmp also asks with the values swapped, and wants the same answer, which errors.Is does not give.
	w, g := b.last.Last().Values()
	v := b.in.part(w, g)
	if !v.Fits() {
		b.doubt = b.doubt.Or(v)
	}
	return v.Fits() || b.trusting && !v.Differs()
}

// fieldAt returns the struct field that p ends at, or nil.
func fieldAt(p cmp.Path) *shape.Field {
	step, ok := p.Last().(cmp.StructField)
	if !ok {
		return nil
	}
	fields := shape.Of(p.Index(-2).Type()).Fields
	return &fields[slices.IndexFunc(fields, func(f shape.Field) bool { return f.Index == step.Index() })]
}

func messageField(p cmp.Path) *shape.Field {
	if f := fieldAt(p); f != nil && shape.Of(p.Index(-2).Type()).Class == shape.Proto {
		return f
	}
	return nil
}

func isHidden(p cmp.Path) bool {
	f := messageField(p)
	return f != nil && f.Hidden
}

func emptyInMessage(p cmp.Path) bool {
	if want, got := p.Last().Values(); !shape.Empty(want) || !shape.Empty(got) {
		return false
	}
	for ; len(p) > 1; p = p[:len(p)-1] {
		if f := messageField(p); f != nil {
			return !f.Optional
		}
	}
	return false
}

// A tracer builds the tree of differences from go-cmp's steps.
type tracer struct {
	root  *node
	path  cmp.Path
	nodes []*node
	count int
}

func (t *tracer) PushStep(step cmp.PathStep) {
	t.path = append(t.path, step)
	if len(t.nodes) == 0 {
		t.nodes = append(t.nodes, t.root)
		return
	}
	at := t.nodes[len(t.nodes)-1]
	want, got := step.Values()
	wants, gots := t.path.Index(-2).Values()
	switch step := step.(type) {
	case cmp.StructField:
		at = at.child(wants, gots, &node{want: want, got: got, field: fieldAt(t.path)})
	case cmp.SliceIndex:
		at = at.child(wants, gots, &node{want: want, got: got, index: max(step.SplitKeys())})
	case cmp.MapIndex:
		at = at.child(wants, gots, &node{want: want, got: got, key: step.Key()})
	case cmp.Transform:
		at.want, at.got = want, got
	}
	t.nodes = append(t.nodes, at)
}

func (t *tracer) PopStep() { t.path, t.nodes = t.path[:len(t.path)-1], t.nodes[:len(t.nodes)-1] }

func (t *tracer) Report(r cmp.Result) {
	if r.Equal() {
		return
	}
	if t.count++; t.count > mostDifferences {
		t.root.more = true
		return
	}
	at := t.nodes[len(t.nodes)-1]
	want, got := t.path.Last().Values()
	// The standing rules know why, unless it was the user's option that failed the values.
	why := byValue
	if r.ByFunc() || r.ByMethod() {
		c := comparer{limit: mostDifferences}
		if c.run(want, got, at) > 0 {
			return
		}
		why = byOption
	}
	at.differ(shape.Held(want), shape.Held(got), why)
}
