package discarded_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/discarded"
	"github.com/mockrig/mockrig/internal/failure/discarded/testdata/moved"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testmod"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
	"github.com/mockrig/mockrig/testkit"
)

var (
	errBoom = errors.New("boom")
	load    = fixture.Store.Load
	unused  = automock.When(load).Fail(errBoom)
)

func failing() automock.Stub { return automock.When(load).Fail(errBoom) }

func failingIf(fails bool) automock.Stub {
	stub := automock.When(load)
	if fails {
		stub = stub.Fail(errBoom)
	}
	return stub
}

func several() []automock.Option { return []automock.Option{automock.When(load)} }

var later []automock.Option

// keptForLater and keptByAClosure return a stub that a statement may well ignore.
func keptForLater() automock.Stub {
	stub := automock.When(load)
	later = []automock.Option{stub}
	return stub
}

func keptByAClosure(keep func(func() automock.Stub)) automock.Stub {
	stub := automock.When(load)
	keep(func() automock.Stub { return stub })
	return stub
}

func keptInAPackageVariable() automock.Stub {
	unused = automock.When(load)
	return unused
}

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
		"in parentheses": func(*automock.Container) {
			line = nextLine()
			(automock.When(load))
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
		"from a helper that builds it in a variable": func(*automock.Container) {
			line = nextLine()
			failingIf(true)
		},
		"from a helper that returns a list": func(*automock.Container) {
			line = nextLine()
			several()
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
			// The container is made in this func, whose name tells a fake test's stubs from those of others.
			errs := testtb.Run(func(t *testtb.TB) {
				c := automock.New(t)
				automock.Get[fixture.Store](c)
				body(c)
			}).Errors()
			require.Len(t, errs, 1, name)
			assert.Contains(t, errs[0], fmt.Sprintf("discarded_test.go:%d: misuse: this statement makes a stub and throws it away", line), name)
			assert.Contains(t, errs[0], "c.Apply", name)
		}
	}
}

var recipe = testkit.For[*other](func() *other { return nil })

func TestOtherOptions(t *testing.T) {
	ended := run(func(*automock.Container) {
		automock.StrictAll()
		automock.Strict[fixture.Store]()
		automock.Defaults(automock.Use(1))
		recipe.With(automock.When(load))
	})

	require.Len(t, ended.Errors(), 4)
	for i, made := range []string{"an option", "an option", "an option", "a recipe"} {
		assert.Contains(t, ended.Errors()[i], "this statement makes "+made+" and throws it away")
	}
}

func TestALineWhoseStubWasUsedAllocatesNothing(t *testing.T) {
	at := site.Here()
	discarded.Made("When", at).Used()

	assert.Zero(t, testing.AllocsPerRun(10, func() { discarded.Made("When", at).Used() }))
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
		"kept by its helper": func(*automock.Container) {
			keptForLater()
			keptByAClosure(func(func() automock.Stub) {})
			keptInAPackageVariable()
		},
		"an option that is not used":                         func(*automock.Container) { keep(automock.StrictAll(), automock.Use(1)) },
		"a recipe that is not used":                          func(*automock.Container) { _ = recipe.With(automock.When(load)) },
		"away from its source":                               func(*automock.Container) { moved.NoSource() },
		"on the line of a statement that calls another Fail": func(*automock.Container) { _ = unused.Fail(errBoom); other{}.Fail(unused) },
		"on the line of a statement":                         func(*automock.Container) { other{}.Fail(unused); _ = automock.When(load).Fail(errBoom) },
		"applied":                                            func(c *automock.Container) { c.Apply(automock.When(load).Fail(errBoom)) },
	} {
		assert.Empty(t, run(body).Errors(), name)
	}
}

// TestInARealTestBinary also has the mistakes that are made with the container of a test that has ended.
func TestInARealTestBinary(t *testing.T) {
	testmod.SkipIfShort(t)
	source, err := os.ReadFile("testdata/real/real_test.go")
	require.NoError(t, err)
	// This names the package's files as -trimpath does, without compiling all the others again.
	dir, err := filepath.Abs("testdata/real")
	require.NoError(t, err)
	trim := "-gcflags=./testdata/real='-trimpath=" + dir + "=>github.com/mockrig/mockrig/internal/failure/discarded/testdata/real'"
	printed, _ := exec.CommandContext(t.Context(), "go", "test", "-v", "-count=1", "-vet=off", trim, "./testdata/real").CombinedOutput()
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

func TestTheSourceOfAStubThatWasUsedIsNotRead(t *testing.T) {
	assert.Empty(t, run(moved.Used).Errors())
	assert.Len(t, run(moved.Unused).Errors(), 1)
}
