package wire

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strconv"
	"strings"
)

var errSound = errors.New("the request is sound")

// Refusal returns the error that a transport would give req before it had a connection, or nil. It does not
// touch the body.
func Refusal(req *http.Request) error {
	head := req.WithContext(context.Background())
	head.Body, head.Cancel = nil, nil //nolint:staticcheck // http.Client still sets Cancel
	// A transport asks for the proxy once it has checked the request, and before it dials.
	checker := &http.Transport{
		Proxy:       func(*http.Request) (*url.URL, error) { return nil, errSound },
		DialContext: func(context.Context, string, string) (net.Conn, error) { return nil, errSound },
	}
	if _, err := checker.RoundTrip(head); !errors.Is(err, errSound) { //nolint:bodyclose // there is no response
		return err
	}
	host, port := req.URL.Hostname(), req.URL.Port()
	if _, err := strconv.ParseUint(port, 10, 16); port != "" && err != nil {
		return &net.OpError{Op: "dial", Net: "tcp", Err: &net.AddrError{Err: "invalid port", Addr: port}}
	}
	if strings.ContainsFunc(host, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`"/<>?@\`, r) }) {
		return &net.OpError{Op: "dial", Net: "tcp", Err: &net.DNSError{Err: "no such host", Name: host, IsNotFound: true}}
	}
	return nil
}

// Rehearse writes req to nowhere. It returns the error that writing it to a connection would give, and the
// headers that net/http takes from the request's fields, whatever req.Header says of them.
func Rehearse(req *http.Request, upload *Upload) (framing http.Header, err error) {
	framing = http.Header{"Host": nil, "Content-Length": nil, "Transfer-Encoding": nil, "Trailer": nil}
	wroteHeaders := false
	ctx := httptrace.WithClientTrace(context.Background(), &httptrace.ClientTrace{
		WroteHeaders: func() { wroteHeaders = true },
		WroteHeaderField: func(name string, values []string) {
			if _, ok := framing[name]; ok {
				framing[name] = values
			}
		},
	})
	body, whole := upload.Content()
	if err = withBody(ctx, req, bytes.NewReader(body)).Write(io.Discard); wroteHeaders && !whole {
		err = nil // the length of a body that is still open cannot be wrong yet
	}
	return framing, err
}

// withBody returns a copy of req that reads from body, unless req has none.
func withBody(ctx context.Context, req *http.Request, body io.Reader) *http.Request {
	out := req.WithContext(ctx)
	if out.GetBody = nil; req.Body != nil && req.Body != http.NoBody {
		out.Body = io.NopCloser(body)
	}
	return out
}
