package pattern

import (
	"fmt"
	"log/slog"
	"maps"
	"reflect"
	"slices"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
)

// A wrapper is a telemetry library's own form of a value, such as an attribute.Value, or of a key and a value,
// such as a zap.Field. The fakes record what is inside, so a wrapper would equal nothing. They are known by
// name, since only the adapters may import those libraries.
const (
	otelValue = "go.opentelemetry.io/otel/attribute.Value"
	otelPair  = "go.opentelemetry.io/otel/attribute.KeyValue"
	otelSet   = "go.opentelemetry.io/otel/attribute.Set"
	zapField  = "go.uber.org/zap/zapcore.Field"
	slogValue = "log/slog.Value"
	slogAttr  = "log/slog.Attr"
)

func wrapperName(t reflect.Type) string {
	if t == nil || t.Kind() != reflect.Struct {
		return ""
	}
	return t.PkgPath() + "." + t.Name()
}

// maxUnwrapped stops at a value that holds itself.
const maxUnwrapped = 8

// pairsIn returns the attributes in a wrapper of keys and values, or in a slice of them.
func pairsIn(wrapper any, depth int) (attrs journal.Attrs, ok bool) {
	v := reflect.ValueOf(wrapper)
	if !v.IsValid() || depth == 0 {
		return nil, false
	}
	if v.Kind() == reflect.Slice && slices.Contains([]string{otelPair, slogAttr}, wrapperName(v.Type().Elem())) {
		for i := range v.Len() {
			more, _ := pairsIn(v.Index(i).Interface(), depth)
			attrs = append(attrs, more...)
		}
		return attrs, true
	}
	switch wrapperName(v.Type()) {
	case otelPair:
		value, _ := unwrapTo(v.FieldByName("Value").Interface(), depth-1)
		return journal.Attrs{{Key: v.FieldByName("Key").String(), Value: value}}, true
	case otelSet:
		set := reflect.New(v.Type())
		set.Elem().Set(v)
		// With a constant name, this does not make the linker keep every method.
		return pairsIn(set.MethodByName("ToSlice").Call(nil)[0].Interface(), depth)
	case slogAttr:
		return attrs.AppendSlog("", wrapper.(slog.Attr), func(value any) any { value, _ = unwrapTo(value, depth-1); return value }), true
	}
	return journal.Decode(wrapper)
}

// unwrap returns what a wrapper holds, with keys and values as a map. It returns any other value as it is.
func unwrap(value any) (plain any, wrapped bool) { return unwrapTo(value, maxUnwrapped) }

func unwrapTo(value any, depth int) (plain any, wrapped bool) {
	v := reflect.ValueOf(value)
	if !v.IsValid() || depth == 0 {
		return value, false
	}
	if attrs, ok := pairsIn(value, depth); ok {
		return attrs.Map(), true
	}
	switch name := wrapperName(v.Type()); {
	case name == otelValue:
		plain, _ = unwrapTo(value.(interface{ AsInterface() any }).AsInterface(), depth-1)
		return plain, true
	case name == slogValue:
		plain, _ = unwrapTo(value.(slog.Value).Resolve().Any(), depth-1)
		return plain, true
	case v.Kind() == reflect.Pointer && !v.IsNil() && wrapperName(v.Type().Elem()) == otelSet:
		return unwrapTo(v.Elem().Interface(), depth)
	case v.Kind() == reflect.Slice && slices.Contains([]string{otelValue, slogValue}, wrapperName(v.Type().Elem())):
		list := make([]any, v.Len())
		for i := range list {
			list[i], _ = unwrapTo(v.Index(i).Interface(), depth-1)
		}
		return list, true
	}
	return value, false
}

// standingPairs returns the attributes that v stands for where a key is due: those of a wrapper, or of a map
// such as prometheus.Labels.
func standingPairs(v any) (attrs journal.Attrs, ok bool, err error) {
	if a, isAttr := v.(slog.Attr); isAttr {
		return attrs.AppendSlog("", a, func(v any) any { return v }), true, nil
	}
	if attrs, ok = pairsIn(v, maxUnwrapped); ok {
		return attrs, true, nil
	}
	if m := reflect.ValueOf(v); m.Kind() == reflect.Map && m.Type().Key().Kind() == reflect.String {
		byKey := entries(v).Map()
		for _, key := range slices.Sorted(maps.Keys(byKey)) {
			attrs = append(attrs, journal.Attr{Key: key, Value: byKey[key]})
		}
		return attrs, true, nil
	}
	if wrapperName(reflect.TypeOf(v)) == zapField {
		return nil, false, fmt.Errorf(`a %s is read only if the test imports zapfake; write the attribute as in "id", 7`, typeOf(v))
	}
	return nil, false, nil
}

// wantedInside returns what is wanted of an attribute whose value was given as a wrapper of one value.
func wantedInside(want any) any {
	if wrapperName(reflect.TypeOf(want)) == otelValue {
		want, _ = unwrap(want)
	}
	return want
}

// judgeWrapped is [Value.judge] for an attribute, where either side may be a wrapper.
func (v Value) judgeWrapped(got any, careful bool) (match.Verdict, error) {
	if reflect.TypeOf(v.raw) == reflect.TypeOf(got) {
		return v.judge(got, careful)
	}
	if _, isPairs := pairsIn(v.raw, 1); isPairs || wrapperName(reflect.TypeOf(v.raw)) == zapField {
		return match.CannotTell("the %s has a key of its own, and stands where a value is due; give it in place of both", typeOf(v.raw)), nil
	}
	plain, wrapped := unwrap(got)
	if !wrapped {
		return v.judge(got, careful)
	}
	// A matcher that takes only the wrapper gets that.
	if verdict, err := v.judge(plain, careful); err == nil && (v.takes(plain) || !v.takes(got)) {
		return verdict, nil
	}
	return v.judge(got, careful)
}

func (v Value) takes(got any) bool {
	_, err := match.NewArg(v.raw, reflect.TypeOf(got))
	return err == nil
}
