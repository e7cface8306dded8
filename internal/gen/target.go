package gen

import (
	"cmp"
	"fmt"
	"go/build/constraint"
	"go/types"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/mockrig/mockrig/internal/gen/discover"
	"github.com/mockrig/mockrig/internal/gen/emit"
	"github.com/mockrig/mockrig/internal/gen/load"
	"github.com/mockrig/mockrig/internal/gen/model"
	"github.com/mockrig/mockrig/internal/gen/naming"
	"github.com/mockrig/mockrig/internal/gen/output"
	"github.com/mockrig/mockrig/internal/gen/spell"
)

// A target is one file to generate.
type target struct {
	model.Set
	file, pkg string
	// sharesNames is whether this is an external test package that imports its subject with a dot.
	sharesNames bool
	// references are the names of mocks that tests expect this file's package to declare.
	references []discover.Reference
}

// newTarget returns a target in the package called pkg, in the folder whose import path is path.
func (r *run) newTarget(file, pkg, path string, roots []*load.Root) *target {
	test := load.IsTest(file)
	return &target{file: file, pkg: pkg, Set: model.Set{Place: &spell.Place{
		Program:  r.program,
		Roots:    roots,
		Path:     path,
		Dir:      filepath.Dir(file),
		Test:     test,
		External: test && strings.HasSuffix(pkg, "_test") && pkg != r.program.Scan(filepath.Dir(file)).Package,
		Taken:    r.program.Taken(file, pkg, path),
	}}}
}

// sharedTarget returns the target that -out and -package describe.
func (r *run) sharedTarget() (*target, error) {
	dir := filepath.Dir(r.Out)
	existing := r.program.Scan(dir).Package
	pkg := cmp.Or(r.Package, existing, naming.Package(filepath.Base(dir)))
	switch {
	case pkg == "":
		return nil, fmt.Errorf("cannot name a package after the folder %q; give a name with -package", filepath.Base(dir))
	case existing != "" && pkg != existing && (pkg != existing+"_test" || !load.IsTest(r.Out)):
		return nil, fmt.Errorf("%s cannot be in package %s, because its folder holds package %s; change -package or -out",
			r.Out, pkg, existing)
	}
	return r.newTarget(r.Out, pkg, r.importPath(dir), r.program.Roots), nil
}

// importPath returns the import path of a folder that may not exist yet, or "" outside any module.
func (r *run) importPath(dir string) string {
	if content, err := r.overlay.ReadFile(filepath.Join(dir, "go.mod")); err == nil {
		return modfile.ModulePath(content)
	}
	if parent := filepath.Dir(dir); parent != dir {
		if above := r.importPath(parent); above != "" {
			return path.Join(above, filepath.Base(dir))
		}
	}
	return ""
}

func sameFile(a, b string) bool {
	x, errX := os.Stat(a)
	y, errY := os.Stat(b)
	return errX == nil && errY == nil && os.SameFile(x, y)
}

// print returns the target's file, and the names of its mocks.
func (r *run) print(t *target) (output.File, []string, error) {
	mocks := t.Mocks()
	if len(mocks) == 0 {
		return output.File{Path: t.file}, nil, nil
	}
	file := emit.File{
		Package:    t.pkg,
		Constraint: t.constraint(mocks),
		Mocks:      mocks,
		Untyped:    r.Untyped,
		Ctrl:       r.program.Scan(t.Place.Dir).ReadsCtrl,
		Taken:      t.Place.Taken,
		Local:      t.Place.Local,
		Rank:       t.rank,
	}
	content, names, err := file.Print()
	if err != nil {
		return output.File{}, nil, fmt.Errorf("%s: %w", t.file, err)
	}
	for _, m := range mocks {
		if names[m] != "" {
			r.report.Note(fmt.Sprintf("%s: %s mocks %s", t.file, names[m], m))
		}
	}
	return output.File{Path: t.file, Content: content}, slices.Collect(maps.Values(names)), nil
}

// rank puts the file's own package first, then those it is generated for, then what they import. So
// a mock keeps its name when an interface of the same name turns up deep in some library.
func (t *target) rank(pkg *types.Package) int {
	switch {
	case t.Place.Local(pkg):
		return 0
	case slices.ContainsFunc(t.Place.Roots, func(root *load.Root) bool { return root.Path == pkg.Path() }):
		return 1
	case slices.ContainsFunc(t.Place.Roots, func(root *load.Root) bool { return slices.Contains(root.Direct, pkg.Path()) }):
		return 2
	}
	return 3
}

// constraint returns the build constraint under which all the user's types that the mocks mention
// exist. Without it, the file would break every other build of its package.
func (t *target) constraint(mocks []*model.Mock) string {
	conditions := map[string]constraint.Expr{}
	seen := map[*types.TypeName]bool{}
	for _, m := range mocks {
		for name := range m.Names() {
			if seen[name] {
				continue
			}
			seen[name] = true
			for _, condition := range t.Place.Conditions(name) {
				conditions[condition.String()] = condition
			}
		}
	}
	var sorted []constraint.Expr
	for _, key := range slices.Sorted(maps.Keys(conditions)) {
		sorted = append(sorted, conditions[key])
	}
	if len(sorted) == 0 {
		return ""
	}
	return load.All(sorted).String()
}
