package load

import (
	"go/token"
	"maps"
	"path/filepath"
	"slices"
)

// IsCommand reports whether the package at path is a main package.
func (p *Program) IsCommand(path string) bool {
	pkg := p.listed[path]
	return pkg != nil && pkg.Name == "main"
}

// NameOf returns the name of the package at path, or "" if there is none.
func (p *Program) NameOf(path string) string {
	if pkg := p.listed[path]; pkg != nil {
		return pkg.Name
	}
	return ""
}

// EditableDir returns the folder of the package at path if it is in the main module or workspace,
// and otherwise "".
func (p *Program) EditableDir(path string) string {
	if pkg := p.listed[path]; pkg != nil && pkg.Module != nil && pkg.Module.Main {
		return pkg.Dir
	}
	return ""
}

// Editable reports whether pos is in the main module or workspace.
func (p *Program) Editable(pos token.Pos) bool {
	dir := filepath.Dir(p.Fset.Position(pos).Filename)
	for _, pkg := range p.listed {
		if pkg.Dir == dir {
			return p.EditableDir(pkg.ID) != ""
		}
	}
	return false
}

// Dependents returns target, then those of the roots and their dependencies that import it at any
// remove, nearest first. Other packages that happen to be loaded are left out, so that a package's
// output does not depend on which others were named with it.
func (p *Program) Dependents(target string, roots []*Root) []string {
	var queue []string
	for _, root := range roots {
		queue = append(append(queue, root.Path), root.Imports...)
	}
	importers := map[string][]string{}
	for _, path := range closure(queue, p.imports) {
		for _, imported := range p.imports(path) {
			importers[imported] = append(importers[imported], path)
		}
	}
	return closure([]string{target}, func(path string) []string {
		return slices.Sorted(slices.Values(importers[path]))
	})
}

// DependsOn reports whether the package at path imports target, at any remove.
func (p *Program) DependsOn(path, target string) bool {
	return slices.Contains(closure(p.imports(path), p.imports), target)
}

func (p *Program) imports(path string) []string {
	pkg := p.listed[path]
	if pkg == nil {
		return nil
	}
	var ids []string
	for imported := range maps.Values(pkg.Imports) {
		ids = append(ids, imported.ID)
	}
	return ids
}

// closure returns all that next leads to from start, breadth first.
func closure(start []string, next func(string) []string) []string {
	var found []string
	seen := map[string]bool{}
	for queue := slices.Clone(start); len(queue) > 0; queue = queue[1:] {
		if path := queue[0]; !seen[path] {
			seen[path] = true
			found = append(found, path)
			queue = append(queue, next(path)...)
		}
	}
	return found
}
