package registry

import (
	"errors"
	"strconv"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// Given is how an option or a request came to a container.
type Given struct {
	Verb    string // the function that the test called, such as "Provide"
	Site    site.Site
	Scope   *Scope
	Default bool // it was in Defaults
}

// String returns the verb and its line.
func (g Given) String() string { return g.Verb + " at " + g.Site.String() }

// By returns g for another call in the same scope.
func (g Given) By(verb string, at site.Site) Given {
	g.Verb, g.Site = verb, at
	return g
}

// A Scope is the slots that a name given to At stands for. Inside another, it is those of them that the outer
// name leads to. The nil Scope is all slots.
type Scope struct {
	Outer *Scope
	Name  string
}

// ErrNoName is the mistake of a scope with an empty name.
var ErrNoName = errors.New(`the name is empty; name a slot, as in "replica", "NewMirror.replica" or "NewMirror.1"`)

// String returns the names as they were written.
func (c *Scope) String() string {
	if c.Outer != nil {
		return c.Outer.String() + ", then " + strconv.Quote(c.Name)
	}
	return strconv.Quote(c.Name)
}

// Equal reports whether the two have the same names.
func (c *Scope) Equal(other *Scope) bool {
	if c == nil || other == nil {
		return c == other
	}
	return c.Name == other.Name && c.Outer.Equal(other.Outer)
}
