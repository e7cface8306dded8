package flow

import (
	"cmp"
	"errors"
	"go/token"
	"maps"
	"reflect"
	"slices"
)

// A fact is what is known of the value of an expression. The nil fact is that nothing is. Facts never change.
type fact struct {
	// followed is set if it depends on the value that is being followed.
	followed bool
	value    reflect.Value
	// empty is set for a zero value whose type is unknown, and holed for a text with an empty value in it.
	empty, holed bool
	// guess is set if value or empty is only likely.
	guess bool
	// fields are those that depend on the followed value, of a struct that does not as a whole.
	fields   map[string]*fact
	typeName string
	// name is that of the field that it was read from, if it was.
	name string
}

var anError = reflect.ValueOf(errors.New("some error"))

func (f *fact) isFollowed() bool { return f != nil && (f.followed || len(f.fields) > 0) }
func (f *fact) isGuess() bool    { return f != nil && f.guess }

// known returns the value, out of any interface that it is in.
func (f *fact) known() reflect.Value {
	if f == nil {
		return reflect.Value{}
	}
	if f.value.Kind() == reflect.Interface && !f.value.IsNil() {
		return f.value.Elem()
	}
	return f.value
}

func (f *fact) isEmpty() bool {
	return f != nil && len(f.fields) == 0 && (f.empty || f.value.IsValid() && IsEmpty(f.value))
}

// isZero differs from isEmpty for a pointer to a zero struct, and for a map with nothing in it.
func (f *fact) isZero() bool { return f != nil && (f.empty || f.value.IsValid() && f.value.IsZero()) }
func (f *fact) isSet() bool  { return f != nil && f.value.IsValid() && !f.value.IsZero() }

// IsEmpty reports whether v is zero, has no elements, or points to such a value.
func IsEmpty(v reflect.Value) bool {
	const deepest = 4 // a pointer may lead to itself
	for range deepest {
		switch kind := v.Kind(); {
		case !v.IsValid() || v.IsZero():
			return true
		case kind == reflect.Slice || kind == reflect.Map:
			return v.Len() == 0
		case kind != reflect.Pointer && kind != reflect.Interface:
			return false
		}
		v = v.Elem()
	}
	return false
}

// derived returns the fact of something that is made from these, and of which no more is known.
func derived(from ...*fact) *fact {
	if !slices.ContainsFunc(from, (*fact).isFollowed) {
		return nil
	}
	return &fact{followed: true}
}

// valued is [derived] for something whose value is known.
func valued(value any, from ...*fact) *fact {
	return &fact{
		value:    reflect.ValueOf(value),
		followed: slices.ContainsFunc(from, (*fact).isFollowed), guess: slices.ContainsFunc(from, (*fact).isGuess),
	}
}

func guessed(truth bool, from ...*fact) *fact {
	f := valued(truth, from...)
	f.guess = true
	return f
}

// truth returns the value of a condition, if it is known or likely.
func (f *fact) truth() (value, ok bool) {
	if v := f.known(); v.Kind() == reflect.Bool {
		return v.Bool(), true
	}
	return false, f != nil && f.empty
}

func (f *fact) field(name string) *fact {
	if f == nil {
		return nil
	}
	if set, ok := f.fields[name]; ok {
		return set
	}
	if v := reflect.Indirect(f.known()); v.Kind() == reflect.Struct {
		if field, ok := v.Type().FieldByName(name); ok {
			v, _ = v.FieldByIndexErr(field.Index)
			return &fact{followed: f.followed, value: v, guess: f.guess, name: name}
		}
	}
	if !f.followed {
		return nil
	}
	return &fact{followed: true, empty: f.empty, guess: f.guess}
}

// with returns f after one of its fields was set.
func (f *fact) with(name string, value *fact) *fact {
	if !f.isFollowed() && !value.isFollowed() {
		return nil
	}
	changed := *cmp.Or(f, &fact{})
	if changed.fields = maps.Clone(changed.fields); changed.fields == nil {
		changed.fields = map[string]*fact{}
	}
	changed.fields[name] = value
	return &changed
}

