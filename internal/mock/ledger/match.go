package ledger

import (
	"reflect"

	"github.com/mockrig/mockrig/internal/mock/method"
)

// Mismatch returns the position of the first matcher that refuses a call's arguments, by gomock's rules, or -1
// if the call fits. It returns the number of matchers if there are too many arguments or too few. Unlike
// gomock it formats nothing, and takes a nil among variadic arguments. A matcher's panic goes through.
func (e *Entry) Mismatch(args []any) int {
	n, fixed := len(e.Matchers), e.Type.NumIn()
	if e.Type.IsVariadic() {
		fixed--
	}
	// A lone matcher in the variadic position may stand for any number of arguments.
	if lone := e.Type.IsVariadic() && n == fixed+1; n < fixed || len(args) < fixed || len(args) != n && !lone {
		return n
	}
	for i, m := range e.Matchers {
		switch {
		case i < len(args) && m.Matches(args[i]):
		case i >= fixed && m.Matches(listOf(e.Type.In(fixed), args[i:])):
			return -1
		default:
			return i
		}
	}
	return -1
}

func listOf(t reflect.Type, args []any) any {
	list := reflect.MakeSlice(t, 0, len(args))
	for _, arg := range args {
		list = reflect.Append(list, method.Typed(arg, t.Elem()))
	}
	return list.Interface()
}
