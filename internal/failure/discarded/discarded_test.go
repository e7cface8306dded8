package discarded_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testmod"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

var (
	errBoom = errors.New("boom")
	load    = fixture.Store.Load
	unused  = automock.When(load).Fail(errBoom)
)

func failing() automock.Stub { return automock.When(load).Fail(errBoom) }

// nextLine returns the number of the line after its caller's.
func nextLine() int {
	_, _, line, _ := runtime.Caller(1)
	return line + 1
}

func run(body func(c *automock.Container)) *testtb.TB {
	return testtb.Run(func(t *testtb.TB) {
		c := automock.New(t)
		automock.Get[fixture.Store](c)
		body(c)
	})
}

func TestStatements(t *testing.T) {
	var line int
	for name, body := range map[string]func(*automock.Container){
		"When alone": func(*automock.Container) {
			line = nextLine()
			automock.When(load)
		},
		"a chain over several lines": func(*automock.Container) {
			line = nextLine()
			automock.When(load,
				"k").
				Return("v", nil).
				Times(2)
		},
		"in a loop": func(*automock.Container) {
			for range 3 {
				line = nextLine()
				automock.When(load).Panic(1)
			}
		},
		"a stub that is in play": func(c *automock.Container) {
			stub := automock.When(load)
			c.Apply(stub)
			line = nextLine()
			stub.Fail(errBoom)
		},
		"inside At, twice": func(*automock.Container) {
			line = nextLine()
			automock.At("slot",
				automock.When(load).Do(func() {}),
				automock.When(load, "k"),
			)
		},
		"from a helper that is also used well": func(c *automock.Container) {
			c.Apply(failing())
			line = nextLine()
			failing()
		},
		"with a mistake in it": func(*automock.Container) {
			line = nextLine()
			automock.When(load).Invoke().Set(1)
		},
		"on another goroutine": func(*automock.Container) {
			done := make(chan bool)
			go func() {
				line = nextLine()
				automock.When(load).Fail(errBoom)
				close(done)
			}()
			<-done
		},
	} {
		for range 2 { // the second time, the line is known
			errs := run(body).Errors()
			require.Len(t, errs, 1, name)
			assert.Contains(t, errs[0], fmt.Sprintf("discarded_test.go:%d: misuse: this statement makes a stub and throws it away", line), name)
			assert.Contains(t, errs[0], "c.Apply", name)
		}
	}
}

type other struct{}

func (other) Fail(automock.Stub) other { return other{} }

func TestStubsThatAreMerelyUnused(t *testing.T) {
	keep := func(...automock.Option) automock.Stub { return unused }
	for name, body := range map[string]func(*automock.Container){
		"a package variable": func(*automock.Container) {},
		"a row that is skipped": func(*automock.Container) {
			_ = []automock.Option{automock.When(load).Fail(errBoom), failing()}
		},
		"thrown away on purpose": func(*automock.Container) { _ = automock.When(load) },
		"given to a func, in a statement": func(*automock.Container) {
			keep(automock.When(load).Fail(errBoom))
			other{}.Fail(automock.When(load).Fail(errBoom))
		},
		"on the line of a statement": func(*automock.Container) { other{}.Fail(unused); _ = automock.When(load).Fail(errBoom) },
		"applied":                    func(c *automock.Container) { c.Apply(automock.When(load).Fail(errBoom)) },
	} {
		assert.Empty(t, run(body).Errors(), name)
	}
}

// TestInARealTestBinary also has the mistakes that are made with the container of a test that has ended.
func TestInARealTestBinary(t *testing.T) {
	testmod.SkipIfShort(t)
	source, err := os.ReadFile("testdata/real/real_test.go")
	require.NoError(t, err)
	printed, _ := exec.CommandContext(t.Context(), "go", "test", "-v", "-count=1", "-vet=off", "./testdata/real").CombinedOutput()
	out := string(printed)
	t.Log(out)

	for i, line := range strings.Split(string(source), "\n") {
		_, want, blamed := strings.Cut(line, " // blamed: ")
		found := regexp.MustCompile(fmt.Sprintf(`real_test\.go:%d: misuse: .*%s`, i+1, want)).MatchString(out)
		assert.Equal(t, blamed, found, "line %d", i+1)
	}
	verdicts := regexp.MustCompile(`(?m)^--- \w+: \w+`).FindAllString(out, -1)
	for _, test := range regexp.MustCompile(`func (Test(Pass|Fail)\w+)`).FindAllStringSubmatch(string(source), -1) {
		assert.Contains(t, verdicts, "--- "+strings.ToUpper(test[2])+": "+test[1])
	}
}
