package fakes_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/record/journal"
)

var errBoom = errors.New("boom")

func newRequest(ctx context.Context, t *testing.T, method, url string, body io.Reader) *http.Request {
	t.Helper()
	req, err := http.NewRequestWithContext(ctx, method, url, body)
	require.NoError(t, err)
	return req
}

// send returns the status and body, or the error.
func send(h *fakes.HTTP, req *http.Request) (string, error) {
	resp, err := h.RoundTrip(req)
	if err != nil {
		return "", err
	}
	defer func() { _ = resp.Body.Close() }()
	body, err := io.ReadAll(resp.Body)
	return fmt.Sprintf("%d %s", resp.StatusCode, body), err
}

func get(t *testing.T, h *fakes.HTTP, url string) string {
	t.Helper()
	text, err := send(h, newRequest(t.Context(), t, http.MethodGet, url, nil))
	if err != nil {
		return err.Error()
	}
	return text
}

func newHTTP() (*fakes.HTTP, *fakes.Recorder) {
	r := fakes.NewRecorder()
	return fakes.NewHTTP(r), r
}

func TestHTTPWithNoRoutesAnswers200(t *testing.T) {
	h, _ := newHTTP()
	assert.Equal(t, "200 ", get(t, h, "https://a.test"))
}

func TestHTTPRoutes(t *testing.T) {
	h, _ := newHTTP()
	h.Reply("GET /same", 500, "old")
	h.Reply("GET /same", 200, "new")
	h.Reply("GET /users/me", 200, "specific")
	h.Reply("GET /users/{old}", 500, "equivalent")
	h.Handle("GET /users/{id}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, r.PathValue("id"))
	}))
	h.Reply("/a/{x}", 200, "earlier")
	h.Reply("/{y}/b", 200, "later")
	h.Reply("b.test/{$}", 201, "host")
	h.Reply("POST /only", 200, "")

	for url, want := range map[string]string{
		"http://a.test/same?q=1": "200 new",
		"http://a.test/users/me": "200 specific",
		"http://a.test/users/7":  "200 7",
		"http://a.test/a/b":      "200 later",
		"http://a.test/a/c":      "200 earlier",
		"http://b.test:8080":     "201 host",
	} {
		assert.Equal(t, want, get(t, h, url), url)
	}
	assert.Equal(t, "fakes.HTTP: no route fits GET http://a.test/only; routes: GET /same, GET /users/me, GET /users/{old}, "+
		"GET /users/{id}, /a/{x}, /{y}/b, b.test/{$}, POST /only", get(t, h, "http://a.test/only"))
}

func TestHTTPRefusesARouteThatCouldNeverAnswer(t *testing.T) {
	h, _ := newHTTP()
	for want, add := range map[string]func(){
		"no scheme":      func() { h.Reply("https://a.test/x", 200, "") },
		"no query":       func() { h.Reply("/x?q=1", 200, "") },
		"no port":        func() { h.Reply("GET a.test:80/x", 200, "") },
		"capitals":       func() { h.Reply("get /x", 200, "") },
		"missing /":      func() { h.Reply("x", 200, "") },
		"not the status": func() { h.Reply("/x", 0, "") },
		"handler is nil": func() { h.Handle("/x", http.HandlerFunc(nil)) },
		"error is nil":   func() { h.Fail("/x", nil) },
	} {
		assert.Contains(t, panicOf(add), want)
	}
}

func TestHTTPTransportErrors(t *testing.T) {
	h, r := newHTTP()
	h.Fail("/down", errBoom)
	_, err := h.Client().Do(newRequest(t.Context(), t, http.MethodGet, "http://a.test/down", nil)) //nolint:bodyclose // there is none
	require.ErrorIs(t, err, errBoom)
	require.ErrorIs(t, r.Requests()[0].Err, errBoom)

	h.Reply("/up", 200, "")
	journal.Must(r).SetFault(func(journal.Event) error { return io.ErrClosedPipe })
	assert.Equal(t, io.ErrClosedPipe.Error(), get(t, h, "http://a.test/up"))
	assert.Len(t, r.Requests(), 2)
}

type closeCounter struct {
	io.Reader
	closed int
}

func (c *closeCounter) Close() error { c.closed++; return nil }

func TestHTTPKeepsTheRequestAsItWasSent(t *testing.T) {
	h, r := newHTTP()
	h.Handle("/{p}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Header["X-Key"][0], r.URL.Path = "handler", "/handler"
		_, _ = io.Copy(w, r.Body)
	}))
	body := &closeCounter{Reader: strings.NewReader("hello")}
	req := newRequest(t.Context(), t, http.MethodPost, "http://a.test/x", body)
	req.Header["x-key"] = []string{"sent"}

	got, err := send(h, req)
	require.NoError(t, err)
	assert.Equal(t, "200 hello", got)
	assert.Equal(t, 1, body.closed)
	assert.Equal(t, http.Header{"x-key": {"sent"}}, req.Header)
	assert.Equal(t, "/x", req.URL.Path)
	assert.Empty(t, req.Pattern)

	req.Header["x-key"][0], req.URL.Path = "later", "/later" //nolint:staticcheck // the key was set so on purpose
	assert.Equal(t, []fakes.Request{{
		Method: "POST", URL: "http://a.test/x", Header: http.Header{"X-Key": {"sent"}}, Body: "hello", Status: 200,
	}}, r.Requests())
}

