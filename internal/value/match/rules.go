package match

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"log/slog"
	"maps"
	"math/big"
	"reflect"
	"regexp"
	"strconv"
	"time"

	"github.com/mockrig/mockrig/internal/value/mockid"
	"github.com/mockrig/mockrig/internal/value/shape"
)

// A reason is the rule by which two values differ. A diff gives it, since such values may look alike.
type reason string

const (
	byValue   reason = ""
	byMock    reason = "mocks are compared by identity"
	byContext reason = "contexts are compared by identity; leave it out, or use gomock.Any()"
	byError   reason = "errors are compared by errors.Is; give the error itself, or use assertions.Contains"
	byMethod  reason = "their Equal method says that they differ"
	byFunc    reason = "funcs and channels are compared by identity; use assertions.Like to leave them out"
	byLock    reason = "what holds a lock is compared by identity, never by content; give the same one, or use assertions.Like"
	byLive    reason = "a stream, service or handle is compared by identity; give the same one, or use a matcher"
	byOption  reason = "an option or an Equal method says that they differ"
)

func reasonFor(t *shape.Type) reason {
	switch {
	case t.Class == shape.Lock:
		return byLock
	case t.Class == shape.Live:
		return byLive
	case t.Kind == reflect.Func, t.Kind == reflect.Chan:
		return byFunc
	}
	return byValue
}

