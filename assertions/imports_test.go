package assertions_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

const module = "github.com/mockrig/mockrig"

// modulesOf returns the modules that a user of these packages compiles.
func modulesOf(t *testing.T, packages ...string) map[string]bool {
	t.Helper()
	testmod.SkipIfShort(t)
	args := []string{"list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}"}
	for _, p := range packages {
		args = append(args, module+"/"+p)
	}
	list := exec.CommandContext(t.Context(), "go", args...)
	list.Stderr = os.Stderr
	out, err := list.Output()
	require.NoError(t, err)
	modules := map[string]bool{}
	for path := range strings.FieldsSeq(string(out)) {
		modules[path] = true
	}
	return modules
}

// Only the adapters may bring in OpenTelemetry, zap or Prometheus, and only the generator x/tools.
func TestTheMainPackagesCompileOnlyGomockGoCmpAndTestify(t *testing.T) {
	modules := modulesOf(t, "automock/...", "testkit/...", "fakes", "assertions/...")
	require.True(t, modules[module])
	for path := range modules {
		assert.Contains(t, []string{
			module, "go.uber.org/mock", "github.com/google/go-cmp",
			"github.com/stretchr/testify",
			// One release of testify or another imports these.
			"go.yaml.in/yaml/v3", "gopkg.in/yaml.v3", "github.com/davecgh/go-spew", "github.com/pmezard/go-difflib",
		}, path)
	}
	assert.True(t, modulesOf(t, "fakes/zapfake")["go.uber.org/zap"], "the listing would show such an import")
}
