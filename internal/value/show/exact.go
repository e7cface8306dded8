package show

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/value/shape"
)

// A text up to longestText is printed whole, so that what varies within it can be found.
const (
	exactWidth  = 1 << 20
	longestText = 256 << 10
)

// Exact is [Stable] with times left in, as UTC, with a context that can never end told apart, and with a
// [Digest] for what is binary or huge.
func Exact(v any) string { return newExact().print(reflect.ValueOf(v)) }

func newExact() *printer {
	return &printer{width: exactWidth, stable: true, exact: true, rest: sha256.New()}
}

// ExactAs is [Exact] for a value that was passed as a t. If that is an interface, 1 and int64(1) are told apart.
func ExactAs(t reflect.Type, v any) string {
	if t.Kind() != reflect.Interface {
		return Exact(v)
	}
	return newExact().print(reflect.ValueOf(&v).Elem())
}

// ExactError is [Exact] for an error whose text is what counts. It asks for that even if the error holds a mock, as
// one that points at its service does.
func ExactError(err error) (text string) {
	v := reflect.ValueOf(err)
	switch {
	case err != nil && shape.IsNil(v):
		return "(" + Type(v.Type()) + ")(nil)"
	case err == nil || shape.EmbedsMock(v) || inspect(v).cyclic:
		return Exact(err)
	}
	defer func() {
		if recover() != nil {
			text = Exact(err)
		}
	}()
	return Exact(errors.New(err.Error()))
}

// boxed prints a scalar in an interface with its type, unless Go would give a constant that type.
func (p *printer) boxed(v reflect.Value, t *shape.Type) (printed bool) {
	switch {
	case t.Go == reflect.TypeFor[float64]():
		text := p.scalar(v)
		if strings.Trim(text, "-0123456789") == "" {
			text += ".0"
		}
		p.write(text)
	case t.Go == reflect.TypeFor[int](), t.Go == reflect.TypeFor[string](), t.Go == reflect.TypeFor[bool]():
		return false
	case t.Kind == reflect.String || t.Kind <= reflect.Complex128:
		p.write(shortType(t.Go) + "(")
		p.value(v, false)
		p.write(")")
	default:
		return false
	}
	return true
}

// scalar writes a large float with all its digits if it is exact, since that may be a reading of the clock.
func (p *printer) scalar(v reflect.Value) string {
	if p.exact && v.Kind() == reflect.Float64 && math.Abs(v.Float()) >= 1 && math.Abs(v.Float()) < 1e21 {
		return strconv.FormatFloat(v.Float(), 'f', -1, 64)
	}
	return scalar(v)
}

func exactText(s string) string {
	switch {
	case len(s) > longestText:
	case !isBinary(s):
		return quoteExact(s)
	default:
		if fields, ok := wireFields(s, 0); ok {
			return "proto" + fields
		}
	}
	return `"` + Digest(s) + `"`
}

// bodyOf returns the body of an http.Request that can give a copy of it.
func bodyOf(v reflect.Value) (body string, ok bool) {
	request, _ := v.Addr().Interface().(*http.Request)
	if request == nil || request.GetBody == nil {
		return "", false
	}
	r, err := request.GetBody()
	if err != nil {
		return "", false
	}
	defer r.Close()
	data, err := io.ReadAll(r)
	return string(data), err == nil
}

// withoutCode masks the addresses of funcs, which change with each build and so cannot be seen to vary. Any other
// number is kept, since it may be a checksum or a code.
func withoutCode(text string) string {
	return address().ReplaceAllStringFunc(text, func(number string) string {
		if pc, _ := strconv.ParseUint(number, 0, 64); runtime.FuncForPC(uintptr(pc)) != nil && runtime.FuncForPC(uintptr(pc)).Entry() == uintptr(pc) {
			return "<address>"
		}
		return number
	})
}

// Digest returns the size of s and the start of its SHA-256. No quoted text reads the same, since \s is no escape.
func Digest(s string) string {
	sum := sha256.Sum256([]byte(s))
	return fmt.Sprintf(`<%d bytes\sha256:%x>`, len(s), sum[:6])
}

// isDetached reports whether a context can never end, and so is not the test's: the code has put another in its place.
func isDetached(v reflect.Value) (detached bool) {
	defer func() { _ = recover() }() // a struct may embed a nil context
	return !shape.EmbedsMock(v) && v.Interface().(context.Context).Done() == nil
}

func isBinary(s string) bool {
	const layout = "\t\n\r\x1b"
	return !utf8.ValidString(s) || strings.ContainsFunc(s, func(r rune) bool { return r < ' ' && !strings.ContainsRune(layout, r) })
}
