package testkit_test

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

// fileOf writes a golden file in a new working folder, so that its name in a failure is always the same.
func fileOf(t *testing.T, text string) testkit.TableOption {
	t.Helper()
	t.Chdir(t.TempDir())
	t.Setenv("MOCKRIG_UPDATE", "")
	require.NoError(t, os.WriteFile("f.golden", []byte(text), 0o600))
	return testkit.Golden("f.golden")
}

const (
	header = "# mockrig golden 2\n"
	savesA = header + "== r\nStore.Save(ctx, \"a\") = nil\n=> nil\n"
)

func TestGoldenFailures(t *testing.T) {
	against := func(text string, in script) func(*testing.T) {
		return func(t *testing.T) { testkit.Table(t, shop, play, []scripted{{Name: "r", In: in}}, fileOf(t, text)) }
	}
	const twice = header + "== r\n" + `Store.Save(ctx, "<token\1>") = nil` + "\n" + `Store.Save(ctx, "<token\1>") = nil` + "\n=> nil"
	const group = header + "== r\nin any order {\n- Store.Save(ctx, \"a\") = nil\n- Store.Save(ctx, \"b\") = nil\n- Store.Save(ctx, \"c\") = nil\n}\n=> nil"
	failures(t, []failure{
		{"another argument", against(savesA, saves("b"))},
		{"a doubled call", against(savesA, saves("a", "a"))},
		{"an error", against(savesA, func(s *Shop, ctx context.Context) error { _ = s.Keep(ctx, "a"); return errGone })},
		{"a nil pointer as the error", against(savesA, func(s *Shop, ctx context.Context) error { _ = s.Keep(ctx, "a"); return (*os.PathError)(nil) })},
		{"another context", against(savesA, func(s *Shop, _ context.Context) error { return s.Keep(context.Background(), "a") })},
		{"a call from a goroutine left behind", against(savesA, func(s *Shop, ctx context.Context) error {
			err := s.Keep(ctx, "a")
			go func() { _ = s.mailer.Send("ann") }()
			return err
		})},
		{"not the same ID", against(twice, saves("first-id", "other-id"))},
		{"the same ID", against(strings.Replace(twice, `\1`, `\2`, 1), saves("first-id", "first-id"))},
		{"one of a group", against(group, saves("c", "x", "a"))},
		{"no section", against(header+"== other\n=> nil", saves())},
		{"no file", func(t *testing.T) {
			fileOf(t, "")
			testkit.Table(t, shop, play, []scripted{{Name: "r", In: saves()}}, testkit.Golden("testdata/none.golden"))
		}},
		{"the file fits and WantErr does not", func(t *testing.T) {
			testkit.Table(t, shop, play, []scripted{{Name: "r", In: saves("a"), WantErr: errGone}}, fileOf(t, savesA))
		}},
		{"a file of one timeline", against("Store.Len() = 0\n", saves())},
		{"events under no heading", against(header+"Store.Len() = 0\n== r\n=> nil", saves())},
		{"a later format", against("# mockrig golden 3\n", saves())},
		{"two sections of one name", against(savesA+"== r\n=> nil", saves())},
		{"an unknown kind", against(header+"== r\n\n"+`=> <guid\1>`, saves())},
		{"an open group", against(header+"== r\nin any order {\n- => nil", saves())},
		{"a group with no bullets", against(header+"== r\nin any order {\n=> nil\n}", saves())},
		{"a bullet with no group", against(header+"== r\n- => nil", saves())},
		{"an open list", against(header+"== r\n"+`=> <unordered\ a, b`, saves())},
		{"no name", func(t *testing.T) { testkit.Table(t, shop, play, []scripted{{Name: "r"}}, testkit.Golden("")) }},
		{"two files", func(t *testing.T) {
			testkit.Table(t, shop, play, []scripted{{Name: "r"}}, testkit.Golden("a"), testkit.Golden("b"))
		}},
		{"NoRecording", func(t *testing.T) {
			testkit.Table(t, shop, play, []scripted{{Name: "r", In: saves(), Given: given(automock.NoRecording())}}, fileOf(t, header+"== r\n=> nil"))
		}},
		{"events that never settle", func(t *testing.T) {
			golden, n := fileOf(t, ""), 0
			update(t, func(t *testing.T) {
				testkit.Table(t, shop, play, []scripted{{Name: "r", In: func(s *Shop, ctx context.Context) error {
					n++
					return saves(make([]string, n%10)...)(s, ctx)
				}}}, golden)
			})
		}},
		{"two tables with one file", func(t *testing.T) {
			golden := fileOf(t, savesA)
			update(t, func(t *testing.T) {
				testkit.Table(t, shop, play, []scripted{{Name: "r", In: saves("a")}}, golden)
				testkit.Table(t, shop, play, []scripted{{Name: "other", In: saves("b")}}, golden)
			})
			assert.Equal(t, savesA, contentOf(t, "f.golden"))
		}},
		{"a row that fails in an update", func(t *testing.T) {
			golden := fileOf(t, savesA)
			update(t, func(t *testing.T) {
				testkit.Table(t, shop, play, []scripted{{Name: "r", In: saves("b"), WantErr: errGone}}, golden)
			})
			assert.Equal(t, savesA, contentOf(t, "f.golden"))
		}},
	})
}

