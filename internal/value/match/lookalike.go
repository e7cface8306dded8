package match

import (
	"context"
	"go/token"
	"io"
	"reflect"
	"runtime"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Some values go by identity, so one that a test builds for itself could equal nothing. The funcs here take
// two that are not identical, and return a doubt if the one was probably meant for the other.

// lookAlike is for two values that differ by this rule.
func (in setting) lookAlike(want, got reflect.Value, why reason) Verdict {
	if shape.IsNil(want) || shape.IsNil(got) || why != byContext && why != byValue && in.areTwo(want, got) {
		return Sure(false)
	}
	switch why {
	case byContext:
		if in.derives(got, want) {
			return CannotTell("the context is not the one given, but is derived from it; leave it out, or use gomock.Any()")
		}
	case byError:
		return alikeErrors(want, got)
	case byLock, byLive:
		return alikeHolders(want, got).Or(alikeStreams(want, got))
	case byValue:
		if want.Type() != got.Type() {
			return alikeStreams(want, got).Or(alikeButForType(want, got))
		}
	default:
	}
	return Sure(false)
}

// Answers knows what a test's stubs have returned.
type Answers interface {
	// Gave reports whether a stub has returned this very pointer.
	Gave(pointer any) bool
}

// areTwo reports whether the test handed the code both values, as it may two connections of a pool. It then
// knows that they are two, and did not make the wanted one to stand for the other.
func (in setting) areTwo(want, got reflect.Value) bool {
	want, got = shape.Held(want), shape.Held(got)
	return in.answers != nil && want.Kind() == reflect.Pointer && got.Kind() == reflect.Pointer &&
		in.answers.Gave(want.Interface()) && in.answers.Gave(got.Interface())
}

var contextType = reflect.TypeFor[context.Context]()

// derives reports whether ancestor is among the parents of ctx. Package context has no way to ask, but a
// context keeps its parent in a field that never changes. The search ends at the test's own context: that it comes
// from context.Background() is not the doing of the code under test.
func (in setting) derives(ctx, ancestor reflect.Value) bool {
	const mostSteps = 100_000 // ends a context that holds itself
	for n, todo := 0, []reflect.Value{ctx}; len(todo) > 0 && n < mostSteps; n++ {
		v := shape.Held(todo[len(todo)-1])
		if todo = todo[:len(todo)-1]; shape.IsNil(v) {
			continue
		}
		if v.Type() == ancestor.Type() && identical(v, ancestor) {
			return true
		}
		if in.isTests(v) {
			continue
		}
		if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
			continue
		}
		v = shape.Addressable(v)
		for _, f := range shape.Of(v.Type()).Fields {
			switch field := shape.FieldOf(v, f.Index); {
			case f.Type.Go.Implements(contextType) && f.Type.Class != shape.Mock:
				todo = append(todo, field)
			case f.Type.Kind == reflect.Struct && reflect.PointerTo(f.Type.Go).Implements(contextType):
				todo = append(todo, field.Addr())
			case f.Type.Go.String() == "*http.Request" && !field.IsNil(): // a web framework's context has its parent there
				todo = append(todo, private(field.Interface(), "ctx"))
			}
		}
	}
	return false
}

// isTests reports whether ctx is the test's own context or, if that is not known, is made as package testing
// makes one.
func (in setting) isTests(ctx reflect.Value) bool {
	if test := reflect.ValueOf(in.test); test.IsValid() {
		return test.Type() == ctx.Type() && identical(test, ctx)
	}
	return ctx.Type().String() == "*context.cancelCtx" && private(ctx.Interface(), "Context").Interface() == context.Background()
}

func alikeErrors(want, got reflect.Value) (v Verdict) {
	defer func() { _ = recover() }() // an error that cannot print itself looks like no other
	text, ok := show.TextOf(want.Interface())
	says := func(err error) bool {
		other, known := show.TextOf(err)
		return ok && known && other == text
	}
	// Two sentinels from errors.New may share a text, so inside a wrapper only another type of error counts.
	sentinel := want.Type() == reflect.TypeOf(io.EOF)
	err := got.Interface().(error)
	if says(err) || !sentinel && inChain(err, func(e error) bool { return reflect.TypeOf(e) == want.Type() && says(e) }) {
		return CannotTell("the error has the text of the one given, but errors.Is says that it is another; " +
			"give the error itself, or use assertions.Contains")
	}
	return v
}

// alikeHolders compares the plain fields of two structs that are never copied. They are alike if those
// agree, and some are of the kind that tells one entity from another.
func alikeHolders(want, got reflect.Value) Verdict {
	want, got = reflect.Indirect(want), reflect.Indirect(got)
	if want.Type() != got.Type() || want.Kind() != reflect.Struct {
		return Sure(false)
	}
	want, got = shape.Addressable(want), shape.Addressable(got)
	wants := plainFields(want)
	if len(wants) == 0 || !(rules{}).judge(wants, plainFields(got)).Fits() {
		return Sure(false)
	}
	return CannotTell("this %s is not the one given, but looks like it, and is compared by identity; "+
		"use assertions.Like for its fields, or assertions.Same", show.Type(want.Type()))
}

