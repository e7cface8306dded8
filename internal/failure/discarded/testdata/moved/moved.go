// Package moved makes stubs at lines that the binary takes for others.
package moved

import (
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

// NoSource throws a stub away in a file that is missing.
func NoSource() {
//line /missing/missing_test.go:1
	automock.When(fixture.Store.Load)
}
