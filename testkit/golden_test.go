package testkit_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/testkit"
)

// A script is a row's In and its act at once, so that each row of a table can do its own thing.
type script func(s *Shop, ctx context.Context) error

type scripted = testkit.Case[script, testkit.None]

func play(s *Shop, ctx context.Context, in script) (testkit.None, error) { //nolint:revive // an act takes the subject first
	return testkit.None{}, in(s, ctx)
}

func saves(keys ...string) script {
	return func(s *Shop, ctx context.Context) error {
		for _, key := range keys {
			if err := s.Keep(ctx, key); err != nil {
				return err
			}
		}
		return nil
	}
}

// update runs body as a subtest in which files are written, with no wait and no second process.
func update(t *testing.T, body func(t *testing.T)) {
	t.Helper()
	t.Run("update", func(t *testing.T) {
		t.Setenv("MOCKRIG_UPDATE", "1")
		t.Setenv("MOCKRIG_RESTART", "0")
		testkit.Swap(t, testkit.Tick, time.Nanosecond)
		testkit.Swap(t, testkit.RepeatFor, 10*time.Second)
		body(t)
	})
}

func newGolden(t *testing.T) string {
	t.Helper()
	t.Setenv("MOCKRIG_UPDATE", "")
	return filepath.Join(t.TempDir(), "new", "rows.golden")
}

func contentOf(t *testing.T, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	return string(text)
}

// learnt writes a table's file, checks that the table then passes and that a second update leaves the file alone, and
// returns its text.
func learnt(t *testing.T, table func(t *testing.T, golden testkit.TableOption)) string {
	t.Helper()
	file := newGolden(t)
	run := func(t *testing.T) { table(t, testkit.Golden(file)) }
	update(t, run)
	for range 20 {
		t.Run("check", run)
	}
	long := time.Now().Add(-time.Hour)
	require.NoError(t, os.Chtimes(file, long, long))
	update(t, run)
	info, err := os.Stat(file)
	require.NoError(t, err)
	assert.WithinDuration(t, long, info.ModTime(), time.Minute, "the file was written again")
	return strings.TrimPrefix(contentOf(t, file), "# mockrig golden 2\n\n")
}

var counter atomic.Int64

// everyForm has a row for each thing that format 2 can say.
var everyForm = []scripted{
	{Name: "plain", In: (*Shop).Sell},
	{Name: " odd\tname", In: saves("a"), Given: given(automock.When(Store.Save).Fail(errGone))},
	{Name: "one ID twice", In: func(s *Shop, ctx context.Context) error {
		id := rand.Text()
		return saves("user:"+id, fmt.Sprint("n", counter.Add(1)), "/users/"+id)(s, ctx)
	}},
	{Name: "a map", In: func(s *Shop, ctx context.Context) error {
		keys := slices.Collect(maps.Keys(map[string]bool{"a": true, "b": true}))
		_ = saves(keys...)(s, ctx)
		return fmt.Errorf("kept: %s", strings.Join(keys, ", "))
	}},
	{Name: "goroutines", In: func(s *Shop, ctx context.Context) error {
		_ = s.notify("start")
		var wg sync.WaitGroup
		backport.Go(&wg, func() { _ = saves("a", "b")(s, ctx) })
		backport.Go(&wg, func() { _ = s.mailer.Send("ann") })
		wg.Wait()
		return s.notify("end")
	}},
	{Name: "a goroutine that is not waited for", In: func(s *Shop, ctx context.Context) error {
		_ = s.notify("start")
		go func() { _ = s.Keep(context.WithoutCancel(ctx), "late") }()
		return s.notify("end")
	}},
	{Name: "the clock", In: func(s *Shop, ctx context.Context) error {
		return saves(time.Now().Add(time.Hour).Format(time.RFC3339Nano), time.Now().Format(time.DateOnly))(s, ctx)
	}},
	{Name: "large and binary", In: saves(strings.Repeat("tea ", 1000), "\x00\xff")},
	{Name: "a request", In: func(s *Shop, ctx context.Context) error {
		request, _ := http.NewRequestWithContext(ctx, http.MethodPost, "http://shop.test/orders?n=1", strings.NewReader("tea"))
		request.Header.Set("Request-Id", rand.Text())
		response, err := s.client.Do(request)
		if err != nil {
			return err
		}
		return response.Body.Close()
	}},
}

