package journal

import (
	"net/url"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/failure/site"
)

// A Request is one HTTP request. It is added before it is answered.
type Request struct {
	Method string
	URL    *url.URL
	Header map[string][]string // under canonical names
	Body   []byte
	Span   *Span
	Site   site.Site
	// Unsent is why no server would have seen the request, such as a context already cancelled. Such a
	// request is on the timeline, to explain a failure, and matches nothing.
	Unsent error

	reply atomic.Pointer[Reply]
}

// A Reply is how a request was answered.
type Reply struct {
	Status int
	Err    error
}

// Where returns the line that sent the request.
func (r *Request) Where() site.Site { return r.Site }

// Reply returns how the request was answered, or nil if it has not been.
func (r *Request) Reply() *Reply { return r.reply.Load() }

// Finish records how the request was answered.
func (r *Request) Finish(reply Reply) { r.reply.Store(&reply) }

// String returns the method and URL, less any password.
func (r *Request) String() string { return r.Method + " " + r.URL.Redacted() }
