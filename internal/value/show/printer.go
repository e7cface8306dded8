package show

import (
	"cmp"
	"fmt"
	"hash"
	"io"
	"log/slog"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/value/mockid"
	"github.com/mockrig/mockrig/internal/value/shape"
)

// A printer prints one value. Its work waits on a stack of its own, so that depth costs no call frames.
type printer struct {
	width   int
	stable  bool
	exact   bool      // with stable: times are shown, and binary text is a digest
	raw     bool      // call no String method
	sorting bool      // the text only orders a map's entries
	rest    hash.Hash // takes what passes width; if it is nil, printing stops there

	out  []byte
	full bool
	todo []func()
	// open numbers the references that are being printed. Once out is full they are left in it, since a
	// value whose parts are shared can take exponential time to spell out.
	open map[shape.Ref]int
}

const maskedTime = "<time>"

func (p *printer) print(v reflect.Value) string {
	p.value(v, true)
	for len(p.todo) > 0 && (!p.full || p.rest != nil) {
		next := p.todo[len(p.todo)-1]
		p.todo = p.todo[:len(p.todo)-1]
		next()
	}
	switch {
	case !p.full:
		return string(p.out)
	case p.rest == nil:
		return string(p.out) + "..."
	}
	return fmt.Sprintf("%s... (sha256 %x)", p.out, p.rest.Sum(nil)[:12])
}

func (p *printer) write(s string) {
	if !p.full {
		fits := cut(s, p.width-len(p.out))
		p.out, s = append(p.out, fits...), s[len(fits):]
		p.full = s != ""
	}
	if p.full && p.rest != nil {
		_, _ = io.WriteString(p.rest, s)
	}
}

// then puts f off until all that is put off after it is done.
func (p *printer) then(f func()) { p.todo = append(p.todo, f) }

func (p *printer) quote(s string) {
	if p.exact {
		p.write(exactText(s))
		return
	}
	room := p.width
	if !p.stable && len(p.out) > 0 {
		room /= 2 // leave some for the other fields
	}
	if short := cut(s, room); len(short) == len(s) {
		p.write(strconv.Quote(s))
	} else if p.rest != nil {
		p.write(strconv.Quote(short))
		p.write(s[len(short):])
	} else {
		p.write(strconv.Quote(cut(s, room*3/4)) + lengthNote(len(s)))
	}
}

// value prints v. As in Go, a composite's type is left out where its container implies it.
func (p *printer) value(v reflect.Value, typed bool) {
	boxed := v.Kind() == reflect.Interface
	if boxed {
		v, typed = v.Elem(), true
	}
	if shape.IsNil(v) {
		p.write("nil")
		return
	}
	t := shape.Of(v.Type())
	if p.special(v, t) || p.exact && boxed && p.boxed(v, t) {
		return
	}
	name := ""
	if typed {
		name = shortType(t.Go)
	}
	switch t.Kind {
	case reflect.String:
		p.quote(v.String())
	case reflect.Struct:
		p.fields(shape.Addressable(v), t, name)
	case reflect.Array:
		if p.exact && t.Go.Elem() == reflect.TypeFor[byte]() {
			p.bytes(shape.Addressable(v))
			return
		}
		p.list(name, v.Len(), func(i int) { p.value(v.Index(i), false) })
	case reflect.Pointer, reflect.Slice, reflect.Map:
		p.reference(v, t, name, typed)
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		p.write(shortType(t.Go))
	default:
		p.write(p.scalar(v))
	}
}

func scalar(v reflect.Value) string {
	switch {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
	case v.CanComplex():
		return strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits())
	}
	return strconv.FormatBool(v.Bool())
}

// special prints the values that are not printed by their parts.
func (p *printer) special(v reflect.Value, t *shape.Type) bool {
	switch {
	case t.Class == shape.Mock:
		p.write(mockid.Name(t.Go))
	case t.Class == shape.Context && p.exact && isDetached(v):
		p.write("detachedCtx")
	case t.Class == shape.Context:
		p.write("ctx")
	case p.exact && p.wellKnown(v, t):
	case p.exact && t.Time:
		p.write(shape.TimeOf(v).UTC().Format(time.RFC3339Nano))
	case p.stable && !p.exact && (t.Time || isTimestamp(t)):
		p.write(maskedTime)
	case t.Time:
		p.write(shape.TimeOf(v).Format("2006-01-02T15:04:05.999999999Z07:00"))
	case t.Go == reflect.TypeFor[slog.Value]():
		p.then(func() { p.value(reflect.ValueOf(v.Interface().(slog.Value).Any()), true) })
	case t.Go.PkgPath() == "unique" && !v.IsZero():
		p.then(func() { p.value(v.MethodByName("Value").Call(nil)[0], true) })
	case p.byMethod(v, t):
	case t.Class.Opaque(), t.Class == shape.Error && holdsLock(t):
		p.write(sealed(t.Go))
	default:
		return false
	}
	return true
}

func isTimestamp(t *shape.Type) bool { return t.Class == shape.Proto && t.Go.Name() == "Timestamp" }

