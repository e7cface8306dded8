package fakes

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
)

// maxBuffered is how far a handler may write ahead of the client. It is large so that the handler of
// any ordinary response has returned before the client sees it, even if nobody reads the body.
const maxBuffered = 16 << 20

// An exchange carries one response from a handler's goroutine to the client's.
type exchange struct {
	req    *http.Request
	header http.Header // the handler's, used on its goroutine alone

	mu      sync.Mutex
	changed sync.Cond
	resp    *http.Response // set by the first write
	sent    bool           // resp now belongs to the client
	body    bytes.Buffer
	written int64
	trailer http.Header
	end     error // why no more will be written: io.EOF if the handler returned
	gone    error // why no more will be read
}

// serve returns when the handler has returned or flushed, or the client has given up.
func serve(handler http.Handler, req, incoming *http.Request, onPanic func(any, []byte)) (*http.Response, error) {
	x := &exchange{req: req, header: http.Header{}}
	x.changed.L = &x.mu
	ctx, cancel := context.WithCancel(context.Background())
	hangUp := func(why error) {
		x.change(func() {
			if x.gone == nil {
				x.gone = why
			}
		})
		cancel()
	}
	stop := context.AfterFunc(req.Context(), func() { hangUp(context.Cause(req.Context())) })
	go func() {
		// A real client learns of a dead handler by the connection closing.
		end := fmt.Errorf("fakes.HTTP: the handler did not return: %w", io.ErrUnexpectedEOF)
		defer func() {
			if p := recover(); p != nil && p != http.ErrAbortHandler { //nolint:errorlint // as net/http compares it
				end = fmt.Errorf("fakes.HTTP: the handler panicked: %v", p)
				onPanic(p, debug.Stack())
			}
			stop()
			cancel()
			x.change(func() { x.finish(end) })
		}()
		handler.ServeHTTP(writer{x}, incoming.WithContext(ctx))
		end = io.EOF
	}()

	x.mu.Lock()
	defer x.mu.Unlock()
	for !x.sent && x.end == nil && x.gone == nil {
		x.changed.Wait()
	}
	switch {
	case req.Context().Err() != nil:
		return nil, context.Cause(req.Context())
	case !x.sent:
		return nil, x.end
	}
	x.resp.Body = body{x, hangUp}
	return x.resp, nil
}

func (x *exchange) change(f func()) {
	x.mu.Lock()
	defer x.mu.Unlock()
	f()
	x.changed.Broadcast()
}

// start fixes the status and headers, once.
func (x *exchange) start(status int) {
	if x.resp != nil {
		return
	}
	x.resp = &http.Response{
		StatusCode: status, Status: strings.TrimSpace(strconv.Itoa(status) + " " + http.StatusText(status)),
		Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1, Header: x.header.Clone(), ContentLength: -1, Request: x.req,
	}
	if n, err := strconv.ParseInt(x.header.Get("Content-Length"), 10, 64); err == nil && n >= 0 {
		x.resp.ContentLength = n
	}
}

// send hands the response to the client, once.
func (x *exchange) send() {
	x.start(http.StatusOK)
	if x.sent {
		return
	}
	if _, set := x.resp.Header["Content-Type"]; !set && x.body.Len() > 0 {
		x.resp.Header.Set("Content-Type", http.DetectContentType(x.body.Bytes()))
	}
	x.sent = true
}

func (x *exchange) finish(end error) {
	x.end = end
	if end != io.EOF { //nolint:errorlint // set by serve, never wrapped
		return
	}
	x.start(http.StatusOK)
	if !x.sent && x.resp.ContentLength < 0 {
		x.resp.ContentLength = x.written
	}
	if x.written < x.resp.ContentLength && x.req.Method != http.MethodHead && bodyAllowed(x.resp.StatusCode) {
		x.end = io.ErrUnexpectedEOF
	}
	x.trailer = trailerOf(x.header)
	x.send()
}

func trailerOf(header http.Header) http.Header {
	trailer := http.Header{}
	for name := range strings.SplitSeq(strings.Join(header["Trailer"], ","), ",") {
		if values := header.Values(strings.TrimSpace(name)); values != nil {
			trailer[http.CanonicalHeaderKey(strings.TrimSpace(name))] = values
		}
	}
	for name, values := range header {
		if name, ok := strings.CutPrefix(name, http.TrailerPrefix); ok {
			trailer[http.CanonicalHeaderKey(name)] = values
		}
	}
	return trailer
}

func bodyAllowed(status int) bool {
	return status != http.StatusNoContent && status != http.StatusNotModified
}

// A writer is the handler's end of an exchange.
type writer struct{ *exchange }

func (w writer) Header() http.Header { return w.header }

func (w writer) WriteHeader(status int) {
	if status < 100 || status > 999 {
		panic(fmt.Sprintf("invalid WriteHeader code %d", status))
	}
	if status >= 200 {
		w.change(func() { w.start(status) })
	}
}

func (w writer) Flush() { w.change(w.send) }

func (w writer) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.start(http.StatusOK)
	for w.body.Len() >= maxBuffered && w.gone == nil {
		w.send()
		w.changed.Broadcast()
		w.changed.Wait()
	}
	switch {
	case w.gone != nil:
		return 0, io.ErrClosedPipe
	case len(p) > 0 && !bodyAllowed(w.resp.StatusCode):
		return 0, http.ErrBodyNotAllowed
	case w.resp.ContentLength >= 0 && w.written+int64(len(p)) > w.resp.ContentLength:
		return 0, http.ErrContentLength
	}
	w.written += int64(len(p))
	if w.req.Method != http.MethodHead {
		w.body.Write(p)
		w.changed.Broadcast()
	}
	return len(p), nil
}

// A body is the client's end of an exchange.
type body struct {
	x      *exchange
	hangUp func(why error)
}

func (b body) Read(p []byte) (int, error) {
	x := b.x
	x.mu.Lock()
	defer x.mu.Unlock()
	for len(p) > 0 && x.body.Len() == 0 && x.end == nil && x.gone == nil {
		x.changed.Wait()
	}
	switch {
	case x.gone != nil:
		return 0, x.gone
	case x.body.Len() > 0 && x.req.Context().Err() != nil:
		return 0, context.Cause(x.req.Context())
	case x.body.Len() > 0 || len(p) == 0:
		x.changed.Broadcast()
		return x.body.Read(p)
	}
	if len(x.trailer) > 0 {
		x.resp.Trailer = x.trailer
	}
	return 0, x.end
}

func (b body) Close() error {
	b.hangUp(http.ErrBodyReadAfterClose)
	return nil
}
