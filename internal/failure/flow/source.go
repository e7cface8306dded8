package flow

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/failure/source"
	"github.com/mockrig/mockrig/internal/lazy"
)

// A pkg is the parsed files of one folder, its tests included.
type pkg struct {
	positions *token.FileSet
	files     map[string]*ast.File // by the name that the compiler gave
	texts     map[string][]byte
	funcs     map[string][]*function
	values    map[string]ast.Expr // of package-level constants and variables
	structs   map[string]*ast.FieldList
	fields    map[string][]ast.Expr // the types of the fields of those, by name
	constants map[string]bool
	imports   map[string]string // paths, by the name that they go by
	module    module
	siblings  lazy.Map // an import path → *pkg
}

var packages lazy.Map // a folder, as the compiler named it → func() *pkg

func packageOf(file string) *pkg {
	load, _ := packages.LoadOrStore(path.Dir(file), sync.OnceValue(func() *pkg { return parse(file) }))
	return load.(func() *pkg)()
}

func parse(file string) *pkg {
	p := &pkg{
		positions: token.NewFileSet(), files: map[string]*ast.File{}, texts: map[string][]byte{}, funcs: map[string][]*function{},
		values: map[string]ast.Expr{}, structs: map[string]*ast.FieldList{}, fields: map[string][]ast.Expr{},
		constants: map[string]bool{}, imports: map[string]string{},
	}
	found := source.Locate(file)
	if found == "" {
		return p
	}
	p.module = moduleOf(file, found)
	entries, _ := os.ReadDir(filepath.Dir(found))
	for _, entry := range entries {
		text, name := readAsBuilt(filepath.Join(filepath.Dir(found), entry.Name())), strings.TrimSuffix(file, path.Base(file))+entry.Name()
		if text == nil {
			continue
		}
		// A file that is newer than this parser would only mislead.
		if parsed, err := parser.ParseFile(p.positions, name, text, parser.SkipObjectResolution); err == nil {
			p.files[name], p.texts[name] = parsed, text
			p.index(parsed)
		}
	}
	return p
}

// readAsBuilt returns a Go file's text, or nil if its lines may not be those that the running binary knows: it has
// been saved since, or it renumbers them. It also leaves alone what would be slow to read, or could block.
func readAsBuilt(file string) []byte {
	const largest = 1 << 20
	info, err := os.Stat(file)
	if !strings.HasSuffix(file, ".go") || err != nil || !info.Mode().IsRegular() || info.Size() > largest || isNewer(info.ModTime()) {
		return nil
	}
	text, err := os.ReadFile(file)
	if err != nil || bytes.Contains(text, []byte("\n//line ")) || bytes.Contains(text, []byte("/*line ")) {
		return nil
	}
	return text
}

// isNewer reports whether a file was saved after the binary was linked. A time in the future tells nothing.
func isNewer(saved time.Time) bool {
	binary, _ := os.Executable() // if it fails, so does Stat
	info, err := os.Stat(binary)
	return err == nil && saved.After(info.ModTime()) && !saved.After(time.Now())
}

func (p *pkg) index(file *ast.File) {
	for _, spec := range file.Imports {
		imported := strings.Trim(spec.Path.Value, `"`)
		if spec.Name != nil {
			p.imports[spec.Name.Name] = imported
		} else {
			p.imports[path.Base(imported)] = imported
		}
	}
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			if d.Body != nil {
				p.funcs[d.Name.Name] = append(p.funcs[d.Name.Name], &function{pkg: p, decl: d})
			}
		case *ast.GenDecl:
			for n, spec := range d.Specs {
				if t, ok := spec.(*ast.TypeSpec); ok {
					p.indexType(t)
				}
				v, ok := spec.(*ast.ValueSpec)
				for i := 0; ok && i < min(len(v.Names), len(v.Values)); i++ {
					p.constants[v.Names[i].Name] = d.Tok == token.CONST
					if p.values[v.Names[i].Name] = v.Values[i]; n == 0 && nameOf(v.Values[i]) == "iota" {
						p.values[v.Names[i].Name] = &ast.BasicLit{Kind: token.INT, Value: "0"}
					}
				}
			}
		}
	}
}

func (p *pkg) indexType(t *ast.TypeSpec) {
	if s, ok := t.Type.(*ast.StructType); ok {
		p.structs[t.Name.Name] = s.Fields
		for _, field := range s.Fields.List {
			for _, name := range field.Names {
				p.fields[name.Name] = append(p.fields[name.Name], field.Type)
			}
		}
	}
}

func (p *pkg) location(pos token.Pos) site.Location {
	at := p.positions.PositionFor(pos, false)
	return site.Location{File: at.Filename, Line: at.Line}
}

// spans reports whether at is on one of the lines between two positions.
func (p *pkg) spans(from, to token.Pos, at site.Location) bool {
	return Use{From: p.location(from), To: p.location(to)}.Covers(at)
}

// around returns the nodes that have some of a line in them, each before those that are inside it.
func around(at site.Location) (p *pkg, nodes []ast.Node) {
	p = packageOf(at.File)
	if file := p.files[at.File]; file != nil {
		ast.Inspect(file, func(n ast.Node) bool {
			inside := n != nil && p.spans(n.Pos(), n.End(), at)
			if inside {
				nodes = append(nodes, n)
			}
			return inside
		})
	}
	return p, nodes
}