// uses appends a copy of u for f, or for each of its fields that depends on the followed value.
func (f *fact) uses(u Use, all []Use) []Use {
	const most = 500 // fields share facts, so a few lines can make very many paths
	if !f.isFollowed() || len(all) > most {
		return all
	}
	if f.followed {
		u.Empty = f.holed || f.empty || f.value.IsValid() && IsEmpty(f.value)
		whole := u
		if v := reflect.Indirect(f.known()); len(f.fields) > 0 && v.Kind() == reflect.Struct {
			for _, field := range reflect.VisibleFields(v.Type()) {
				if _, set := f.fields[field.Name]; !set {
					whole.Intact = append(whole.Intact, field.Name)
				}
			}
		}
		all = append(all, whole)
	}
	for _, name := range slices.Sorted(maps.Keys(f.fields)) {
		u.Field = name
		all = f.fields[name].uses(u, all)
	}
	return all
}

// number returns the value, if it is known to be a number or a bool.
func (f *fact) number() (n float64, ok bool) {
	switch v := f.known(); {
	case !v.IsValid():
	case v.CanInt():
		return float64(v.Int()), true
	case v.CanUint():
		return float64(v.Uint()), true
	case v.CanFloat():
		return v.Float(), true
	case v.Kind() == reflect.Bool:
		return rank(v.Bool()), true
	}
	return 0, false
}

func rank(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func holds[T cmp.Ordered](x T, op token.Token, y T) bool {
	return map[token.Token]bool{token.EQL: x == y, token.NEQ: x != y, token.LSS: x < y, token.GTR: x > y, token.LEQ: x <= y, token.GEQ: x >= y}[op]
}

// compare takes a value of which nothing is known to be above zero, as a limit, a name or an amount usually is.
func compare(op token.Token, a, b *fact) *fact {
	x, xKnown := a.number()
	y, yKnown := b.number()
	byRank := holds(rank(!a.isZero()), op, rank(!b.isZero()))
	switch {
	case xKnown && yKnown:
		return valued(holds(x, op, y), a, b)
	case a.known().Kind() == reflect.String && b.known().Kind() == reflect.String:
		return valued(holds(a.known().String(), op, b.known().String()), a, b)
	case a.isZero() && (b.isZero() || b.isSet()), a.isSet() && b.isZero():
		return valued(byRank, a, b)
	case a.isZero() && a.followed && !b.isFollowed(), b.isZero() && b.followed && !a.isFollowed():
		return guessed(byRank, a, b)
	}
	return derived(a, b)
}

// logical depends on the followed value only where an operand that does so decides it.
func logical(op token.Token, a, b *fact) *fact {
	decides := op == token.LOR
	x, xKnown := a.truth()
	y, yKnown := b.truth()
	switch {
	case xKnown && x == decides:
		return valued(decides, a)
	case yKnown && y == decides:
		return valued(decides, b)
	case xKnown && yKnown:
		return valued(!decides, a, b)
	case xKnown && a.isFollowed() && !b.isFollowed(), yKnown && b.isFollowed() && !a.isFollowed():
		return guessed(!decides, a, b)
	}
	return derived(a, b)
}

func arithmetic(op token.Token, a, b *fact) *fact {
	switch zeroA, zeroB := a.isZero() && a.followed, b.isZero() && b.followed; {
	case op == token.MUL && (zeroA || zeroB), op == token.QUO && zeroA, a.isZero() && b.isZero() && (zeroA || zeroB):
		return &fact{followed: true, empty: true, guess: a.isGuess() || b.isGuess()}
	case op == token.ADD && (zeroA && a.known().Kind() == reflect.String || zeroB && b.known().Kind() == reflect.String || a != nil && a.holed):
		return &fact{followed: true, holed: true}
	}
	return derived(a, b)
}
