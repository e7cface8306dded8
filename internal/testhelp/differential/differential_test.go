package differential_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/mock/proxy"
	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

var seed = flag.Uint64("seed", 1, "chooses the signatures")

const interfaces, methods = 10, 12

// TestOriginsAgree writes random interfaces in pairs, generates mocks for one of each pair, and has
// testdata/driver_test.go compare the two.
func TestOriginsAgree(t *testing.T) {
	if err := proxy.Available(); err != nil {
		t.Skip(err)
	}
	driver, err := os.ReadFile("testdata/driver_test.go")
	require.NoError(t, err)
	source, generated := (&author{Rand: rand.New(rand.NewPCG(*seed, 0))}).write()

	m := testmod.New(t)
	m.Write("signatures.go", source)
	// Under qemu the generator is still built for the host, which has to run it.
	t.Setenv("GOARCH", m.Go("env", "GOHOSTARCH"))
	m.Go("tool", "automock", "-untyped", "-types", strings.Join(generated, ",")) // untyped compiles sooner
	t.Setenv("GOARCH", runtime.GOARCH)
	m.Write("driver_test.go", string(driver))
	out := m.Exec("test", "-v", "-vet=off", ".")
	assert.Equal(t, interfaces*methods, strings.Count(out, "--- PASS: TestPairs/"), out)
}

type author struct {
	*rand.Rand
	structs []string
}

func (a *author) write() (source string, generated []string) {
	var types, pairs strings.Builder
	for i := range interfaces {
		fmt.Fprintf(&types, "type Gen%d interface{ Run%[1]d }\ntype Run%[1]d interface {\n", i)
		for j := range methods {
			name := fmt.Sprint([]string{"M", "M", "m"}[j%3], j)
			fmt.Fprintf(&types, "\t%s%s\n", name, a.signature())
			fmt.Fprintf(&pairs, "\t{Run%d.%s, Gen%[1]d.%[2]s},\n", i, name)
		}
		types.WriteString("}\n")
		generated = append(generated, fmt.Sprint("Gen", i))
	}
	for i, fields := range a.structs {
		fmt.Fprintf(&types, "type S%d struct{ %s }\n", i, fields)
	}
	return fmt.Sprintf("package scratch\nimport \"fmt\"\ntype stringer = fmt.Stringer\n%svar pairs = [][2]any{\n%s}\n", &types, &pairs), generated
}

var (
	floats = []string{"float32", "float64", "complex64", "complex128"}
	others = strings.Fields("bool int int8 int16 int32 int64 uint8 uint16 uint32 uint64 uintptr string string any error stringer struct{}")
)

func (a *author) signature() string {
	params := a.list()
	if a.IntN(3) == 0 {
		params = append(params, "..."+a.typ(1))
	}
	return "(" + strings.Join(params, ", ") + ") (" + strings.Join(a.list(), ", ") + ")"
}

// list returns a few types, or enough of them to use up the registers of one kind or both.
func (a *author) list() []string {
	types := make([]string, a.IntN([]int{4, 4, 12, 24}[a.IntN(4)]))
	mostlyFloats := a.IntN(4) == 0
	for i := range types {
		if types[i] = a.typ(2); mostlyFloats && a.IntN(4) > 0 {
			types[i] = floats[a.IntN(len(floats))]
		}
	}
	return types
}

func (a *author) typ(depth int) string {
	kinds := 12
	if depth == 0 {
		kinds = 6
	}
	switch a.IntN(kinds) {
	case 0, 1:
		return floats[a.IntN(len(floats))]
	case 6:
		return fmt.Sprintf("[%d]%s", []int{0, 1, 1, 2, 3, 17}[a.IntN(6)], a.typ(depth-1))
	case 7:
		return []string{"[]", "*", "map[string]"}[a.IntN(3)] + a.typ(depth-1)
	case 8, 9:
		fields := make([]string, 1+a.IntN([]int{3, 3, 14}[a.IntN(3)]))
		for i := range fields {
			fields[i] = fmt.Sprintf("F%d %s", i, a.typ(depth-1))
		}
		a.structs = append(a.structs, strings.Join(fields, "; "))
		return fmt.Sprint("S", len(a.structs)-1)
	}
	return others[a.IntN(len(others))]
}
