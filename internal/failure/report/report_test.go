package report_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/testhelp/backport"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func TestText(t *testing.T) {
	f := report.Failf("%d%% failed", 100).Linef("one\ntwo").Section("Empty:").Section("Title:", "a\n\nb\n", "c")
	assert.Equal(t, "100% failed.\none\ntwo\nTitle:\n  a\n\n  b\n  c", f.Error())
	assert.Equal(t, "misuse: is it nil?", report.Misusef("is it nil?").Error())
}

func TestMisuse(t *testing.T) {
	assert.Equal(t, "misuse: When: no method.", report.Misuse("When", errors.New("no method")).Error())
	f := report.Failf("as it is")
	assert.Same(t, f, report.Misuse("When", fmt.Errorf("wrapped: %w", f)))
}

func TestShorten(t *testing.T) {
	lines := strings.Split("abcdefg", "")
	assert.Equal(t, []string{"a", "b", "... 3 more ...", "f", "g"}, report.Shorten(lines, 5))
	assert.Equal(t, strings.Split("abcdefg", ""), report.Shorten(lines, 7), "the lines given were changed")
}

func TestCount(t *testing.T) {
	assert.Equal(t, []string{"0 calls", "1 call"}, []string{report.Count(0, "call"), report.Count(1, "call")})
}

func elsewhere() *report.Failure {
	f := report.Failf("50%% wrong").Linef("detail")
	f.At = site.Location{File: "/src/service.go", Line: 7}
	return f
}

func TestToAnyTest(t *testing.T) {
	ended := testtb.Run(func(t *testtb.TB) {
		report.Failf("50%% wrong").To(t)
		elsewhere().To(t)
	})
	assert.Equal(t, []string{"50% wrong.", "service.go:7: 50% wrong.\ndetail"}, ended.Errors())
}

func TestToARealTest(t *testing.T) {
	if os.Getenv("REPORT_TEST_CHILD") != "" {
		elsewhere().To(t)
		return
	}
	for flag, file := range map[string]string{"-test.fullpath=false": "service.go", "-test.fullpath": "/src/service.go"} {
		cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestToARealTest$", flag)
		cmd.Env = append(cmd.Environ(), "REPORT_TEST_CHILD=1")
		out, err := cmd.Output()
		require.Error(t, err)
		// Go 1.24 puts a line of its own choosing first.
		assert.Regexp(t, `\)\n    (\S*mockrig:1: )?`+file+`:7: 50% wrong.\n        detail\nFAIL`, string(out))
		_, hasWriter := any(t).(interface{ Output() io.Writer })
		assert.Equal(t, !hasWriter, strings.Contains(string(out), "mockrig:1"))
	}
}

func TestGuard(t *testing.T) {
	var g *report.Guard
	ended := testtb.Run(func(tb *testtb.TB) {
		g = report.NewGuard(tb)
		tb.Cleanup(g.End)
		g.Fail(report.Failf("in time"))
		assert.False(t, g.Ended())
		g.Stop()
		t.Error("Stop returned")
	})
	assert.True(t, ended.Stopped())
	assert.True(t, g.Ended())

	var wg sync.WaitGroup
	backport.Go(&wg, func() {
		g.Fail(report.Failf("too late"))
		g.Stop()
		t.Error("Stop returned after the end")
	})
	wg.Wait()
	assert.Equal(t, []string{"in time."}, ended.Errors())
}

// The stand-in panics if a report reaches it after its end.
func TestGuardEndsWhileOthersReport(t *testing.T) {
	var wg sync.WaitGroup
	ended := testtb.Run(func(tb *testtb.TB) {
		g := report.NewGuard(tb)
		tb.Cleanup(g.End)
		g.Fail(report.Failf("first"))
		for range 8 {
			backport.Go(&wg, func() {
				for !g.Ended() {
					g.Fail(report.Failf("again"))
				}
			})
		}
	})
	wg.Wait()
	assert.True(t, ended.Failed())
}

type panicsOnError struct{ *testtb.TB }

func (panicsOnError) Errorf(string, ...any) { panic("this is how it fails") }

func TestGuardLetsAnUnknownTestsPanicGoOn(t *testing.T) {
	testtb.Run(func(tb *testtb.TB) {
		assert.PanicsWithValue(t, "this is how it fails", func() { report.NewGuard(panicsOnError{tb}).Fail(elsewhere()) })
	})
}
