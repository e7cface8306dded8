package fakes_test

import (
	"bufio"
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"log"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A pair is a real server and a fake, with one handler.
type pair struct {
	url     string
	clients map[string]*http.Client
	handler atomic.Pointer[http.HandlerFunc]
}

func newPair(t *testing.T) *pair {
	t.Helper()
	p := &pair{}
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*p.handler.Load())(w, r) })
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.Start()
	t.Cleanup(server.Close)
	// Whatever a spoilt URL names, the only address that is dialled is this server's.
	transport := &http.Transport{DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, server.Listener.Addr().String())
	}}
	t.Cleanup(transport.CloseIdleConnections)
	fake, _ := newHTTP()
	fake.Handle("/", handler)
	p.url, p.clients = server.URL, map[string]*http.Client{"real": {Transport: transport}, "fake": fake.Client()}
	return p
}

// compare fails the test if see gives one thing with the real client, and another with the fake's.
func (p *pair) compare(t *testing.T, name string, see func(*http.Client) any) {
	t.Helper()
	want := see(p.clients["real"])
	p.clients["real"].CloseIdleConnections() // a transport retries on a connection that it has used before
	if diff := cmp.Diff(want, see(p.clients["fake"])); diff != "" {
		t.Errorf("%s, -real +fake:\n%s", name, diff)
	}
}

func digest(r io.Reader) string {
	body, err := io.ReadAll(r)
	return fmt.Sprintf("%.40q, %d bytes, sum %x, error %v", body, len(body), crc32.ChecksumIEEE(body), err)
}

// handlerSees reads the request's body.
func handlerSees(r *http.Request) map[string]any {
	announced, body := r.Trailer.Clone(), digest(r.Body)
	return map[string]any{
		"line": r.Method + " " + r.RequestURI + " " + r.Proto, "url": r.URL.String(), "host": r.Host, "header": r.Header.Clone(),
		"length": r.ContentLength, "encoding": r.TransferEncoding, "close": r.Close, "no body": r.Body == http.NoBody,
		"body": body, "announced": announced, "trailer": r.Trailer,
	}
}

func clientSees(resp *http.Response, err error) map[string]any {
	if err != nil {
		return map[string]any{"failed": true}
	}
	announced, body := resp.Trailer.Clone(), digest(resp.Body)
	_ = resp.Body.Close()
	_, afterClose := resp.Body.Read(make([]byte, 1))
	if _, err := http.ParseTime(resp.Header.Get("Date")); err == nil {
		resp.Header.Set("Date", "a date")
	}
	return map[string]any{
		"status": resp.Proto + " " + resp.Status, "header": resp.Header, "length": resp.ContentLength, "encoding": resp.TransferEncoding,
		"close": resp.Close, "uncompressed": resp.Uncompressed, "body": body, "announced": announced, "trailer": resp.Trailer,
		"url": resp.Request.URL.String(), "fails after Close": afterClose != nil,
	}
}

func TestRequestsAreAsOnARealServer(t *testing.T) {
	p := newPair(t)
	for _, name := range slices.Sorted(maps.Keys(requests)) {
		for _, method := range []string{"GET", "POST", "HEAD", "DELETE"} {
			p.compare(t, method+" "+name, func(client *http.Client) any {
				seen := make(chan map[string]any, 1)
				handler := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { seen <- handlerSees(r) })
				p.handler.Store(&handler)
				req := newRequest(t.Context(), t, method, p.url+"/path", nil)
				requests[name](req)
				got := clientSees(client.Do(req)) //nolint:bodyclose // clientSees does
				if len(seen) > 0 && got["failed"] == nil {
					got["handler"] = <-seen
				}
				return got
			})
		}
	}
}

func TestRefusalsAreARealTransports(t *testing.T) {
	p := newPair(t)
	for _, name := range slices.Sorted(maps.Keys(refused)) {
		p.compare(t, name, func(client *http.Client) any {
			handler := handlers["nothing"]
			p.handler.Store(&handler)
			req := newRequest(t.Context(), t, http.MethodPost, p.url, nil)
			refused[name](req)
			_, err := client.Transport.RoundTrip(req) //nolint:bodyclose // there is none
			require.Error(t, err, name)
			return err.Error()
		})
	}
}

