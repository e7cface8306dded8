package wire

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
)

// The sizes at which http.Server acts, which decide how a response is framed.
const (
	sniffed      = 512  // the content type is guessed from this much
	maxUnchunked = 2048 // a longer body is chunked, unless the handler gave its length
	maxUnsent    = 4096 // more than this has left by the time a handler dies
)

// A response is the handler's http.ResponseWriter.
type response struct {
	*server
	in      *bufio.Reader
	req     *http.Request
	body    *requestBody    // the handler's; nil if the request has none
	client  context.Context // done when the client has hung up
	expects bool            // the request asked for 100 Continue
	header  http.Header     // the handler's

	mu       sync.Mutex // a handler that writes from two goroutines must not bring down the test binary
	status   int
	fixed    http.Header // the header as it was when the status was set
	length   int64       // as the handler declared it, or -1
	written  int64
	start    []byte       // the body, until the head is framed
	out      bytes.Buffer // framed, and not yet sent
	framed   bool
	chunked  bool
	flushed  bool
	duplex   bool
	hijacked bool
}

func (w *response) Header() http.Header { return w.header }

func (w *response) WriteHeader(status int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.setStatus(status)
}

func (w *response) setStatus(status int) {
	switch {
	case w.status != 0 || w.hijacked:
	case status < 100 || status > 999:
		panic(fmt.Sprintf("invalid WriteHeader code %d", status))
	case status < 200 && status != http.StatusSwitchingProtocols:
		w.writeHead(status, w.header, map[string]bool{"Content-Length": true, "Transfer-Encoding": true})
		_, _ = w.out.WriteTo(w.conn)
	default:
		w.status, w.fixed = status, w.header.Clone()
		if n, err := strconv.ParseInt(w.fixed.Get("Content-Length"), 10, 64); err == nil && n >= 0 {
			w.length = n
		}
	}
}

func (w *response) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.setStatus(http.StatusOK)
	switch {
	case w.hijacked:
		return 0, http.ErrHijacked
	case len(p) == 0:
		return 0, nil
	case !w.allowsBody():
		return 0, http.ErrBodyNotAllowed
	}
	if w.written += int64(len(p)); w.length >= 0 && w.written > w.length {
		return 0, http.ErrContentLength
	}
	if w.client.Err() != nil {
		return 0, io.ErrClosedPipe
	}
	if w.out.Len() >= maxBuffered {
		if err := w.flush(); err != nil {
			return 0, err
		}
	}
	if w.framed {
		w.writeBody(p)
	} else if w.start = append(w.start, p...); len(w.start) > maxUnchunked {
		w.frame(false)
	}
	return len(p), nil
}

// ReadFrom frames the head as soon as a server's does.
func (w *response) ReadFrom(src io.Reader) (int64, error) {
	plain := struct{ io.Writer }{w}
	first, err := io.Copy(plain, io.LimitReader(src, sniffed))
	if err != nil || first < sniffed {
		return first, err
	}
	w.mu.Lock()
	w.frame(false)
	w.mu.Unlock()
	rest, err := io.Copy(plain, src)
	return first + rest, err
}

func (w *response) Flush() { _ = w.FlushError() }

func (w *response) FlushError() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.hijacked {
		return http.ErrHijacked
	}
	return w.flush()
}

func (w *response) flush() error {
	w.frame(false)
	w.flushed = true
	if w.client.Err() != nil {
		return io.ErrClosedPipe
	}
	// A socket would have taken the bytes, so a client that hangs up meanwhile fails only the next write.
	if _, err := w.out.WriteTo(w.conn); !errors.Is(err, io.ErrClosedPipe) {
		return err
	}
	w.out.Reset()
	return nil
}

func (w *response) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.hijacked {
		return nil, nil, http.ErrHijacked
	}
	if w.status != 0 {
		_ = w.flush()
	}
	w.hijacked = true
	return w.conn, bufio.NewReadWriter(w.in, bufio.NewWriter(w.conn)), nil
}

func (w *response) EnableFullDuplex() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.duplex = true
	return nil
}

func (w *response) SetReadDeadline(t time.Time) error  { return w.conn.SetReadDeadline(t) }
func (w *response) SetWriteDeadline(t time.Time) error { return w.conn.SetWriteDeadline(t) }

