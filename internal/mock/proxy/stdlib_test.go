//go:build (amd64 || arm64) && gc && !purego

package proxy_test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

// The list is made from the toolchain in use, so it is complete on every release of Go.
func TestEveryStandardInterface(t *testing.T) {
	t.Parallel()
	m := testmod.New(t)
	private := regexp.MustCompile(`(^|/)(internal|vendor)(/|$)`)
	public := slices.DeleteFunc(strings.Fields(m.Go("list", "std")), private.MatchString)
	exports := map[string]string{}
	for line := range strings.Lines(m.Go(append([]string{"list", "-export", "-f", "{{.ImportPath}} {{.Export}}"}, public...)...)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	std := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })

	var imports, checks strings.Builder
	count := 0
	for i, path := range public {
		if exports[path] == "" { // it has nothing but tests
			continue
		}
		pkg, err := std.Import(path)
		require.NoError(t, err)
		before := count
		for _, name := range pkg.Scope().Names() {
			if call := checkOf(fmt.Sprint("p", i), pkg.Scope().Lookup(name)); call != "" {
				fmt.Fprintf(&checks, "t.Run(%q, %s)\n", path+"."+name, call)
				count++
			}
		}
		if count > before {
			fmt.Fprintf(&imports, "import p%d %q\n", i, path)
		}
	}
	driver, err := os.ReadFile("testdata/stdlib/check_test.go")
	require.NoError(t, err)
	m.Write("check_test.go", string(driver))
	m.Write("list_test.go", fmt.Sprintf("package scratch\nimport \"testing\"\n%sfunc TestAll(t *testing.T) {\n%s}\n", &imports, &checks))

	out := m.Exec("test", "-v", "-vet=off", ".")
	t.Log(count, "interfaces")
	assert.Equal(t, count, strings.Count(out, "--- PASS: TestAll/"))
	for _, name := range []string{"io.Reader", "os.FileInfo", "go/ast.Expr", "reflect.Type", "testing.TB", "database/sql/driver.Rows"} {
		assert.Contains(t, out, "--- PASS: TestAll/"+name+" ")
	}
}

// checkOf returns the source of the check on object, or "" if it is no exported interface with methods.
func checkOf(pkg string, object types.Object) string {
	iface, ok := object.Type().Underlying().(*types.Interface)
	if _, isType := object.(*types.TypeName); !isType || !ok || !object.Exported() || iface.NumMethods() == 0 || !iface.IsMethodSet() {
		return ""
	}
	name := pkg + "." + object.Name()
	if generic, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok && generic.TypeParams().Len() > 0 {
		name += "[" + strings.Repeat("int,", generic.TypeParams().Len()) + "]"
	}
	var expressions []string
	for m := range iface.Methods() {
		if m.Exported() {
			expressions = append(expressions, name+"."+m.Name())
		}
	}
	return fmt.Sprintf("check[%s](%s)", name, strings.Join(expressions, ", "))
}