// These fail when the address is dialled, which the real side of a pair does not do.
func TestHTTPRefusesAnAddressThatCouldNotBeDialled(t *testing.T) {
	for host, want := range map[string]string{"a.test:65536": "invalid port", "a test": "no such host", "a.test/v1": "no such host"} {
		h, r := newHTTP()
		req := newRequest(t.Context(), t, http.MethodGet, "http://a.test", nil)
		req.URL.Host = host
		_, err := send(h, req)
		require.ErrorContains(t, err, want)
		assert.Empty(t, r.Requests())
	}
	h, _ := newHTTP()
	for _, url := range []string{"http://a.test:65535", "http://[2001:db8::1]:80", "http://bücher.test", "https://a_b.test:"} {
		assert.Equal(t, "200 ", get(t, h, url), url)
	}
}

func TestResponsesAreAsFromARealServer(t *testing.T) {
	p := newPair(t)
	for _, name := range slices.Sorted(maps.Keys(handlers)) {
		for _, request := range []string{"plain", "head", "body", "long body", "own encoding", "range", "close", "continue"} {
			p.compare(t, name+" to "+request, func(client *http.Client) any {
				handler := handlers[name]
				p.handler.Store(&handler)
				req := newRequest(t.Context(), t, http.MethodGet, p.url+"/path", nil)
				requests[request](req)
				return clientSees(client.Do(req)) //nolint:bodyclose // clientSees does
			})
		}
	}
}

func TestAnOpenBodyIsAsOnARealServer(t *testing.T) {
	p := newPair(t)
	// Each line is answered before the next is sent.
	dialogue := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		control := http.NewResponseController(w)
		assert.NoError(t, control.EnableFullDuplex())
		assert.NoError(t, control.Flush())
		for lines := bufio.NewScanner(r.Body); lines.Scan(); _ = control.Flush() {
			_, _ = fmt.Fprintln(w, "re:", lines.Text())
		}
	})
	p.handler.Store(&dialogue)
	p.compare(t, "a dialogue", func(client *http.Client) any {
		body, w := io.Pipe()
		resp, err := client.Do(newRequest(t.Context(), t, http.MethodPost, p.url, body)) //nolint:bodyclose // clientSees does
		require.NoError(t, err)
		for _, line := range []string{"one\n", "two\n"} {
			_, _ = io.WriteString(w, line)
			answer := make([]byte, len("re: "+line))
			_, err = io.ReadFull(resp.Body, answer)
			require.NoError(t, err)
			assert.Equal(t, "re: "+line, string(answer))
		}
		require.NoError(t, w.Close())
		return clientSees(resp, nil)
	})

	early := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Connection", "close")
		http.Error(w, "too large", http.StatusRequestEntityTooLarge)
	})
	p.handler.Store(&early)
	p.compare(t, "an early answer", func(client *http.Client) any {
		body, w := io.Pipe()
		defer func() { _ = w.Close() }()
		return clientSees(client.Do(newRequest(t.Context(), t, http.MethodPost, p.url, body))) //nolint:bodyclose // clientSees does
	})
}

func TestAnUpgradeIsAsOnARealServer(t *testing.T) {
	p := newPair(t)
	echo := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		maps.Copy(w.Header(), http.Header{"Connection": {"Upgrade"}, "Upgrade": {"echo"}, "Date": nil})
		w.WriteHeader(http.StatusSwitchingProtocols)
		conn, rw, err := http.NewResponseController(w).Hijack()
		if assert.NoError(t, err) {
			line, _ := rw.ReadString('\n')
			_, _ = io.WriteString(conn, "re: "+line)
			_ = conn.Close()
		}
	})
	p.handler.Store(&echo)
	p.compare(t, "an upgrade", func(client *http.Client) any {
		req := newRequest(t.Context(), t, http.MethodGet, p.url, nil)
		req.Header = http.Header{"Connection": {"Upgrade"}, "Upgrade": {"echo"}}
		resp, err := client.Do(req) //nolint:bodyclose // clientSees does
		require.NoError(t, err)
		_, _ = io.WriteString(resp.Body.(io.Writer), "hello\n")
		return clientSees(resp, nil)
	})
}
