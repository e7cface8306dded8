package assertions_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
)

func TestTextThatWasSentEscapedIsNotAbsent(t *testing.T) {
	anyPost := event.Request("POST", gomock.Any())
	in := map[string]func(any) event.Pattern{
		"URL":    func(m any) event.Pattern { return event.Request("POST", m) },
		"body":   anyPost.WithBody,
		"header": func(m any) event.Pattern { return anyPost.WithHeader("Authorization", m) },
	}
	for _, c := range []struct {
		part, sent, sought string
		absent             bool
	}{
		{"URL", "/?to=ann%40example.com", "ann@example.com", false},
		{"URL", "/caf%C3%A9/a+b%21", "café/a+b!", false},
		{"body", "rate=5%&pw=open+sesame%21", "open sesame!", false},
		{"body", `{"pw":"a\u0026b\"c\ud83d\ude00"}`, `a&b"c😀`, false},
		{"body", `<pw>a&amp;b</pw>`, "a&b", false},
		{"header", "Basic YW5uOmh1bnRlcjI=", "hunter2", false},

		{"URL", "/?to=ann%40example.com", "bob@example.com", true},
		{"header", "Basic YW5uOmh1bnRlcjI=", "swordfish", true},
		// These test that the code escapes what it is given.
		{"URL", "/?q=a+b", " ", true},
		{"URL", "/?q=a%26admin%3D1", "&admin=1", true},
		{"URL", "/..%2Fetc", "../etc", true},
		{"body", `"\u003cscript\u003e"`, "<script>", true},
		{"body", `"a\nb"`, "\n", true},
	} {
		r, sent := fakes.NewRecorder(), map[string]string{c.part: c.sent}
		send(t.Context(), t, fakes.NewHTTP(r), "POST", "http://a.test"+sent["URL"], sent["body"], "Authorization", sent["header"])

		text := outcome(t, never(r, in[c.part](assertions.Contains(c.sought))))
		if c.absent {
			assert.Empty(t, text, c.sent)
			continue
		}
		assert.True(t, strings.HasPrefix(text, "misuse:"), "%s: %s", c.sent, text)
		assert.Contains(t, text, "was sent, but escaped", c.sent)
		fits(t, r, 0, in[c.part](gomock.Regex(`\Q`+c.sought+`\E`)))
	}
}

func TestAStarInAURLIsNoWildcard(t *testing.T) {
	r := fakes.NewRecorder()
	send(t.Context(), t, fakes.NewHTTP(r), "GET", "http://a.test/users/7?fields=name", "")
	send(t.Context(), t, fakes.NewHTTP(r), "GET", "http://a.test/logs-*/search", "")

	for _, url := range []string{"/users/*", "http://a.test/*", "http://*.test/users/7"} {
		assert.Contains(t, outcome(t, never(r, event.Request("GET", url))), "is no wildcard", url)
	}
	fits(t, r, 1, event.Request("GET", "/logs-*/search"))
	fits(t, r, 0, event.Request("GET", "/logs-*/search?size=1"))
	fits(t, r, 0, event.Request("GET", "/orders/*"))
	fits(t, r, 0, event.Request("GET", "/users/7?fields=*"))
	fits(t, r, 0, event.Request("DELETE", "/users/*"))
}

func TestATestThatFoundTheEscapedFormMayRuleOutThePlainOne(t *testing.T) {
	post := event.Request("POST", gomock.Any())
	inURL, inBody := event.Request("POST", assertions.Contains("a b/c")), post.WithBody(assertions.Contains("x&y"))
	for name, c := range map[string]struct {
		found, ruledOut event.Pattern
		holds           bool
	}{
		"by a part of the URL": {event.Request("POST", assertions.Contains("q=a+b%2Fc")), inURL, true},
		"by the whole URL":     {event.Request("POST", "/users/7?q=a+b%2Fc"), inURL, true},
		"by the body":          {post.WithBody(`{"name":"x\u0026y"}`), inBody, true},
		"a template filled in": {event.Request("POST", "/users/7?q=a+b%2Fc"), event.Request("POST", "/users/:id"), true},

		"by any URL":               {post, inURL, false},
		"by other text":            {event.Request("POST", "/users/7?q=a+b%2Fc"), inBody, false},
		"a star, and no such path": {event.Request("POST", assertions.Contains("/users")), event.Request("POST", "/users/*"), false},
	} {
		r := fakes.NewRecorder()
		send(t.Context(), t, fakes.NewHTTP(r), "POST", "http://a.test/users/7?q=a+b%2Fc", `{"name":"x\u0026y"}`)
		assertions.Times(t, r, 1, c.found)
		text := outcome(t, never(r, c.ruledOut))
		assert.Equal(t, c.holds, text == "", "%s: %s", name, text)
	}
}
