// Package show prints values on one line, safely: it calls no method of a mock, walks nothing that may
// be in use, and prints no address and no control character.
package show

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/mock/method"
)

// The most bytes that each func prints, not counting the note that it stopped.
const (
	valueWidth  = 200
	valuesWidth = 400
	textWidth   = 300
	stableWidth = 64 << 10
)

// Value returns v much as it is written in Go, less zero fields, and shortened if it is long.
func Value(v any) string { return Of(reflect.ValueOf(v)) }

// Of is [Value] for a reflected value, which must not be read-only.
func Of(v reflect.Value) string { return (&printer{width: valueWidth}).print(v) }

// Raw is [Of] without String methods, which may print two values alike.
func Raw(v reflect.Value) string { return (&printer{width: valueWidth, raw: true}).print(v) }

// Values returns a list of values, shortened if it is long.
func Values(vs []any) string { return List(len(vs), func(i int) string { return Value(vs[i]) }) }

// List joins n items with commas. It asks only for those that there is room for.
func List(n int, item func(i int) string) string {
	var b strings.Builder
	for i := range n {
		if i > 0 {
			b.WriteString(", ")
		}
		if b.Len() > valuesWidth {
			fmt.Fprintf(&b, "... %d more", n-i)
			break
		}
		b.WriteString(item(i))
	}
	return b.String()
}

// Stable returns all of v, the same on every run and system: times are masked. Past 64 KiB, a hash
// stands for the rest.
func Stable(v any) string {
	p := &printer{width: stableWidth, stable: true, rest: sha256.New()}
	return p.print(reflect.ValueOf(v))
}

// Text returns s with its control characters escaped, shortened if it is long.
func Text(s string) string {
	if short := cut(s, textWidth); len(short) < len(s) {
		return cut(escape(short), textWidth) + lengthNote(len(s))
	}
	if s = escape(s); len(s) > textWidth {
		return cut(s, textWidth) + "..."
	}
	return s
}

func lengthNote(n int) string { return "... (" + strconv.Itoa(n) + " bytes)" }

// cut returns at most n bytes of s, and no part of a character.
func cut(s string, n int) string {
	if len(s) <= n {
		return s
	}
	for back := 1; back < utf8.UTFMax && n > 0 && !utf8.RuneStart(s[n]); back++ {
		n--
	}
	return s[:n]
}

func escape(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if strconv.IsPrint(r) && (r != utf8.RuneError || size > 1) {
			b.WriteString(s[:size])
		} else {
			quoted := strconv.Quote(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		}
		s = s[size:]
	}
	return b.String()
}

var (
	names     lazy.Map // reflect.Type → string
	qualifier = lazy.Regexp(`\b\w+\.\b`)
	spelling  = strings.NewReplacer("interface {}", "any", "[]uint8", "[]byte")
)

// Type returns t as it is written in source.
func Type(t reflect.Type) string { return Text(spelling.Replace(method.TypeName(t))) }

// shortType returns t without package names, and nothing for an unnamed struct.
func shortType(t reflect.Type) string {
	if name, ok := names.Load(t); ok {
		return name.(string)
	}
	name := ""
	if t.Kind() != reflect.Struct || t.Name() != "" {
		name = qualifier().ReplaceAllString(Type(t), "")
	}
	names.Store(t, name)
	return name
}

// Message returns an error, or the value of a panic, as it reads in a sentence.
func Message(v any) (text string) {
	defer func() {
		if recover() != nil {
			text = Value(v)
		}
	}()
	if text, ok := v.(string); ok {
		return Text(text)
	}
	if text, ok := TextOf(v); ok {
		return Text(text)
	}
	return Value(v)
}
