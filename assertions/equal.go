package assertions

import (
	"github.com/google/go-cmp/cmp"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/value/match"
)

// Equal checks that got means the same as want, and shows a diff if not. Values are compared as
// arguments are, at any depth:
//
//   - unexported fields count, and Equal methods are used;
//   - errors go by errors.Is, times by instant, and protobuf messages by content;
//   - NaN equals NaN, but a nil slice or map does not equal an empty one;
//   - mocks, contexts, funcs, streams and whatever holds a lock go by identity.
//
// Where one of go-cmp's options applies, it comes before these rules.
func Equal[T any](t TB, want, got T, opts ...cmp.Option) bool {
	t.Helper()
	equal, err := match.Equal(want, got, opts...)
	switch {
	case err != nil:
		report.Failf("the values could not be compared: %v", err).
			Linef("Fix the Equal method or the option that panicked.").To(t)
	case !equal:
		report.Failf("the values are not equal").Section("Diff, -want +got:", match.Diff(want, got, opts...)).To(t)
	}
	return equal
}
