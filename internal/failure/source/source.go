// Package source finds what the compiler leaves out of a binary: the names of a func's parameters.
package source

import (
	"go/ast"
	"go/parser"
	"go/token"
	"net/url"
	"reflect"
	"runtime"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/lazy"
)

// A Func is a func's name and place.
type Func struct {
	// Package is the last element of the import path, and Name the rest of the symbol, without type
	// arguments: "NewMirror", "Config.Open" or "TestSync.func1".
	Package, Name string
	// At is zero for a method value, or a func made by reflect.
	At site.Location

	params func() []string
}

// Params returns the names of the parameters, "" for each that has none. It returns nil if the source
// cannot be found.
func (f *Func) Params() []string { return f.params() }

// String returns the name with its package.
func (f *Func) String() string { return f.Package + "." + f.Name }

type key struct {
	code uintptr
	typ  reflect.Type // all funcs made by reflect share their code
}

var funcs lazy.Map // key → *Func

// Of describes fn, a non-nil func. It reads no file.
func Of(fn reflect.Value) *Func {
	k := key{fn.Pointer(), fn.Type()}
	if f, ok := funcs.Load(k); ok {
		return f.(*Func)
	}
	frame := outermost(k.code)
	f := &Func{}
	f.Package, f.Name = split(frame.Function)
	if strings.HasSuffix(frame.File, ".go") && f.Package != "reflect" {
		f.At = site.Location{File: frame.File, Line: frame.Line}
	}
	f.params = sync.OnceValue(func() []string { return f.read(k.typ.NumIn()) })
	stored, _ := funcs.LoadOrStore(k, f)
	return stored.(*Func)
}

// outermost returns the func whose code starts at entry, and not one inlined into its first line.
func outermost(entry uintptr) (frame runtime.Frame) {
	frames := runtime.CallersFrames([]uintptr{entry + 1, 0})
	for more := true; more; {
		var next runtime.Frame
		if next, more = frames.Next(); next.Function != "" {
			frame = next
		}
	}
	return frame
}

var decorations = strings.NewReplacer("[...]", "", "(*", "", "(", "", ")", "", "-fm", "")

func split(symbol string) (pkg, name string) {
	elements := strings.Split(decorations.Replace(symbol), "/")
	pkg, name, _ = strings.Cut(elements[len(elements)-1], ".")
	if unescaped, err := url.PathUnescape(pkg); err == nil {
		pkg, _, _ = strings.Cut(unescaped, ".") // yaml.v3
	}
	if len(elements) > 1 && len(pkg) > 1 && strings.TrimRight(pkg, "0123456789") == "v" {
		pkg = elements[len(elements)-2]
	}
	return pkg, name
}

// read takes the innermost func at f's line that could be f.
func (f *Func) read(count int) (names []string) {
	file := parsed(f.At.File)
	if file == nil {
		return nil
	}
	last := f.Name[strings.LastIndex(f.Name, ".")+1:]
	literal := strings.TrimRight(strings.TrimPrefix(last, "func"), "0123456789") == ""
	for _, d := range file {
		if d.first > f.At.Line || f.At.Line > d.last || d.name != last && (d.name != "" || !literal) {
			continue
		}
		switch {
		case len(d.params) == count:
			names = d.params
		case len(d.params) == count-1 && d.receiver != nil: // a method expression
			names = append([]string{*d.receiver}, d.params...)
		default:
			continue
		}
		if d.first == f.At.Line {
			break // a literal on the same line is inside this one
		}
	}
	return names
}

// A declaration is a func or a func literal.
type declaration struct {
	name        string // empty for a literal
	first, last int
	receiver    *string
	params      []string
}

var files lazy.Map // name → func() []declaration

func parsed(name string) []declaration {
	load, _ := files.LoadOrStore(name, sync.OnceValue(func() []declaration { return parse(Locate(name)) }))
	return load.(func() []declaration)()
}

func parse(path string) (all []declaration) {
	if path == "" {
		return nil
	}
	positions := token.NewFileSet()
	// Syntax newer than this parser spoils only the declaration that it is in.
	file, _ := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
	if file == nil {
		return nil
	}
	for node := range ast.Preorder(file) {
		var d declaration
		switch fn := node.(type) {
		case *ast.FuncDecl:
			d.name, d.params = fn.Name.Name, namesIn(fn.Type.Params)
			if receivers := namesIn(fn.Recv); len(receivers) == 1 {
				d.receiver = &receivers[0]
			}
		case *ast.FuncLit:
			d.params = namesIn(fn.Type.Params)
		default:
			continue
		}
		d.first, d.last = positions.Position(node.Pos()).Line, positions.Position(node.End()).Line
		all = append(all, d)
	}
	return all
}

func namesIn(list *ast.FieldList) []string {
	names := []string{}
	if list == nil {
		return names
	}
	for _, field := range list.List {
		if len(field.Names) == 0 {
			names = append(names, "")
		}
		for _, name := range field.Names {
			if name.Name == "_" {
				names = append(names, "")
			} else {
				names = append(names, name.Name)
			}
		}
	}
	return names
}
