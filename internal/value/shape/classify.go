package shape

import (
	"context"
	"go/token"
	"io"
	"reflect"
	"strings"
	"sync"
	"time"

	"github.com/mockrig/mockrig/internal/value/mockid"
)

var (
	contextType = reflect.TypeFor[context.Context]()
	errorType   = reflect.TypeFor[error]()
	lockerType  = reflect.TypeFor[sync.Locker]()
	readerType  = reflect.TypeFor[io.Reader]()
	writerType  = reflect.TypeFor[io.Writer]()
	closerType  = reflect.TypeFor[io.Closer]()
	timeType    = reflect.TypeFor[time.Time]()
)

// named holds the types that the general rules would get wrong. They go by name so that their
// packages need not be compiled.
var named = map[string]Class{
	"time.Location":   Fixed, // Local is told by its address, and filled in on first use
	"regexp.Regexp":   Fixed,
	"log/slog.Value":  Fixed, // keeps a string as a pointer to its first byte
	"time.Timer":      Live,  // the runtime allocates more than the type says
	"time.Ticker":     Live,
	"log/slog.Logger": Live,
	"bytes.Buffer":    Plain, // streams, but over nothing more than their own bytes
	"bytes.Reader":    Plain,
	"strings.Builder": Plain,
	"strings.Reader":  Plain,
}

func classify(t reflect.Type) Class {
	switch {
	case t.Kind() == reflect.Interface:
		return Plain // what it holds decides
	case mockid.Is(t):
		return Mock
	case t.Implements(contextType):
		return Context
	case t.Implements(errorType):
		return Error
	case t.Kind() == reflect.Pointer:
		return classifyPointer(t)
	case t.Kind() == reflect.Slice && holdsLock(t.Elem()):
		return Lock
	}
	return classifyValue(t)
}

func classifyValue(t reflect.Type) Class {
	if class, ok := named[t.PkgPath()+"."+t.Name()]; ok {
		return class
	}
	switch {
	case isTime(t):
		return Fixed
	case isMessage(t):
		return Proto
	case holdsLock(t):
		return Lock
	case t.Kind() == reflect.Struct && isHandle(t):
		return Live
	}
	return Plain
}

func classifyPointer(t reflect.Type) Class {
	// A private pointer type is how libraries tag the address of a string's or slice's first element.
	if t.Name() != "" && !token.IsExported(t.Name()) {
		return Live
	}
	elem := t.Elem()
	class := classifyValue(elem)
	_, known := named[elem.PkgPath()+"."+elem.Name()]
	switch {
	case class == Proto, isTime(elem):
		return Plain
	case class != Plain, known:
		return class
	case strings.HasPrefix(elem.Name(), "_Ctype_"), elem.Kind() == reflect.Struct && isActive(t):
		return Live
	}
	return Plain
}

func isTime(t reflect.Type) bool { return t.Kind() == reflect.Struct && t.ConvertibleTo(timeType) }

// holdsLock reports whether a lock or an atomic is part of a t, or t has a mutex of its own by pointer.
func holdsLock(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return holdsLock(t.Elem())
	case reflect.Interface, reflect.Pointer:
		return false
	case reflect.Struct:
	default:
		return t.PkgPath() != "" && reflect.PointerTo(t).Implements(lockerType) // a spin lock
	}
	switch t.PkgPath() {
	case "sync", "sync/atomic", "internal/sync", "go.uber.org/atomic":
		return true
	}
	// Lock and Unlock alone prove nothing: an account has them too.
	if t.Size() == 0 && (strings.EqualFold(t.Name(), "noCopy") || reflect.PointerTo(t).Implements(lockerType)) {
		return true
	}
	if isMessage(t) {
		return false
	}
	for i := range t.NumField() {
		if f := t.Field(i); holdsLock(f.Type) || pointsAtMutex(f.Type) {
			return true
		}
	}
	return false
}

func pointsAtMutex(t reflect.Type) bool {
	return t == lockerType || t == reflect.TypeFor[*sync.Mutex]() || t == reflect.TypeFor[*sync.RWMutex]() ||
		t == reflect.TypeFor[*sync.Cond]()
}

// isHandle reports whether t belongs to a package whose pointers are identities.
func isHandle(t reflect.Type) bool {
	switch path := t.PkgPath(); path {
	case "reflect":
		return !token.IsExported(t.Name()) || t.Name() == "Value" || t.Name() == "MapIter"
	case "runtime":
		return t.Name() == "Func" || !token.IsExported(t.Name())
	case "unique", "weak", "internal/abi":
		return true
	default:
		rest, ok := strings.CutPrefix(path, "google.golang.org/protobuf/internal/")
		return ok && t.Size() > 0 && t.Name() != "ExtensionField" && !strings.HasPrefix(rest, "testprotos")
	}
}

// isActive reports whether a pointer to a struct is a thing that does work, and so may be changing on
// another goroutine though it shows no lock. The signs are narrow, because what is taken for active is
// neither copied nor compared by content: an entity with private fields and methods is data.
func isActive(t reflect.Type) bool {
	var private, public, mailbox bool
	for i := range t.Elem().NumField() {
		f := t.Elem().Field(i)
		private = private || !f.IsExported()
		public = public || f.IsExported()
		mailbox = mailbox || !f.IsExported() && f.Type.Kind() == reflect.Chan
	}
	if !private || t.NumMethod() == 0 {
		return false
	}
	if mailbox || t.Implements(readerType) || t.Implements(writerType) {
		return true
	}
	serving := 0
	for i := range t.NumMethod() {
		m := t.Method(i)
		if m.Name == "ServeHTTP" || m.Name == "RoundTrip" || m.Type.NumIn() > 1 && m.Type.In(1) == contextType {
			serving++
		}
	}
	return !public && 2*serving > t.NumMethod()
}

// shared reports whether a field refers to something that others use too: where output goes, or a body
// that a transport may be reading. A private *byte is the start of a longer run.
func shared(f reflect.StructField) bool {
	t := f.Type
	if t.Kind() == reflect.Interface {
		return t.Implements(writerType) || t.Implements(readerType) && t.Implements(closerType)
	}
	return !f.IsExported() && t == reflect.TypeFor[*byte]()
}
