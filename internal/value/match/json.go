package match

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// JSON returns a matcher for text, bytes and in-memory readers that hold JSON of the same meaning as text.
func JSON(text string) Arg {
	want, err := parseJSON(text)
	switch {
	case err != nil:
		return misuse(fmt.Errorf("assertions.JSON was given %s, which is not JSON: %w", show.Value(text), err))
	case want.repeated != nil:
		return misuse(fmt.Errorf("assertions.JSON was given the key %s twice in one object; remove one", show.Value(*want.repeated)))
	}
	return Arg{test: sameJSON{want.root}}
}

type sameJSON struct{ want any }

// A document is parsed JSON: maps, lists, strings, bools, nil and json.Numbers.
type document struct {
	root     any
	repeated *string // a key that one object has twice
}

func parseJSON(text string) (doc document, err error) {
	if err := json.Unmarshal([]byte(text), new(json.RawMessage)); err != nil {
		return doc, err
	}
	d := json.NewDecoder(strings.NewReader(text))
	d.UseNumber()
	doc.root = doc.next(d)
	return doc, nil
}

// next reads one value of valid JSON, whose depth package json has already bounded.
func (doc *document) next(d *json.Decoder) any {
	token, _ := d.Token()
	switch token {
	case json.Delim('['):
		list := []any{}
		for d.More() {
			list = append(list, doc.next(d))
		}
		_, _ = d.Token()
		return list
	case json.Delim('{'):
		object := map[string]any{}
		for d.More() {
			key, _ := doc.next(d).(string)
			if _, ok := object[key]; ok {
				doc.repeated = &key
			}
			object[key] = doc.next(d)
		}
		_, _ = d.Token()
		return object
	}
	return token
}

// isHTTPMessage goes by name, so that package net/http need not be compiled.
func isHTTPMessage(t reflect.Type) bool {
	return t.String() == "*http.Request" || t.String() == "*http.Response"
}

// contentOf returns the text in a string, bytes, an in-memory reader, or the body of an HTTP message.
func contentOf(v reflect.Value) (string, bool) {
	if v.IsValid() && isText(v.Type()) {
		return textOf(v), true
	}
	if v.IsValid() && isHTTPMessage(v.Type()) {
		return unread(bodyOf(v.Interface()))
	}
	return unread(v)
}

func (j sameJSON) judge(got any, in setting) Verdict {
	v := reflect.ValueOf(got)
	if body := bodyOf(got); body.IsValid() && isHTTPMessage(v.Type()) && mayBeSpent(body) {
		return unreadStream(body.Elem().Type())
	}
	text, ok := contentOf(v)
	switch {
	case ok:
		doc, err := parseJSON(text)
		if doc.repeated != nil {
			return CannotTell("the JSON has the key %s twice, and readers disagree on which counts; match it as text", show.Value(*doc.repeated))
		}
		return Sure(err == nil && j.equals(doc.root))
	case shape.IsNil(v):
		return Sure(in.loose && j.want == nil)
	case isStream(v.Type()):
		return unreadStream(v.Type())
	case in.loose:
		// A JSON logger has parsed it already, and any other logger would write it so.
		form, ok := JSONForm(nestedGroup(got))
		return Sure(ok && j.equals(form))
	case in.careful:
		form, ok := JSONForm(got)
		return Sure(ok && j.equals(form)).
			unsure("a " + show.Type(v.Type()) + " is not JSON text, though it would be written as that; give a value of that type")
	}
	return Sure(false)
}

func (j sameJSON) equals(got any) bool {
	return jsonDifferences(j.want, got, "", func(string, any, any) bool { return false })
}

// absent stands for a key or element that one side lacks.
type absent struct{}

// jsonDifferences visits the places where two documents differ, and reports whether it got to the end.
func jsonDifferences(want, got any, path string, visit func(path string, want, got any) (more bool)) bool {
	switch want := want.(type) {
	case map[string]any:
		if got, ok := got.(map[string]any); ok {
			both := maps.Clone(got)
			maps.Copy(both, want)
			return !slices.ContainsFunc(slices.Sorted(maps.Keys(both)), func(key string) bool {
				return !jsonDifferences(member(want, key), member(got, key), path+"."+key, visit)
			})
		}
	case []any:
		if got, ok := got.([]any); ok {
			for i := range max(len(want), len(got)) {
				if !jsonDifferences(item(want, i), item(got, i), path+"["+strconv.Itoa(i)+"]", visit) {
					return false
				}
			}
			return true
		}
	case json.Number:
		if got, ok := got.(json.Number); ok && (want == got || normalNumber(want) == normalNumber(got)) {
			return true
		}
	default:
		if want == got {
			return true
		}
	}
	return visit(path, want, got)
}

func member(object map[string]any, key string) any {
	if v, ok := object[key]; ok {
		return v
	}
	return absent{}
}

func item(list []any, i int) any {
	if i < len(list) {
		return list[i]
	}
	return absent{}
}

// normalNumber spells alike the numbers of one value, such as 100, 100.0 and 1e2. It rounds nothing.
func normalNumber(n json.Number) string {
	digits, exponent, _ := strings.Cut(strings.ToLower(string(n)), "e")
	digits, negative := strings.CutPrefix(digits, "-")
	whole, fraction, _ := strings.Cut(digits, ".")
	digits = strings.TrimRight(whole+fraction, "0")
	power := big.NewInt(int64(len(whole) - len(digits)))
	if e, ok := new(big.Int).SetString(exponent, 10); ok {
		power.Add(power, e)
	}
	if digits = strings.TrimLeft(digits, "0"); digits == "" {
		return "0"
	}
	return fmt.Sprint(negative, digits, "e", power)
}

func (j sameJSON) diff(got any, in setting) string {
	text, isText := contentOf(reflect.ValueOf(got))
	doc, err := parseJSON(text)
	switch {
	case isText && err != nil:
		return wantAndGot(j, text) + "\n  // that is not JSON: " + show.Text(err.Error())
	case !isText:
		var ok bool
		if doc.root, ok = JSONForm(nestedGroup(got)); !ok || !in.loose {
			return wantAndGot(j, got)
		}
	}
	var d drawing
	jsonDifferences(j.want, doc.root, "", func(path string, want, got any) bool {
		if path != "" {
			path = show.Text(strings.TrimPrefix(path, ".")) + ": "
		}
		if want != (absent{}) {
			d.line("-", 0, path+jsonText(want))
		}
		if got != (absent{}) {
			d.line("+", 0, path+jsonText(got))
		}
		return len(d.lines) <= mostLines
	})
	return d.String()
}

func (j sameJSON) distance(got any) (n int) {
	text, _ := contentOf(reflect.ValueOf(got))
	doc, err := parseJSON(text)
	if err != nil {
		return mismatch - 1
	}
	jsonDifferences(j.want, doc.root, "", func(string, any, any) bool { n++; return n < mismatch-2 })
	return n
}

func (sameJSON) fits(t reflect.Type) error {
	if t == nil || isText(t) || t.Kind() == reflect.Interface && t != contextType && t != reflect.TypeFor[error]() || isStream(t) || isHTTPMessage(t) {
		return nil
	}
	return never("assertions.JSON", t, "it is for a string, bytes or a reader, so give a value of that type")
}

func (j sameJSON) String() string { return "JSON " + jsonText(j.want) }

func jsonText(v any) string {
	var b strings.Builder
	e := json.NewEncoder(&b)
	e.SetEscapeHTML(false)
	_ = e.Encode(v) // it was parsed from JSON
	return show.Text(strings.TrimSuffix(b.String(), "\n"))
}
