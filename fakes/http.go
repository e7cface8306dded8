package fakes

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An HTTP is an [http.RoundTripper] that records each request and answers it in memory, with no socket.
// It is safe for use from any goroutine.
//
// With no routes it answers 200 with an empty body. Once it has a route, or under automock.StrictAll, a
// request that fits none gets an error that lists the routes, and in a container it fails the test.
type HTTP struct {
	j *journal.Journal

	mu     sync.Mutex
	routes []route // oldest first; only ever replaced or appended to
}

// NewHTTP returns a transport that records to r.
func NewHTTP(r *Recorder) *HTTP {
	j := journal.Must(r)
	j.Telemetry.Attach(journal.RequestSink)
	return &HTTP{j: j}
}

// Client returns a new client that sends its requests to h.
func (h *HTTP) Client() *http.Client { return &http.Client{Transport: h} }

// RoundTrip records req and answers it. Like a real transport, it leaves req unchanged, closes its body,
// refuses a malformed request, and gives up when the request's context is done.
func (h *HTTP) RoundTrip(req *http.Request) (*http.Response, error) {
	body, err := readBody(req)
	if req.URL == nil {
		return nil, errors.New("http: nil Request.URL")
	}
	record := h.record(req, body, cmp.Or(validate(req), context.Cause(req.Context()), err))
	if record.Unsent != nil {
		return nil, record.Unsent
	}
	resp, err := h.answer(req, record)
	if err != nil {
		record.Finish(journal.Reply{Err: err})
		return nil, err
	}
	record.Finish(journal.Reply{Status: resp.StatusCode})
	return resp, nil
}

func (h *HTTP) record(req *http.Request, body []byte, unsent error) *journal.Request {
	url := *req.URL
	record := &journal.Request{
		Method: cmp.Or(req.Method, http.MethodGet), URL: &url, Header: map[string][]string{}, Body: body, Unsent: unsent,
		Span: h.j.Telemetry.SpanOf(req.Context()), Site: site.Outside("go.opentelemetry.io/", "github.com/prometheus/"),
	}
	for name, values := range req.Header {
		name = http.CanonicalHeaderKey(name)
		record.Header[name] = append(record.Header[name], values...)
	}
	if !h.j.Off() {
		record.Body, _ = h.j.Copies.Copy(body).([]byte) // to count it against the allowance
		h.j.Add(record)
	}
	return record
}

func (h *HTTP) answer(req *http.Request, record *journal.Request) (*http.Response, error) {
	if err := h.j.Fault(record); err != nil {
		return nil, err
	}
	h.mu.Lock()
	routes := h.routes
	h.mu.Unlock()

	incoming := asServerSees(req, record)
	handler := pick(routes, incoming)
	if failing, ok := handler.(transportError); ok {
		return nil, failing.err
	}
	if handler == nil {
		if owner := h.j.Owner(); len(routes) > 0 || owner != nil && owner.StrictAll() {
			return nil, h.unrouted(record, routes)
		}
		handler = reply{status: http.StatusOK}
	}
	return serve(handler, req, incoming, func(panicked any, stack []byte) {
		h.fail(report.Failf("the handler for %s panicked: %s", show.Text(record.String()), show.Value(panicked)).
			Blame(record.Site).Section("Stack:", report.Shorten(strings.Split(string(stack), "\n"), 40)...))
	})
}

func (h *HTTP) unrouted(record *journal.Request, routes []route) error {
	var patterns []string
	for _, r := range routes {
		patterns = append(patterns, show.Text(r.pattern))
	}
	patterns = report.Shorten(patterns, 20)
	request := show.Text(record.String())
	h.fail(report.Failf("no route fits the request %s", request).Blame(record.Site).
		Section("Routes:", patterns...).
		Linef("Add one to the *fakes.HTTP, as in h.Reply(%s, 200, body).",
			show.Value(record.Method+" "+record.URL.Hostname()+cmp.Or(record.URL.EscapedPath(), "/"))))
	return fmt.Errorf("fakes.HTTP: no route fits %s; routes: %s", request, cmp.Or(strings.Join(patterns, ", "), "none"))
}

// fail fails the container's test, and reports whether there is one.
func (h *HTTP) fail(f *report.Failure) bool {
	owner := h.j.Owner()
	if owner != nil {
		owner.Fail(f)
	}
	return owner != nil
}

// validate refuses what http.Transport does, so that a request that could never be sent does not pass.
func validate(req *http.Request) error {
	switch {
	case req.Header == nil:
		return errors.New("http: nil Request.Header")
	case req.URL.Scheme != "http" && req.URL.Scheme != "https":
		return fmt.Errorf("unsupported protocol scheme %q", req.URL.Scheme)
	case req.URL.Host == "":
		return errors.New("http: no Host in request URL")
	case req.Method != "" && !isToken(req.Method):
		return fmt.Errorf("net/http: invalid method %q", req.Method)
	}
	for name, values := range req.Header {
		if !isToken(name) {
			return fmt.Errorf("net/http: invalid header field name %q", name)
		}
		if strings.ContainsFunc(strings.Join(values, ""), func(r rune) bool { return r < ' ' && r != '\t' || r == 0x7f }) {
			return fmt.Errorf("net/http: invalid header field value for %q", name)
		}
	}
	return nil
}

func isToken(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool {
		return r <= ' ' || r >= 0x7f || strings.ContainsRune(`"(),/:;<=>?@[\]{}`, r)
	})
}

// readBody reads and closes the request's body, unless the context is done first.
func readBody(req *http.Request) ([]byte, error) {
	if req.Body == nil || req.Body == http.NoBody {
		return nil, nil
	}
	defer func() { _ = req.Body.Close() }() // which also frees a read that is stuck on a pipe
	ctx := req.Context()
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	var body []byte
	err := errors.New("the request's body did not return from Read")
	done := make(chan struct{})
	read := func() {
		defer close(done)
		body, err = io.ReadAll(req.Body)
	}
	if ctx.Done() == nil {
		read()
	} else {
		go read()
	}
	select {
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	case <-done:
	}
	if err == nil && req.ContentLength > 0 && req.ContentLength != int64(len(body)) {
		err = fmt.Errorf("http: ContentLength=%d with Body length %d", req.ContentLength, len(body))
	}
	return body, err
}

// asServerSees returns the request that a handler gets. It shares nothing with req or the record, and has
// none of the client's context: a span reaches a server only through the headers.
func asServerSees(req *http.Request, record *journal.Request) *http.Request {
	url := *record.URL
	url.Scheme, url.Host, url.User, url.Fragment, url.RawFragment = "", "", nil, "", ""
	url.Path = cmp.Or(url.Path, "/")
	incoming := &http.Request{
		Method: record.Method, URL: &url, RequestURI: url.RequestURI(), Host: cmp.Or(req.Host, req.URL.Host),
		Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1, RemoteAddr: "192.0.2.1:1234",
		Header: http.Header(record.Header).Clone(), Trailer: req.Trailer.Clone(),
		Body: http.NoBody, ContentLength: int64(len(record.Body)),
	}
	if len(record.Body) > 0 {
		incoming.Body = io.NopCloser(bytes.NewReader(record.Body))
	}
	return incoming
}
