// Package wire carries one HTTP/1.1 request to a handler and its response back, in memory.
//
// The client's half is a real http.Transport on a net.Pipe. The server's half reads the request with
// http.ReadRequest and frames the response itself, because http.Server would add about a megabyte to
// every test binary. A differential test in package fakes holds the two halves to an httptest server.
package wire

import (
	"cmp"
	"context"
	"io"
	"math"
	"net"
	"net/http"
	"net/http/httptrace"
	"sync"
)

// maxBuffered is how far a handler may write ahead of the client. It is large so that the handler of
// any ordinary response has returned before the client sees it, even if nobody reads the body.
const maxBuffered = 16 << 20

// Exchange sends req, whose body is upload, to handler. It returns when the handler has returned or flushed,
// or the client has given up. Once the handler has returned, no goroutine waits for the response to be read.
func Exchange(req *http.Request, upload *Upload, handler http.Handler, onPanic func(value any, stack []byte)) (*http.Response, error) {
	// Neither side gets the values of the client's context: a span reaches a server only through the headers.
	ctx, cancel := context.WithCancel(context.Background())
	near, far := net.Pipe()
	download := newBuffer(maxBuffered, false)
	hangUp := sync.OnceFunc(func() {
		_ = near.Close()
		cancel()
		upload.Close()
	})
	stop := context.AfterFunc(req.Context(), hangUp)
	end := func() {
		stop()
		hangUp()
	}

	died, served := make(chan error, 1), make(chan struct{})
	s := &server{conn: far, upload: upload, died: died, onPanic: onPanic, onReturn: func() {
		download.change(func() { download.ahead = math.MaxInt })
	}}
	go func() {
		defer close(served)
		s.serve(ctx, handler)
	}()

	dial := func(context.Context, string, string) (net.Conn, error) { return clientConn{near, upload}, nil }
	transport := &http.Transport{DialContext: dial, DialTLSContext: dial}
	resp, err := transport.RoundTrip(outgoing(ctx, req, upload))
	if err != nil || req.Context().Err() != nil {
		end()
		select {
		case err = <-died:
		default:
		}
		return nil, cmp.Or(context.Cause(req.Context()), err)
	}

	// The transport writes the trailers into its own response, on the goroutine below.
	ours := *resp
	ours.Request, ours.Trailer = req, resp.Trailer.Clone()
	if _, upgraded := resp.Body.(io.Writer); upgraded {
		stop() // the connection now belongs to the caller
		return &ours, nil
	}
	if resp.Body == http.NoBody {
		end()
		return &ours, nil
	}
	ours.Body = &responseBody{download, req.Context(), end, func() { ours.Trailer = resp.Trailer }}
	go func() {
		_, err := io.Copy(download, resp.Body)
		download.finish(cmp.Or(err, io.EOF))
		_ = near.Close()
		<-served // a handler may go on after the last byte of its response
		end()
	}()
	return &ours, nil
}

// outgoing returns the request that the transport is given.
func outgoing(ctx context.Context, req *http.Request, upload *Upload) *http.Request {
	// The other hooks describe a connection, and would put spans for one on the timeline.
	if trace := httptrace.ContextClientTrace(req.Context()); trace != nil {
		ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{Got1xxResponse: trace.Got1xxResponse})
	}
	out := withBody(ctx, req, upload.buffer)
	out.Header = req.Header.Clone() // the caller may change its own while the transport is still writing
	if _, ok := req.Context().Deadline(); ok {
		out.Cancel = nil //nolint:staticcheck // Client.Timeout sets both, and the error must not depend on which is first
	}
	return out
}

// A clientConn is the transport's end of the pipe.
type clientConn struct {
	net.Conn
	upload *Upload
}

// Write drops what the server no longer reads, so that an early response never loses a race with a failed write.
func (c clientConn) Write(p []byte) (int, error) {
	_, _ = c.Conn.Write(p)
	return len(p), nil
}

// Close ends the upload too: a transport does not report an error while it is reading the request's body.
func (c clientConn) Close() error {
	c.upload.buffer.abandon(io.ErrClosedPipe)
	return c.Conn.Close()
}

// A responseBody is the caller's end of a response.
type responseBody struct {
	download *buffer
	ctx      context.Context
	hangUp   func()
	atEOF    func()
}

func (b *responseBody) Read(p []byte) (int, error) {
	n, err := b.download.Read(p)
	switch {
	case err == io.EOF: //nolint:errorlint // as io.Reader defines it
		b.atEOF()
	case err != errClosedBody && b.ctx.Err() != nil: //nolint:errorlint // set by Close, never wrapped
		return 0, context.Cause(b.ctx)
	}
	return n, err
}

func (b *responseBody) Close() error {
	b.download.abandon(errClosedBody)
	b.hangUp()
	return nil
}

var errClosedBody error = &alias{"http: read on closed response body", []error{http.ErrBodyReadAfterClose}}

// An alias is an error with a text of its own, which errors.Is takes for each of some others.
type alias struct {
	text string
	of   []error
}

func (e *alias) Error() string   { return e.text }
func (e *alias) Unwrap() []error { return e.of }
