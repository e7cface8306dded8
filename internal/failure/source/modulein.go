package source

import "path/filepath"

// ModuleIn returns the path of the module whose go.mod is in dir, or "".
func ModuleIn(dir string) string {
	return append(directives(filepath.Join(dir, "go.mod"), "module"), "")[0]
}
