//go:build !go1.27

package moved

import (
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
)

// Used applies a stub where the source has a statement that throws one away.
func Used(c *automock.Container) {
//line github.com/mockrig/mockrig/internal/failure/discarded/testdata/statements.txt:4
	c.Apply(automock.When(fixture.Store.Load))
}

// Unused leaves a stub unused there.
func Unused(*automock.Container) {
//line github.com/mockrig/mockrig/internal/failure/discarded/testdata/statements.txt:4
	_ = automock.When(fixture.Store.Load)
}