// A function is a declared func, or a literal and the declaration that it is in, if there is one.
type function struct {
	*pkg
	decl    *ast.FuncDecl
	literal *ast.FuncLit
}

// funcAt returns the innermost function at a line, or nil.
func funcAt(at site.Location) *function {
	p, nodes := around(at)
	return p.innermost(nodes, nil)
}

// innermost returns the last function among the nodes; if inside is set, the last that has it.
func (p *pkg) innermost(nodes []ast.Node, inside ast.Node) *function {
	fn := function{pkg: p}
	for _, n := range nodes {
		if inside != nil && (n == inside || !contains(n, inside)) {
			continue
		}
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Body != nil {
				fn.decl = n
			}
		case *ast.FuncLit:
			fn.literal = n
		}
	}
	if fn.decl == nil && fn.literal == nil {
		return nil
	}
	return &fn
}

func contains(outer, inner ast.Node) bool {
	return outer.Pos() <= inner.Pos() && inner.End() <= outer.End()
}

// callAt returns the call of that name on a line. If there is none, it returns the call whose results the line uses.
func callAt(at site.Location, name string) (*function, *ast.CallExpr) {
	p, nodes := around(at)
	var found *ast.CallExpr
	for _, n := range nodes {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			continue
		}
		onLine := p.location(call.Lparen).Line == at.Line
		if onLine && calledName(call) == name {
			found = call
			break
		}
		// Of a chain such as db.QueryRow(...).Scan(&n), the last call has the results.
		if found == nil && p.spans(call.Pos(), call.Lparen, at) {
			found = call
		}
	}
	if found == nil {
		return nil, nil
	}
	if fn := p.innermost(nodes, found); fn != nil {
		return fn, found
	}
	return nil, nil
}

func (fn *function) outermost() *function { return &function{pkg: fn.pkg, decl: fn.decl} }

func (fn *function) body() *ast.BlockStmt {
	if fn.literal != nil {
		return fn.literal.Body
	}
	return fn.decl.Body
}

func (fn *function) signature() *ast.FuncType {
	if fn.literal != nil {
		return fn.literal.Type
	}
	return fn.decl.Type
}

func (fn *function) returnsError() bool {
	results := fn.signature().Results
	return results.NumFields() > 0 && nameOf(results.List[len(results.List)-1].Type) == "error"
}

// isTest reports whether fn is a test, or a helper or part of one. The code under test may be in a test file too.
func (fn *function) isTest() bool {
	if !strings.HasSuffix(fn.location(fn.body().Pos()).File, "_test.go") {
		return false
	}
	return fn.decl == nil || strings.HasPrefix(fn.decl.Name.Name, "Test") ||
		slices.ContainsFunc(fn.decl.Type.Params.List, func(f *ast.Field) bool { return slices.Contains([]string{"T", "TB", "B"}, typeName(f.Type)) })
}

// receivingCall returns the call that a literal is given to, and so is likely to return the literal's error.
func (fn *function) receivingCall() (*function, *ast.CallExpr) {
	p, nodes := around(fn.location(fn.literal.Pos()))
	for i, n := range nodes {
		if call, ok := n.(*ast.CallExpr); ok && (call.Fun == fn.literal || slices.Contains(call.Args, ast.Expr(fn.literal))) {
			if _, deferred := nodes[i-1].(*ast.DeferStmt); !deferred && p.innermost(nodes, call) != nil {
				return p.innermost(nodes, call), call
			}
		}
	}
	return nil, nil
}

// methodsOf returns the methods of the types with these names, in the order of the source.
func (p *pkg) methodsOf(names ...string) (methods []*function) {
	for _, sameName := range p.funcs {
		for _, fn := range sameName {
			if fn.receiverType() != "" && slices.Contains(names, fn.receiverType()) {
				methods = append(methods, fn)
			}
		}
	}
	slices.SortFunc(methods, func(a, b *function) int { return int(a.decl.Pos() - b.decl.Pos()) })
	return methods
}

func (fn *function) receiverType() string {
	if fn.decl == nil || fn.decl.Recv.NumFields() == 0 {
		return ""
	}
	return typeName(fn.decl.Recv.List[0].Type)
}

func (fn *function) receiverName() string {
	if fn.receiverType() == "" {
		return ""
	}
	return namesIn(fn.decl.Recv)[0]
}

// namesIn returns a name for each parameter or result, which is "_" if it has none.
func namesIn(list *ast.FieldList) (names []string) {
	for i := 0; list != nil && i < len(list.List); i++ {
		if len(list.List[i].Names) == 0 {
			names = append(names, "_")
		}
		for _, name := range list.List[i].Names {
			names = append(names, name.Name)
		}
	}
	return names
}

// nameOf returns an identifier, or the last part of a selector.
func nameOf(e ast.Expr) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return ""
}

// typeName is [nameOf] through a pointer and type arguments.
func typeName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.StarExpr:
		return typeName(e.X)
	case *ast.IndexExpr:
		return typeName(e.X)
	case *ast.IndexListExpr:
		return typeName(e.X)
	}
	return nameOf(e)
}

func calledName(call *ast.CallExpr) string { return typeName(call.Fun) }

// text returns a node as it is in the source, on one line.
func (p *pkg) text(n ast.Node) string {
	file := p.positions.File(n.Pos())
	return strings.Join(strings.Fields(string(p.texts[file.Name()][file.Offset(n.Pos()):file.Offset(n.End())])), " ")
}