func TestErrorText(t *testing.T) {
	fails := given(automock.When(Store.Load).Fail(errGone))
	testkit.Table(t, shop, (*Shop).Name, []testkit.Case[string, string]{
		{Name: "the whole text", Given: fails, WantErr: testkit.ErrorText("loading: gone")},
		{Name: "a matcher", Given: fails, WantErr: testkit.ErrorText(assertions.Contains("gone"))},
		{Name: "one of gomock's", Given: fails, WantErr: testkit.ErrorText(gomock.Regex("^load"))},
	})
}

func TestErrorTextFailures(t *testing.T) {
	wanting := func(text any, err error) func(*testing.T) {
		return func(t *testing.T) {
			testkit.Table(t, shop, play, []scripted{{Name: "r", In: func(*Shop, context.Context) error { return err }, WantErr: testkit.ErrorText(text)}})
		}
	}
	failures(t, []failure{
		{"part of the text", wanting("gone", errors.New("loading: gone"))},
		{"a matcher", wanting(assertions.Contains("lost"), errGone)},
		{"no error", wanting("gone", nil)},
		{"no error and no text", wanting("", nil)},
		{"a nil pointer", wanting("gone", (*os.PathError)(nil))},
		{"nil", wanting(nil, errGone)},
		{"an error", wanting(errGone, errGone)},
		{"a number", wanting(7, errGone)},
		{"a matcher made wrongly", wanting(assertions.Contains(""), errGone)},
	})
}

var madeOnce = rand.Text()

// TestGoldenScenario and its twin are run by the tests below, each time in a new process.
func TestGoldenScenario(t *testing.T) {
	file := os.Getenv("TESTKIT_FILE")
	if file == "" {
		t.Skip("it runs only in a child")
	}
	id, calls := rand.Text(), 0
	testkit.Table(t, shop, play, []scripted{
		{Name: "process", In: saves(madeOnce, id, strconv.Itoa(os.Getpid()), t.TempDir())},
		{Name: "second", In: func(s *Shop, ctx context.Context) error { return s.Keep(ctx, fmt.Sprint(time.Now().Unix())) }},
		{Name: "counters/own", In: func(s *Shop, ctx context.Context) error { calls++; return s.Keep(ctx, fmt.Sprint(calls)) }},
		{Name: "counters/shared", In: func(s *Shop, ctx context.Context) error { return s.Keep(ctx, fmt.Sprint(counter.Add(1))) }},
		{Name: "a real T", In: saves("a"), Given: given(automock.Setup(func(t *testing.T) { t.Log("set up") }))},
	}, testkit.Golden(file))
}

func TestGoldenScenarioTwin(t *testing.T) { TestGoldenScenario(t) } // so that there is something to shuffle

func TestGoldenAcrossProcesses(t *testing.T) {
	if testing.Short() {
		t.Skip("an update waits for the next second")
	}
	file := filepath.Join(t.TempDir(), "f.golden")
	t.Setenv("TESTKIT_FILE", file)
	run := func(update, pattern string, flags ...string) string {
		t.Setenv("MOCKRIG_UPDATE", update)
		return child(t, pattern, flags...)
	}
	out := run("1", "^TestGoldenScenario$/^(second|a_real_T)$", "-test.v")
	require.Contains(t, out, "\nPASS\n")
	assert.Equal(t, 1, strings.Count(out, "set up"), out)
	assert.NotContains(t, contentOf(t, file), "== process")

	require.Contains(t, run("1", "^TestGoldenScenario$"), "PASS\n")
	text := contentOf(t, file)
	assert.Regexp(t, `^# mockrig golden 2

== process
Store.Save\(ctx, "<token\d*\\1>"\) = nil
Store.Save\(ctx, "<token\d*\\2>"\) = nil
Store.Save\(ctx, "<int\\3>"\) = nil
Store.Save\(ctx, "<tmp\\4>/001"\) = nil
=> nil

== second
Store.Save\(ctx, "<unix\\\*>"\) = nil
=> nil

== counters/own
Store.Save\(ctx, "1"\) = nil
=> nil

== counters/shared
Store.Save\(ctx, "<int\\1>"\) = nil
=> nil

== a real T
`, text)
	assert.NotContains(t, run("", "^TestGoldenScenario", "-test.count=3", "-test.shuffle=on"), "FAIL")
	assert.NotContains(t, run("", "^TestGoldenScenario$/second"), "FAIL")
	assert.NotContains(t, run("1", "^TestGoldenScenario$/second", "-test.count=2"), "FAIL")
	assert.Equal(t, text, contentOf(t, file))
}
