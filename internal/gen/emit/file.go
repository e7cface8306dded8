// Package emit prints mocks as Go source.
package emit

import (
	"bytes"
	"fmt"
	"go/format"
	"go/types"
	"maps"
	"path"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock/mockrt"
	"github.com/mockrig/mockrig/internal/gen/model"
	"github.com/mockrig/mockrig/internal/gen/naming"
	"github.com/mockrig/mockrig/internal/gen/output"
)

// Importing what generated code imports makes `go get -tool` record its checksums, and `go mod
// vendor` copy it, so that the first output compiles.
var (
	mockrtPackage  = types.NewPackage(reflect.TypeFor[mockrt.Link]().PkgPath(), "mockrt")
	gomockPackage  = types.NewPackage(reflect.TypeFor[gomock.Controller]().PkgPath(), "gomock")
	reflectPackage = types.NewPackage("reflect", "reflect")
	slicesPackage  = types.NewPackage("slices", "slices")
)

// A File is what to print.
type File struct {
	Package string
	// Constraint is the file's //go:build expression, or "".
	Constraint string
	Mocks      []*model.Mock
	// Untyped makes EXPECT's methods return a *gomock.Call.
	Untyped bool
	// Ctrl gives each mock the field in which mockgen's keep their controller.
	Ctrl bool
	// Taken holds the names that the package declares elsewhere.
	Taken map[string]bool
	// Local reports whether a package is the file's own.
	Local func(*types.Package) bool
	Rank  naming.Rank
}

type printer struct {
	*File
	buf   bytes.Buffer
	scope naming.Scope
	names map[*model.Mock]string
	// imports holds the name of each package that has been spelt, by path.
	imports  map[string]string
	packages map[string]*types.Package
	// anyType is how the package spells any.
	anyType string
}

// Print returns the file's source, and the name of each mock that a test can use.
func (f *File) Print() ([]byte, map[*model.Mock]string, error) {
	p := &printer{
		File:     f,
		scope:    naming.Scope{},
		imports:  map[string]string{},
		packages: map[string]*types.Package{},
		anyType:  "any",
	}
	maps.Copy(p.scope, f.Taken)
	if f.Taken["any"] {
		p.anyType = "interface{}"
	}
	var err error
	if p.names, err = p.scope.Mocks(f.Mocks, f.Rank); err != nil {
		return nil, nil, err
	}
	p.nameImports()

	mocks := make([]*mock, len(f.Mocks))
	for i, m := range f.Mocks {
		mocks[i] = p.newMock(m)
	}
	slices.SortStableFunc(mocks, func(a, b *mock) int { return strings.Compare(a.name, b.name) })
	p.registrations(mocks)
	for _, m := range mocks {
		m.print()
	}
	body := bytes.Clone(p.buf.Bytes())
	p.buf.Reset()
	p.preamble()
	source, err := format.Source(append(p.buf.Bytes(), body...))
	if err != nil {
		return nil, nil, fmt.Errorf("the generated code does not parse, which is a fault in automock: %w", err)
	}
	return source, p.names, nil
}

func (p *printer) line(format string, args ...any) {
	fmt.Fprintf(&p.buf, format, args...)
	p.buf.WriteByte('\n')
}

// nameImports names every package that the file may need, before any local name is chosen.
func (p *printer) nameImports() {
	theirs := map[string]*types.Package{}
	for _, m := range p.Mocks {
		for name := range m.Names() {
			if pkg := name.Pkg(); pkg != nil && !p.Local(pkg) {
				theirs[pkg.Path()] = pkg
			}
		}
	}
	all := []*types.Package{gomockPackage, mockrtPackage, reflectPackage}
	if p.Taken["append"] {
		all = append(all, slicesPackage)
	}
	for _, path := range slices.Sorted(maps.Keys(theirs)) {
		all = append(all, theirs[path])
	}
	for _, pkg := range all {
		if p.imports[pkg.Path()] == "" {
			p.imports[pkg.Path()] = p.scope.Import(pkg)
		}
	}
}

// qualified returns how the file spells a name from pkg, and notes that it needs the import.
func (p *printer) qualified(pkg *types.Package, name string) string {
	if pkg == nil || p.Local(pkg) {
		return name
	}
	p.packages[pkg.Path()] = pkg
	return p.imports[pkg.Path()] + "." + name
}

func (p *printer) preamble() {
	p.line("%s\n", output.Header)
	if p.Constraint != "" {
		p.line("//go:build %s\n", p.Constraint)
	}
	p.line("package %s\n\nimport (", p.Package)
	for _, standard := range []bool{true, false} {
		for _, importPath := range slices.Sorted(maps.Keys(p.packages)) {
			if first, _, _ := strings.Cut(importPath, "/"); strings.Contains(first, ".") == standard {
				continue
			}
			name := p.imports[importPath]
			if name == p.packages[importPath].Name() && name == path.Base(importPath) {
				name = ""
			}
			p.line("%s %s", name, strconv.Quote(importPath))
		}
		p.line("")
	}
	p.line(")\n")
}

func (p *printer) registrations(mocks []*mock) {
	var lines []string
	for _, m := range mocks {
		lines = append(lines, m.registrations()...)
	}
	if len(lines) > 0 {
		p.line("func init() {\n%s\n}\n", strings.Join(lines, "\n"))
	}
}
