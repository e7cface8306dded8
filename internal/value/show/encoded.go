package show

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/value/shape"
)

// One ID or time in an encoded value makes all of it vary, and a placeholder for all of it would take any content.
// So [Exact] opens the encodings that can be told by their look.

// jwtMark starts a JWT whose header and claims are written out. No quoted text reads the same, since \: is no escape.
const jwtMark = `jwt\:`

var jwt = lazy.Regexp(`\b(eyJ[\w-]+)\.(eyJ[\w-]+)\.`)

// quoteExact is strconv.Quote with each JWT opened, and less the spaces that protobuf adds at random.
func quoteExact(s string) string {
	quoted := strconv.Quote(withoutProtoNoise(s))
	if !strings.Contains(s, ".eyJ") {
		return quoted
	}
	return jwt().ReplaceAllStringFunc(quoted, func(token string) string {
		var opened []string
		for _, part := range jwt().FindStringSubmatch(token)[1:] {
			data, err := base64.RawURLEncoding.Strict().DecodeString(part)
			if err != nil || !json.Valid(data) {
				return token
			}
			text := strconv.Quote(string(data))
			opened = append(opened, text[1:len(text)-1])
		}
		return jwtMark + strings.Join(opened, ".") + "."
	})
}

// The protobuf module adds a space, or not, by a hash of the program (its internal/detrand). So its texts change
// with each edit, and never within an update.
var protoNoise = []struct {
	form lazy.Form
	with string
}{
	{lazy.Regexp("(proto:)\u00a0"), "$1 "},                                                   // errors
	{lazy.Regexp(`(?m)^( *(?:"[^"\n]*"|[\w.\[\]/]+): ) (\S)`), "$1$2"},                       // several lines
	{lazy.Regexp(`(\w\]?:(?:"(?:[^"\\]|\\.)*"|[\w.+-]+)\}* |\} ) ([\w.\[\]/]+:\S)`), "$1$2"}, // String, and %v
}

func withoutProtoNoise(s string) string {
	if strings.Contains(s, "  ") || strings.Contains(s, "\u00a0") {
		for _, noise := range protoNoise {
			for range 2 { // neighbours overlap
				s = noise.form().ReplaceAllString(s, noise.with)
			}
		}
	}
	// Package protojson puts it after each comma, and never after a colon as people do.
	start := strings.Index(s, `{"`)
	if start < 0 || !strings.Contains(s, ", ") {
		return s
	}
	var raw json.RawMessage
	if json.NewDecoder(strings.NewReader(s[start:])).Decode(&raw) != nil {
		return s
	}
	var compact strings.Builder
	for _, part := range jsonPart().FindAllString(string(raw), -1) {
		switch part {
		case ": ":
			return s
		case ", ":
			part = ","
		}
		compact.WriteString(part)
	}
	return s[:start] + compact.String() + withoutProtoNoise(s[start+len(raw):])
}

var jsonPart = lazy.Regexp(`"(?:[^"\\]|\\.)*"|[,:] ?|[^",:]+`)

// wellKnown prints protobuf's Timestamp and Duration as what they stand for, since neither of their fields says much alone.
func (p *printer) wellKnown(v reflect.Value, t *shape.Type) (printed bool) {
	if t.Class != shape.Proto || t.Kind != reflect.Struct || !strings.Contains(t.Go.PkgPath(), "protobuf/types/known/") {
		return false
	}
	seconds, nanos := v.FieldByName("Seconds"), v.FieldByName("Nanos")
	const longest = 1 << 33 // seconds that a time.Duration holds
	switch {
	case !seconds.IsValid() || !nanos.IsValid() || time.Duration(nanos.Int()).Abs() >= time.Second:
		return false
	case isTimestamp(t) && nanos.Int() >= 0:
		p.write("Timestamp(" + time.Unix(seconds.Int(), nanos.Int()).UTC().Format(time.RFC3339Nano) + ")")
	case t.Go.Name() == "Duration" && -longest < seconds.Int() && seconds.Int() < longest:
		p.write("Duration(" + (time.Duration(seconds.Int())*time.Second + time.Duration(nanos.Int())).String() + ")")
	default:
		return false
	}
	return true
}

// wireFields spells a protobuf message by its fields' numbers. Random bytes may parse as one, but hardly with a text
// or a timestamp in them, so ok is set only for those.
func wireFields(data string, depth int) (text string, ok bool) {
	const deepest, highestField, longest = 16, 1000, 16 << 10
	if depth > deepest || len(data) > longest {
		return "", false
	}
	rest := data
	varint := func() (uint64, bool) {
		n, size := binary.Uvarint([]byte(rest[:min(len(rest), binary.MaxVarintLen64)]))
		rest = rest[max(size, 0):]
		return n, size > 0 && size == len(binary.AppendUvarint(nil, n))
	}
	var fields []string
	for rest != "" {
		tag, valid := varint()
		if !valid || tag>>3 == 0 || tag>>3 > highestField {
			return "", false
		}
		var value string
		switch size := map[uint64]int{1: 8, 5: 4}[tag&7]; {
		case size > 0 && size <= len(rest):
			var bits [8]byte
			copy(bits[:], rest[:size])
			value, rest = "fixed"+strconv.Itoa(8*size)+"("+strconv.FormatUint(binary.LittleEndian.Uint64(bits[:]), 10)+")", rest[size:]
		case tag&7 == 0:
			var n uint64
			n, valid = varint()
			value = strconv.FormatUint(n, 10)
		case tag&7 == 2:
			n, hasSize := varint()
			if !hasSize || n > uint64(len(rest)) {
				return "", false
			}
			content := rest[:n]
			rest = rest[n:]
			if inner, isMessage := wireFields(content, depth+1); isMessage && (isBinary(content) || content[0] < ' ') {
				value, ok = inner, true
			} else if isBinary(content) {
				value = `"` + Digest(content) + `"`
			} else {
				value, ok = quoteExact(content), ok || len(content) > 1 || depth > 0 && content != ""
			}
		default:
			valid = false
		}
		if !valid {
			return "", false
		}
		fields = append(fields, strconv.FormatUint(tag>>3, 10)+": "+value)
	}
	text = "{" + strings.Join(fields, ", ") + "}"
	return text, ok || depth > 0 && wireTimestamp().MatchString(text)
}

var wireTimestamp = lazy.Regexp(`^\{1: [1-4]\d{9}(, 2: \d{1,9})?\}$`)
