package match

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

const (
	mostDifferences = 12
	mostLines       = 40
	deepestIndent   = 5
)

// A node is a place in two values: the whole, a field, an element or an entry. Pointers and interfaces
// on the way make no nodes. Only nodes with a difference at or under them are kept by their parents.
type node struct {
	want, got reflect.Value // one is not valid if that side lacks the element or entry
	parent    *node
	field     *shape.Field
	key       reflect.Value
	index     int

	differs bool
	more    bool // the search stopped early
	kids    []*node
	// inWant and inGot are where the pointers led: the kids' container, or else the values that differ.
	inWant, inGot reflect.Value
	why           reason
}

func newRoot(want, got any) *node {
	return &node{want: reflect.ValueOf(&want).Elem(), got: reflect.ValueOf(&got).Elem()}
}

func (n *node) child(want, got reflect.Value, kid *node) *node {
	n.inWant, n.inGot, kid.parent = want, got, n
	return kid
}

func (n *node) differ(want, got reflect.Value, why reason) {
	if n == nil {
		return
	}
	n.inWant, n.inGot, n.why = want, got, why
	for ; n != nil && !n.differs; n = n.parent {
		n.differs = true
		if n.parent != nil {
			n.parent.kids = append(n.parent.kids, n)
		}
	}
}

// step returns the way from the node's parent to it, as Go writes it.
func (n *node) step() string {
	switch {
	case n.field != nil:
		return "." + n.field.Name
	case n.key.IsValid():
		return "[" + show.Of(n.key) + "]"
	}
	return "[" + strconv.Itoa(n.index) + "]"
}

// A drawing is a diff in the making.
type drawing struct{ lines []string }

func (d *drawing) line(mark string, depth int, text string) {
	d.lines = append(d.lines, mark+" "+strings.Repeat("    ", depth)+text)
}

func (d *drawing) String() string { return strings.Join(report.Shorten(d.lines, mostLines), "\n") }

func (d *drawing) differences(n *node, depth int, label string) {
	if n == nil {
		return
	}
	if depth >= deepestIndent {
		n, label = skipAhead(n, label)
	}
	comma := ","
	if depth == 0 {
		comma = ""
	}
	if len(n.kids) == 0 {
		d.leaf(n, depth, label, comma)
		return
	}
	name := show.Type(n.inWant.Type())
	if n.inWant.Kind() == reflect.Struct && n.inWant.Type().Name() == "" {
		name = "struct"
	}
	if shape.Held(n.want).Kind() == reflect.Pointer {
		name = "&" + name
	}
	d.line(" ", depth, label+name+"{")
	switch n.inWant.Kind() {
	case reflect.Struct:
		d.fields(n, depth+1)
	case reflect.Map:
		d.entries(n, depth+1)
	default:
		d.elements(n, depth+1)
	}
	d.line(" ", depth, "}"+comma)
	if n.more {
		d.line(" ", depth, "// there may be more differences")
	}
}

// skipAhead follows the one way down from n, and adds it to the label.
func skipAhead(n *node, label string) (*node, string) {
	var way []*node
	for len(n.kids) == 1 {
		n = n.kids[0]
		way = append(way, n)
	}
	if len(way) == 0 {
		return n, label
	}
	const shown = 3
	label = strings.TrimSuffix(label, ": ")
	if len(way) > 2*shown {
		label += fmt.Sprintf(" (%d levels down) ", len(way)-shown)
		way = way[len(way)-shown:]
	}
	for _, step := range way {
		label += step.step()
	}
	return n, label + ": "
}

// fields also draws the first few fields that are the same on both sides, since they say which value
// this is.
func (d *drawing) fields(n *node, depth int) {
	const mostContext, widest = 3, 60
	want, got := shape.Addressable(n.inWant), shape.Addressable(n.inGot)
	t, context, skipped := shape.Of(want.Type()), 0, 0
	for i := range t.Fields {
		f := &t.Fields[i]
		if k := slices.IndexFunc(n.kids, func(kid *node) bool { return kid.field == f }); k >= 0 {
			d.differences(n.kids[k], depth, f.Name+": ")
			continue
		}
		if f.Hidden || t.Unset(want, *f) && t.Unset(got, *f) {
			continue
		}
		if context < mostContext {
			if text := show.Field(want, *f); len(text) <= widest && text == show.Field(got, *f) {
				d.line(" ", depth, f.Name+": "+text+",")
				context++
				continue
			}
		}
		skipped++
	}
	d.skipped(depth, skipped, "other field")
}

