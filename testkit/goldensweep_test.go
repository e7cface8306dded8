package testkit_test

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/testkit"
)

func learntSweep(t *testing.T, act script, opts ...testkit.SweepOption) string {
	t.Helper()
	return learnt(t, func(t *testing.T, golden testkit.TableOption) {
		testkit.Sweep(t, shop, act, append(opts, golden.(testkit.SweepOption))...)
	})
}

func headings(text string) []string { return regexp.MustCompile(`(?m)^== .*`).FindAllString(text, -1) }

// undoing saves under a new key, and reports it if the mail cannot be sent.
func undoing(s *Shop, ctx context.Context) error { //nolint:revive // an act takes the subject first
	key := rand.Text()
	if err := s.Keep(ctx, key); err != nil {
		return err
	}
	if err := s.mailer.Send("ann"); err != nil {
		return errors.Join(err, s.notify("undo "+key))
	}
	return nil
}

func TestFrozenSweepStillFits(t *testing.T) {
	t.Setenv("MOCKRIG_UPDATE", "")
	testkit.Sweep(t, shop, undoing, testkit.SecondFaults(), testkit.Golden("testdata/frozen/sweep2.golden"))
}

func TestGoldenSweep(t *testing.T) {
	if testing.Short() {
		t.Skip("an update repeats each run many times")
	}
	want := contentOf(t, "testdata/frozen/sweep2.golden")
	assert.Equal(t, want, header+"\n"+learntSweep(t, undoing, testkit.SecondFaults()))
	t.Run("in a bubble", func(t *testing.T) {
		needBubbles(t)
		assert.Equal(t, want, header+"\n"+learntSweep(t, undoing, testkit.SecondFaults(), testkit.Bubble()))
	})
}

func TestAnUpdateRunsAfterFaultOnce(t *testing.T) {
	file, checks := newGolden(t), 0
	update(t, func(t *testing.T) {
		testkit.Sweep(t, shop, undoing, testkit.Golden(file), testkit.AfterFault(func(_ *testing.T, c *automock.Container, _ testkit.Fault) {
			checks++
			automock.Get[Store](c).Len()
		}))
	})
	assert.Equal(t, 2, checks)
	assert.NotContains(t, contentOf(t, file), "Store.Len")
}

func TestASweepsSectionsKeepTheirNames(t *testing.T) {
	if testing.Short() {
		t.Skip("an update repeats each run many times")
	}
	for name, c := range map[string]struct {
		act  script
		want []string
	}{
		"IDs in paths": {func(s *Shop, _ context.Context) error {
			return errors.Join(s.fetch("http://shop.test/v1/orders/"+rand.Text()), s.fetch("http://shop.test/v1/orders"))
		}, []string{"GET shop.test/v1/orders/*", "GET shop.test/v1/orders"}},
		"paths from a map": {func(s *Shop, _ context.Context) error {
			for key := range map[string]bool{"tea": true, "jam": true} {
				if err := s.fetch("http://shop.test/" + key + "/price"); err != nil {
					return err
				}
			}
			return nil
		}, []string{"GET shop.test/*/price", "GET shop.test/*/price#2"}},
		"goroutines that race": {func(s *Shop, ctx context.Context) error {
			var wg sync.WaitGroup
			var first, second error
			backport.Go(&wg, func() { first = s.Keep(ctx, "a") })
			backport.Go(&wg, func() { second = s.Keep(ctx, "b") })
			wg.Wait()
			return errors.Join(first, second)
		}, []string{"Store.Save", "Store.Save#2"}},
	} {
		t.Run(name, func(t *testing.T) {
			text := learntSweep(t, c.act)
			assert.Equal(t, "== happy path\n== "+strings.Join(c.want, "\n== "), strings.Join(headings(text), "\n"))
			assert.NotContains(t, text, "<text")
		})
	}
}

func TestGoldenSweepFailures(t *testing.T) {
	sweep := func(act script, old, with string, opts ...testkit.SweepOption) func(*testing.T) {
		return func(t *testing.T) {
			text := strings.Replace(contentOf(t, "testdata/frozen/sweep2.golden"), old, with, 1)
			testkit.Sweep(t, shop, act, append(opts, fileOf(t, text).(testkit.SweepOption))...)
		}
	}
	failures(t, []failure{
		{"nothing is undone", sweep(func(s *Shop, ctx context.Context) error {
			if err := s.Keep(ctx, rand.Text()); err != nil {
				return err
			}
			return s.mailer.Send("ann")
		}, "", "", testkit.SecondFaults())},
		{"the happy path differs", sweep(undoing, `Mailer.Send("ann") = nil`, `Mailer.Send("bob") = nil`, testkit.SecondFaults())},
		{"a fault with no section", sweep(undoing, "== Store.Save", "== Store.Load", testkit.SecondFaults())},
		{"second faults that are no longer swept", sweep(undoing, "", "")},
	})
}

// TestFiltered is run by the test below, in other processes.
func TestFiltered(t *testing.T) {
	dir := os.Getenv("TESTKIT_GOLDEN")
	if dir == "" {
		t.Skip("another test runs it")
	}
	t.Run("sweep", func(t *testing.T) {
		testkit.Sweep(t, shop, undoing, testkit.SecondFaults(), testkit.Golden(dir+"/sweep"))
	})
	t.Run("table", func(t *testing.T) {
		id := rand.Text() // which only a second process shows to vary
		testkit.Table(t, shop, play, []scripted{{Name: "a", In: saves(id)}, {Name: "b", In: saves("b")}}, testkit.Parallel(), testkit.Golden(dir+"/table"))
	})
}

func TestAFilteredRunLosesNoSection(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for the clock, and starts processes")
	}
	dir := t.TempDir()
	t.Setenv("TESTKIT_GOLDEN", dir)
	passes := func(updating, pattern string) string {
		t.Setenv("MOCKRIG_UPDATE", updating)
		out := child(t, "^TestFiltered$"+pattern, "-test.shuffle=on")
		require.NotContains(t, out, "FAIL")
		require.Contains(t, out, "PASS")
		return contentOf(t, dir+"/sweep") + contentOf(t, dir+"/table")
	}
	whole := passes("1", "")
	assert.Contains(t, whole, contentOf(t, "testdata/frozen/sweep2.golden"))
	assert.Regexp(t, `== a\nStore.Save\(ctx, "<te?\w+\\1>"\)`, whole)
	for _, pattern := range []string{"", "/sweep/happy", "/sweep/Store.Save", "/sweep/Mailer.Send/Notify", "/table/b", "/./none"} {
		assert.Equal(t, whole, passes("", pattern), pattern)
		assert.Equal(t, whole, passes("1", pattern), pattern)
	}
}