func (w *response) allowsBody() bool {
	return w.status >= 200 && w.status != http.StatusNoContent && w.status != http.StatusNotModified
}

func (w *response) closing() bool {
	declined := w.expects && w.body != nil && !w.body.ended.Load() // the client may or may not send it
	return w.req.Close || w.fixed.Get("Connection") == "close" || declined
}

// frame writes the head, once. complete says that the handler has returned, so that the body's length is known.
func (w *response) frame(complete bool) {
	if w.setStatus(http.StatusOK); w.framed {
		return
	}
	h, isHead := w.fixed, w.req.Method == http.MethodHead
	fill(h, "Date", time.Now().UTC().Format(http.TimeFormat))
	encoding, closing := h.Get("Transfer-Encoding"), w.closing()
	h.Del("Transfer-Encoding")
	if w.allowsBody() && encoding == "" && h.Get("Content-Encoding") == "" && len(w.start) > 0 {
		fill(h, "Content-Type", http.DetectContentType(w.start))
	}
	if w.length >= 0 && encoding != "" && encoding != "identity" {
		h.Del("Content-Length")
	}
	_, hasLength := h["Content-Length"]
	switch {
	case !w.allowsBody():
		if h.Del("Content-Length"); w.status == http.StatusNotModified {
			h.Del("Content-Type")
		}
	case w.length >= 0 && hasLength:
	case complete && !hasLength && encoding == "" && !announcesTrailers(h) && (!isHead || len(w.start) > 0):
		h.Set("Content-Length", strconv.Itoa(len(w.start)))
	case isHead:
	case encoding == "identity":
		closing = true
	default:
		if h.Del("Content-Length"); encoding != "" && encoding != "chunked" {
			h.Add("Transfer-Encoding", encoding)
		}
		h.Add("Transfer-Encoding", "chunked")
		w.chunked = true
	}
	if closing && w.status != http.StatusSwitchingProtocols {
		h.Set("Connection", "close")
	}
	w.writeHead(w.status, h, nil)
	w.writeBody(w.start)
	w.framed, w.start = true, nil
}

// fill sets a header unless the handler has, even to nil.
func fill(h http.Header, name, value string) {
	if _, set := h[name]; !set {
		h.Set(name, value)
	}
}

func (w *response) writeHead(status int, h http.Header, except map[string]bool) {
	fmt.Fprintf(&w.out, "HTTP/1.1 %d %s\r\n", status, cmp.Or(http.StatusText(status), "status code "+strconv.Itoa(status)))
	_ = h.WriteSubset(&w.out, except) // which leaves out invalid names, such as those under http.TrailerPrefix
	w.out.WriteString("\r\n")
}

func (w *response) writeBody(p []byte) {
	switch {
	case len(p) == 0 || w.req.Method == http.MethodHead:
	case w.chunked:
		fmt.Fprintf(&w.out, "%x\r\n", len(p))
		w.out.Write(p)
		w.out.WriteString("\r\n")
	default:
		w.out.Write(p)
	}
}

// finish sends the rest of the response of a handler that has returned.
func (w *response) finish() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.setStatus(http.StatusOK)
	w.awaitBody()
	if w.frame(true); w.chunked {
		w.out.WriteString("0\r\n")
		_ = w.trailer().Write(&w.out)
		w.out.WriteString("\r\n")
	}
	_ = w.flush()
}

// abort sends what a server would have sent by the time its handler died.
func (w *response) abort() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.out.Len() > maxUnsent {
		_ = w.flush()
	}
}

func announcesTrailers(h http.Header) bool {
	for name := range h {
		if name == "Trailer" || strings.HasPrefix(name, http.TrailerPrefix) {
			return true
		}
	}
	return false
}

func (w *response) trailer() http.Header {
	trailer := http.Header{}
	for name := range strings.SplitSeq(strings.Join(w.fixed["Trailer"], ","), ",") {
		name = http.CanonicalHeaderKey(strings.TrimSpace(name))
		trailer[name] = w.header[name]
	}
	for name, values := range w.header {
		if name, ok := strings.CutPrefix(name, http.TrailerPrefix); ok {
			trailer[name] = values
		}
	}
	return trailer
}
