package match

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Like returns a matcher for structs of v's type, or pointers to them, that agree with v in the named
// fields. With no names, those are v's fields that are not zero.
func Like(v any, fields ...string) Arg {
	l, err := newLike(v, fields)
	if err != nil {
		return misuse(fmt.Errorf("assertions.Like %w", err))
	}
	return Arg{test: l}
}

type like struct {
	typ    reflect.Type // a struct
	fields []likeField
}

type likeField struct {
	path string
	want reflect.Value
	// inMessage is set for a protobuf field in which nil and empty are the same.
	inMessage bool
}

func newLike(v any, paths []string) (*like, error) {
	want := reflect.Indirect(reflect.ValueOf(v))
	if want.Kind() != reflect.Struct {
		return nil, fmt.Errorf("takes a struct or a pointer to one, not %s; give the value by itself, or use assertions.Eq",
			withType(show.Value(v), reflect.ValueOf(v)))
	}
	want = shape.Addressable(want)
	t := shape.Of(want.Type())
	if shape.Of(reflect.PointerTo(t.Go)).Class == shape.Mock {
		return nil, fmt.Errorf("cannot look into %s; give the mock by itself", show.Value(v))
	}
	if len(paths) == 0 {
		t.Decode(want)
		for _, f := range t.Fields {
			if !f.Hidden && f.Name != shape.PresenceField && !t.Unset(want, f) {
				paths = append(paths, f.Name)
			}
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("was given a zero %s and no field names, so it would match anything; "+
			"set the fields that matter, or name them", show.Type(t.Go))
	}
	l := &like{typ: t.Go}
	for _, path := range paths {
		field, err := follow(want, path)
		if err != nil {
			return nil, fmt.Errorf("cannot reach %q: %w", path, err)
		}
		if holdsMatcher(field.want) {
			return nil, fmt.Errorf("would take the matcher in %s for a value; leave that field out, or use gomock.Cond", path)
		}
		l.fields = append(l.fields, field)
	}
	return l, nil
}

// follow returns the field at the end of a dotted path. It reads no other.
func follow(v reflect.Value, path string) (likeField, error) {
	end := likeField{path: path, want: v}
	for name := range strings.SplitSeq(path, ".") {
		v = reflect.Indirect(shape.Held(end.want))
		if !v.IsValid() {
			return end, fmt.Errorf("there is a nil on the way to %s; give it a value, or name the field that is nil", name)
		}
		if v.Kind() != reflect.Struct {
			return end, fmt.Errorf("%s is not a struct, so it has no field %s; name the whole field", show.Type(v.Type()), name)
		}
		v = shape.Addressable(v)
		t := shape.Of(v.Type())
		if i := slices.IndexFunc(t.Fields, func(f shape.Field) bool { return f.Name == name && !f.Hidden }); i >= 0 {
			t.Decode(v)
			end.want, end.inMessage = shape.FieldOf(v, t.Fields[i].Index), t.Class == shape.Proto && !t.Fields[i].Optional
			continue
		}
		promoted, ok := t.Go.FieldByName(name)
		if !ok || len(promoted.Index) == 1 {
			return end, fmt.Errorf("%s has no field %s; its fields are %s", show.Type(t.Go), show.Text(name), fieldNames(t))
		}
		inner, err := follow(v, spelledOut(t.Go, promoted.Index))
		if err != nil {
			return end, err
		}
		end.want, end.inMessage = inner.want, inner.inMessage
	}
	return end, nil
}

// spelledOut returns the path of a promoted field, with the embedded structs on its way.
func spelledOut(t reflect.Type, index []int) string {
	names := make([]string, len(index))
	for i := range index {
		names[i] = t.FieldByIndex(index[:i+1]).Name
	}
	return strings.Join(names, ".")
}

func fieldNames(t *shape.Type) string {
	fields := slices.DeleteFunc(slices.Clone(t.Fields), func(f shape.Field) bool { return f.Hidden })
	return show.List(len(fields), func(i int) string { return fields[i].Name })
}

// target returns the struct in got. The verdict is on whether there is one of the right type.
func (l *like) target(got any, in setting) (reflect.Value, Verdict) {
	v, known := reflect.Indirect(reflect.ValueOf(got)), Sure(true)
	switch {
	case v.IsValid() && v.Type() == l.typ:
	case in.loose && translated(v):
		if v, known = in.recast(v, l.typ); !known.Fits() {
			return v, known
		}
	default:
		return v, Sure(false)
	}
	return shape.Addressable(v), known
}

// judge compares one field of a struct. If at is not nil, the differences are added to it.
func (f likeField) judge(of reflect.Value, in setting, at *node) Verdict {
	got, err := follow(of, f.path)
	if err != nil {
		if at != nil {
			at.want = f.want
			at.differ(f.want, reflect.Value{}, byValue)
		}
		return Sure(false)
	}
	c := comparer{setting: in.exact(), limit: 1}
	if at != nil {
		at.want, at.got, c.limit = f.want, got.want, mostDifferences
	}
	c.compare(pair{want: f.want, got: got.want, at: at, inMessage: f.inMessage})
	c.finish()
	return c.verdict()
}

func (l *like) judge(got any, in setting) Verdict {
	v, verdict := l.target(got, in)
	if !verdict.Fits() {
		return verdict
	}
	for _, f := range l.fields {
		if verdict = verdict.And(f.judge(v, in, nil)); verdict.Differs() {
			break
		}
	}
	return verdict
}

func (l *like) distance(got any) int {
	v, known := l.target(got, setting{})
	if !known.Fits() {
		return mismatch - 1
	}
	n := 0
	for _, f := range l.fields {
		if !f.judge(v, setting{}, nil).Fits() {
			n++
		}
	}
	return min(n, mismatch-1)
}

func (l *like) diff(got any, in setting) string {
	v, known := l.target(got, in)
	if !known.Fits() {
		return wantAndGot(l, got)
	}
	var d drawing
	d.line(" ", 0, show.Type(l.typ)+"{")
	for _, f := range l.fields {
		at := new(node)
		if f.judge(v, setting{}, at).Fits() {
			d.line(" ", 1, f.path+": "+show.Of(f.want)+",")
			continue
		}
		d.differences(at, 1, f.path+": ")
		if !at.got.IsValid() {
			d.line("+", 1, "// no "+f.path+": what would hold it is nil, or of another type")
		}
	}
	d.line(" ", 0, "}")
	return d.String()
}

func (l *like) fits(t reflect.Type) error {
	if t == nil || l.typ.AssignableTo(t) || reflect.PointerTo(l.typ).AssignableTo(t) {
		return nil
	}
	return fmt.Errorf("assertions.Like was given type %s, which never matches %s; give it a value of that type",
		show.Type(l.typ), show.Type(t))
}

func (l *like) String() string {
	return "like " + l.typ.Name() + "{" + show.List(len(l.fields), func(i int) string {
		return l.fields[i].path + ": " + show.Of(l.fields[i].want)
	}) + "}"
}
