package registry

import (
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/typecache"
)

// A Signature is what is worked out once for each type of constructor.
type Signature struct {
	Params  []reflect.Type
	Twins   []bool         // for each parameter, whether another has its type
	Needs   []reflect.Type // the parameters, with the fields inside them
	Err     int            // the position of the error result, or -1
	Cleanup int            // of the clean-up, or -1

	outs []Output
}

// An Output is one thing that an entry offers.
type Output struct {
	Type reflect.Type
	Tags

	result int
	field  []int // its place in a dig.Out struct
}

// From picks the output from a constructor's results.
func (out *Output) From(results []reflect.Value) reflect.Value {
	if out.field != nil {
		return results[out.result].FieldByIndex(out.field)
	}
	return results[out.result]
}

var (
	signatures  typecache.Cache[*Signature]
	errorType   = reflect.TypeFor[error]()
	cleanupType = reflect.TypeFor[func()]()
)

func signatureOf(fn reflect.Type) *Signature { return signatures.Get(fn, newSignature) }

func newSignature(fn reflect.Type) *Signature {
	sig := &Signature{Err: -1, Cleanup: -1}
	seen := map[reflect.Type]bool{}
	for i := range fn.NumIn() {
		sig.Params = append(sig.Params, fn.In(i))
		sig.need(fn.In(i), seen)
	}
	sig.Twins = twinsIn(sig.Params)
	for i := range fn.NumOut() {
		switch t := fn.Out(i); {
		case sig.Err < 0 && (t == errorType || i > 0 && i == fn.NumOut()-1 && isErrorLike(t)):
			sig.Err = i
		case t == cleanupType && sig.Cleanup < 0 && hasOtherValue(fn, i):
			sig.Cleanup = i
		default:
			sig.offer(Output{Type: t, result: i})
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

func (sig *Signature) need(t reflect.Type, seen map[reflect.Type]bool) {
	if seen[t] {
		return
	}
	seen[t], sig.Needs = true, append(sig.Needs, t)
	if l := LayoutOf(t); l != nil {
		for _, f := range l.Fields {
			if f.Settable && (f.Type.Kind() != reflect.Pointer || l.IsIn) {
				sig.need(f.Type, seen)
			} else if f.Settable {
				sig.Needs = append(sig.Needs, f.Type)
			}
		}
	}
}

func (sig *Signature) offer(out Output) {
	if !embedsMarker(out.Type, "Out") {
		if out.Flatten = out.Flatten && out.Type.Kind() == reflect.Slice; out.Flatten {
			out.Type = out.Type.Elem()
		}
		sig.outs = append(sig.outs, out)
		return
	}
	for i := range out.Type.NumField() {
		if f := out.Type.Field(i); (f.IsExported() || f.Anonymous && embedsMarker(f.Type, "Out")) && !isMarker(f, "Out") {
			sig.offer(Output{Type: f.Type, Tags: *tagsOf(f), result: out.result, field: slices.Concat(out.field, f.Index)})
		}
	}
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
