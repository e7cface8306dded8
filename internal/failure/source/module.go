package source

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/lazy"
)

// IsOwn reports whether a package is in the test's own module, or in another module of its workspace.
func IsOwn(pkg string) bool { return modules().owns(pkg) }

// A moduleSet has the path of each module that is known, and whether it is the test's own.
type moduleSet map[string]bool

var modules = sync.OnceValue(func() moduleSet {
	main := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		main = info.Main.Path
	}
	return modulesAround(home, goWork, main)
})

// goWork is noted before any test can change it.
var goWork = os.Getenv("GOWORK")

// owns goes by the longest path, since one module may lie under the path of another.
func (set moduleSet) owns(pkg string) bool {
	pkg = strings.TrimSuffix(pkg, "_test")
	for {
		if own, known := set[pkg]; known {
			return own
		}
		slash := strings.LastIndex(pkg, "/")
		if slash < 0 {
			return pkg == "main" || pkg == "command-line-arguments"
		}
		pkg = pkg[:slash]
	}
}

// modulesAround reads the go.mod and go.work that the go command would from dir. main is the module that the binary
// says it was built in, which is all there is to go by if it runs away from its source.
func modulesAround(dir, work, main string) moduleSet {
	set, files := moduleSet{}, []string{above(dir, "go.mod")}
	if work == "" || work == "auto" {
		work = above(dir, "go.work")
	}
	for _, used := range directives(work, "use") {
		if !filepath.IsAbs(used) {
			used = filepath.Join(filepath.Dir(work), used)
		}
		files = append(files, filepath.Join(used, "go.mod"))
	}
	for _, verb := range []string{"require", "module"} {
		for _, file := range files {
			for _, path := range directives(file, verb) {
				set[path] = verb == "module"
			}
		}
	}
	if main != "" {
		set[main] = true
	}
	return set
}

// above returns the nearest file of that name in dir or a folder above it, or "".
func above(dir, name string) string {
	for {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && !info.IsDir() {
			return filepath.Join(dir, name)
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
		dir = filepath.Dir(dir)
	}
}

var modToken = lazy.Regexp(`"(?:[^"\\]|\\.)*"|//.*|[()]|(?:[^\s()/]|/[^\s()/])+/?`)

// ModuleIn returns the path of the module whose go.mod is in dir, or "".
func ModuleIn(dir string) string {
	return append(directives(filepath.Join(dir, "go.mod"), "module"), "")[0]
}

// directives returns the first argument of each directive of a go.mod or go.work that has this verb.
func directives(file, verb string) (args []string) {
	text, _ := os.ReadFile(file) // a file that cannot be read has none
	var block []string           // the verb of the block that the line is in
	for line := range strings.Lines(string(text)) {
		words := block
		for _, word := range modToken().FindAllString(line, -1) {
			switch {
			case word == "(":
				block = slices.Clip(words)
			case word == ")":
				block = nil
			case !strings.HasPrefix(word, "//"):
				words = append(words, strings.ReplaceAll(strings.Trim(word, `"`), `\\`, `\`))
			}
		}
		if len(words) > 1 && words[0] == verb {
			args = append(args, words[1])
		}
	}
	return args
}
