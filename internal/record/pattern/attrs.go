package pattern

import (
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"strings"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Attrs are wanted attributes: a subset of those recorded.
type Attrs []Attr

// An Attr is one wanted attribute.
type Attr struct {
	Key  string
	Want Value
}

// NewAttrs reads key, value pairs. As in a call to a slog.Logger, a slog.Attr may stand for a pair, and
// a value is resolved. So may the wrappers of other libraries.
func NewAttrs(pairs []any) (Attrs, error) {
	var flat journal.Attrs
	for len(pairs) > 0 {
		more, standing, err := standingPairs(pairs[0])
		switch {
		case err != nil:
			return nil, err
		case standing:
			pairs = pairs[1:]
		case !isText(pairs[0]) || isMatcher(pairs[0]):
			return nil, fmt.Errorf(`attributes are key, value pairs, and %s, of type %s, is not a key; write them as in "id", 7`,
				show.Value(pairs[0]), typeOf(pairs[0]))
		case len(pairs) == 1:
			return nil, fmt.Errorf("attributes are key, value pairs, and the key %s has no value; for any value, pass gomock.Any()",
				show.Value(pairs[0]))
		default:
			key, value := textOf(pairs[0]), pairs[1]
			if pairs = pairs[2:]; slogResolves(value) {
				more = more.AppendSlog("", slog.Any(key, value), func(v any) any { return v })
			} else {
				more = journal.Attrs{{Key: key, Value: value}} // slog would widen a float32, and change its digits
			}
		}
		if len(more) == 0 {
			return nil, errors.New("an empty attribute or group would match anything; remove it")
		}
		flat = append(flat, more...)
	}
	var attrs Attrs
	for _, a := range flat {
		want, err := newValue(wantedInside(a.Value), nil)
		if err != nil {
			return nil, fmt.Errorf("the attribute %s: %w", show.Value(a.Key), err)
		}
		for _, earlier := range attrs {
			if earlier.Key == a.Key && !earlier.Want.matcher && !want.matcher {
				return nil, fmt.Errorf("the attribute %s is given twice, and an event has one value for it", show.Value(a.Key))
			}
		}
		attrs = append(attrs, Attr{a.Key, want})
	}
	return attrs, nil
}

func slogResolves(value any) bool {
	switch value.(type) {
	case slog.LogValuer, slog.Value, []slog.Attr:
		return !isMatcher(value)
	}
	return false
}

// String returns the attributes, each after a space.
func (as Attrs) String() (text string) {
	for _, a := range as {
		text += " " + show.Text(a.Key) + "=" + a.Want.String()
	}
	return text
}

// Match reports whether got surely has all the attributes. If lax, values that print alike match.
func (as Attrs) Match(got journal.Attrs, lax bool) (bool, error) {
	v, err := as.judge(got, lax, false)
	return v.Fits(), err
}

// Judge is [Attrs.Match] with all three outcomes, for a check that takes a difference as proof of absence.
func (as Attrs) Judge(got journal.Attrs, lax bool) (match.Verdict, error) {
	return as.judge(got, lax, true)
}

func (as Attrs) judge(got journal.Attrs, lax, careful bool) (match.Verdict, error) {
	return all(as, func(a Attr) (match.Verdict, error) { return a.among(got, lax, careful) })
}

// In reports whether attrs have a's key, whatever its value.
func (a Attr) In(attrs journal.Attrs) bool {
	_, ok := lookUp(attrs, a.Key)
	return ok
}

func (a Attr) among(attrs journal.Attrs, lax, careful bool) (match.Verdict, error) {
	got, ok := lookUp(attrs, a.Key)
	if !ok || lax && a.Want.printsLike(got) {
		return match.Sure(ok), nil
	}
	if lax {
		a.Want.arg = a.Want.arg.OnLabels()
	}
	v, err := a.Want.judgeWrapped(got, careful)
	if v.Doubt() != "" {
		v = v.About("the attribute " + show.Value(a.Key))
	}
	return v, err
}

// lookUp finds a key however the library kept it: JSON turns a map into a group, and slog does not.
func lookUp(attrs journal.Attrs, key string) (any, bool) {
	if value, ok := attrs.Get(key); ok {
		return value, true
	}
	var group map[string]any
	for _, a := range attrs {
		if rest, ok := under(a.Key, key); ok {
			if group == nil {
				group = map[string]any{}
			}
			group[rest] = a.Value
		} else if rest, ok := under(key, a.Key); ok {
			if value, ok := lookUp(entries(a.Value), rest); ok {
				return value, true
			}
		}
	}
	return group, group != nil
}

func under(key, group string) (rest string, ok bool) {
	if rest, ok = strings.CutPrefix(key, group); ok {
		return strings.CutPrefix(rest, ".")
	}
	return "", false
}

// entries returns the keys that a JSON logger would have made of a map or a struct.
func entries(value any) (attrs journal.Attrs) {
	if value, _ = unwrap(value); reflect.Indirect(reflect.ValueOf(value)).Kind() == reflect.Struct {
		value, _ = match.JSONForm(value)
	}
	if m := reflect.ValueOf(value); m.Kind() == reflect.Map && m.Type().Key().Kind() == reflect.String {
		for key, value := range m.Seq2() {
			attrs = append(attrs, journal.Attr{Key: key.String(), Value: value.Interface()})
		}
	}
	return attrs
}

func (a Attr) judge(v view) (match.Verdict, error) {
	l, isLog := v.event.(*journal.Log)
	if isLog && len(l.Header) > 0 && !a.In(l.Attrs) {
		return a.among(l.Header, false, v.careful)
	}
	verdict, err := a.among(v.attrs(), false, v.careful)
	if !isLog || !v.careful || !verdict.Differs() || !a.Want.arg.Searches() {
		return verdict, err
	}
	// The later of two values for a key counts, but a logger writes both, and a search is for what was written.
	for i, earlier := range l.Attrs {
		if _, again := l.Attrs[i+1:].Get(earlier.Key); again {
			if found, _ := a.among(l.Attrs[i:i+1], false, true); !found.Differs() {
				return match.CannotTell("the line has the key %s twice, and only the earlier value has that text; "+
					"log the key once", show.Value(earlier.Key)), err
			}
		}
	}
	return verdict, err
}

func (Attr) distance(view) int { return 1 }

func (a Attr) diff(v view) string {
	got, ok := lookUp(v.attrs(), a.Key)
	if ok {
		if reflect.TypeOf(got) != reflect.TypeOf(a.Want.raw) {
			got, _ = unwrap(got)
		}
		return a.Want.diff(show.Text(a.Key), got)
	}
	keys := show.List(len(v.attrs()), func(i int) string { return show.Text(v.attrs()[i].Key) })
	if keys != "" {
		keys = "; it has " + keys
	}
	return wantGot(show.Text(a.Key), a.Want.String(), "(no such attribute"+keys+")")
}
