// Package discover finds the interfaces that a container may be asked to mock for a package.
package discover

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/mockrig/mockrig/internal/gen/load"
	"github.com/mockrig/mockrig/internal/gen/output"
)

// A Need is an interface, as it was written, and the place that leads to it.
type Need struct {
	Type types.Type
	Pos  token.Pos
	// External is whether that place is in an external test package.
	External bool
}

// A Result is what was found in one package.
type Result struct {
	Needs []Need
	// Mentions holds the instances of generic interfaces that the package names, needed or not.
	Mentions []Need
}

// Package returns what the constructors, structs and container calls in src need. Types declared in
// the package at path home count as its own.
func Package(program *load.Program, src *load.Source, home string) Result {
	w := &walker{program: program, home: home, external: src.Types.Path() != home, origins: map[*types.TypeName]int{}}
	for _, file := range src.Files {
		if !generatedByUs(file) {
			w.file(src, file)
		}
	}
	var mentions []Need
	for _, id := range slices.SortedFunc(maps.Keys(src.Info.Instances), byPosition) {
		instance, generic := src.Info.Instances[id].Type, src.Info.Uses[id]
		w.pos = id.Pos()
		switch {
		case generic == nil:
		case types.IsInterface(instance):
			mentions = append(mentions, Need{Type: instance, Pos: id.Pos()})
		case generic.Pkg().Path() == home || generic.Pkg() == src.Types:
			w.declaration(generic, instance)
		}
	}
	for _, mention := range mentions {
		if w.origins[Origin(mention.Type)] > 0 {
			w.pos = mention.Pos
			w.slot(mention.Type)
		}
	}
	return Result{Needs: w.needs, Mentions: mentions}
}

func byPosition(a, b *ast.Ident) int { return cmp.Compare(a.Pos(), b.Pos()) }

// Origin returns the declaration of a named type or alias, or nil for a type literal.
func Origin(t types.Type) *types.TypeName {
	switch t := t.(type) {
	case *types.Named:
		return t.Origin().Obj()
	case *types.Alias:
		return t.Origin().Obj()
	}
	return nil
}

func generatedByUs(file *ast.File) bool {
	return slices.ContainsFunc(file.Comments, func(group *ast.CommentGroup) bool {
		return group.Pos() < file.Package && strings.TrimSpace(group.List[0].Text) == output.Header
	})
}

type walker struct {
	program  *load.Program
	home     string
	external bool
	pos      token.Pos
	needs    []Need
	origins  map[*types.TypeName]int // how many instances of each interface were walked

	slots, results, interfaces, filled typeutil.Map
}

func (w *walker) file(src *load.Source, file *ast.File) {
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.Ident:
			if obj := src.Info.Defs[node]; obj != nil && obj.Parent() == src.Types.Scope() {
				w.pos = obj.Pos()
				w.declaration(obj, obj.Type())
			}
		case *ast.CallExpr:
			w.call(src.Info, node)
		case *ast.CompositeLit:
			w.list(src.Info, node)
		}
	}
}

// declaration walks a constructor or a struct. For a generic one, t may be an instance.
func (w *walker) declaration(obj types.Object, t types.Type) {
	switch obj := obj.(type) {
	case *types.Func:
		if sig, ok := t.(*types.Signature); ok && isConstructor(obj.Name(), sig) {
			w.parameters(sig)
		}
	case *types.TypeName:
		if origin := Origin(types.Unalias(t)); origin == nil || origin.Pkg() == obj.Pkg() {
			w.fill(t)
		}
	}
}

// isConstructor reports whether a function makes something: by its name, or because it returns more
// than errors, numbers and text.
func isConstructor(name string, sig *types.Signature) bool {
	name = strings.ToLower(name)
	if sig.Results().Len() > 0 && (strings.HasPrefix(name, "new") || strings.HasPrefix(name, "provide")) {
		return true
	}
	for result := range sig.Results().Variables() {
		t := types.Unalias(result.Type())
		if slice, ok := t.(*types.Slice); ok {
			t = slice.Elem()
		}
		if _, basic := t.(*types.Basic); !basic && !isError(t) {
			return true
		}
	}
	return false
}
