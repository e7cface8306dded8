package journal

import (
	"fmt"
	"net/url"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Request is one HTTP request. It is added before it is answered.
type Request struct {
	Method string
	URL    *url.URL
	Header map[string][]string // under canonical names
	// Framing has the headers that net/http sends from a request's other fields, whatever Header says of them.
	Framing map[string][]string
	// Body is the body as it was when the request was added. Streamed is set if it was still open then.
	Body     []byte
	Streamed func() (body []byte, whole bool)
	Span     *Span
	Site     site.Site
	// Unsent is why no server would have seen the request, such as a context already cancelled. Such a
	// request is on the timeline, to explain a failure, and matches nothing.
	Unsent error

	reply atomic.Pointer[Reply]
	fits  atomic.Pointer[fit]
}

// A Reply is how a request was answered.
type Reply struct {
	Status int
	Err    error
	// Default is set if the fake had no routes, so that the request got an empty 200.
	Default bool
}

// Where returns the line that sent the request.
func (r *Request) Where() site.Site { return r.Site }

// Content returns the body so far, and whether that is all of it.
func (r *Request) Content() (body []byte, whole bool) {
	if r.Streamed != nil {
		return r.Streamed()
	}
	return r.Body, true
}

// HeaderValues returns the values that were sent of a header, which is named in canonical form.
func (r *Request) HeaderValues(name string) []string {
	if values, ok := r.Framing[name]; ok {
		return values
	}
	return r.Header[name]
}

// Reply returns how the request was answered, or nil if it has not been.
func (r *Request) Reply() *Reply { return r.reply.Load() }

// Finish records how the request was answered.
func (r *Request) Finish(reply Reply) { r.reply.Store(&reply) }

// A fit is one link in a list of patterns. They are put into words only if they are asked for.
type fit struct {
	pattern fmt.Stringer
	earlier *fit
}

// NoteFit records that a check has found the request to fit a pattern.
func (r *Request) NoteFit(pattern fmt.Stringer) {
	f := &fit{pattern, r.fits.Load()}
	for !r.fits.CompareAndSwap(f.earlier, f) {
		f.earlier = r.fits.Load()
	}
}

// Fits returns the patterns given to [Request.NoteFit], in words.
func (r *Request) Fits() (patterns []string) {
	for f := r.fits.Load(); f != nil; f = f.earlier {
		patterns = append(patterns, f.pattern.String())
	}
	return patterns
}

// String returns the method and URL, less any password.
func (r *Request) String() string { return r.Method + " " + r.URL.Redacted() }
