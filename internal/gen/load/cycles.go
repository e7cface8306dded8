package load

import (
	"context"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
)

// written is what the files of one of the user's packages import, under any build constraint.
type written struct {
	code []string
	// tests holds the imports of the tests inside the package. An external test can close no cycle.
	tests []string
}

// findModules notes the folder of the main module, or of each in the workspace. Packages that only tests
// import are not all listed, and this is how their files are found.
func (p *Program) findModules(ctx context.Context) error {
	out, err := goCommand(ctx, p.config.Dir, "list", "-m", "-f", "{{.Path}} {{.Dir}}")
	for line := range strings.Lines(out) {
		path, dir, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
		p.modules[path] = dir
	}
	return err
}

// Cycle returns a package that would import itself if an ordinary file of the pending package imported
// path, or "". inTests is whether only that package's tests would close the cycle.
func (p *Program) Cycle(path string) (through string, inTests bool) {
	below := closure([]string{path}, p.importsInAnyBuild)
	if slices.Contains(below, p.config.Pending) {
		return path, false
	}
	for _, pkg := range below {
		if slices.ContainsFunc(p.written(pkg).tests, p.leadsToPending) {
			return pkg, true
		}
	}
	return "", false
}

func (p *Program) leadsToPending(path string) bool {
	leads, known := p.leading[path]
	if !known {
		leads = slices.Contains(closure([]string{path}, p.importsInAnyBuild), p.config.Pending)
		p.leading[path] = leads
	}
	return leads
}

func (p *Program) importsInAnyBuild(path string) []string {
	return append(p.imports(path), p.written(path).code...)
}

func (p *Program) written(path string) written {
	w, known := p.writtenBy[path]
	if known {
		return w
	}
	for _, name := range p.goFiles(p.folderOf(path)) {
		file, _ := p.parseFile(token.NewFileSet(), name, parser.ImportsOnly|parser.ParseComments)
		switch {
		case file == nil || ignored(lineConditions(file)) || file.Name.Name == "main":
		case !IsTest(name):
			w.code = append(w.code, importPaths(file)...)
		case !strings.HasSuffix(file.Name.Name, "_test"):
			w.tests = append(w.tests, importPaths(file)...)
		}
	}
	p.writtenBy[path] = w
	return w
}

// folderOf returns the folder of a package in the main module or workspace, and otherwise "".
func (p *Program) folderOf(path string) string {
	if pkg := p.listed[path]; pkg != nil && pkg.Module != nil {
		return p.EditableDir(path)
	}
	for module := path; ; {
		if dir, ok := p.modules[module]; ok {
			return filepath.Join(dir, path[len(module):])
		}
		slash := strings.LastIndex(module, "/")
		if slash < 0 {
			return ""
		}
		module = module[:slash]
	}
}
