package match

import (
	"bytes"
	"encoding"
	"encoding/base64"
	"encoding/json"
	"log/slog"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// A telemetry library seldom keeps an attribute as it was given: an int becomes an int64, a fmt.Stringer its
// text, and in JSON a struct becomes a group. The funcs here find the way back, or say that there is none.

var (
	durationType = reflect.TypeFor[time.Duration]()
	groupType    = reflect.TypeFor[map[string]any]()
	stringType   = reflect.TypeFor[string]()

	// translatedTypes are those that libraries make of other types.
	translatedTypes = []reflect.Type{
		stringType, groupType, reflect.TypeFor[bool](), reflect.TypeFor[int64](), reflect.TypeFor[uint64](),
		reflect.TypeFor[float64](), reflect.TypeFor[*big.Int](), reflect.TypeFor[[]any](), reflect.TypeFor[[]string](),
		reflect.TypeFor[[]int64](), reflect.TypeFor[[]float64](), reflect.TypeFor[[]bool](),
	}
	// wrapperPackages have the types in which attributes are given, and which no fake records.
	wrapperPackages = []string{"log/slog", "go.uber.org/zap/zapcore", "go.opentelemetry.io/otel/attribute"}
	// writerTypes are the ways in which a type can choose how it is recorded.
	writerTypes = []reflect.Type{
		textMarshalerType, jsonMarshalerType, reflect.TypeFor[slog.LogValuer](),
		reflect.TypeFor[interface{ String() string }](), reflect.TypeFor[error](),
	}
)

func translated(v reflect.Value) bool {
	return v.IsValid() && slices.Contains(translatedTypes, v.Type())
}

func choosesItsForm(t reflect.Type) bool {
	return slices.ContainsFunc(writerTypes, func(w reflect.Type) bool { return t.Implements(w) || reflect.PointerTo(t).Implements(w) })
}

func lost(got reflect.Value, to reflect.Type) Verdict {
	form, remedy := "a "+show.Type(got.Type()), "match it in that form"
	if got.Type() == groupType {
		form, remedy = "a group", `check its keys one by one, as in "group.key"`
	}
	return CannotTell("it was recorded as %s, from which a %s cannot be recovered; %s", form, show.Type(to), remedy)
}

// recast returns got as the value of type to that it may have been recorded from. The verdict is "fits" if
// that is known, and "differs" if got cannot have come from such a value.
func (in setting) recast(got reflect.Value, to reflect.Type) (reflect.Value, Verdict) {
	switch got = shape.Held(got); {
	case got.IsValid() && got.Type().AssignableTo(to):
		return got, Sure(true)
	case shape.IsNil(got):
		return got, Sure(false)
	case to == reflect.TypeFor[slog.Value]():
		return reflect.ValueOf(slog.AnyValue(got.Interface())), Sure(true)
	case to.Kind() == reflect.Struct && slices.Contains(wrapperPackages, to.PkgPath()):
		return got, lost(got, to)
	case to == stringType && got.Kind() != reflect.String && writesItself(shape.Of(got.Type())):
		text, ok := ownText(got, shape.Of(got.Type()))
		return reflect.ValueOf(text), Sure(ok)
	case got.Kind() == reflect.Pointer && shape.Of(got.Type()).Data() && !translated(got):
		return in.recast(got.Elem(), to)
	case to.Kind() == reflect.Pointer && to.Elem().Kind() != reflect.Pointer && shape.Of(to).Data():
		v, verdict := in.recast(got, to.Elem())
		if verdict.Fits() {
			pointer := reflect.New(to.Elem())
			pointer.Elem().Set(v)
			v = pointer
		}
		return v, verdict
	case translated(got) && (to.Kind() == reflect.Interface || choosesItsForm(to) && !plainEnum(got, to)):
		return decoded(got, to)
	}
	return in.recastPlain(got, to)
}

// basicTypes are the types of Go's own that a matcher of types can name.
var basicTypes = []reflect.Type{
	stringType, reflect.TypeFor[bool](), reflect.TypeFor[float64](), reflect.TypeFor[float32](),
	reflect.TypeFor[int](), reflect.TypeFor[int64](), reflect.TypeFor[int32](), reflect.TypeFor[int16](), reflect.TypeFor[int8](),
	reflect.TypeFor[uint](), reflect.TypeFor[uint64](), reflect.TypeFor[uint32](), reflect.TypeFor[uint16](), reflect.TypeFor[uint8](),
}

// wasA judges whether an attribute, which was recorded in another type, was given as a t. Every library widens
// numbers, so any that t can hold counts as one.
func (in setting) wasA(t reflect.Type, got reflect.Value) Verdict {
	if t == nil || !translated(got) {
		return Sure(false)
	}
	_, v := in.recast(got, t)
	if slices.Contains(basicTypes, t) {
		return v
	}
	return v.unsure("it was recorded as a " + show.Type(got.Type()) + ", whatever its type was; match its value")
}

// plainEnum reports whether got is the number behind a type that only has a name for it besides.
func plainEnum(got reflect.Value, to reflect.Type) bool {
	return isNumber(got.Type()) && isNumber(to) && to != durationType && !to.Implements(reflect.TypeFor[slog.LogValuer]())
}

// recastPlain is for a type that is recorded by its parts.
func (in setting) recastPlain(got reflect.Value, to reflect.Type) (reflect.Value, Verdict) {
	from := got.Type()
	switch {
	case from.PkgPath() != "" && to.PkgPath() != "":
	case isNumber(from) && isNumber(to):
		v, same := convertNumber(got, to)
		return v, Sure(same || sameDigits(v, got) || sameDigits(got, v))
	case from == stringType && shape.IsBytes(to):
		if _, err := base64.StdEncoding.DecodeString(got.String()); err == nil && got.Len() > 0 {
			return got, lost(got, to) // JSON writes bytes so, and zap's ByteString writes them as they are
		}
		return got.Convert(to), Sure(true)
	case isText(from) && isText(to), from.Kind() == reflect.Bool && to.Kind() == reflect.Bool:
		return got.Convert(to), Sure(true)
	case in.labels && from == stringType:
		if v := reflect.ValueOf(labelValue(got.String())); v.Type() != stringType {
			return in.recast(v, to)
		}
	case translated(got) && isList(from) && to.Kind() == reflect.Slice:
		return in.recastList(got, to)
	case translated(got) && isList(from) && isList(to), from == groupType && (to.Kind() == reflect.Struct || to.Kind() == reflect.Map):
		return decoded(got, to)
	}
	return got, Sure(false)
}

func (in setting) recastList(got reflect.Value, to reflect.Type) (reflect.Value, Verdict) {
	list, verdict := reflect.MakeSlice(to, got.Len(), got.Len()), Sure(true)
	for i := range got.Len() {
		v, part := in.recast(got.Index(i), to.Elem())
		if part.Fits() {
			list.Index(i).Set(v)
		} else if !v.IsValid() && shape.Nilable(to.Elem().Kind()) {
			continue
		}
		verdict = verdict.And(part)
	}
	return list, verdict
}

// labelValue returns the number or bool that a label spells, or else the label.
func labelValue(label string) any {
	var v any
	if err := decodeJSON([]byte(label), &v); err == nil {
		switch v := v.(type) {
		case json.Number:
			return unquoted(reflect.ValueOf(v)).Interface()
		case bool:
			return v
		}
	}
	return label
}

// decoded reads got as the JSON of a value of type to. That is trusted if JSON keeps all of such a value,
// and writes the result as got again.
func decoded(got reflect.Value, to reflect.Type) (reflect.Value, Verdict) {
	if to == durationType && got.Kind() == reflect.String {
		d, err := time.ParseDuration(got.String())
		return reflect.ValueOf(d), Sure(err == nil)
	}
	// A number does not say which unit of time it counts. Raw JSON that prints itself, as json.RawMessage does from
	// Go 1.27, may have been recorded as its text.
	raw := shape.IsBytes(to) && reflect.PointerTo(to).Implements(reflect.TypeFor[json.Unmarshaler]())
	if to == durationType || raw && got.Kind() == reflect.String && writesItself(shape.Of(to)) || !keptWhole(to, map[reflect.Type]bool{}) {
		return got, lost(got, to)
	}
	form, ok := JSONForm(nestedGroup(got.Interface()))
	text, _ := json.Marshal(form)
	v := reflect.New(to)
	if ok && json.Unmarshal(text, v.Interface()) == nil {
		if again, ok := JSONForm(v.Interface()); ok && reflect.DeepEqual(form, again) {
			return v.Elem(), Sure(true)
		}
	}
	return got, lost(got, to)
}

// keptWhole reports whether a value of the type can be read back from its JSON.
func keptWhole(t reflect.Type, seen map[reflect.Type]bool) bool {
	pointer := reflect.PointerTo(t)
	switch {
	case seen[t]:
		return true
	case pointer.Implements(reflect.TypeFor[slog.LogValuer]()):
		return false
	case pointer.Implements(reflect.TypeFor[json.Unmarshaler]()), pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return true
	case len(seen) == 0 && t.Kind() != reflect.Struct && choosesItsForm(t):
		return false // the record may be of its text, where JSON would take its value
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return keptWhole(t.Elem(), seen)
	case reflect.Struct:
		for i := range t.NumField() {
			if f := t.Field(i); !f.IsExported() || f.Tag.Get("json") == "-" || !keptWhole(f.Type, seen) {
				return false
			}
		}
		return true
	}
	return t.Kind() <= reflect.Float64 || t.Kind() == reflect.String
}

// JSONForm returns what a JSON logger would record of v: groups, lists, strings, bools and json.Numbers.
func JSONForm(v any) (form any, ok bool) {
	defer func() { _ = recover() }() // a value whose method panics has no such form
	if v != nil && (shape.Of(reflect.TypeOf(v)).Class.Opaque() || shape.EmbedsMock(reflect.ValueOf(v))) {
		return nil, false
	}
	text, err := json.Marshal(v)
	ok = err == nil && decodeJSON(text, &form) == nil
	return form, ok
}

func decodeJSON(text []byte, into *any) error {
	if !json.Valid(text) {
		return json.Unmarshal(text, into)
	}
	d := json.NewDecoder(bytes.NewReader(text))
	d.UseNumber()
	return d.Decode(into)
}

// nestedGroup turns the dotted keys of a group into groups within it. Any other value stays as it is.
func nestedGroup(v any) any {
	flat, ok := v.(map[string]any)
	if !ok {
		return v
	}
	nested, inner := map[string]any{}, map[string]map[string]any{}
	for key, value := range flat {
		head, rest, dotted := strings.Cut(key, ".")
		if _, taken := flat[head]; !dotted || taken {
			nested[key] = value
			continue
		}
		if inner[head] == nil {
			inner[head] = map[string]any{}
		}
		inner[head][rest] = value
	}
	if len(inner) == 0 {
		return v
	}
	for key, group := range inner {
		nested[key] = nestedGroup(group)
	}
	return nested
}