// plainFields returns the public fields, names and IDs of a struct that are set. It holds the struct's mutex
// to read them, and returns none if that is in use.
func plainFields(v reflect.Value) map[string]any {
	t, locked := shape.Of(v.Type()), false
	for _, f := range t.Fields {
		if f.Type.Go != reflect.TypeFor[sync.Mutex]() && f.Type.Go != reflect.TypeFor[sync.RWMutex]() {
			continue
		}
		mu := shape.FieldOf(v, f.Index).Addr().Interface().(interface {
			TryLock() bool
			Unlock()
		})
		if locked = mu.TryLock(); !locked {
			return nil
		}
		defer mu.Unlock() //nolint:gocritic // each is held until all the fields are read
	}
	fields := map[string]any{}
	for _, f := range t.Fields {
		scalar := f.Type.Class == shape.Plain && (f.Type.Kind <= reflect.Array && f.Type.Flat || f.Type.Kind == reflect.String)
		telling := token.IsExported(f.Name) || strings.EqualFold(f.Name, "id") || locked && f.Type.Kind == reflect.String
		if field := shape.FieldOf(v, f.Index); scalar && telling && !field.IsZero() {
			fields[f.Name] = field.Interface()
		}
	}
	return fields
}

// alikeButForType is for values in an interface, where the compiler does not notice that a test left out an &
// or a conversion. Two named types are meant to differ.
func alikeButForType(want, got reflect.Value) Verdict {
	w, g := want, got
	switch {
	case g.Kind() == reflect.Pointer && g.Type().Elem() == w.Type() && shape.Of(g.Type()).Data():
		g = g.Elem()
	case w.Kind() == reflect.Pointer && w.Type().Elem() == g.Type() && shape.Of(w.Type()).Data():
		w = w.Elem()
	case w.Type() == stringType && isText(g.Type()):
		g = reflect.ValueOf(textOf(g))
	case (w.Type() == reflect.TypeFor[int]() || w.Type() == reflect.TypeFor[float64]()) && isNumber(g.Type()):
		var exact bool // an untyped constant in a map[string]any, say
		if w, exact = convertNumber(w, g.Type()); !exact {
			return Sure(false)
		}
	default:
		return Sure(false)
	}
	if (setting{}).part(w, g).Differs() {
		return Sure(false)
	}
	return CannotTell("it has the value given, but as a %s and not a %s; give it in that type", show.Type(got.Type()), show.Type(want.Type()))
}

// alikeStreams is for a wanted reader that stands for its bytes, as a file or a connection does not. Readers of
// two types, or at two offsets, may yet give the same ones.
func alikeStreams(want, got reflect.Value) Verdict {
	wanted, known := unread(want)
	if !known && !isAdapter(want) || shape.IsNil(got) || !isStream(got.Type()) {
		return Sure(false)
	}
	if content, ok := unread(got); ok && known && content != wanted {
		return Sure(false)
	}
	return CannotTell("this %s is not equal to the reader given, but may give the same bytes; "+
		"use assertions.Contains, or read it in a stub's Do", show.Type(got.Type()))
}

// isAdapter reports whether v is one of package io's readers over others, such as a MultiReader.
func isAdapter(v reflect.Value) bool {
	if shape.IsNil(v) || !isStream(v.Type()) {
		return false
	}
	t := reflect.Indirect(v).Type()
	return t.PkgPath() == "io" && t != reflect.TypeFor[io.PipeReader]()
}

// literalName is the end of a func literal's name, after that of the function that it is written in.
var literalName = lazy.Regexp(`(\w*)(\[\.\.\.\])?(\.func\d+|\.\d+)+$`)

// alikeFuncs is for two funcs that are not nil. They surely differ only if they run different code, and the
// code under test could have passed the wanted one's.
func alikeFuncs(want, got reflect.Value) Verdict {
	name, file := nameOf(want)
	other, _ := nameOf(got)
	alike := name == other && !strings.HasPrefix(name, "reflect.") // two mocks of a func share their code
	if maker := literalName().FindStringSubmatch(name); maker != nil {
		// An option's constructor is exported. Any other literal in a test's file is the test's own.
		own := strings.HasSuffix(file, "_test.go") && (!token.IsExported(maker[1]) || strings.HasPrefix(maker[1], "Test"))
		alike = own || declared(want) == declared(got)
	}
	if !alike {
		return Sure(false)
	}
	return CannotTell("there is a func in it, and funcs cannot be compared; " +
		"use assertions.Like to leave it out, gomock.Any(), or gomock.Cond")
}

// leftOut is for a func or channel that the code made, and that the wanted struct lacks. The test had no way to give it.
func leftOut(f *shape.Field) Verdict {
	return CannotTell("the value given has no %s, and a %s cannot be compared; use assertions.Like to leave it out", f.Name, f.Type.Kind)
}

func nameOf(fn reflect.Value) (name, file string) {
	f := runtime.FuncForPC(fn.Pointer())
	file, _ = f.FileLine(f.Entry())
	return f.Name(), file
}