func TestGoldenLearns(t *testing.T) {
	text := learnt(t, func(t *testing.T, golden testkit.TableOption) { testkit.Table(t, shop, play, everyForm, golden) })
	// The frozen file has the placeholder for any date, as a user might write it.
	text = regexp.MustCompile(`<[\d-]{10} as of [\dT:+Z-]+\\`).ReplaceAllLiteralString(text, `<date\`)
	assert.Equal(t, contentOf(t, "testdata/frozen/format2.golden"), "# mockrig golden 2\n\n"+text)
}

// The files in testdata/frozen stand for those that users have committed. They are never edited.
func TestFrozenFilesStillFit(t *testing.T) {
	t.Setenv("MOCKRIG_UPDATE", "")
	testkit.Table(t, shop, play, everyForm, testkit.Golden("testdata/frozen/format2.golden"))
}

func TestGoldenWithParallelAndBubble(t *testing.T) {
	if testing.Short() {
		t.Skip("an update repeats each run many times")
	}
	rows := everyForm[:6]
	var want string
	for i, opts := range [][]testkit.TableOption{nil, {testkit.Parallel()}, {testkit.Bubble()}, {testkit.Bubble(), testkit.Parallel()}} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			if i >= 2 {
				needBubbles(t)
			}
			text := learnt(t, func(t *testing.T, golden testkit.TableOption) {
				testkit.Table(t, shop, play, rows, append(opts, golden)...)
			})
			if i == 0 {
				want = text
			}
			assert.Equal(t, want, text)
		})
	}
}

type (
	Account struct {
		Balance int
		Tags    map[string]int
	}
	Accounts interface {
		Get(id string) *Account
		Put(a *Account)
	}
	Bank struct{ accounts Accounts }
)

func TestAnUpdateUndoesWhatTheActChanged(t *testing.T) {
	withdraw := func(b *Bank, _ context.Context, amounts []int) (int, error) {
		a := b.accounts.Get("7")
		amounts[0]++
		a.Balance -= amounts[0]
		a.Tags["seen"]++
		b.accounts.Put(a)
		return a.Balance, nil
	}
	text := learnt(t, func(t *testing.T, golden testkit.TableOption) {
		shared := &Account{Balance: 100, Tags: map[string]int{}}
		bank := testkit.For[*Bank](func(a Accounts) *Bank { return &Bank{a} }, automock.When(Accounts.Get).Return(shared))
		testkit.Table(t, bank, withdraw, []testkit.Case[[]int, int]{{Name: "a", In: []int{9}, Want: 90}, {Name: "b", In: []int{19}}}, golden)
		assert.Equal(t, 70, shared.Balance, "the test finds it as it would with no update")
	})
	assert.NotContains(t, text, "<")
	assert.Contains(t, text, "=> 70, nil")
}

func TestAnUpdateIsNotSeenByTheTest(t *testing.T) {
	var checks, thens, built, cleaned int
	logging := shop.With(automock.Setup(fakes.CaptureGlobals), automock.Setup(func(t testing.TB) {
		built++
		slog.Info("made", "in", t.TempDir())
		t.Cleanup(func() { cleaned++ })
	}))
	file, logger := newGolden(t), slog.Default()
	update(t, func(t *testing.T) {
		testkit.Table(t, logging, play, []scripted{{
			Name: "a", In: saves("a"),
			Check: func(*testing.T, testkit.None, error) { checks++ },
			Then:  func(_ *testing.T, c *automock.Container) { thens++; _ = automock.Get[Mailer](c).Send("then") },
		}}, testkit.Golden(file))
	})
	assert.Equal(t, []int{1, 1, built}, []int{checks, thens, cleaned})
	assert.Greater(t, built, 1)
	assert.Same(t, logger, slog.Default())
	assert.Contains(t, contentOf(t, file), "== a\n"+`log INFO "made" in="<tmp\1>/001"`+"\nStore.Save(ctx, \"a\") = nil\n=> nil\n")
}

func TestAnUpdateTouchesOnlyWhatChanged(t *testing.T) {
	file := newGolden(t)
	table := func(rows ...scripted) func(*testing.T) {
		return func(t *testing.T) { testkit.Table(t, shop, play, rows, testkit.Golden(file)) }
	}
	update(t, table(scripted{Name: "a", In: saves("a")}, scripted{Name: "b", In: saves("b", "1")}, scripted{Name: "c", In: saves()}))
	edited := strings.NewReplacer("== a\n", "# mine\n== a\n  # why\n", `"a"`, `"<\9>"`, `"b"`, `"<\*>"`).Replace(contentOf(t, file))
	require.NoError(t, os.WriteFile(file, []byte(edited), 0o600))
	update(t, table(scripted{Name: "new", In: saves()}, scripted{Name: "a", In: saves("A")}, scripted{Name: "b", In: saves("B", "2")}))
	assert.Equal(t, `# mockrig golden 2

# mine

== new
=> nil

== a
  # why
Store.Save(ctx, "<\9>") = nil
=> nil

== b
Store.Save(ctx, "<\*>") = nil
Store.Save(ctx, "2") = nil
=> nil
`, contentOf(t, file))
}

func TestTheSecondProcessGetsTheUsersFlags(t *testing.T) {
	assert.Equal(t, []string{"-db=x", "-fast", "more"},
		testkit.OwnFlags([]string{"-test.run=A", "-db=x", "-test.count", "3", "-test.v", "-fast", "more"}))
}

// A shopError reaches a mock, so it is not safe to print as other errors are.
type shopError struct{ shop *Shop }

func (shopError) Error() string { return "the shop is shut" }

func TestTheActsErrorIsAlwaysItsText(t *testing.T) {
	text := learnt(t, func(t *testing.T, golden testkit.TableOption) {
		testkit.Table(t, shop, play, []scripted{{Name: "a", In: func(s *Shop, _ context.Context) error { return shopError{s} }}}, golden)
	})
	assert.Equal(t, "== a\n"+`=> error("the shop is shut")`+"\n", text)
}

type Runner interface {
	InTx(ctx context.Context, work func(context.Context) error) error
}

// TestGoldenOverDroppedWork runs only in a child, since its first row fails.
func TestGoldenOverDroppedWork(t *testing.T) {
	file := os.Getenv("TESTKIT_FILE")
	if file == "" {
		t.Skip("it runs only in a child")
	}
	type holder struct{ Runner }
	recipe := testkit.For[holder](func(r Runner) holder { return holder{r} })
	act := func(h holder, ctx context.Context, _ testkit.None) error {
		return h.InTx(ctx, func(context.Context) error { return errGone })
	}
	update(t, func(t *testing.T) {
		testkit.Table(t, recipe, testkit.NoResult(act), []testkit.Case[testkit.None, testkit.None]{
			{Name: "dropped"},
			{Name: "invoked", Given: given(automock.When(Runner.InTx).Invoke())},
			{Name: "refused", Given: given(automock.When(Runner.InTx).Fail(errGone))},
		}, testkit.Golden(file))
	})
}

func TestWorkThatNeverRanGetsNoSection(t *testing.T) {
	file := newGolden(t)
	t.Setenv("TESTKIT_FILE", file)
	assert.Regexp(t, `(?s)FAIL: \S+/dropped.*testkit.Golden.*Runner.InTx`, child(t, "^TestGoldenOverDroppedWork$"))
	assert.Equal(t, []string{"== invoked", "== refused"}, regexp.MustCompile(`== \w+`).FindAllString(contentOf(t, file), -1))
}
