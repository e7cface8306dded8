package testkit

import (
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/container"
)

// VerifyWiring checks that the constructors given to [automock.Provide] fit together as they must in
// production: with no mocks, built-ins or zero values to fill a gap. It calls none of them, so it opens no
// connection. Give what main supplies itself, such as its configuration, to [automock.Use].
//
// It reports every missing, ambiguous or cyclic dependency, with Errorf, and returns whether there was none.
func VerifyWiring(t automock.TB, opts ...automock.Option) bool {
	t.Helper()
	failures := container.Verify(container.Bundle(opts))
	for _, f := range failures {
		f.To(t)
	}
	return len(failures) == 0
}
