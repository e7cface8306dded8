package fakes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"

	"github.com/mockrig/mockrig/fakes/internal/wire"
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

// RoundTrip records req and answers it. It sends the request through a real [http.Transport], so it refuses
// what that refuses, adds the same headers, decodes gzip, closes the body, and gives up when the request's
// context is done. The record has the request as the caller made it.
func (h *HTTP) RoundTrip(req *http.Request) (*http.Response, error) {
	refusal := wire.Refusal(req)
	if req.URL == nil {
		wire.ReadBody(req, false).Close()
		return nil, refusal
	}
	h.mu.Lock()
	routes := h.routes
	h.mu.Unlock()
	handler := pick(routes, req)
	if owner := h.j.Owner(); len(routes) == 0 && (owner == nil || !owner.StrictAll()) {
		handler = unarranged
	}

	_, canned := handler.(reply)
	upload := wire.ReadBody(req, canned && refusal == nil)
	exchanged := false
	defer func() {
		if !exchanged {
			upload.Close()
		}
	}()
	record := h.record(req, upload, refusal)
	if record.Unsent != nil {
		return nil, record.Unsent
	}
	handler, err := h.answerer(record, handler, routes)
	var resp *http.Response
	if exchanged = err == nil; exchanged {
		resp, err = wire.Exchange(req, upload, handler, func(panicked any, stack []byte) {
			h.fail(report.Failf("the handler for %s panicked: %s", show.Text(record.String()), show.Value(panicked)).
				Blame(record.Site).Section("Stack:", report.Shorten(strings.Split(string(stack), "\n"), 40)...))
		})
	}
	if err != nil {
		record.Finish(journal.Reply{Err: err})
		return nil, err
	}
	record.Finish(journal.Reply{Status: resp.StatusCode, Default: handler == http.Handler(unarranged)})
	return resp, nil
}

func (h *HTTP) record(req *http.Request, upload *wire.Upload, refusal error) *journal.Request {
	url := *req.URL
	record := &journal.Request{
		Method: cmp.Or(req.Method, http.MethodGet), URL: &url, Header: map[string][]string{},
		Unsent: cmp.Or(refusal, context.Cause(req.Context()), upload.Err()),
		Span:   h.j.Telemetry.SpanOf(req.Context()), Site: site.Outside("go.opentelemetry.io/", "github.com/prometheus/"),
	}
	if record.Unsent == nil {
		record.Framing, record.Unsent = wire.Rehearse(req, upload)
	}
	for name, values := range req.Header {
		name = http.CanonicalHeaderKey(name)
		record.Header[name] = append(record.Header[name], values...)
	}
	if h.j.Off() {
		return record
	}
	body, whole := upload.Content()
	switch {
	case !whole && record.Unsent == nil:
		record.Streamed = upload.Content
	case !whole && req.Context().Err() != nil:
		body = nil // how much had been read by then is chance
	}
	record.Body, _ = h.j.Copies.Copy(body).([]byte) // to count it against the allowance
	h.j.Add(record)
	return record
}

// answerer returns what answers a request whose route has this handler, or the error that it gets instead.
func (h *HTTP) answerer(record *journal.Request, handler http.Handler, routes []route) (http.Handler, error) {
	var status journal.Status
	switch err := h.j.Fault(record); {
	case errors.As(err, &status):
		return reply{status: int(status)}, nil
	case err != nil:
		return nil, err
	case handler == nil:
		return nil, h.unrouted(record, routes)
	}
	if failing, ok := handler.(transportError); ok {
		return nil, failing.err
	}
	return handler, nil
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
