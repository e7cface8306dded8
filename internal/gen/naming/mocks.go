package naming

import (
	"fmt"
	"go/types"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/mockrig/mockrig/internal/gen/model"
)

// A Rank says who keeps a name that several interfaces have. The lowest does, if it is alone.
type Rank func(*types.Package) int

// Mocks declares the name of each mock's type, and of its constructor, which is "New" and that name.
// Stand-ins are left out. It fails if a name that the user gave is taken.
func (s Scope) Mocks(mocks []*model.Mock, rank Rank) (map[*model.Mock]string, error) {
	names := map[*model.Mock]string{}
	claim := func(m *model.Mock, name string) {
		if !s[name] && !s["New"+name] {
			names[m], s[name], s["New"+name] = name, true, true
		}
	}
	rivals := map[string][]*model.Mock{}
	var declared, literals []*model.Mock
	for _, m := range mocks {
		switch {
		case m.StandIn:
		case m.Name != "":
			if claim(m, m.Name); names[m] == "" {
				return nil, fmt.Errorf("cannot call the mock of %s %s: that name, or New%[2]s, is taken; give another in -types", m, m.Name)
			}
		case m.Package == nil:
			literals = append(literals, m)
		default:
			declared = append(declared, m)
			rivals[m.Interface] = append(rivals[m.Interface], m)
		}
	}

	// mockgen's names are handed out first, so that no invented name takes one.
	for _, m := range declared {
		if !slices.ContainsFunc(rivals[m.Interface], func(r *model.Mock) bool {
			return r != m && rank(r.Package) <= rank(m.Package)
		}) {
			claim(m, "Mock"+m.Interface)
		}
	}
	for _, m := range slices.Concat(declared, literals) {
		if names[m] != "" {
			continue
		}
		want := "Mock" + qualifier(m, rivals[m.Interface]) + model.Title(m.Interface)
		for tried := (Scope{}); names[m] == ""; {
			claim(m, tried.Declare(want))
		}
	}
	return names, nil
}

// qualifier returns as much of the end of m's import path as tells it from its rivals.
func qualifier(m *model.Mock, rivals []*model.Mock) string {
	if m.Package == nil {
		return ""
	}
	own := pathWords(m.Package)
	for n := 1; ; n++ {
		ending := func(words []string) string { return strings.Join(words[max(0, len(words)-n):], "") }
		if n == len(own) || !slices.ContainsFunc(rivals, func(r *model.Mock) bool {
			return r.Package.Path() != m.Package.Path() && ending(pathWords(r.Package)) == ending(own)
		}) {
			return ending(own)
		}
	}
}

var majorVersion = regexp.MustCompile(`^v\d+$`)

// pathWords returns the elements of an import path in camel case, with the package's name last.
func pathWords(pkg *types.Package) []string {
	dir, last := path.Dir(pkg.Path()), pkg.Name()
	if base := path.Base(pkg.Path()); majorVersion.MatchString(base) && base != last {
		dir, last = path.Dir(dir), last+"_"+base
	}
	var words []string
	for element := range strings.SplitSeq(dir+"/"+last, "/") {
		var word strings.Builder
		for part := range strings.FieldsFuncSeq(element, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
			word.WriteString(model.Title(part))
		}
		words = append(words, word.String())
	}
	return words
}

// Import declares the name that a file imports pkg by. Of two packages with one name, the second is
// told apart by its parent folder.
func (s Scope) Import(pkg *types.Package) string {
	free := func(name string) bool { return !s[name] && types.Universe.Lookup(name) == nil && name != "init" }
	if free(pkg.Name()) {
		return s.Declare(pkg.Name())
	}
	words := pathWords(pkg)
	if name := Package(strings.ToLower(strings.Join(words[max(0, len(words)-2):], ""))); name != "" && free(name) {
		return s.Declare(name)
	}
	return s.Declare(pkg.Name() + "pkg")
}
