package assertions_test

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

const (
	info  = slog.LevelInfo
	warn  = slog.LevelWarn
	fault = slog.LevelError
)

var (
	errDeclined = errors.New("card declined")
	anything    = gomock.Any()
	explosive   = gomock.Cond(func(any) bool { panic("kaboom") })
)

type tb = assertions.TB

// A transcript runs checks against a stand-in test, and holds what they report to one golden file.
type transcript struct {
	t    *testing.T
	text strings.Builder
}

func newTranscript(t *testing.T) *transcript {
	s := &transcript{t: t}
	t.Cleanup(func() {
		if s.text.Len() > 0 {
			testtb.Golden(t, "testdata/"+strings.TrimPrefix(t.Name(), "Test")+".golden", s.text.String())
		}
	})
	return s
}

// outcome returns what a check reported, after checking that it reported once if it returned false, and
// otherwise not at all.
func outcome(t *testing.T, check func(tb) bool) string {
	t.Helper()
	var held bool
	stand := testtb.Run(func(stand *testtb.TB) { held = check(stand) })
	assert.False(t, stand.Stopped())
	assert.Empty(t, stand.LogText())
	if held {
		assert.Empty(t, stand.Errors())
	} else {
		assert.Len(t, stand.Errors(), 1)
	}
	return stand.ErrorText()
}

func (s *transcript) fails(why string, check func(tb) bool) {
	s.t.Helper()
	text := outcome(s.t, check)
	assert.True(s.t, text != "" && !strings.HasPrefix(text, "misuse: "), "%s: want a failure, got %q", why, text)
	s.text.WriteString("=== " + why + "\n" + text + "\n\n")
}

func (s *transcript) misuse(why string, check func(tb) bool) {
	s.t.Helper()
	text := outcome(s.t, check)
	assert.True(s.t, strings.HasPrefix(text, "misuse: "), "%s: want a misuse, got %q", why, text)
	s.text.WriteString("=== " + why + "\n" + text + "\n\n")
}

// fits checks that p fits exactly n events, and that every check of a pattern agrees.
func fits(t *testing.T, src assertions.Source, n int, p event.Pattern) {
	t.Helper()
	for name, c := range map[string]struct {
		holds bool
		check func(tb) bool
	}{
		"Times(n)":   {true, func(t tb) bool { return assertions.Times(t, src, n, p) }},
		"Times(n+1)": {false, func(t tb) bool { return assertions.Times(t, src, n+1, p) }},
		"Times(n-1)": {n == 0, func(t tb) bool { return assertions.Times(t, src, max(n-1, 0), p) }},
		"Never":      {n == 0, func(t tb) bool { return assertions.Never(t, src, p) }},
		"InOrder":    {n > 0, func(t tb) bool { return assertions.InOrder(t, src, p) }},
		"InOrder x2": {n > 1, func(t tb) bool { return assertions.InOrder(t, src, p, p) }},
		"Eventually": {n > 0, func(t tb) bool { return assertions.Eventually(t, src, 0, p) }},
	} {
		text := outcome(t, c.check)
		assert.Equal(t, c.holds, text == "", "%s, with n = %d, of %s: %s", name, n, p, text)
		assert.NotContains(t, text, "misuse: ", "%s of %s", name, p)
	}
}

func send(ctx context.Context, t *testing.T, h *fakes.HTTP, method, url, body string, header ...string) {
	t.Helper()
	req, err := http.NewRequestWithContext(ctx, method, url, strings.NewReader(body))
	require.NoError(t, err)
	for i := 0; i < len(header); i += 2 {
		req.Header.Add(header[i], header[i+1])
	}
	if resp, err := h.Client().Do(req); err == nil {
		_, _ = io.Copy(io.Discard, resp.Body)
		require.NoError(t, resp.Body.Close())
	}
}
