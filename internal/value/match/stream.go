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
	var copies snapshot.Budget
	got = copies.Copy(got)
	// A record shares a body with the code under test, as that of an *http.Request.
	if v := reflect.ValueOf(got); v.Kind() == reflect.Pointer && !v.IsNil() && shape.Of(v.Type()).Data() && !copies.Spent() {
		for _, f := range shape.Of(v.Type()).Elem().Fields {
			if body := shape.FieldOf(v.Elem(), f.Index); f.Shared && f.Type.Go.Implements(readerType) && !f.Type.Go.Implements(writerType) {
				if _, inMemory := unread(body); inMemory {
					body.Set(reflect.ValueOf(copies.Copy(body.Interface())))
				}
			}
		}
	}
	return got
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
