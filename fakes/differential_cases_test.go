package fakes_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing/iotest"
	"time"
)

func withBody(text string, length int64) func(*http.Request) {
	return func(r *http.Request) { r.Body, r.ContentLength = io.NopCloser(strings.NewReader(text)), length }
}

func withHeader(name string, values ...string) func(*http.Request) {
	return func(r *http.Request) { r.Header[name] = values }
}

// requests are the ways to vary a request that a transport sends.
var requests = map[string]func(*http.Request){
	"plain":            func(*http.Request) {},
	"head":             func(r *http.Request) { r.Method = http.MethodHead },
	"no method":        func(r *http.Request) { r.Method = "" },
	"lower-case":       func(r *http.Request) { r.Method = "purge" },
	"close":            func(r *http.Request) { r.Close = true },
	"host":             func(r *http.Request) { r.Host = "other.test:81" },
	"unicode host":     func(r *http.Request) { r.Host = "bücher.test" },
	"invalid host":     func(r *http.Request) { r.Host = "a b/c" },
	"no path":          func(r *http.Request) { r.URL.Path = "" },
	"relative path":    func(r *http.Request) { r.URL.Path = "path" },
	"escaped path":     func(r *http.Request) { r.URL.Path, r.URL.RawPath = "/a/b c", "/a%2Fb%20c" },
	"opaque":           func(r *http.Request) { r.URL.Opaque = "/a%2Fb" },
	"bad escape":       func(r *http.Request) { r.URL.Opaque = "/a%zz" },
	"query":            func(r *http.Request) { r.URL.RawQuery = "b=2&a=é;c" },
	"empty query":      func(r *http.Request) { r.URL.ForceQuery = true },
	"space in a query": func(r *http.Request) { r.URL.RawQuery = "q=a b" },
	"fragment":         func(r *http.Request) { r.URL.Fragment = "top" },
	"user":             func(r *http.Request) { r.URL.User = url.UserPassword("me", "secret") },

	"body":           withBody("hello", 5),
	"long body":      withBody(strings.Repeat("x", 100<<10), 100<<10),
	"unknown length": withBody("hello", 0),
	"length -1":      withBody("hello", -1),
	"empty body":     withBody("", 0),
	"length, NoBody": func(r *http.Request) { r.Body, r.ContentLength = http.NoBody, 5 },
	"NoBody":         func(r *http.Request) { r.Body = http.NoBody },
	"chunked":        func(r *http.Request) { withBody("hello", 5)(r); r.TransferEncoding = []string{"chunked"} },
	"trailer":        func(r *http.Request) { withBody("hello", -1)(r); r.Trailer = http.Header{"Sum": {"5"}} },
	"lost trailer":   func(r *http.Request) { withBody("hello", 5)(r); r.Trailer = http.Header{"Sum": {"5"}} },
	"continue":       func(r *http.Request) { withBody("hello", 5)(r); r.Header.Set("Expect", "100-continue") },

	"Host header":              withHeader("Host", "other.test"),
	"Content-Length header":    withHeader("Content-Length", "7"),
	"Transfer-Encoding header": withHeader("Transfer-Encoding", "chunked"),
	"Trailer header":           withHeader("Trailer", "Sum"),
	"Connection header":        withHeader("Connection", "close"),
	"no agent":                 withHeader("User-Agent", ""),
	"two agents":               withHeader("User-Agent", "a", "b"),
	"own encoding":             withHeader("Accept-Encoding", "gzip"),
	"range":                    withHeader("Range", "bytes=1-3"),
	"padded":                   withHeader("x-key", " a ", "", "\tb"),
	"no values":                withHeader("X-Key"),
	"pragma":                   withHeader("Pragma", "no-cache"),
	"unknown expectation":      withHeader("Expect", "miracles"),
}

// refused are the requests that a transport does not send.
var refused = map[string]func(*http.Request){
	"no URL":             func(r *http.Request) { r.URL = nil },
	"no header":          func(r *http.Request) { r.Header = nil },
	"no host":            func(r *http.Request) { r.URL.Host = "" },
	"scheme":             func(r *http.Request) { r.URL.Scheme = "ftp" },
	"method":             func(r *http.Request) { r.Method = "G T" },
	"control in a query": func(r *http.Request) { r.URL.RawQuery = "a=\n" },
	"length, no body":    func(r *http.Request) { r.ContentLength = 5 },
	"long body":          withBody("hello", 3),
	"short body":         withBody("hi", 5),
	"header name":        withHeader("a b", "c"),
	"header value":       withHeader("A", "token\n"),
	"trailer value":      func(r *http.Request) { r.Trailer = http.Header{"A": {"\n"}} },
	"trailer name":       func(r *http.Request) { withBody("x", -1)(r); r.Trailer = http.Header{"Content-Length": {"1"}} },
}

type step = func(http.ResponseWriter)

