package gen

import (
	"errors"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/typo"
	"github.com/mockrig/mockrig/internal/gen/discover"
	"github.com/mockrig/mockrig/internal/gen/load"
)

// A choice picks interfaces as -types and -all say.
type choice struct {
	*run
	found    map[string]bool // the plain names in -types that some package declares
	declared []string        // the interfaces of the packages seen, to suggest
	unread   bool            // a package did not compile, so a name that was not found may be there
	// instances are the generic instances that the packages use. With -out, one package may use what
	// a later one declares, so they are registered last.
	instances []discover.Need
}

// splitName splits an entry of -types into its import path, which may be empty, and its name.
func splitName(entry string) (path, name string) {
	dot := strings.LastIndex(entry, ".")
	return entry[:max(dot, 0)], entry[dot+1:]
}

func (c *choice) fill(root *load.Root, t *target) error {
	pkg, src, err := c.read(root)
	if err != nil {
		c.unread = true
		return err
	}
	c.declared = append(c.declared, interfaces(pkg)...)
	var errs []error
	if c.All {
		for _, name := range interfaces(pkg) {
			obj := pkg.Scope().Lookup(name)
			testOnly := load.IsTest(c.program.Fset.Position(obj.Pos()).Filename)
			// From outside, what a package keeps to itself is not on offer.
			if t.Place.Local(pkg) && (t.Place.Test || !testOnly) || obj.Exported() && !testOnly {
				errs = append(errs, c.offer(t, discover.Need{Type: obj.Type(), Pos: obj.Pos()}))
			}
		}
	}
	for _, entry := range c.Types {
		if path, name := splitName(entry); path == "" && pkg.Scope().Lookup(name) != nil {
			c.found[entry] = true
			errs = append(errs, c.demand(t, pkg.Scope().Lookup(name), c.Names[entry]))
		}
	}
	for ; src != nil; src = src.External {
		result := discover.Package(c.program, src, root.Path)
		c.instances = slices.Concat(c.instances, result.Needs, result.Mentions)
	}
	if c.Out == "" {
		errs = append(errs, c.complete(t))
	}
	return errors.Join(errs...)
}

// read takes a package from export data unless it is the user's own, whose unexported names and
// tests matter too.
func (c *choice) read(root *load.Root) (*types.Package, *load.Source, error) {
	if !root.Editable {
		pkg, err := c.program.Import(root.Path)
		return pkg, nil, err
	}
	src, err := c.program.Check(root)
	if err != nil {
		return nil, nil, err
	}
	return src.Types, src, nil
}

// complete adds the entries of -types that have a path, and the instances in use.
func (c *choice) complete(t *target) error {
	var errs []error
	for _, entry := range c.Types {
		if path, name := splitName(entry); path != "" {
			obj, err := c.lookup(t, path, name)
			if err == nil {
				err = c.demand(t, obj, c.Names[entry])
			}
			errs = append(errs, err)
		}
	}
	for _, instance := range c.instances {
		t.AddInstance(instance.Type)
	}
	c.instances = nil
	return errors.Join(errs...)
}

// finish completes the shared target, if there is one, and reports the names that were not found.
func (c *choice) finish(shared *target) error {
	var errs []error
	if shared != nil {
		errs = append(errs, c.complete(shared))
	}
	where := "the packages given"
	if len(c.program.Roots) == 1 {
		where = c.program.Roots[0].Path
	}
	for _, entry := range c.Types {
		if path, _ := splitName(entry); path == "" && !c.found[entry] && !c.unread {
			errs = append(errs, notFound(entry, where, c.declared))
		}
	}
	return errors.Join(errs...)
}

// lookup finds path.name. The path may be just the name of a package that is given or imported.
func (c *choice) lookup(t *target, path, name string) (types.Object, error) {
	pkg, err := c.program.Import(path)
	if err != nil {
		var matches []string
		for _, root := range t.Place.Roots {
			for _, candidate := range append([]string{root.Path}, root.Imports...) {
				if c.program.NameOf(candidate) == path && !slices.Contains(matches, candidate) {
					matches = append(matches, candidate)
				}
			}
		}
		if len(matches) > 1 {
			return nil, fmt.Errorf("-types %s.%s: %s may be %s; give the whole import path", path, name, path, strings.Join(matches, " or "))
		}
		if len(matches) == 1 {
			pkg, err = c.program.Import(matches[0])
		}
	}
	if err != nil {
		return nil, fmt.Errorf("-types %s.%s: %w", path, name, err)
	}
	// Export data lacks most unexported names.
	for _, root := range t.Place.Roots {
		if root.Path == pkg.Path() && pkg.Scope().Lookup(name) == nil {
			if pkg, _, err = c.read(root); err != nil {
				return nil, err
			}
		}
	}
	if obj := pkg.Scope().Lookup(name); obj != nil {
		return obj, nil
	}
	return nil, notFound(name, pkg.Path(), interfaces(pkg))
}

// demand adds an interface that was asked for by name. Its mock is called mockName, unless that is empty.
func (c *choice) demand(t *target, obj types.Object, mockName string) error {
	iface, ok := obj.Type().Underlying().(*types.Interface)
	var reason string
	switch _, isType := obj.(*types.TypeName); {
	case !isType || !ok:
		reason = "it is not an interface"
		if _, isFunc := obj.Type().Underlying().(*types.Signature); isType && isFunc {
			reason += "; a container mocks a func type with nothing generated"
		}
	case !iface.IsMethodSet():
		reason = "it is a constraint, which no value can have as its type"
	default:
		m, problem := t.AddByName(obj.Type())
		switch {
		case problem != nil:
			return c.refusal(discover.Need{Type: obj.Type(), Pos: obj.Pos()}, problem)
		case m == nil || mockName == "":
			return nil
		case m.Name == "" || m.Name == mockName:
			m.Name = mockName
			return nil
		}
		reason = fmt.Sprintf("-types calls its mock both %s and %s", m.Name, mockName)
	}
	return fmt.Errorf("%s: cannot mock %s.%s: %s", c.program.Line(obj.Pos()), obj.Pkg().Name(), obj.Name(), reason)
}

// interfaces returns the names of a package's interfaces, constraints aside.
func interfaces(pkg *types.Package) []string {
	return slices.DeleteFunc(pkg.Scope().Names(), func(name string) bool {
		return !discover.IsInterface(pkg.Scope().Lookup(name))
	})
}

func notFound(name, where string, declared []string) error {
	if len(declared) == 0 {
		return fmt.Errorf("there is no %s in %s, nor any other interface", name, where)
	}
	nearest := slices.MinFunc(declared, func(a, b string) int { return typo.Distance(name, a) - typo.Distance(name, b) })
	return fmt.Errorf("there is no %s in %s; did you mean %s?", name, where, nearest) //nolint:staticcheck // it is a question
}
