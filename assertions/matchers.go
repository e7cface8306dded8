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

// Contains matches a string, []byte, error or fmt.Stringer whose text has text in it.
func Contains(text string) gomock.Matcher { return match.Contains(text) }
