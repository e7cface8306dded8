package fakes_test

import (
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/testhelp/backport"
)

// A bubble fails if a goroutine is left in it, so these tests also show that none is.
func TestHTTPGivesUpWithTheContext(t *testing.T) {
	waits := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	for name, body := range map[string]func() io.Reader{
		"in the handler": func() io.Reader { return nil },
		"in the body":    func() io.Reader { r, _ := io.Pipe(); return r },
	} {
		backport.Bubble(t, func(t *testing.T) {
			h, _ := newHTTP()
			h.Handle("/", waits)
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()
			_, err := send(h, newRequest(ctx, t, http.MethodPost, "http://a.test", body()))
			require.ErrorIs(t, err, context.DeadlineExceeded, name)
		})
	}
}

func TestHTTPHonoursTheClientsTimeout(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		h, _ := newHTTP()
		release := make(chan struct{})
		defer close(release)
		h.Handle("/", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-release }))
		client := h.Client()
		client.Timeout = time.Minute
		_, err := client.Do(newRequest(t.Context(), t, http.MethodGet, "http://a.test", nil)) //nolint:bodyclose // there is none
		require.ErrorIs(t, err, context.DeadlineExceeded)
	})
}

func TestHTTPStreams(t *testing.T) {
	for name, flush := range map[string]bool{"flushed": true, "endless": false} {
		backport.Bubble(t, func(t *testing.T) {
			h, _ := newHTTP()
			h.Handle("/", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				chunk := []byte(strings.Repeat("tick", 1<<16))
				for {
					if _, err := w.Write(chunk); err != nil {
						return
					}
					if flush {
						assert.NoError(t, http.NewResponseController(w).Flush())
						<-r.Context().Done()
					}
				}
			}))
			resp, err := h.RoundTrip(newRequest(t.Context(), t, http.MethodGet, "http://a.test", nil))
			require.NoError(t, err, name)
			first, err := io.ReadAll(io.LimitReader(resp.Body, 4))
			require.NoError(t, err)
			assert.Equal(t, "tick", string(first))
			require.NoError(t, resp.Body.Close())
			_, err = resp.Body.Read(first)
			require.ErrorIs(t, err, http.ErrBodyReadAfterClose)
		})
	}
}

func TestHTTPLeavesNoGoroutineIfNobodyReadsTheResponse(t *testing.T) {
	for name, handler := range handlers {
		backport.Bubble(t, func(t *testing.T) {
			h, _ := newHTTP()
			h.Handle("/", handler)
			start := time.Now()
			req := newRequest(context.Background(), t, http.MethodPost, "http://a.test", strings.NewReader(strings.Repeat("x", 300<<10)))
			_, _ = h.RoundTrip(req) //nolint:bodyclose // which is the point
			assert.Zero(t, time.Since(start), name)
		})
	}
}

func TestHTTPRecordsASlowBodyWhole(t *testing.T) {
	for name, route := range map[string]http.Handler{"no route": nil, "ignored": handlers["nothing"], "read": handlers["echo"]} {
		for _, piece := range []string{"x", strings.Repeat("x", 100<<10)} {
			backport.Bubble(t, func(t *testing.T) {
				h, r := newHTTP()
				if route != nil {
					h.Handle("/", route)
				}
				body, w := io.Pipe()
				go func() {
					defer func() { _ = w.Close() }()
					for range 6 {
						time.Sleep(200 * time.Millisecond)
						_, _ = io.WriteString(w, piece)
					}
				}()
				_, err := send(h, newRequest(t.Context(), t, http.MethodPost, "http://a.test", body))
				require.NoError(t, err, name)
				assert.Equal(t, 6*len(piece), len(r.Requests()[0].Body), name)
			})
		}
	}
}

func TestHTTPClosesAnOpenBodyThatGetsNoAnswer(t *testing.T) {
	for _, path := range []string{"/fails", "/aborts", "/unrouted"} {
		backport.Bubble(t, func(t *testing.T) {
			h, _ := newHTTP()
			h.Fail("/fails", errBoom)
			h.Handle("/aborts", handlers["abort"])
			body, w := io.Pipe()
			_, err := send(h, newRequest(t.Context(), t, http.MethodPost, "http://a.test"+path, body))
			require.Error(t, err)
			_, err = io.WriteString(w, "late")
			require.ErrorIs(t, err, io.ErrClosedPipe)
		})
	}
}

func TestAHandlerMayOutliveItsResponse(t *testing.T) {
	backport.Bubble(t, func(t *testing.T) {
		h, _ := newHTTP()
		var ctx context.Context
		h.Handle("/", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			ctx = r.Context()
			w.Header().Set("Content-Length", "2")
			_, _ = io.WriteString(w, "ok")
			w.(http.Flusher).Flush()
			<-ctx.Done()
		}))
		resp, err := h.RoundTrip(newRequest(t.Context(), t, http.MethodGet, "http://a.test", nil))
		require.NoError(t, err)
		backport.Wait()
		require.NoError(t, ctx.Err())
		require.NoError(t, resp.Body.Close())
		require.Error(t, ctx.Err())
	})
}