func steps(all ...step) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		for _, step := range all {
			step(w)
		}
	}
}

func set(name string, values ...string) step {
	return func(w http.ResponseWriter) { w.Header()[name] = values }
}

func status(code int) step { return func(w http.ResponseWriter) { w.WriteHeader(code) } }

func write(text string, times int) step {
	return func(w http.ResponseWriter) { _, _ = io.WriteString(w, strings.Repeat(text, times)) }
}

func copyIn(n int) step {
	return func(w http.ResponseWriter) {
		_, _ = io.Copy(w, iotest.HalfReader(strings.NewReader(strings.Repeat("x", n))))
	}
}

func flush(w http.ResponseWriter) { w.(http.Flusher).Flush() }

func abort(http.ResponseWriter) { panic(http.ErrAbortHandler) }

func zipped(w http.ResponseWriter) {
	z := gzip.NewWriter(w)
	_, _ = io.WriteString(z, "hello")
	_ = z.Close()
}

func hijack(raw string) step {
	return func(w http.ResponseWriter) {
		conn, _, _ := w.(http.Hijacker).Hijack()
		_, _ = io.WriteString(conn, raw)
		_ = conn.Close()
	}
}

var hello = write("hello", 1)

// handlers are the ways to answer.
var handlers = map[string]http.HandlerFunc{
	"nothing":           func(http.ResponseWriter, *http.Request) {},
	"text":              steps(hello),
	"html in pieces":    steps(write("<ht", 1), write("ml>", 1)),
	"longest unchunked": steps(write("x", 2048)),
	"shortest chunked":  steps(write("x", 2048), write("x", 1)),
	"large":             steps(write("x", 1<<20)),
	"short copy":        steps(copyIn(511)),
	"long copy":         steps(copyIn(512)),
	"flushed":           steps(hello, flush, hello),
	"flushed first":     steps(flush, hello),
	"late header":       steps(status(201), set("Late", "1"), status(500), hello),
	"hints":             steps(set("Link", "</a>"), status(103), hello),
	"unknown status":    steps(status(599), hello),
	"204":               steps(set("Content-Length", "5"), set("Content-Type", "a/b"), status(204), hello),
	"304":               steps(set("Content-Length", "5"), set("Content-Type", "a/b"), status(304), hello),
	"own length":        steps(set("Content-Length", "5000"), write("x", 5000)),
	"length too great":  steps(set("Content-Length", "9"), hello),
	"length too small":  steps(set("Content-Length", "3"), hello),
	"length overrun":    steps(set("Content-Length", "7"), hello, hello, write("x", 2)),
	"length invalid":    steps(set("Content-Length", "five"), hello),
	"length suppressed": steps(set("Content-Length"), hello),
	"two lengths":       steps(set("Content-Length", "5", "6"), hello),
	"no type or date":   steps(set("Content-Type"), set("Date"), hello),
	"odd headers":       steps(set("x-lower", " a\nb "), set("Bad Name", "1"), set("Two", "1", "2"), set("Empty", "")),
	"closing":           steps(set("Connection", "close"), hello),
	"chunked":           steps(set("Transfer-Encoding", "chunked"), hello),
	"chunked, length":   steps(set("Transfer-Encoding", "chunked"), set("Content-Length", "5"), hello),
	"identity":          steps(set("Transfer-Encoding", "identity"), hello),
	"unknown transfer":  steps(set("Transfer-Encoding", "gzip"), zipped),
	"gzip":              steps(set("Content-Encoding", "gzip"), zipped),
	"false gzip":        steps(set("Content-Encoding", "gzip"), write("not gzip", 2)),
	"empty gzip":        steps(set("Content-Encoding", "gzip")),
	"brotli":            steps(set("Content-Encoding", "br"), hello),
	"trailer":           steps(set("Trailer", "Sum, missing"), hello, set("Sum", "5")),
	"prefixed trailer":  steps(set(http.TrailerPrefix+"Sum", "5"), hello),
	"late trailer":      steps(hello, flush, set(http.TrailerPrefix+"Sum", "5")),
	"lost trailer":      steps(hello, set(http.TrailerPrefix+"Sum", "5")),
	"abort":             func(w http.ResponseWriter, _ *http.Request) { abort(w) },
	"abort, unsent":     steps(hello, abort),
	"abort, flushed":    steps(hello, flush, abort),
	"dropped":           steps(hijack("")),
	"not HTTP":          steps(hijack("hello\r\n\r\n")),
	"raw":               steps(hijack("HTTP/1.0 200 Fine\r\n\r\nhello")),
	"echo": func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		_, _ = w.Write(body)
	},
	"file": func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "a.txt", time.Unix(1e9, 0), strings.NewReader("hello"))
	},
	"redirect": func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/new" {
			http.Redirect(w, r, "/new", http.StatusFound)
		}
	},
}
