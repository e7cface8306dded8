package double_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/internal/mock/ledger"
	"github.com/mockrig/mockrig/internal/testhelp/fixture"
	"github.com/mockrig/mockrig/internal/testhelp/testmod"
)

const gomockIsChanged = "GOMOCK_IS_CHANGED"

// TestAGomockWithAFieldRenamed runs the two tests below against a real gomock that the ledger cannot read.
func TestAGomockWithAFieldRenamed(t *testing.T) {
	testmod.SkipIfShort(t)
	dir := t.TempDir()
	goCommand := func(args ...string) string {
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Env = append(cmd.Environ(), "GOWORK=off", gomockIsChanged+"=1")
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", out)
		return strings.TrimSpace(string(out))
	}
	rewrite := func(from, to string) {
		text, err := os.ReadFile(from)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(to, bytes.ReplaceAll(text, []byte("numCalls"), []byte("callCount")), 0o600))
	}
	original, changed := goCommand("list", "-f", "{{.Module.Dir}}", "go.uber.org/mock/gomock"), filepath.Join(dir, "mock")
	require.NoError(t, os.CopyFS(filepath.Join(changed, "gomock"), os.DirFS(filepath.Join(original, "gomock"))))
	for _, name := range []string{"go.mod", "gomock/call.go"} {
		rewrite(filepath.Join(original, name), filepath.Join(changed, name))
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		rewrite("../../../"+name, filepath.Join(dir, name))
	}
	goCommand("mod", "edit", "-replace=go.uber.org/mock="+changed, filepath.Join(dir, "go.mod"))

	out := goCommand("test", "-modfile="+filepath.Join(dir, "go.mod"), "-vet=off", "-v", "-run=TestAnUnknownGomock", ".")
	assert.Equal(t, 2, strings.Count(out, "--- PASS"), out)
}

// withUnknownGomock stands for a later gomock whose private fields have changed. No test in this package is parallel.
func withUnknownGomock(t *testing.T) {
	t.Helper()
	require.Equal(t, os.Getenv(gomockIsChanged) == "", ledger.Readable())
	readable := ledger.Readable
	ledger.Readable = func() bool { return false }
	t.Cleanup(func() { ledger.Readable = readable })
}

func TestAnUnknownGomockStillAnswers(t *testing.T) {
	withUnknownGomock(t)
	store, c := mockOf[Store](t, anyLoad.Return("stub", nil))
	automock.Expect(c, Store.Load, "a").Return("Expect", nil)
	automock.Mock(c, mockgen.NewMockStore).EXPECT().Load("b").Return("EXPECT", nil)
	assert.Equal(t, "EXPECT stub Expect", loads(store, "b", "c", "a"))
	assert.Equal(t, []string{"expectation", "stub", "expectation"}, outcomes(c))

	store, _ = mockOf[Store](t, expectAAndB, loadA.Return("own", nil))
	assert.Equal(t, "own default b", loads(store, "a", "b"))

	pair, c := mockOf[struct{ A, B Store }](t)
	automock.Mock(c.At("B"), mockgen.NewMockStore)
	automock.Mock(c.At("A"), mockgen.NewMockStore).EXPECT().Load("a").Return("A", nil)
	assert.Equal(t, []string{"A", ""}, []string{loads(pair.A, "a"), loads(pair.B, "a")}, "the other mock of the type stays loose")

	db, c := mockOf[SQL](t, automock.When(SQL.Exec))
	automock.Expect(c, SQL.Exec, "q", 1, nil).Return(errBoom)
	automock.Expect(c, SQL.Exec, "panic").Do(func(string, ...any) { panic("mine") })
	assert.Equal(t, []error{nil, errBoom}, []error{db.Exec("q", nil, 1), db.Exec("q", 1, nil)})
	assert.PanicsWithValue(t, "mine", func() { _ = db.Exec("panic") })
}

func TestAnUnknownGomockStillFails(t *testing.T) {
	withUnknownGomock(t)
	stubbed := func(expect func(c *automock.Container), keys ...string) func(*TB) {
		return expecting(func(c *automock.Container) { c.Apply(automock.Defaults(anyLoad)); expect(c) }, keys...)
	}
	fails(t, []scenario{
		{"a call is missing", expecting(func(c *automock.Container) { automock.Expect(c, Store.Load, "a") })},
		{"a call that Defaults expect is missing", loading("a", expectAAndB)},
		{"the test's own call is missing, though one of Defaults was excused", func(t *TB) {
			store, c := mockOf[Store](t, inDefaults(func(c *automock.Container) { automock.Expect(c, Store.Load, "a").AnyTimes() }), loadA)
			loads(store, "a")
			automock.Expect(c, Store.Load, "b")
		}},
		{"the arguments fit nothing", expecting(func(c *automock.Container) {
			automock.Expect(c, Store.Put, "k", "v").AnyTimes()
			automock.Expect(c, Store.Load, "a").AnyTimes()
		}, "b")},
		{"one call too many", stubbed(func(c *automock.Container) { automock.Expect(c, Store.Load, "a") }, "a", "a")},
		{"never", stubbed(func(c *automock.Container) { automock.Expect(c, Store.Load, "a").Times(0) }, "a")},
		{"out of order", stubbed(func(c *automock.Container) {
			gomock.InOrder(automock.Expect(c, Store.Load, "a"), automock.Expect(c, Store.Load, "b").MaxTimes(1))
		}, "b", "a")},
		{"a stub's Times(0)", stubbed(func(c *automock.Container) { c.Apply(loadA.Times(0)); automock.Expect(c, Store.Load, "b").AnyTimes() }, "a")},
		{"DoAndReturn has the wrong parameters", expecting(func(c *automock.Container) { automock.Expect(c, Store.Load).DoAndReturn(func() {}) }, "a")},
		{"DoAndReturn has the wrong results", expecting(func(c *automock.Container) { automock.Expect(c, Store.Load).DoAndReturn(func(string) int { return 0 }) }, "a")},
		{"a matcher panics", stubbed(func(c *automock.Container) {
			automock.Expect(c, Store.Load, gomock.Cond(func(string) bool { panic("mine") })).Times(0)
		}, "a")},
		{"a matcher calls a method that has expectations", func(t *TB) {
			sink, c := mockOf[fixture.Sink](t)
			automock.Expect(c, Sink.Take, gomock.Cond(func(any) bool { return sink.Take(1) == nil }))
			_ = sink.Take(1)
		}},
	})
}
