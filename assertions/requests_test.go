package assertions_test

import (
	"context"
	"io"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
)

func TestRequestPatterns(t *testing.T) {
	r := fakes.NewRecorder()
	h := fakes.NewHTTP(r)
	send(t.Context(), t, h, "POST", "https://API.test:443/users?b=2&a=x+y", `{"n":1}`, "Accept", "a", "Accept", "b")
	send(t.Context(), t, h, "GET", "http://api.test", "")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	send(cancelled, t, h, "DELETE", "http://api.test/unsent", "")

	post := event.Request("POST", anything)
	for _, p := range []event.Pattern{
		event.Request("POST", "https://API.test:443/users?b=2&a=x+y"), event.Request("POST", "https://api.test/users?a=x%20y&b=2"),
		event.Request("POST", "/users?a=x+y&b=2"), event.Request("POST", assertions.Contains("/users?b=2")),
		event.Request("GET", "http://api.test"), event.Request("GET", "http://api.test:80/"), event.Request("GET", "/"),
		event.Request("GET", &url.URL{Scheme: "http", Host: "api.test"}), event.Request("GET", anything).WithBody(""),
		event.Request("GET", mock.AnythingOfType("string")), event.Request("GET", mock.IsType("")),
		post.WithHeader("accept", "b"), post.WithHeader("Accept", "a").WithHeader("Accept", anything),
		post.WithBody(`{"n":1}`), post.WithBody([]byte(`{"n":1}`)), post.WithBody(gomock.Regex(`"n"`)),
	} {
		fits(t, r, 1, p)
	}
	for _, p := range []event.Pattern{
		event.Request("PUT", anything), event.Request("DELETE", anything), event.Request("POST", "/users"), event.Request("POST", "/users?b=2"),
		event.Request("POST", "/Users?a=x+y&b=2"), event.Request("GET", "https://api.test"), event.Request("GET", "http://other.test"),
		event.Request("GET", "http://api.test:443"), event.Request("GET", "/?a=1"), event.Request("GET", assertions.Contains("users")),
		post.WithHeader("Accept", "c"), post.WithHeader("Authorization", anything), post.WithBody(`{"n"`), post.WithBody(""),
	} {
		fits(t, r, 0, p)
	}
	assertions.Requested(t, r, "GET", "/")
}

func TestRequested(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	never := func(why string, p event.Pattern) {
		t.Helper()
		s.misuse(why, func(t tb) bool { return assertions.Never(t, r, p) })
	}
	never("no client", event.Request("GET", "/"))
	h := fakes.NewHTTP(r)
	h.Reply("POST /users", 201, "")
	h.Fail("/down", io.ErrUnexpectedEOF)
	send(t.Context(), t, h, "GET", "https://ann:hunter2@api.test/down", "")
	send(t.Context(), t, h, "POST", "https://api.test/users", "name=ann", "Accept", "a")

	s.fails("the URL", func(t tb) bool { return assertions.Requested(t, r, "POST", "https://api.test/user") })
	s.fails("the method", func(t tb) bool { return assertions.Requested(t, r, "PUT", "/users") })
	s.fails("a matcher", func(t tb) bool { return assertions.Requested(t, r, "GET", assertions.Contains("/up")) })
	s.fails("a header and the body", func(t tb) bool {
		return assertions.Times(t, r, 1, event.Request("POST", "/users").WithHeader("accept", "b").WithHeader("X-Key", anything).WithBody("name=bob"))
	})
	never("a method in lower case", event.Request("get", "/"))
	never("no method", event.Request("", "/"))
	never("no scheme", event.Request("GET", "api.test/down"))
	never("a route's wildcard", event.Request("GET", "/users/{id}"))
	never("a number", event.Request("GET", 7))
	never("a header with its value", event.Request("GET", "/").WithHeader("Accept: a", "a"))
	never("a struct for a body", event.Request("GET", "/").WithBody(order{}))
	never("WithHeader on a span", event.Span("s").WithHeader("Accept", "a"))
}

func TestARequestThatCouldNeverBeSentIsAMisuse(t *testing.T) {
	r := fakes.NewRecorder()
	fakes.NewHTTP(r)
	for _, p := range []event.Pattern{
		event.Request("GET", "//api.test/x"), event.Request("GET", "https:///x"), event.Request("GET", "ftp://api.test/x"),
		event.Request("GET", "/%zz"), event.Request("GET", (*url.URL)(nil)), event.Request("GET /X", "/"), event.Request("GET", "/").WithHeader("", "a"),
	} {
		assert.Regexp(t, "^misuse: ", outcome(t, never(r, p)))
		assert.Regexp(t, "^invalid pattern: ", p.String())
	}
}

func TestAQueryThatCannotBeParsedIsComparedWhole(t *testing.T) {
	r := fakes.NewRecorder()
	send(t.Context(), t, fakes.NewHTTP(r), "GET", "https://api.test/?a=1;b=2", "")
	fits(t, r, 1, event.Request("GET", "/?a=1;b=2"))
	fits(t, r, 0, event.Request("GET", "/?a=1;b=3"))
}
