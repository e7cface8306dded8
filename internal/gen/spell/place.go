package spell

import (
	"errors"
	"fmt"
	"go/build/constraint"
	"go/types"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/gen/load"
)

// A Place is the file that types are spelt in.
type Place struct {
	Program *load.Program
	// Roots are the packages that the file is generated for. Aliases are sought in what they import.
	Roots []*load.Root
	// Dir is the file's folder, and Path the import path of that, or "" outside any module.
	Dir, Path string
	// Test is whether it is a test file, and External whether it is in the external test package.
	Test, External bool
	// Taken holds the names that the file's package declares elsewhere.
	Taken map[string]bool

	barriers   map[string]barrier
	dependents map[string][]string
}

// Local reports whether pkg is the file's own package.
func (p *Place) Local(pkg *types.Package) bool {
	if p.External {
		return pkg.Path() == p.Path+"_test"
	}
	return pkg.Path() == p.Path
}

// Conditions returns the build constraints under which a type of the user's exists.
func (p *Place) Conditions(name *types.TypeName) []constraint.Expr {
	if name.Pkg() == nil {
		return nil
	}
	dir := p.Program.EditableDir(name.Pkg().Path())
	if p.Local(name.Pkg()) {
		dir = p.Dir
	}
	return p.Program.Scan(dir).Conditions(name.Pkg().Name(), name.Name())
}

// An Error says why a type cannot be spelt.
type Error struct {
	Type   string
	Reason string
	// Cycle is whether nothing but an import cycle is in the way.
	Cycle bool
}

func (e *Error) Error() string { return e.Type + " " + e.Reason }

// reach returns why the file cannot name obj, or nil.
func (p *Place) reach(obj *types.TypeName) error {
	if obj.Pkg() == nil {
		if p.Taken[obj.Name()] {
			return &Error{Type: obj.Name(), Reason: "is hidden by the package's own " + obj.Name()}
		}
		return nil
	}
	if name, ok := strings.CutPrefix(obj.Name(), "_Ctype_"); ok {
		return &Error{Type: "C." + name, Reason: "is a C type"}
	}
	path, reason, cycle := obj.Pkg().Path(), "", false
	switch {
	case obj.Parent() != obj.Pkg().Scope():
		reason = "is declared inside a function"
	case load.IsTest(p.Program.Fset.Position(obj.Pos()).Filename) && (!p.Test || !p.Local(obj.Pkg()) && path != p.Path):
		reason = "is declared in a test file"
	case p.Local(obj.Pkg()):
	case !obj.Exported():
		reason = "is unexported"
	default:
		b := p.barrier(path)
		reason, cycle = b.reason, b.cycle
	}
	if reason == "" {
		return nil
	}
	return &Error{obj.Pkg().Name() + "." + obj.Name(), reason, cycle}
}

// Cyclic reports whether t is a named type or alias that only an import cycle keeps the file from naming.
func (p *Place) Cyclic(t types.Type) bool {
	named, ok := t.(interface{ Obj() *types.TypeName })
	var unreachable *Error
	return ok && errors.As(p.reach(named.Obj()), &unreachable) && unreachable.Cycle
}

// A barrier is why the file cannot import a package. Its reason is "" if it can.
type barrier struct {
	reason string
	cycle  bool
}

func (p *Place) barrier(path string) barrier {
	b, known := p.barriers[path]
	if known {
		return b
	}
	switch {
	case path == p.Path:
	case p.Program.IsCommand(path):
		b.reason = "is in a main package, which cannot be imported"
	case !visible(path, p.Path):
		b.reason = fmt.Sprintf("is in %s, which cannot be imported from here", path)
	case !p.External:
		b.reason = p.cycle(path)
		b.cycle = b.reason != ""
	}
	if p.barriers == nil {
		p.barriers = map[string]barrier{}
	}
	p.barriers[path] = b
	return b
}

// cycle returns how an import of path would close a cycle, or "".
func (p *Place) cycle(path string) string {
	through, inTests := "", false
	if !p.Test {
		through, inTests = p.Program.Cycle(path)
	} else if p.Program.DependsOn(path, p.Path) {
		// No other package's tests see a test file.
		through = path
	}
	switch {
	case through == "":
		return ""
	case !inTests:
		return fmt.Sprintf("is in %s, which imports this package", path)
	case through == path:
		return fmt.Sprintf("is in %s, whose tests import this package", path)
	}
	return fmt.Sprintf("is in %s, which imports %s, whose tests import this package", path, through)
}

// visible applies the go command's rules for internal and vendored packages.
func visible(path, from string) bool {
	if strings.HasPrefix(path, "vendor/") {
		return false
	}
	i := strings.LastIndex("/"+path+"/", "/internal/")
	return i < 0 || i > 0 && strings.HasPrefix(from+"/", path[:i])
}

// alias returns an alias of t that the file can name, or nil. It is how a package publishes a type
// from its internal ones. owner is the package whose privacy is in the way.
func (p *Place) alias(t types.Type, owner *types.Package) types.Type {
	if p.dependents == nil {
		p.dependents = map[string][]string{}
	}
	if p.dependents[owner.Path()] == nil {
		p.dependents[owner.Path()] = p.Program.Dependents(owner.Path(), p.Roots)
	}
	for _, path := range p.dependents[owner.Path()] {
		pkg := owner
		if path != owner.Path() || !owner.Complete() {
			if p.barrier(path).reason != "" {
				continue
			}
			if pkg, _ = p.Program.Import(path); pkg == nil {
				continue
			}
		}
		for _, name := range pkg.Scope().Names() {
			obj, ok := pkg.Scope().Lookup(name).(*types.TypeName)
			if !ok || !obj.IsAlias() {
				continue
			}
			if alias := instanceFor(obj, t); alias != nil && Same(alias, t) && p.reach(obj) == nil {
				return alias
			}
		}
	}
	return nil
}

// instanceFor gives a generic alias the type arguments of t, if they fit.
func instanceFor(obj *types.TypeName, t types.Type) types.Type {
	alias, ok := obj.Type().(*types.Alias)
	if !ok {
		return nil
	}
	if alias.TypeParams().Len() == 0 {
		return alias
	}
	args := Arguments(t)
	if len(args) != alias.TypeParams().Len() {
		return nil
	}
	instance, _ := types.Instantiate(nil, alias, args, false)
	return instance
}

// Same reports whether two types are one. A package that is read both from source and from export
// data has two of each of its types, which print alike.
func Same(a, b types.Type) bool {
	a, b = types.Unalias(a), types.Unalias(b)
	if types.Identical(a, b) {
		return true
	}
	return printsInFull(a) && printsInFull(b) && a.String() == b.String()
}

// printsInFull is false for a literal with an unexported member, whose package is not printed.
func printsInFull(t types.Type) bool {
	switch t := t.(type) {
	case *types.Named:
		return true
	case *types.Interface:
		return !slices.ContainsFunc(slices.Collect(t.Methods()), func(m *types.Func) bool { return !m.Exported() })
	}
	return false
}
