package assertions

import (
	"github.com/google/go-cmp/cmp"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/value/match"
)

// Eq matches values that [Equal] finds equal to want, after converting want to their type where
// nothing is lost. Stubs and checks compare plain values this way already, so Eq is for giving options,
// and for a gomock EXPECT(), where it also gives a diff.
func Eq(want any, opts ...cmp.Option) gomock.Matcher { return match.Eq(want, opts...) }

// Like matches structs of v's type, and pointers to them, that are equal to v in the named fields. A
// name may be a path, such as "Customer.Email". With no names, the fields are those that are not zero
// in v, each compared whole. No other field is read.
//
// It is a misuse to name a field that does not exist, or to leave no field to compare. A stub or check
// reports that; in a gomock EXPECT() the matcher matches nothing, and says why.
func Like(v any, fields ...string) gomock.Matcher { return match.Like(v, fields...) }

// Contains matches a value that has text in it: a string, []byte or in-memory reader, or a struct, slice, map or
// log group with one at any depth. An error or fmt.Stringer counts for the text that it gives.
func Contains(text string) gomock.Matcher { return match.Contains(text) }

// JSON matches a string, []byte, in-memory reader or HTTP body that holds the same JSON as text. White space,
// escapes and the order of keys make no difference. Numbers are compared exactly, however long: 1.0 is 1, but
// 9007199254740993 is not 9007199254740992. A reader is not consumed.
func JSON(text string) gomock.Matcher { return match.JSON(text) }

// Same matches this very pointer, map or channel, whatever it holds, and no equal copy of it. It is for an
// argument in a stub, an expectation or a check.
func Same(pointer any) gomock.Matcher { return match.Same(pointer) }
