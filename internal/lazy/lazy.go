// Package lazy puts off work that would otherwise be done at the start of every user's test binary.
package lazy

import (
	"regexp"
	"sync"
)

// A Form gives a regular expression, which it compiles when first asked.
type Form func() *regexp.Regexp

// Regexp is regexp.MustCompile, put off. Inlined, it would add three funcs to the link for each expression.
//
//go:noinline
func Regexp(expr string) Form {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}
