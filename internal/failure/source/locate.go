package source

import (
	"context"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

// home is the folder of the package under test. It is noted before any test can leave it.
var home, _ = os.Getwd()

var version = regexp.MustCompile(`@[^/]*`)

// Locate returns where a file that the compiler named is on disk, or "". Under -trimpath the name is
// an import path, perhaps with a module's version, and the file's base name.
func Locate(name string) string {
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	if found := inOwnModule(name); found != "" {
		return found
	}
	if dir := goList(version.ReplaceAllString(path.Dir(name), "")); dir != "" {
		return filepath.Join(dir, path.Base(name))
	}
	return ""
}

// inOwnModule spares the usual case a run of the go command.
func inOwnModule(name string) string {
	if rest, ok := strings.CutPrefix(name, "./"); ok { // go test was given files, not a package
		return filepath.Join(home, rest)
	}
	goMod := above(home, "go.mod")
	for _, module := range directives(goMod, "module") {
		rest, ok := strings.CutPrefix(name, module+"/")
		found := filepath.Join(filepath.Dir(goMod), filepath.FromSlash(rest))
		if _, err := os.Stat(found); ok && err == nil {
			return found
		}
	}
	return ""
}

// goList asks the go command, which knows of workspaces, replacements, vendoring and the module cache.
func goList(importPath string) string {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "go", "list", "-find", "-e", "-f", "{{.Dir}}", "--", importPath)
	cmd.Dir = home
	cmd.Env = append(os.Environ(), "GOPROXY=off")
	out, err := cmd.Output()
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(out))
}
