package automock_test

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

// goTest runs a package of tests that fail on purpose, as this one is being run, and returns what it printed.
func goTest(t *testing.T, pkg string, flags ...string) string {
	t.Helper()
	testmod.SkipIfShort(t)
	host, err := exec.CommandContext(t.Context(), "go", "env", "GOHOSTARCH").Output()
	require.NoError(t, err)
	args := []string{"test", "-v", "-count=1", "-vet=off", "-tags=" + map[string]string{"generated": "generated"}[origin]}
	if emulator := map[string]string{"arm64": "qemu-aarch64", "arm": "qemu-arm"}[runtime.GOARCH]; emulator != "" &&
		strings.TrimSpace(string(host)) != runtime.GOARCH {
		args = append(args, "-exec="+emulator)
	}
	out, _ := exec.CommandContext(t.Context(), "go", slices.Concat(args, flags, []string{pkg})...).CombinedOutput()
	return string(out)
}

func TestInARealTestBinary(t *testing.T) {
	t.Parallel()
	source, err := os.ReadFile("testdata/blame/blame_test.go")
	require.NoError(t, err)
	out := goTest(t, "./testdata/blame")

	for i, line := range strings.Split(string(source), "\n") {
		if strings.HasSuffix(line, "// the panic") {
			assert.Contains(t, out, fmt.Sprintf("blame_test.go:%d +0x", i+1), "the test's own panic is not hidden")
		}
		if _, names, ok := strings.Cut(line, " // Test"); ok {
			for name := range strings.FieldsSeq("Test" + names) {
				assert.Regexp(t, fmt.Sprintf(`=== RUN   %s\n    blame_test\.go:%d: `, name, i+1), out)
				assert.Contains(t, out, "--- FAIL: "+name+" ")
			}
		}
	}
	assert.Len(t, regexp.MustCompile(`=== RUN   TestPasses\w+\n(    blame_test.go:\d+: \n)?--- (PASS|SKIP)`).FindAllString(out, -1), 3, "in silence")

	_, panicked, _ := strings.Cut(out, "=== RUN   TestPanic\n")
	assert.NotContains(t, panicked, "Wiring:")
	assert.Contains(t, panicked, `Repo.Get(ctx, "7") = nil, nil`)
	assert.NotContains(t, panicked, "missing call")
	assert.Contains(t, panicked, "panic: runtime error: invalid memory address")
}

func TestWithNoWayToMakeAMock(t *testing.T) {
	t.Parallel()
	out := goTest(t, "./testdata/nomocks", "-tags=purego")

	assert.Contains(t, out, "--- PASS: TestAMockgenMockIsInjectedBare")
	assert.Contains(t, out, "--- PASS: TestABareMockServesTwoSlots")
	assert.Contains(t, out, "--- PASS: TestAFuncNeedsNoProxy")
	for _, name := range []string{"TestBuild", "TestCheckOnABareMock", "TestStubOnABareMock"} {
		assert.Regexp(t, `=== RUN   `+name+`\n    nomocks_test.go:\d+: (.*\n){1,3} *Generate mocks: run go tool automock`, out)
	}
	assert.Contains(t, out, "--- FAIL: TestABareMockIsStrict")
	assert.Regexp(t, `=== RUN   TestOneSlotOfABareMock\n    nomocks_test.go:\d+: misuse: automock.Mock comes too late`, out)
	assert.Contains(t, out, "--- PASS: TestABareMockForEachSlot")
	assert.Regexp(t, `whose field repo is nil: no mock of fixture.Repo can be made here.\n *Generate mocks`, out)
}
