package wire

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"runtime/debug"
	"strings"
	"sync/atomic"
)

// The limits of http.Server.
const (
	maxHeaderBytes = http.DefaultMaxHeaderBytes + 4096
	maxDrained     = 256 << 10 // of a request's body that the handler left unread
)

// A server answers the one request on a connection.
type server struct {
	conn     net.Conn
	upload   *Upload
	died     chan<- error // is told why, before the connection closes with no response
	onPanic  func(value any, stack []byte)
	onReturn func()
}

// serve runs handler for a client that hangs up by cancelling its context.
func (s *server) serve(client context.Context, handler http.Handler) {
	limited := &io.LimitedReader{R: s.conn, N: maxHeaderBytes}
	in := bufio.NewReader(limited)
	req, err := http.ReadRequest(in)
	switch {
	case err != nil && limited.N <= 0:
		s.refuse(http.StatusRequestHeaderFieldsTooLarge)
		return
	case err != nil:
		s.refuse(http.StatusBadRequest)
		return
	case req.Header.Get("Expect") != "" && !expectsContinue(req):
		handler = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Connection", "close")
			w.WriteHeader(http.StatusExpectationFailed)
		})
	}
	limited.N = math.MaxInt64
	req.RemoteAddr = "192.0.2.1:1234"
	ctx, cancel := context.WithCancel(client)
	// The writer keeps the request as it came, whatever the handler does to its copy.
	w := &response{server: s, in: in, req: req, client: client, header: http.Header{}, length: -1, expects: expectsContinue(req)}
	given := req.WithContext(ctx)
	if req.Body != http.NoBody {
		w.body = &requestBody{body: req.Body}
		given.Body = w.body
	}

	// A real client learns of a dead handler by the connection closing.
	var death error = &alias{"fakes.HTTP: the handler did not return: unexpected EOF", []error{io.ErrUnexpectedEOF, io.EOF}}
	defer func() {
		if p := recover(); p != nil && p != http.ErrAbortHandler { //nolint:errorlint // as net/http compares it
			death = &alias{fmt.Sprintf("fakes.HTTP: the handler panicked: %v", p), []error{io.EOF}}
			s.onPanic(p, debug.Stack())
		}
		cancel()
		s.onReturn()
		if given.MultipartForm != nil {
			_ = given.MultipartForm.RemoveAll()
		}
		switch {
		case w.hijacked:
			return
		case death == nil:
			w.finish()
		default:
			s.died <- death
			w.abort()
		}
		_ = s.conn.Close()
	}()
	handler.ServeHTTP(w, given)
	death = nil
}

// refuse answers a request that could not be read.
func (s *server) refuse(status int) {
	_, _ = fmt.Fprintf(s.conn, "HTTP/1.1 %d %s\r\nContent-Type: text/plain; charset=utf-8\r\nConnection: close\r\n\r\n%[1]d %[2]s",
		status, http.StatusText(status))
	_ = s.conn.Close()
}

func expectsContinue(req *http.Request) bool {
	return strings.Contains(strings.ToLower(req.Header.Get("Expect")), "100-continue")
}

// A requestBody is the handler's end of an upload. The body that http.ReadRequest makes would read to the end on
// Close, which a server's does not.
type requestBody struct {
	body   io.Reader
	closed atomic.Bool
	ended  atomic.Bool
}

func (b *requestBody) Read(p []byte) (int, error) {
	if b.closed.Load() {
		return 0, http.ErrBodyReadAfterClose
	}
	n, err := b.body.Read(p)
	b.ended.Store(err == io.EOF) //nolint:errorlint // as io.Reader defines it
	return n, err
}

func (b *requestBody) Close() error {
	b.closed.Store(true)
	return nil
}

// awaitBody waits for the rest of the request where http.Server does: before it answers for a handler that has
// returned, on a connection that it means to keep.
func (w *response) awaitBody() {
	if _, whole := w.upload.Content(); whole || w.duplex || w.flushed || w.expects || w.closing() {
		return
	}
	if w.req.ContentLength < maxDrained {
		_, _ = io.CopyN(io.Discard, w.req.Body, maxDrained+1)
	}
	w.upload.settle()
}