// sealed stands for a value that is not looked into.
func sealed(t reflect.Type) string {
	if t.Kind() == reflect.Pointer && t.Name() == "" {
		return "&" + sealed(t.Elem())
	}
	return shortType(t) + "{...}"
}

// Field is [Of] for a field of the addressable struct v.
func Field(v reflect.Value, f shape.Field) string {
	v = shape.FieldOf(v, f.Index)
	if text, ok := sharedField(v, f); ok {
		return text
	}
	return Of(v)
}

func sharedField(v reflect.Value, f shape.Field) (string, bool) {
	if v = shape.Held(v); !f.Shared || shape.IsNil(v) || !shape.Of(v.Type()).Data() {
		return "", false
	}
	return sealed(v.Type()), true
}

func (p *printer) fields(v reflect.Value, t *shape.Type, name string) {
	t.Decode(v)
	var set []shape.Field
	for _, f := range t.Fields {
		if !f.Hidden && f.Name != shape.PresenceField && !t.Unset(v, f) {
			set = append(set, f)
		}
	}
	p.list(name, len(set), func(i int) {
		p.write(set[i].Name + ": ")
		field := shape.FieldOf(v, set[i].Index)
		if p.exact && set[i].Name == "Body" {
			if body, ok := bodyOf(v); ok {
				p.quote(body)
				return
			}
		}
		if text, ok := sharedField(field, set[i]); ok {
			p.write(text)
		} else {
			p.value(field, true)
		}
	})
}

// list prints n items in braces.
func (p *printer) list(name string, n int, item func(i int)) {
	p.write(name + "{")
	i := 0
	var next func()
	next = func() {
		if i == n {
			p.write("}")
			return
		}
		if i > 0 {
			p.write(", ")
		}
		i++
		p.then(next)
		item(i - 1)
	}
	p.then(next)
}

func (p *printer) bytes(v reflect.Value) {
	p.write(shortType(v.Type()) + "(")
	p.quote(string(v.Bytes()))
	p.write(")")
}

func (p *printer) reference(v reflect.Value, t *shape.Type, name string, typed bool) {
	if shape.IsBytes(t.Go) {
		p.bytes(v)
		return
	}
	if !p.enter(v, t) {
		return
	}
	switch t.Kind {
	case reflect.Pointer:
		if typed {
			p.write("&")
		}
		p.then(func() { p.value(v.Elem(), typed) })
	case reflect.Slice:
		p.list(name, v.Len(), func(i int) { p.value(v.Index(i), false) })
	default:
		p.entries(v, name)
	}
}

// enter reports whether v is to be printed: it is not, within itself.
func (p *printer) enter(v reflect.Value, t *shape.Type) bool {
	// What is empty has no address of its own.
	if t.Kind == reflect.Pointer && t.Flat && t.Data() || t.Kind != reflect.Pointer && v.Len() == 0 {
		return true
	}
	ref := t.Ref(v)
	if n, ok := p.open[ref]; ok {
		if p.full {
			p.write(strconv.Itoa(n))
		}
		p.write("<cycle>")
		return false
	}
	if p.open == nil {
		p.open = map[shape.Ref]int{}
	}
	p.open[ref] = len(p.open)
	if !p.full {
		p.then(func() {
			if !p.full {
				delete(p.open, ref)
			}
		})
	}
	return true
}

func (p *printer) entries(v reflect.Value, name string) {
	const mostSorted = 1000 // more would be slow to sort, for the few that there is room for
	if p.sorting || !p.stable && v.Len() > mostSorted {
		p.write(fmt.Sprintf("%s{... %d entries}", name, v.Len()))
		return
	}
	entries := sorted(v, p.stable && !p.exact)
	p.list(name, len(entries), func(i int) {
		p.then(func() {
			p.write(": ")
			p.value(entries[i].Value, false)
		})
		p.value(entries[i].Key, false)
	})
}

// An Entry is a map's key and its value.
type Entry struct {
	Key, Value reflect.Value
	order      string
}

// Entries returns the entries of the map v, in the same order on every run.
func Entries(v reflect.Value) []Entry { return sorted(v, false) }

func sorted(v reflect.Value, stable bool) []Entry {
	entries := make([]Entry, 0, v.Len())
	for it := v.MapRange(); it.Next(); {
		e := Entry{Key: it.Key(), Value: it.Value()}
		if e.Key.Kind() == reflect.String {
			e.order = e.Key.String()
		} else if !e.Key.CanInt() && !e.Key.CanUint() {
			// Such keys may print alike, so their types and values count too.
			e.order = sortText(e.Key, stable) + "\x00" + sortText(e.Value, stable)
			if key := shape.Held(e.Key); key.IsValid() {
				e.order += key.Type().String()
			}
		}
		entries = append(entries, e)
	}
	slices.SortFunc(entries, func(a, b Entry) int {
		switch {
		case a.Key.CanInt():
			return cmp.Compare(a.Key.Int(), b.Key.Int())
		case a.Key.CanUint():
			return cmp.Compare(a.Key.Uint(), b.Key.Uint())
		}
		return strings.Compare(a.order, b.order)
	})
	return entries
}

func sortText(v reflect.Value, stable bool) string {
	return (&printer{width: 4 * valueWidth, stable: stable, sorting: true}).print(v)
}