// identical compares two values of one type without following any reference.
func identical(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		return sameFloat(a.Float(), b.Float())
	case reflect.Complex64, reflect.Complex128:
		x, y := a.Complex(), b.Complex()
		return sameFloat(real(x), real(y)) && sameFloat(imag(x), imag(y))
	case reflect.Func:
		return shape.Closure(a) == shape.Closure(b)
	case reflect.Map:
		return a.UnsafePointer() == b.UnsafePointer()
	case reflect.Slice:
		return a.Len() == b.Len() && a.IsNil() == b.IsNil() && (a.Len() == 0 || a.UnsafePointer() == b.UnsafePointer())
	case reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return a.Elem().Type() == b.Elem().Type() && identical(a.Elem(), b.Elem())
	case reflect.Array:
		for i := range a.Len() {
			if !identical(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Struct:
		return identicalStructs(shape.Addressable(a), shape.Addressable(b))
	}
	return a.Equal(b)
}

// hasNaN is for a value that == can compare.
func hasNaN(v reflect.Value) bool { return !v.Equal(v) } //nolint:gocritic // only NaN differs from itself

func identicalStructs(a, b reflect.Value) bool {
	t := shape.Of(a.Type())
	if t.Time {
		return shape.TimeOf(a).Equal(shape.TimeOf(b))
	}
	for _, f := range t.Fields {
		if !f.Hidden && !identical(shape.FieldOf(a, f.Index), shape.FieldOf(b, f.Index)) {
			return false
		}
	}
	return true
}

func sameMock(a, b reflect.Value) bool {
	if a.IsNil() || b.IsNil() {
		return a.Type() == b.Type() && a.IsNil() == b.IsNil()
	}
	return mockid.Same(a, b)
}

// isError also holds for a mock of an error, which a real error may wrap.
func isError(t *shape.Type) bool {
	return t.Class == shape.Error || t.Class == shape.Mock && t.Go.Implements(reflect.TypeFor[error]())
}

func errorIs(got, want reflect.Value) bool {
	if got.Type() == want.Type() && identical(got, want) {
		return true
	}
	return wraps(got.Interface().(error), want.Interface().(error))
}

// wraps is errors.Is for errors that may wrap themselves, a nil pointer or a mock, or hold something
// that == panics on.
//
//nolint:errorlint // this is the test that errors.Is makes
func wraps(err, target error) bool {
	canCompare := reflect.ValueOf(target).Comparable()
	return inChain(err, func(err error) bool {
		if canCompare && err == target {
			return true
		}
		own, ok := err.(interface{ Is(error) bool })
		v := reflect.ValueOf(err)
		return ok && (v.Kind() != reflect.Pointer || !v.IsNil()) && !shape.EmbedsMock(v) && own.Is(target)
	})
}

// inChain reports whether err, or an error that it wraps, is such.
//
//nolint:errorlint // this is the walk that errors.Is does
func inChain(err error, such func(error) bool) bool {
	const mostErrors = 1_000_000 // ends a cycle that runs through no pointer
	seen := map[error]bool{}
	for n, todo := 0, []error{err}; len(todo) > 0 && n < mostErrors; n++ {
		err, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if such(err) {
			return true
		}
		v := reflect.ValueOf(err)
		if v.Kind() == reflect.Pointer {
			if v.IsNil() || seen[err] {
				continue
			}
			seen[err] = true
		}
		if shape.EmbedsMock(v) {
			continue // its Unwrap would be a call
		}
		switch err := err.(type) {
		case interface{ Unwrap() error }:
			todo = append(todo, err.Unwrap())
		case interface{ Unwrap() []error }:
			todo = append(todo, err.Unwrap()...)
		}
	}
	return false
}

func usesMethod(t *shape.Type, want, got reflect.Value) bool {
	return t.Equal != nil && !shape.EmbedsMock(want) && !shape.EmbedsMock(got)
}

func callEqual(t *shape.Type, want, got reflect.Value) (equal bool) {
	if t.Kind == reflect.Pointer && (want.IsNil() || got.IsNil()) {
		if want.IsNil() == got.IsNil() {
			return true
		}
		defer func() { _ = recover() }() // few Equal methods expect nil
	}
	return t.Equal(want, got)
}

// A view returns what a value means, for the types that have several ways to hold one meaning.
type view func(reflect.Value) reflect.Value

func viewAs[T, V any](f func(T) V) view {
	return func(v reflect.Value) reflect.Value {
		if v.Type() != reflect.TypeFor[T]() {
			v = shape.Addressable(v).Addr()
		}
		return reflect.ValueOf(f(v.Interface().(T)))
	}
}

var views = map[*shape.Type]view{
	shapeFor[big.Int]():        viewAs(func(n *big.Int) digits { return digits(n.String()) }),
	shapeFor[big.Rat]():        viewAs(func(n *big.Rat) digits { return digits(n.String()) }),
	shapeFor[big.Float]():      viewAs(func(n *big.Float) digits { return digits(n.Text('p', 0)) }),
	shapeFor[bytes.Buffer]():   viewAs((*bytes.Buffer).String),
	shapeFor[*regexp.Regexp](): viewAs(pattern),
	shapeFor[*time.Location](): viewAs(zone),
	shapeFor[slog.Value]():     viewAs(slog.Value.Any), // its Equal panics on a slice or map
	shapeFor[slog.Attr]():      viewAs(func(a slog.Attr) attr { return attr{a.Key, a.Value} }),
}

type (
	digits string
	attr   struct {
		Key   string
		Value slog.Value
	}
)

func shapeFor[T any]() *shape.Type { return shape.Of(reflect.TypeFor[T]()) }

func viewOf(t *shape.Type) view {
	if t.Kind != reflect.Struct && t.Class != shape.Fixed {
		return nil
	}
	return views[t]
}

// pattern tells apart two expressions of one text, if only one prefers the longest match.
func pattern(re *regexp.Regexp) string {
	if longest := private(re, "longest"); longest.Kind() == reflect.Bool && longest.Bool() {
		return "longest " + strconv.Quote(re.String())
	}
	return strconv.Quote(re.String())
}

// zone tells zones by name, and by offset as well since fixed zones may share a name.
func zone(l *time.Location) string {
	_, offset := time.Unix(0, 0).In(l).Zone()
	return fmt.Sprintf("%s%+d", l, offset)
}

func isUnknownFields(f *shape.Field) bool {
	return (f.Name == "unknownFields" || f.Name == "XXX_unrecognized") && shape.IsBytes(f.Type.Go)
}

// sameUnknownFields compares protobuf wire data, in which only the order within one field matters.
func sameUnknownFields(a, b []byte) bool {
	if len(a) != len(b) || bytes.Equal(a, b) {
		return len(a) == len(b)
	}
	return maps.EqualFunc(byFieldNumber(a), byFieldNumber(b), bytes.Equal)
}

func byFieldNumber(wire []byte) map[uint64][]byte {
	const varint, fixed64, delimited, fixed32 = 0, 1, 2, 5
	fields := map[uint64][]byte{}
	for len(wire) > 0 {
		tag, n := binary.Uvarint(wire)
		size := uint64(len(wire)) // a group, or bad data: the rest is taken as it stands
		if n > 0 {
			switch length, m := binary.Uvarint(wire[n:]); {
			case tag&7 == fixed64:
				size = uint64(n) + 8
			case tag&7 == fixed32:
				size = uint64(n) + 4
			case tag&7 == varint && m > 0:
				size = uint64(n + m)
			case tag&7 == delimited && m > 0:
				size = uint64(n+m) + min(length, size)
			}
		}
		size = min(size, uint64(len(wire)))
		fields[tag>>3], wire = append(fields[tag>>3], wire[:size]...), wire[size:]
	}
	return fields
}
