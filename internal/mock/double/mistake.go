package double

import (
	"reflect"
	"slices"
	"unicode"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
)

// Means reports whether the script plainly means a recorded call that it does not fit: the arguments would fit if
// one value were of another type, or spelt right.
func (s *Script) Means(call *journal.Call) bool {
	args := call.Args
	for i, given := range s.given {
		for _, arg := range args {
			if !looksLike(reflect.ValueOf(given), reflect.ValueOf(arg)) {
				continue
			}
			mended := slices.Clone(s.given)
			mended[i] = arg
			if wanted, err := match.NewArgs(s.Method, mended); err == nil {
				onRecord := wanted.OnRecord(call.Passed)
				if fits, _ := onRecord.Match(args); fits {
					return true
				}
			}
		}
	}
	return false
}

func looksLike(a, b reflect.Value) bool {
	switch {
	case !a.IsValid() || !b.IsValid():
		return false
	case a.Kind() == reflect.String && b.Kind() == reflect.String:
		return a.String() == b.String() || misspelt(a.String(), b.String())
	case a.Type() == b.Type():
		return false
	case a.Kind() == reflect.Pointer && a.Type().Elem() == b.Type():
		return !a.IsNil() && match.Eq(a.Elem().Interface()).Distance(b.Interface()) == 0
	case b.Kind() == reflect.Pointer && b.Type().Elem() == a.Type():
		return looksLike(b, a)
	}
	return a.CanInt() && b.CanInt() && a.Int() == b.Int() || a.CanUint() && b.CanUint() && a.Uint() == b.Uint()
}

// misspelt reports whether two texts differ by a slip inside a long word: two letters swapped, or one dropped.
// Texts that differ in case, spacing, a digit or an ending do not count, since a test may mean just that: that
// the code looks up "ann", and never "Ann " or "ann2".
func misspelt(a, b string) bool {
	const shortest = 5
	x, y := []rune(a), []rune(b)
	if len(x) > len(y) {
		x, y = y, x
	}
	if len(y) < shortest {
		return false
	}
	i := 0
	for i < len(x) && x[i] == y[i] {
		i++
	}
	if i == 0 || i >= len(y)-1 || !unicode.IsLetter(y[i-1]) || !unicode.IsLetter(y[i]) || !unicode.IsLetter(y[i+1]) {
		return false
	}
	swapped := slices.Clone(y)
	swapped[i], swapped[i+1] = y[i+1], y[i]
	return slices.Equal(x, swapped) || slices.Equal(x[i:], y[i+1:])
}
