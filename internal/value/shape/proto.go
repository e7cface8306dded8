package shape

import (
	"reflect"
	"strings"
)

// What protoc-gen-go, old and new, and gogo add to a message's struct.
const (
	hiddenPrefix = "xxx_hidden_"
	lazyField    = "XXX_lazyUnmarshalInfo"
)

// PresenceField is the name of the bits that say which fields of an opaque message are set.
const PresenceField = "XXX_presence"

var protoState = map[string]bool{
	"state": true, "sizeCache": true, "weakFields": true,
	"XXX_sizecache": true, "XXX_NoUnkeyedLiteral": true, "XXX_raceDetectHookData": true,
}

// isMessage reports whether t is the struct of a generated message, and not one that embeds a message.
func isMessage(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	generated := false
	for i := range t.NumField() {
		f := t.Field(i)
		if f.Anonymous && !strings.HasPrefix(f.Name, "XXX_") && f.Tag.Get("protobuf") == "" {
			return false
		}
		generated = generated || protoState[f.Name] || f.Tag.Get("protobuf") != ""
	}
	if !generated {
		return false
	}
	_, current := reflect.PointerTo(t).MethodByName("ProtoReflect")
	_, old := reflect.PointerTo(t).MethodByName("ProtoMessage")
	return current || old
}

func optionalBytes(f reflect.StructField) bool {
	tag := f.Tag.Get("protobuf")
	return f.Type == reflect.TypeFor[[]byte]() && tag != "" &&
		(!strings.Contains(tag, ",proto3") || strings.Contains(tag, ",oneof"))
}

// Decode makes the addressable message v parse the fields that it has put off parsing. Until then they
// look empty, whatever they hold.
func (t *Type) Decode(v reflect.Value) {
	if t.Class != Proto {
		return
	}
	lazy := false
	for _, f := range t.Fields {
		lazy = lazy || f.Name == lazyField && !v.Field(f.Index).IsZero()
	}
	if !lazy {
		return
	}
	for _, f := range t.Fields {
		if get := v.Addr().MethodByName("Get" + f.Name); f.Type.Kind == reflect.Pointer && get.IsValid() {
			get.Call(nil)
		}
	}
}

// Unset reports whether the field f of the struct v is zero, or in a message, as good as zero.
func (t *Type) Unset(v reflect.Value, f Field) bool {
	v = v.Field(f.Index)
	return v.IsZero() || t.Class == Proto && !f.Optional && Empty(v)
}

// Empty reports whether v is a slice or map with nothing in it, or a pointer to one, as the lists of an
// opaque message are.
func Empty(v reflect.Value) bool {
	if v.Kind() == reflect.Pointer && v.Type().Elem().Kind() == reflect.Slice {
		return v.IsNil() || v.Elem().Len() == 0
	}
	return (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.Len() == 0
}
