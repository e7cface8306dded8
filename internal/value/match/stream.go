package match

import (
	"bytes"
	"io"
	"reflect"
	"strings"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

var (
	readerType = reflect.TypeFor[io.Reader]()
	writerType = reflect.TypeFor[io.Writer]()
)

// isStream reports whether values of the type give bytes to whoever reads them. A mock has none of its own.
func isStream(t reflect.Type) bool {
	return t.Implements(readerType) && shape.Of(t).Class != shape.Mock
}

// unread returns what is left to read in an in-memory reader, and leaves the reader as it is.
func unread(v reflect.Value) (content string, ok bool) {
	if v = shape.Held(v); shape.IsNil(v) {
		return "", false
	}
	var rest []byte
	switch r := v.Interface().(type) {
	case *bytes.Buffer:
		return r.String(), true
	case *bytes.Reader:
		own := *r
		rest, _ = io.ReadAll(&own)
	case *strings.Reader:
		own := *r
		rest, _ = io.ReadAll(&own)
	default:
		if t := v.Type(); t.PkgPath() == "io" && strings.HasPrefix(t.Name(), "nopCloser") {
			return unread(v.Field(0))
		}
		return "", v.Type().PkgPath() == "net/http" && v.Type().Name() == "noBody"
	}
	return string(rest), true
}

func unreadStream(t reflect.Type) Verdict {
	return CannotTell("a %s is a stream, and what it gives is not recorded; read it in a stub's Do, and check that", show.Type(t))
}

// own returns got for the user's code to look at. That code may read or sort what it is given, so it gets a
// copy of a record.
func (in setting) own(got any) any {
	if !in.recorded {
		return got
	}
	return Lend(got, new(snapshot.Budget))
}

// Lend returns a copy of a recorded value, which the user may change or read to its end.
func Lend(recorded any, copies *snapshot.Budget) any {
	lent := copies.Copy(recorded)
	if body := bodyOf(lent); body.IsValid() && !copies.Spent() {
		if _, inMemory := unread(body); inMemory {
			body.Set(reflect.ValueOf(copies.Copy(body.Interface())))
		}
	}
	return lent
}

// bodyOf returns the field in which a copy shares a reader with the code under test, as that of an *http.Request
// does. It is not valid if there is none.
func bodyOf(copied any) reflect.Value {
	if v := reflect.ValueOf(copied); v.Kind() == reflect.Pointer && !v.IsNil() && shape.Of(v.Type()).Data() {
		for _, f := range shape.Of(v.Type()).Elem().Fields {
			if f.Shared && f.Type.Go.Implements(readerType) && !f.Type.Go.Implements(writerType) && !v.Elem().Field(f.Index).IsNil() {
				return shape.FieldOf(v.Elem(), f.Index)
			}
		}
	}
	return reflect.Value{}
}

// A watchedBody notes whether a matcher's verdict rests on it.
type watchedBody struct {
	io.ReadCloser
	read bool
}

func (w *watchedBody) Read(p []byte) (int, error) {
	w.read = true
	return w.ReadCloser.Read(p)
}

// watchBody puts a watch on the body in a value from [setting.own], if what that gave may be gone.
func (in setting) watchBody(own, record any) *watchedBody {
	if !in.recorded || !in.restsOnDifference() {
		return nil
	}
	body := bodyOf(own)
	// A value that is too large to copy is the record itself.
	if !body.IsValid() || own == record || body.Type() != reflect.TypeFor[io.ReadCloser]() || !mayBeSpent(body) {
		return nil
	}
	w := &watchedBody{ReadCloser: body.Interface().(io.ReadCloser)}
	body.Set(reflect.ValueOf(w))
	return w
}

// mayBeSpent reports whether a body that was not copied may have given bytes that are no longer in it.
func mayBeSpent(body reflect.Value) bool {
	content, _ := unread(body)
	return content == "" && isStream(body.Elem().Type()) && body.Elem().Type().Size() > 0
}

// copiedWhole reports whether the copy of a reader gives its bytes without taking them from the original.
func copiedWhole(reader any) bool {
	v := reflect.ValueOf(reader)
	if _, ok := unread(v); ok {
		return true
	}
	t := shape.Of(v.Type())
	if !t.Data() {
		return false
	}
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
		return t.Kind != reflect.Func
	}
	// A wrapper, such as io.LimitedReader, is as good as the in-memory reader that it wraps.
	v = shape.Addressable(v)
	for _, f := range shape.Of(v.Type()).Fields {
		if inner := shape.FieldOf(v, f.Index); f.Type.Go.Implements(readerType) && !shape.IsNil(inner) {
			if _, ok := unread(inner); !ok || f.Shared {
				return false
			}
		}
	}
	return true
}
