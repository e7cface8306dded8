package flow

import (
	"cmp"
	"errors"
	"go/constant"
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
			return &fact{followed: f.followed, value: v, guess: f.guess}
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

// uses returns a copy of u for f, or for each of its fields that depends on the followed value.
func (f *fact) uses(u Use) (all []Use) {
	if !f.isFollowed() {
		return nil
	}
	if f.followed {
		u.Empty = f.holed || f.empty || f.value.IsValid() && IsEmpty(f.value)
		all = append(all, u)
		if v := reflect.Indirect(f.known()); len(f.fields) > 0 && v.Kind() == reflect.Struct {
			for _, field := range reflect.VisibleFields(v.Type()) {
				if _, set := f.fields[field.Name]; !set {
					all[0].Intact = append(all[0].Intact, field.Name)
				}
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.fields)) {
		u.Field = name
		all = append(all, f.fields[name].uses(u)...)
	}
	return all
}

func (f *fact) constant() constant.Value {
	switch v := f.known(); {
	case !v.IsValid():
	case v.CanInt():
		return constant.MakeInt64(v.Int())
	case v.CanUint():
		return constant.MakeUint64(v.Uint())
	case v.CanFloat():
		return constant.MakeFloat64(v.Float())
	case v.Kind() == reflect.String:
		return constant.MakeString(v.String())
	case v.Kind() == reflect.Bool:
		return constant.MakeBool(v.Bool())
	}
	return constant.MakeUnknown()
}

func isNumber(c constant.Value) bool { return c.Kind() == constant.Int || c.Kind() == constant.Float }

// compare takes a value of which nothing is known to be above zero, as a limit, a name or an amount usually is.
func compare(op token.Token, a, b *fact) *fact {
	x, y := a.constant(), b.constant()
	if isNumber(x) && isNumber(y) || x.Kind() == y.Kind() && (x.Kind() == constant.String || x.Kind() == constant.Bool && (op == token.EQL || op == token.NEQ)) {
		return valued(constant.Compare(x, op, y), a, b)
	}
	rank := func(f *fact) constant.Value {
		if f.isZero() {
			return constant.MakeInt64(0)
		}
		return constant.MakeInt64(1)
	}
	holds := constant.Compare(rank(a), op, rank(b))
	switch {
	case a.isZero() && (b.isZero() || b.isSet()), a.isSet() && b.isZero():
		return valued(holds, a, b)
	case a.isZero() && a.followed && !b.isFollowed(), b.isZero() && b.followed && !a.isFollowed():
		return guessed(holds, a, b)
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
