package fakes

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/failure/site"
)

// Handle sends the requests that fit an [http.ServeMux] pattern, such as "GET api.example.com/users/{id}",
// to handler. The most specific pattern wins. A later route replaces an earlier one with the same
// pattern, and wins where neither is more specific.
//
// As on a server, the handler runs on a goroutine of its own, and may stream by flushing. A pattern that
// is malformed, or that no request could fit, fails a container's test; with no container it panics.
func (h *HTTP) Handle(pattern string, handler http.Handler) {
	var err error
	if f, isFunc := handler.(http.HandlerFunc); handler == nil || isFunc && f == nil {
		err = errors.New("the handler is nil")
	}
	h.add("Handle", pattern, handler, err)
}

// Reply is [HTTP.Handle] with a fixed status and body.
func (h *HTTP) Reply(pattern string, status int, body string) {
	var err error
	if status < 200 || status > 999 {
		err = fmt.Errorf("%d is not the status of a final response; use one from 200 to 999", status)
	}
	h.add("Reply", pattern, reply{status: status, body: body}, err)
}

// Fail is [HTTP.Handle] with a transport error: the client gets err, and no response.
func (h *HTTP) Fail(pattern string, err error) {
	var misuse error
	if err == nil {
		misuse = errors.New("the error is nil; use Reply for a request that succeeds")
	}
	h.add("Fail", pattern, transportError{err: err}, misuse)
}

// A route has a mux to itself, because a mux can neither replace a pattern nor hold two that conflict.
type route struct {
	pattern string
	handler http.Handler
	mux     *http.ServeMux
}

func (h *HTTP) add(function, pattern string, handler http.Handler, err error) {
	added := route{pattern, handler, http.NewServeMux()}
	if err == nil {
		err = checkPattern(pattern)
	}
	if err == nil {
		err = added.register(added.mux)
	}
	if err != nil {
		f := report.Misusef("HTTP.%s(%q): %v", function, pattern, err).Blame(site.Outside())
		if !h.fail(f) {
			panic(f.Error())
		}
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.routes = append(slices.DeleteFunc(slices.Clone(h.routes), func(r route) bool { return r.pattern == pattern }), added)
}

// checkPattern refuses what a mux accepts and never matches.
func checkPattern(pattern string) error {
	before, _, _ := strings.Cut(pattern, "/")
	method, host := "", before
	if i := strings.LastIndexAny(before, " \t"); i >= 0 {
		method, host = before[:i], before[i+1:]
	}
	switch {
	case strings.Contains(pattern, "://"):
		return errors.New(`a pattern has no scheme; write it as "GET api.example.com/path"`)
	case strings.Contains(pattern, "?"):
		return errors.New("a pattern has no query; leave it out, and check it with assertions.Requested")
	case strings.Count(host, ":") == 1:
		return errors.New("a pattern's host has no port; leave it out")
	case method != strings.ToUpper(method):
		return errors.New("a pattern's method is written in capitals")
	}
	return nil
}

func (r route) register(mux *http.ServeMux) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("%v", p)
		}
	}()
	mux.Handle(r.pattern, r.handler)
	return nil
}

// pick returns what answers req, or nil if no route fits it.
func pick(routes []route, sent *http.Request) http.Handler {
	target, err := url.ParseRequestURI(sent.URL.RequestURI())
	if err != nil {
		target = &url.URL{Path: "/"}
	}
	req := &http.Request{Method: cmp.Or(sent.Method, http.MethodGet), Host: cmp.Or(sent.Host, sent.URL.Host), URL: target}
	var mux *http.ServeMux
	for _, r := range slices.Backward(routes) {
		if _, pattern := r.mux.Handler(req); pattern == "" {
			continue
		}
		if mux == nil {
			mux = http.NewServeMux()
		}
		_ = r.register(mux) // the only error left is a conflict with a later route, which wins
	}
	if mux == nil {
		return nil
	}
	switch handler, _ := mux.Handler(req); handler.(type) {
	case transportError, reply:
		return handler
	}
	return mux // which sets the path's wildcards
}

type reply struct {
	status    int
	body      string
	isDefault bool
}

// unarranged answers while there are no routes.
var unarranged = reply{status: http.StatusOK, isDefault: true}

func (r reply) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", strconv.Itoa(len(r.body)))
	w.WriteHeader(r.status)
	_, _ = io.WriteString(w, r.body)
}

// A transportError is a Handler only so that a mux can hold it.
type transportError struct {
	http.Handler
	err error
}
