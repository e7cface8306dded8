// Package naming gives everything in a generated file a name that nothing else has.
package naming

import (
	"go/token"
	"strconv"
	"strings"
	"unicode"
)

// A Scope is a set of names in use.
type Scope map[string]bool

// Declare returns want, with a number after it if it is in use, and marks the result as used.
func (s Scope) Declare(want string) string {
	name := want
	for n := 2; s[name] || token.IsKeyword(name); n++ {
		name = want + separator(want) + strconv.Itoa(n)
	}
	s[name] = true
	return name
}

// separator keeps the second ret1 from reading as ret12.
func separator(name string) string {
	if strings.TrimRight(name, "0123456789") != name {
		return "_"
	}
	return ""
}

// Reserve marks the identifiers that some Go source looks up as used, so that no declaration hides
// them.
func (s Scope) Reserve(source string) {
	for _, word := range strings.FieldsFunc(strings.ReplaceAll(source, "...", " "), func(r rune) bool {
		return r != '.' && !inIdentifier(r)
	}) {
		name, _, _ := strings.Cut(word, ".")
		s[name] = true
	}
}

// Locals declares a name for each of the user's names: the same one if it is usable and free, and
// otherwise prefix and its position.
func (s Scope) Locals(names []string, prefix string) []string {
	declared := make([]string, len(names))
	for i, name := range names {
		if name != "_" && token.IsIdentifier(name) && !s[name] {
			declared[i] = s.Declare(name)
		}
	}
	for i := range names {
		if declared[i] == "" {
			declared[i] = s.Declare(prefix + strconv.Itoa(i))
		}
	}
	return declared
}

func inIdentifier(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// Package returns a package name for a folder called base, or "" if none can be made of it.
func Package(base string) string {
	name := strings.Join(strings.FieldsFunc(base, func(r rune) bool { return !inIdentifier(r) }), "")
	if name == "_" || !token.IsIdentifier(name) {
		return ""
	}
	return name
}