func TestHTTPRefusesWhatARealTransportWould(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, spoil := range map[string]func(*http.Request){
		"nil Request.URL":      func(r *http.Request) { r.URL = nil },
		"nil Request.Header":   func(r *http.Request) { r.Header = nil },
		"unsupported protocol": func(r *http.Request) { r.URL = &url.URL{Path: "/x"} },
		"no Host":              func(r *http.Request) { r.URL.Host = "" },
		"invalid method":       func(r *http.Request) { r.Method = "G T" },
		"field name":           func(r *http.Request) { r.Header.Set("a b", "c") },
		"field value":          func(r *http.Request) { r.Header.Set("a", "token\n") },
		"ContentLength=9":      func(r *http.Request) { r.ContentLength = 9 },
		"boom":                 func(r *http.Request) { r.Body.(*closeCounter).Reader = iotest.ErrReader(errBoom) },
		"context canceled":     func(r *http.Request) { *r = *r.WithContext(cancelled) },
	} {
		h, r := newHTTP()
		body := &closeCounter{Reader: strings.NewReader("x")}
		req := newRequest(t.Context(), t, http.MethodPost, "http://a.test", body)
		spoil(req)
		_, err := send(h, req)
		require.ErrorContains(t, err, want)
		assert.Equal(t, 1, body.closed, want)
		assert.Empty(t, r.Requests(), want)
	}
}

func TestHTTPResponseIsAsFromAServer(t *testing.T) {
	h, r := newHTTP()
	h.Handle("/old", http.RedirectHandler("/page", http.StatusFound))
	h.Handle("/page", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Trailer", "Sum")
		w.WriteHeader(http.StatusEarlyHints)
		w.WriteHeader(http.StatusTeapot)
		w.Header().Set("Late", "1")
		_, _ = io.WriteString(w, "<html>")
		w.Header().Set("Sum", "6")
	}))
	resp, err := h.Client().Do(newRequest(t.Context(), t, http.MethodGet, "http://a.test/old", nil))
	require.NoError(t, err)
	require.NoError(t, iotest.TestReader(resp.Body, []byte("<html>")))
	require.NoError(t, resp.Body.Close())

	assert.Equal(t, "418 I'm a teapot", resp.Status)
	assert.Equal(t, "text/html; charset=utf-8", resp.Header.Get("Content-Type"))
	assert.Empty(t, resp.Header.Get("Late"))
	assert.Equal(t, "6", resp.Trailer.Get("Sum"))
	assert.EqualValues(t, -1, resp.ContentLength) // trailers need chunks
	assert.Equal(t, "/page", resp.Request.URL.Path)
	assert.Len(t, r.Requests(), 2)

	head, err := send(h, newRequest(t.Context(), t, http.MethodHead, "http://a.test/page", nil))
	require.NoError(t, err)
	assert.Equal(t, "418 ", head)
}

func TestHTTPBrokenHandlersGiveErrors(t *testing.T) {
	for want, handler := range map[string]http.HandlerFunc{
		"fakes.HTTP: the handler panicked: boom":                 func(http.ResponseWriter, *http.Request) { panic("boom") },
		"fakes.HTTP: the handler did not return: unexpected EOF": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		"unexpected EOF": func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "9") },
	} {
		h, _ := newHTTP()
		h.Handle("/", handler)
		assert.Equal(t, want, get(t, h, "http://a.test"))
	}
}

func TestHTTPAnswersWithAnInjectedStatus(t *testing.T) {
	h, r := newHTTP()
	h.Reply("/routed", 200, "body")
	journal.Must(r).SetFault(func(journal.Event) error { return journal.Status(503) })
	assert.Equal(t, "503 ", get(t, h, "http://a.test/routed"))
	assert.Equal(t, "503 ", get(t, h, "http://a.test/unrouted"))
	assert.Equal(t, 503, r.Requests()[0].Status)
}

func TestAHandlerHasReturnedBeforeItsResponseIsSeen(t *testing.T) {
	h, _ := newHTTP()
	returned := false
	h.Handle("/", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = w.Write(make([]byte, 1<<20))
		returned = true
	}))
	resp, err := h.RoundTrip(newRequest(t.Context(), t, http.MethodGet, "http://a.test", nil))
	require.NoError(t, err)
	assert.True(t, returned)
	require.NoError(t, resp.Body.Close())
}

func TestOnlyAnAnswerWithNoRouteIsADefault(t *testing.T) {
	h, r := newHTTP()
	get(t, h, "http://a.test")
	h.Reply("/", 200, "")
	get(t, h, "http://a.test")
	events := journal.Must(r).Events()
	assert.True(t, events[0].(*journal.Request).Reply().Default)
	assert.False(t, events[1].(*journal.Request).Reply().Default)
}
