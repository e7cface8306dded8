package graph

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/mock/method"
)

// A signature is what is worked out once for each type of constructor.
type signature struct {
	params  []reflect.Type
	twins   []bool         // for each parameter, whether another has its type
	needs   []reflect.Type // the parameters, with the fields and elements inside them
	outs    []output
	err     int // the position of the error result, or -1
	cleanup int // of the clean-up, or -1
}

// An output is one thing that a registration offers.
type output struct {
	typ    reflect.Type
	result int
	field  []int // its place in a dig.Out struct
	tags
}

// tags are what dig's struct tags say of a field.
type tags struct {
	name, group       string
	optional, flatten bool
}

func (t tags) plain() bool { return t.name == "" && t.group == "" }

var (
	signatures  sync.Map // reflect.Type → *signature
	errorType   = reflect.TypeFor[error]()
	cleanupType = reflect.TypeFor[func()]()
)

func constructorOf(fn any) (*signature, error) {
	sig, err := signatureOf(fn, "constructor")
	if err != nil {
		return nil, err
	}
	if len(sig.outs) == 0 {
		return nil, fmt.Errorf("a %s returns no value, so it is no constructor; to run it for its effects, give it to automock.Setup",
			method.TypeName(reflect.TypeOf(fn)))
	}
	for i, out := range sig.outs {
		same := func(o output) bool { return o.typ == out.typ && o.tags == out.tags && o.group == "" }
		if slices.ContainsFunc(sig.outs[:i], same) {
			return nil, fmt.Errorf("the constructor returns two values of type %s, and a slot could not tell them apart; "+
				"give each its own constructor, in automock.At", method.TypeName(out.typ))
		}
	}
	return sig, nil
}

func signatureOf(fn any, role string) (*signature, error) {
	v := reflect.ValueOf(fn)
	switch _, isOption := fn.(Option); {
	case fn == nil || v.Kind() == reflect.Func && v.IsNil():
		return nil, fmt.Errorf("the %s is nil; pass a func", role)
	case isOption:
		return nil, fmt.Errorf("an option stands where the %s belongs; pass a func", role)
	case v.Kind() != reflect.Func:
		return nil, fmt.Errorf("a value of type %s is not a func; pass the %s without calling it, or give the value to automock.Use",
			method.TypeName(v.Type()), role)
	}
	if sig, ok := signatures.Load(v.Type()); ok {
		return sig.(*signature), nil
	}
	sig, _ := signatures.LoadOrStore(v.Type(), newSignature(v.Type()))
	return sig.(*signature), nil
}

func newSignature(fn reflect.Type) *signature {
	sig := &signature{params: slices.Collect(fn.Ins()), err: -1, cleanup: -1}
	sig.twins = twinsIn(sig.params)
	seen := map[reflect.Type]bool{}
	for _, t := range sig.params {
		sig.need(t, seen)
	}
	for i := range fn.NumOut() {
		switch t := fn.Out(i); {
		case sig.err < 0 && (t == errorType || i > 0 && i == fn.NumOut()-1 && isErrorLike(t)):
			sig.err = i
		case t == cleanupType && sig.cleanup < 0 && hasOtherValue(fn, i):
			sig.cleanup = i
		default:
			sig.offer(output{typ: t, result: i})
		}
	}
	return sig
}

// isErrorLike holds for a type such as *os.PathError, which is nil for success.
func isErrorLike(t reflect.Type) bool {
	return (t.Kind() == reflect.Pointer || t.Kind() == reflect.Interface) && t.Implements(errorType)
}

// hasOtherValue tells a clean-up from a func() that is itself what the constructor makes.
func hasOtherValue(fn reflect.Type, cleanup int) bool {
	for i := range fn.NumOut() {
		if t := fn.Out(i); t != errorType && (t != cleanupType || i < cleanup) {
			return true
		}
	}
	return false
}

