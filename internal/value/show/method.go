package show

import (
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/value/shape"
)

// TextOf returns the text of an error or a fmt.Stringer, unless getting it could call a mock or never
// end. A panic in the method is not recovered.
func TextOf(v any) (string, bool) {
	value := reflect.ValueOf(v)
	if shape.IsNil(value) {
		return "", false
	}
	switch v := v.(type) {
	case error:
		if !inspect(value).harmful {
			return v.Error(), true
		}
	case fmt.Stringer:
		if !inspect(value).harmful {
			return v.String(), true
		}
	}
	return "", false
}

// address is how fmt prints a pointer into the heap, the stack or the program.
var address = lazy.Regexp(`\b0x[0-9a-f]{6,12}\b`)

// byMethod prints v by its Error or String method, if that is safe and says more than its parts do.
func (p *printer) byMethod(v reflect.Value, t *shape.Type) (printed bool) {
	defer func() {
		_ = recover() // a value whose method panics is printed by its parts
	}()
	if t.Class != shape.Error {
		if t.Kind == reflect.Struct && !t.Stringer && shape.Of(reflect.PointerTo(t.Go)).Stringer {
			v = shape.Addressable(v).Addr()
			t = shape.Of(v.Type())
		}
		if p.raw || !t.Stringer || !p.trusts(v, t) {
			return false
		}
	}
	text, ok := TextOf(v.Interface())
	if !ok {
		return false
	}
	if p.exact && t.Class == shape.Error {
		text = withoutCode(text)
	} else if p.stable && t.Class == shape.Error {
		text = address().ReplaceAllString(text, "<address>")
	}
	switch {
	case t.Class == shape.Error:
		p.write("error(")
		p.quote(text)
		p.write(")")
	case t.Kind == reflect.String, text == "", isBuffer(t), p.exact && strings.ContainsAny(escape(text), `\"`):
		p.quote(text)
	case p.stable:
		p.write(escape(text))
	default:
		p.write(Text(text))
	}
	// A String method may round a number, or have one name for all that it does not know.
	if p.exact && t.Class != shape.Error && t.Kind <= reflect.Complex128 && !slices.Contains(faithful, home(t)) {
		p.write("(" + scalar(v) + ")")
	}
	return true
}

func home(t *shape.Type) string {
	if t.Kind == reflect.Pointer {
		t = t.Elem()
	}
	return t.Go.PkgPath()
}

func isBuffer(t *shape.Type) bool { return home(t) == "bytes" || home(t) == "strings" }

// faithful are the packages whose String methods leave nothing out, and are safe on any value.
var faithful = []string{"bytes", "strings", "math/big", "net/netip", "net/url", "reflect", "regexp", "time"}

// trusts reports whether v's String method is the better way to print it.
func (p *printer) trusts(v reflect.Value, t *shape.Type) bool {
	target := t
	if t.Kind == reflect.Pointer {
		target = t.Elem()
	}
	switch {
	case target.Time, t.Kind == reflect.Pointer && target.Stringer:
		return false // the pointer is followed first
	case slices.Contains(faithful, home(t)):
		return true
	case !t.Data():
		return false
	case p.exact && home(t) != "net" && target.Kind > reflect.Array:
		return false // it may hide a secret, or give only a count. An array is a UUID or a hash.
	case target.Kind == reflect.Struct:
		// A struct's String often leaves fields out, so a golden file never relies on it.
		public := slices.ContainsFunc(target.Fields, func(f shape.Field) bool { return token.IsExported(f.Name) })
		if public || p.stable || target.Class == shape.Proto {
			return false
		}
	}
	found := inspect(v)
	return !found.unknown && (!p.stable || !found.timed)
}

func holdsLock(t *shape.Type) bool {
	if t.Kind == reflect.Pointer {
		t = t.Elem()
	}
	return slices.ContainsFunc(t.Fields, func(f shape.Field) bool { return f.Type.Class == shape.Lock })
}

// An inspection finds what a value's Error or String method could get at.
type inspection struct {
	harmful bool // a mock, or a cycle that printing would follow
	cyclic  bool // it is a cycle
	unknown bool // something that was not looked into
	timed   bool

	steps int
	open  []shape.Ref
}

const mostSteps = 2000

func inspect(v reflect.Value) *inspection {
	in := new(inspection)
	in.visit(v)
	return in
}

func (in *inspection) visit(v reflect.Value) {
	if v = shape.Held(v); shape.IsNil(v) || in.harmful {
		return
	}
	t := shape.Of(v.Type())
	switch in.steps++; {
	case t.Class == shape.Mock:
		in.harmful = true
	case t.Time:
		in.timed = true
	case t.Class.Opaque(), t.Class == shape.Error && holdsLock(t):
		// Only its embedded fields are read, and they are set once.
		in.unknown, in.harmful = true, t.Class != shape.Context && shape.EmbedsMock(v)
	case in.steps > mostSteps, t.Kind == reflect.Func:
		in.unknown = true
	case t.Class == shape.Fixed:
	case t.Kind == reflect.Struct:
		for _, f := range t.Fields {
			if field := v.Field(f.Index); f.Shared && !field.IsNil() {
				in.unknown, in.harmful = true, in.harmful || shape.EmbedsMock(field)
			} else if !f.Hidden {
				in.visit(field)
			}
		}
	case t.Kind == reflect.Array:
		in.elements(v, t)
	case t.Kind == reflect.Pointer, t.Kind == reflect.Slice, t.Kind == reflect.Map:
		ref := t.Ref(v)
		if slices.Contains(in.open, ref) {
			// fmt stops at a pointer within a value, unless the pointer can print itself.
			in.harmful = t.Kind != reflect.Pointer || t.Stringer || t.Class == shape.Error
			in.unknown, in.cyclic = true, in.harmful
			return
		}
		in.open = append(in.open, ref)
		in.elements(v, t)
		in.open = in.open[:len(in.open)-1]
	}
}

func (in *inspection) elements(v reflect.Value, t *shape.Type) {
	switch elem := t.Elem().Kind; {
	case t.Kind == reflect.Pointer:
		in.visit(v.Elem())
	case t.Kind == reflect.Map:
		for it := v.MapRange(); it.Next() && in.steps <= mostSteps; {
			in.visit(it.Key())
			in.visit(it.Value())
		}
	case elem > reflect.Complex128 && elem != reflect.String:
		for i := 0; i < v.Len() && in.steps <= mostSteps; i++ {
			in.visit(v.Index(i))
		}
	}
	in.unknown = in.unknown || in.steps > mostSteps
}
