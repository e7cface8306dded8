package match

import (
	"encoding"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Contains returns a matcher for values that have text somewhere in them.
func Contains(text string) Arg {
	if text == "" {
		return misuse(errors.New(`assertions.Contains("") holds for any text; give the text to look for, or use gomock.Any()`))
	}
	return Arg{test: contains{text: text, recordedAs: text}}
}

// Searches reports whether a looks for a piece of text, as Contains and gomock.Regex do.
func (a Arg) Searches() bool {
	f, _ := a.test.(external)
	_, ok := a.test.(contains)
	return ok || f.name == "regexMatcher"
}

type contains struct {
	far
	text string
	// recordedAs is the text as the method's own fake would write it.
	recordedAs string
}

func (c contains) judge(got any, in setting) Verdict {
	return in.search(got, func(s string) bool {
		return strings.Contains(s, c.text) || c.recordedAs != c.text && strings.Contains(s, c.recordedAs)
	})
}

func (c contains) diff(got any, _ setting) string {
	if text, ok := show.TextOf(got); ok {
		return wantAndGot(c, text)
	}
	if text, ok := unread(reflect.ValueOf(got)); ok {
		return wantAndGot(c, text)
	}
	return wantAndGot(c, got)
}

func (c contains) String() string { return "contains " + show.Value(c.text) }

func (c contains) fits(t reflect.Type) error {
	if t == nil || mayHoldText(shape.Of(t), map[*shape.Type]bool{}) {
		return nil
	}
	return fmt.Errorf("assertions.Contains looks for text, and type %s has none in it; "+
		"give a value, or use assertions.Like or gomock.Cond", show.Type(t))
}

var (
	textMarshalerType = reflect.TypeFor[encoding.TextMarshaler]()
	jsonMarshalerType = reflect.TypeFor[json.Marshaler]()
	runesType         = reflect.TypeFor[[]rune]()
)

func writesItself(t *shape.Type) bool {
	return t.Stringer || t.Class == shape.Error || t.Go.Implements(textMarshalerType)
}

func mayHoldText(t *shape.Type, seen map[*shape.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	switch {
	case strings.HasPrefix(t.Go.PkgPath()+"/", "sync/"):
		return slices.Contains([]string{"Map", "Value", "Pointer"}, method.BaseName(t.Go))
	case t.Go == runesType:
		return true
	case t.Kind == reflect.Interface, isText(t.Go), writesItself(t):
		return true
	case t.Kind == reflect.Map && mayHoldText(shape.Of(t.Go.Key()), seen):
		return true
	case t.Kind == reflect.Map, t.Kind == reflect.Pointer, isList(t.Go):
		return mayHoldText(t.Elem(), seen)
	}
	for _, f := range t.Fields {
		if mayHoldText(f.Type, seen) {
			return true
		}
	}
	return false
}

// search reports whether any text in got, at any depth, is found. A part that writes itself, as an error or a
// fmt.Stringer does, counts for what it writes: that is how a secret is kept out of a log.
func (in setting) search(got any, found func(string) bool) Verdict {
	v := reflect.ValueOf(got)
	if v.IsValid() && isText(v.Type()) && found(textOf(v)) {
		return Sure(true)
	}
	if _, plain := got.(string); plain && !in.loose {
		return Sure(false)
	}
	s := searcher{setting: in, found: found, todo: []reflect.Value{v}}
	for ; len(s.todo) > 0 && !s.verdict.Fits(); s.inside = true {
		v, s.todo = shape.Held(s.todo[len(s.todo)-1]), s.todo[:len(s.todo)-1]
		if !shape.IsNil(v) {
			t := shape.Of(v.Type())
			if s.verdict = s.verdict.Or(s.visit(v, t)); s.verdict.Differs() {
				s.verdict = s.asJSON(v, t)
			}
		}
	}
	return s.verdict
}

type searcher struct {
	setting
	found   func(string) bool
	verdict Verdict
	inside  bool // the value itself has been visited, and these are its parts
	todo    []reflect.Value
	seen    map[shape.Ref]bool
}

func (s *searcher) visit(v reflect.Value, t *shape.Type) Verdict {
	if t.Class == shape.Mock || t.Class == shape.Context && !t.Stringer {
		return Sure(false)
	}
	if view := viewOf(t); view != nil && t.Go.PkgPath() == "log/slog" {
		s.todo = append(s.todo, view(v)) // its text lies behind a pointer that has no type
		return Sure(false)
	}
	if content, ok := unread(v); ok {
		return Sure(s.found(content))
	}
	if text, ok := ownText(v, t); ok {
		// A message's text escapes what is in its fields.
		if found := s.found(text); found || t.Kind != reflect.Pointer || t.Elem().Class != shape.Proto {
			return Sure(found)
		}
	}
	return s.contents(v, t)
}

// contents looks into a value that has no text of its own.
func (s *searcher) contents(v reflect.Value, t *shape.Type) Verdict {
	switch {
	case t.Class.Opaque() && isStream(t.Go):
		return unreadStream(t.Go)
	case t.Class == shape.Lock && mayHoldText(t, map[*shape.Type]bool{}):
		return CannotTell("a %s holds a lock, so what is in it is not recorded; use assertions.Like or gomock.Cond", show.Type(t.Go))
	case t.Class == shape.Error:
		return CannotTell("the text of this %s cannot be read safely; give the error itself, or use gomock.Cond", show.Type(t.Go))
	case t.Class.Opaque():
	case t.Kind == reflect.Chan && v.Len() > 0 && mayHoldText(t.Elem(), map[*shape.Type]bool{}), t.Kind == reflect.Func && (t.Go.CanSeq() || t.Go.CanSeq2()):
		return CannotTell("what a %s gives is not recorded; read it in a stub's Do, and check that", show.Type(t.Go))
	case t.Go == runesType && s.found(string(v.Interface().([]rune))):
		return Sure(true)
	case isText(t.Go):
		return Sure(s.found(textOf(v))).Or(s.encoded(v))
	case isNumber(t.Go):
		return Sure(s.found(show.Raw(v))).unsure("the text is among the digits of a number; give the number itself, or use gomock.Cond")
	case t.Kind == reflect.Struct:
		return s.fields(shape.Addressable(v), t)
	case t.Kind == reflect.Array && t.Elem().Kind == reflect.Uint8:
		return Sure(s.found(string(shape.Addressable(v).Bytes())))
	case t.Kind == reflect.Array, t.Kind == reflect.Slice, t.Kind == reflect.Map, t.Kind == reflect.Pointer:
		s.elements(v, t)
	}
	return Sure(false)
}

// asJSON is a doubt if a part of an attribute keeps the text out of what it prints, but not out of its JSON. A
// logger that asks the attribute itself for its text does not ask the parts.
func (s *searcher) asJSON(v reflect.Value, t *shape.Type) Verdict {
	if !s.loose || !s.restsOnDifference() || !t.Data() || !t.Go.Implements(jsonMarshalerType) && (!s.inside || !t.Stringer) {
		return Sure(false)
	}
	form, ok := JSONForm(v.Interface())
	return Sure(ok && setting{}.search(form, s.found).Fits()).
		unsure("a " + show.Type(t.Go) + " does not print the text, but a logger that writes JSON would; keep it out of the type's JSON too")
}

// encoded is a doubt if v is how a JSON logger would write bytes that have the text.
func (s *searcher) encoded(v reflect.Value) Verdict {
	const shortest = 8 // many short words are base64 by chance
	if !s.loose || !s.careful || v.Type() != stringType || v.Len() < shortest {
		return Sure(false)
	}
	decoded, err := base64.StdEncoding.DecodeString(v.String())
	return Sure(err == nil && utf8.Valid(decoded) && s.found(string(decoded))).
		unsure("the text is there in base64, which is how JSON writes bytes; give the bytes themselves")
}

func ownText(v reflect.Value, t *shape.Type) (string, bool) {
	if !writesItself(t) {
		return "", false
	}
	if text, ok := show.TextOf(v.Interface()); ok || t.Stringer || t.Class == shape.Error || shape.EmbedsMock(v) {
		return text, ok
	}
	text, err := v.Interface().(encoding.TextMarshaler).MarshalText()
	return string(text), err == nil
}

func (s *searcher) fields(v reflect.Value, t *shape.Type) (verdict Verdict) {
	// A url.URL or a big.Int that is held directly is written by its pointer's method.
	if pointer := shape.Of(v.Addr().Type()); t.Class == shape.Plain && !writesItself(t) {
		if text, ok := ownText(v.Addr(), pointer); ok && s.found(text) {
			return Sure(true)
		}
	}
	t.Decode(v)
	for _, f := range t.Fields {
		field := shape.FieldOf(v, f.Index)
		switch {
		case f.Hidden:
		case !f.Shared:
			s.todo = append(s.todo, field)
		case f.Type.Go.Implements(readerType) && !field.IsNil() && isStream(field.Elem().Type()):
			// A body is not copied, so what is no longer in it may have been read since.
			content, inMemory := unread(field)
			if verdict = verdict.Or(Sure(inMemory && s.found(content))); mayBeSpent(field) {
				verdict = verdict.Or(unreadStream(field.Elem().Type()))
			}
		}
	}
	return verdict
}

func (s *searcher) elements(v reflect.Value, t *shape.Type) {
	if t.Kind != reflect.Array {
		ref := t.Ref(v)
		if s.seen[ref] {
			return
		}
		if s.seen == nil {
			s.seen = map[shape.Ref]bool{}
		}
		s.seen[ref] = true
	}
	switch t.Kind {
	case reflect.Pointer:
		s.todo = append(s.todo, v.Elem())
	case reflect.Map:
		for it := v.MapRange(); it.Next(); {
			s.todo = append(s.todo, it.Key(), it.Value())
		}
	default:
		for i := range v.Len() {
			s.todo = append(s.todo, v.Index(i))
		}
	}
}
