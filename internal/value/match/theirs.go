package match

import (
	"reflect"
	"regexp"
	"slices"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/value/shape"
	"github.com/mockrig/mockrig/internal/value/show"
)

// bound is [bind] for a matcher that is not ours.
func (f external) bound(typ reflect.Type, r rewrite) test {
	switch f.name {
	case "eqMatcher":
		f.operand = r.value(f.operand)
		f.matcher, f.value = gomock.Eq(f.operand), valueFor(f.operand, typ)
		f.value.converts = f.value.converts || typ != nil && typ.Kind() != reflect.Interface
	case "inAnyOrderMatcher":
		f.operand = r.value(f.operand)
	}
	f.inner = slices.Clone(f.inner)
	for i, a := range f.inner {
		f.inner[i].test = bind(a.test, typ, r)
	}
	return f
}

func (f external) judge(got any, in setting) Verdict {
	switch v := reflect.ValueOf(got); {
	case f.inner != nil:
		return f.combined(got, in)
	case f.name == "eqMatcher":
		return f.equal(got, in)
	case f.name == "inAnyOrderMatcher":
		return inAnyOrder(reflect.ValueOf(f.operand), v, in)
	case f.runsUserCode():
		return f.asked(got, in)
	case got == nil && f.name == "assignableToTypeOfMatcher":
		return Sure(false) // it panics on a nil interface, where the answer is plainly no
	case f.matcher.Matches(got):
		return Sure(true)
	case got == nil:
	case f.name == "assignableToTypeOfMatcher" && in.loose:
		target, _ := f.operand.(reflect.Type)
		return in.wasA(target, v)
	case f.name == "regexMatcher":
		return f.searched(got, in)
	case f.name == "lenMatcher" && !isNumber(v.Type()) && v.Kind() != reflect.Bool:
		return f.measured(v, in)
	}
	return Sure(false)
}

func (f external) combined(got any, in setting) Verdict {
	if f.name == "notMatcher" {
		// A look-alike is still not the value itself, which is all that Not asks.
		in.careful, in.negated = false, !in.negated
	}
	all := f.name == "allMatcher"
	verdict := Sure(all)
	for _, a := range f.inner {
		v := Arg{a.test, in}.judge(got)
		if all {
			verdict = verdict.And(v)
		} else {
			verdict = verdict.Or(v)
		}
		if verdict == Sure(!all) {
			break
		}
	}
	if f.name == "notMatcher" {
		return verdict.not()
	}
	return verdict
}

// equal is gomock.Eq. Inside Not or AnyOf that is how gomock wraps a plain value, so it fits whatever the value
// alone would. A test that wrote Eq itself may have meant reflect.DeepEqual.
func (f external) equal(got any, in setting) Verdict {
	if foolsDeepEqual(f.operand) {
		return f.value.judge(got, in)
	}
	if f.matcher.Matches(got) {
		return Sure(true)
	}
	v := f.value.judge(got, in)
	if f.implied || in.loose {
		return v
	}
	return v.unsure("it means the same as the value given, but gomock.Eq goes by reflect.DeepEqual; give the value by itself")
}

// inAnyOrder pairs the elements of two lists, each compared as gomock does or as it would be alone.
func inAnyOrder(want, got reflect.Value, in setting) Verdict {
	if in.loose && got.Kind() == reflect.String && writesItself(shape.Of(want.Type())) {
		return lost(got, want.Type())
	}
	if !got.IsValid() || !isList(got.Type()) || !isList(want.Type()) || got.Len() != want.Len() {
		return Sure(false)
	}
	wants, gots := slices.Clone(listOf(want.Interface())), slices.Clone(listOf(got.Interface()))
	verdict := Sure(true)
	// The surest pairs are made first, so that a doubtful one does not take an element from them.
	for _, pairs := range []func(w, g any) bool{
		func(w, g any) bool { return !foolsDeepEqual(w) && gomock.Eq(w).Matches(g) },
		func(w, g any) bool { return valueFor(w, got.Type().Elem()).judge(g, in).Fits() },
		func(w, g any) bool {
			v := valueFor(w, got.Type().Elem()).judge(g, in)
			if !v.Differs() {
				verdict = verdict.And(v)
			}
			return !v.Differs()
		},
	} {
		wants = slices.DeleteFunc(wants, func(w any) bool {
			i := slices.IndexFunc(gots, func(g any) bool { return pairs(w, g) })
			if i >= 0 {
				gots = slices.Delete(gots, i, i+1)
			}
			return i >= 0
		})
	}
	return verdict.And(Sure(len(wants) == 0))
}

// searched is gomock.Regex on a value that it does not take for text, and so never looks at.
func (f external) searched(got any, in setting) Verdict {
	re, ok := f.operand.(*regexp.Regexp)
	if !ok || !in.loose && !in.restsOnDifference() {
		return Sure(false)
	}
	v := in.search(got, re.MatchString)
	if in.loose {
		return v
	}
	return v.unsure("gomock.Regex looks only at a string or []byte, and the text is in a " + show.Type(reflect.TypeOf(got)) +
		"; use assertions.Contains or gomock.Cond")
}

// measured is gomock.Len on a value whose length it may not be able to see.
func (f external) measured(got reflect.Value, in setting) Verdict {
	if !in.restsOnDifference() || shape.IsNil(got) {
		return Sure(false)
	}
	const blind = "gomock.Len does not look behind a pointer or into a reader; use gomock.Cond"
	if content, ok := unread(got); ok {
		return Sure(f.matcher.Matches(content)).unsure(blind)
	}
	switch {
	case isStream(got.Type()):
		return unreadStream(got.Type())
	case got.Kind() == reflect.Pointer && shape.Of(got.Type()).Data():
		return Sure(f.matcher.Matches(got.Elem().Interface())).unsure(blind)
	}
	return Sure(false)
}
