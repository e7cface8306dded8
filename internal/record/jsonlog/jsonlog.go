// Package jsonlog reads a line written by a JSON logger: zerolog, logrus, zap, slog or one like them.
package jsonlog

import (
	"bytes"
	"encoding/json"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/mockrig/mockrig/internal/record/journal"
)

// IsObject reports whether line is one whole JSON object.
func IsObject(line []byte) bool {
	line = bytes.Trim(line, " \t\r\n")
	return bytes.HasPrefix(line, []byte("{")) && bytes.HasSuffix(line, []byte("}")) && json.Valid(line)
}

// Parse returns the record for a line. One that is not a JSON object is kept as a message, at
// slog.LevelInfo. The time is zero if the line gives none.
func Parse(line []byte) *journal.Log {
	if !IsObject(line) {
		return &journal.Log{Message: string(line), Spelt: speltLevel(line)}
	}
	l := &journal.Log{}
	fields := fieldsOf(line)
	fields.take(messageKeys(fields), func(v any) (ok bool) { l.Message, ok = v.(string); return ok })
	fields.take(levelKeys, func(v any) (ok bool) {
		l.Level, ok = levelOf(v)
		l.Capped = aboveError(v)
		return ok
	})
	l.Header = append(fields.take(timeKeys, func(v any) (ok bool) { l.Time, ok = timeOf(v); return ok }),
		fields.take(callerKeys, isCaller)...)
	for _, f := range fields {
		if key, ok := logrusClashes[f.key]; ok {
			f.key = key
		}
		l.Attrs = flatten(l.Attrs, f.key, f.raw, maxDepth)
	}
	return l
}

var (
	levelKeys  = []string{"level", "severity", "lvl", "@level", "log.level"}
	timeKeys   = []string{"time", "ts", "timestamp", "@timestamp"}
	callerKeys = []string{"caller", "source", "file"}

	// logrus renames a field that has the name of one of its own.
	logrusClashes = map[string]string{"fields.level": "level", "fields.msg": "msg", "fields.time": "time"}
)

// messageKeys settles a line that has both "msg" and "message", one of them the user's. zerolog writes
// "message" last; slog and zap, whose last field may be anything, write "time" first or have "ts".
func messageKeys(fields fields) []string {
	if n := len(fields); n > 0 && fields[n-1].key == "message" && fields[0].key != "time" &&
		!slices.ContainsFunc(fields, func(f field) bool { return f.key == "ts" }) {
		return []string{"message"}
	}
	return []string{"msg", "message", "@message"}
}

type field struct {
	key string
	raw json.RawMessage
}

type fields []field

// fieldsOf keeps the order and the repeated keys of a valid object, which a map would lose.
func fieldsOf(object []byte) (all fields) {
	d := json.NewDecoder(bytes.NewReader(object))
	_, _ = d.Token()
	for d.More() {
		token, _ := d.Token()
		key, _ := token.(string)
		var raw json.RawMessage
		if d.Decode(&raw) != nil {
			break
		}
		all = append(all, field{key, raw})
	}
	return all
}

// take removes and returns the first field, by order of keys, that accept accepts. Any other stays an attribute.
func (fs *fields) take(keys []string, accept func(any) bool) journal.Attrs {
	for _, key := range keys {
		for i, f := range *fs {
			if f.key == key && accept(decode(f.raw)) {
				*fs = slices.Delete(*fs, i, i+1)
				return flatten(nil, f.key, f.raw, 1)
			}
		}
	}
	return nil
}

// maxDepth bounds the work on a hostile line; objects below it are kept as maps.
const maxDepth = 16

func flatten(attrs journal.Attrs, key string, raw json.RawMessage, depth int) journal.Attrs {
	var members fields
	if depth > 0 && raw[0] == '{' {
		members = fieldsOf(raw)
	}
	if len(members) == 0 {
		return append(attrs, journal.Attr{Key: key, Value: decode(raw)})
	}
	for _, m := range members {
		attrs = flatten(attrs, key+"."+m.key, m.raw, depth-1)
	}
	return attrs
}

func decode(raw json.RawMessage) (v any) {
	d := json.NewDecoder(bytes.NewReader(raw))
	d.UseNumber()
	_ = d.Decode(&v) // the whole line is valid
	return exact(v)
}

// exact replaces each json.Number in v with a number that loses nothing of an integer.
func exact(v any) any {
	switch v := v.(type) {
	case json.Number:
		return number(string(v))
	case []any:
		for i := range v {
			v[i] = exact(v[i])
		}
	case map[string]any:
		for key := range v {
			v[key] = exact(v[key])
		}
	}
	return v
}

// maxDigits is where an integer stays text: parsing one takes time in the square of its length.
const maxDigits = 1000

func number(text string) any {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n
	}
	if n, err := strconv.ParseUint(text, 10, 64); err == nil {
		return n
	}
	if len(text) <= maxDigits {
		if n, ok := new(big.Int).SetString(text, 10); ok {
			return n
		}
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil {
		return f
	}
	return text
}

func timeOf(v any) (time.Time, bool) {
	switch v := v.(type) {
	case string:
		for _, layout := range []string{time.RFC3339Nano, "2006-01-02T15:04:05.999999999Z0700"} {
			if t, err := time.Parse(layout, v); err == nil {
				return t, true
			}
		}
	case int64, float64:
		// Since 1970, in whichever unit gives a year from 1998 (a synctest bubble starts in 2000) to 2255.
		// A smaller number is a duration of the user's.
		n := journal.Float(v)
		for perSecond := 1.0; perSecond <= 1e9; perSecond *= 1000 {
			if seconds := n / perSecond; seconds >= 9e8 && seconds < 9e9 {
				return time.UnixMicro(int64(seconds * 1e6)), true
			}
		}
	}
	return time.Time{}, false
}

var fileAndLine = regexp.MustCompile(`\.go:\d+$`)

func isCaller(v any) bool {
	if source, ok := v.(map[string]any); ok {
		return source["function"] != nil && source["file"] != nil && source["line"] != nil
	}
	text, _ := v.(string)
	return fileAndLine.MatchString(text)
}