func (sig *signature) need(t reflect.Type, seen map[reflect.Type]bool) {
	if seen[t] {
		return
	}
	seen[t] = true
	sig.needs = append(sig.needs, t)
	if fields := layoutOf(t); fields != nil {
		for _, f := range fields.fields {
			if f.settable && (f.typ.Kind() != reflect.Pointer || fields.isIn) {
				sig.need(f.typ, seen)
			} else if f.settable {
				sig.needs = append(sig.needs, f.typ)
			}
		}
	}
}

func (sig *signature) offer(out output) {
	if !embedsMarker(out.typ, "Out") {
		if out.flatten && out.typ.Kind() == reflect.Slice {
			out.typ = out.typ.Elem()
		} else {
			out.flatten = false
		}
		sig.outs = append(sig.outs, out)
		return
	}
	for f := range out.typ.Fields() {
		if (f.IsExported() || f.Anonymous && embedsMarker(f.Type, "Out")) && !isMarker(f, "Out") {
			sig.offer(output{typ: f.Type, result: out.result, field: slices.Concat(out.field, f.Index), tags: tagsOf(f)})
		}
	}
}

// from picks the output from a constructor's results.
func (out *output) from(results []reflect.Value) reflect.Value {
	if out.field != nil {
		return results[out.result].FieldByIndex(out.field)
	}
	return results[out.result]
}

func twinsIn(types []reflect.Type) []bool {
	count := make(map[reflect.Type]int, len(types))
	for _, t := range types {
		count[t]++
	}
	twins := make([]bool, len(types))
	for i, t := range types {
		twins[i] = count[t] > 1
	}
	return twins
}

// isMarker knows dig.In and dig.Out, which fx's are aliases of, by their shape, so as to import neither.
func isMarker(f reflect.StructField, name string) bool {
	return f.Anonymous && f.Type.Name() == name && f.Type.Kind() == reflect.Struct &&
		(f.Type.NumField() == 0 || f.Type.NumField() == 1 && !f.Type.Field(0).IsExported())
}

func embedsMarker(t reflect.Type, name string) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	for f := range t.Fields() {
		if isMarker(f, name) || f.Anonymous && embedsMarker(f.Type, name) {
			return true
		}
	}
	return false
}

func tagsOf(f reflect.StructField) tags {
	group := strings.Split(f.Tag.Get("group"), ",")
	optional, _ := strconv.ParseBool(f.Tag.Get("optional"))
	return tags{name: f.Tag.Get("name"), group: group[0], optional: optional, flatten: slices.Contains(group[1:], "flatten")}
}

// A layout is what is worked out once for each struct type.
type layout struct {
	fields      []field
	isIn        bool // it embeds dig.In
	allExported bool
}

type field struct {
	typ      reflect.Type
	name     string
	index    int
	tags     *tags // nil outside a dig.In
	settable bool  // it is exported, or is an embedded struct, whose own fields may be
	embedded bool
	twin     bool
}

var layouts sync.Map // reflect.Type → *layout

// layoutOf returns the fields of a struct, or of the struct that t points to, and otherwise nil. For a
// pointer it is nil unless the struct can be made.
func layoutOf(t reflect.Type) *layout {
	if t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct {
		if l := layoutOf(t.Elem()); l.allExported {
			return l
		}
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	if l, ok := layouts.Load(t); ok {
		return l.(*layout)
	}
	l := &layout{isIn: embedsMarker(t, "In"), allExported: true}
	var types []reflect.Type
	for f := range t.Fields() {
		if f.Name == "_" || isMarker(f, "In") {
			continue
		}
		own := field{typ: f.Type, name: f.Name, index: f.Index[0], embedded: f.Anonymous, settable: f.IsExported()}
		if f.Anonymous && f.Type.Kind() == reflect.Struct && !own.settable {
			own.settable = true
			l.allExported = l.allExported && layoutOf(f.Type).allExported
		}
		if l.isIn {
			own.tags = new(tagsOf(f))
		}
		l.allExported = l.allExported && own.settable
		l.fields, types = append(l.fields, own), append(types, f.Type)
	}
	for i, twin := range twinsIn(types) {
		l.fields[i].twin = twin
	}
	stored, _ := layouts.LoadOrStore(t, l)
	return stored.(*layout)
}