func (d *drawing) skipped(depth, n int, noun string) {
	if n > 0 {
		d.line(" ", depth, "... // "+report.Count(n, noun))
	}
}

func (d *drawing) elements(n *node, depth int) {
	slices.SortStableFunc(n.kids, func(a, b *node) int { return cmp.Compare(a.index, b.index) })
	next := 0
	for _, kid := range n.kids {
		d.skipped(depth, kid.index-next, "element")
		d.differences(kid, depth, "")
		next = kid.index + 1
	}
	d.skipped(depth, max(n.inWant.Len(), n.inGot.Len())-next, "element")
}

func (d *drawing) entries(n *node, depth int) {
	slices.SortStableFunc(n.kids, func(a, b *node) int { return strings.Compare(a.step(), b.step()) })
	others := n.inWant.Len()
	for _, kid := range n.kids {
		d.differences(kid, depth, show.Of(kid.key)+": ")
		if kid.want.IsValid() {
			others--
		}
	}
	d.skipped(depth, others, "other key")
}

func (d *drawing) leaf(n *node, depth int, label, comma string) {
	switch {
	case !n.got.IsValid():
		d.line("-", depth, label+show.Of(n.want)+comma)
	case !n.want.IsValid():
		d.line("+", depth, label+show.Of(n.got)+comma)
	default:
		want, got, note := tellApart(n)
		d.line("-", depth, label+want+comma)
		d.line("+", depth, label+got+comma)
		if note != "" {
			d.line(" ", depth, "// "+note)
		}
	}
}

// tellApart returns two texts that are not the same, and perhaps a note on them.
func tellApart(n *node) (want, got, note string) {
	a, b := n.inWant, n.inGot
	want, got, note = show.Of(n.want), show.Of(n.got), string(n.why)
	if shape.IsNil(a) != shape.IsNil(b) && n.why != byMethod {
		note = ""
	}
	switch {
	case !a.IsValid() || !b.IsValid() || a.Type() != b.Type():
		if want == got || n.why == byValue && a.IsValid() && b.IsValid() {
			want, got = withType(want, a), withType(got, b)
		}
	case isText(a.Type()) && n.why == byValue && (want == got || max(a.Len(), b.Len()) > 2*window) && !shape.IsNil(a) && !shape.IsNil(b):
		return windows(textOf(a), textOf(b))
	case want == got:
		want, got = show.Raw(a), show.Raw(b)
	}
	if want == got {
		got += " (not the same one)"
	}
	return want, got, note
}

func withType(text string, v reflect.Value) string {
	if !v.IsValid() || shape.Of(v.Type()).Class == shape.Mock {
		return text
	}
	return text + " (" + show.Type(v.Type()) + ")"
}

func textOf(v reflect.Value) string {
	if v.Kind() == reflect.String {
		return v.String()
	}
	return string(v.Bytes())
}

// window is how many bytes of a long text are shown on each side of its first difference.
const window = 40

func windows(a, b string) (want, got, note string) {
	at := commonPrefix(a, b)
	around := func(s string) string {
		from, to := max(at-window, 0), min(at+window, len(s))
		text := strconv.Quote(s[from:to])
		if from > 0 {
			text = "..." + text
		}
		if to < len(s) {
			text += "..."
		}
		return text
	}
	note = fmt.Sprintf("want %d bytes, got %d; they first differ at byte %d", len(a), len(b), at)
	if line := strings.Count(a[:at], "\n"); line > 0 {
		note += fmt.Sprintf(", on line %d", line+1)
	}
	return around(a), around(b), note
}
