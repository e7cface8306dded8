package pattern

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

// An address is the condition on a request's URL: a matcher, which gets it as a string; a whole URL; or
// a path, which fits any host.
type address struct {
	want Value
	url  *url.URL // nil for a matcher
	text string   // of url, in normal form
}

var (
	wildcard     = lazy.Regexp(`/\{(\w+(\.\.\.)?|\$)\}(/|$)`)
	namedSegment = lazy.Regexp(`/:\w+`)
)

func newAddress(want any) (address, error) {
	if u, ok := want.(*url.URL); ok && u != nil {
		want = u.String()
	}
	value, err := newValue(want, stringType)
	if err != nil || value.matcher {
		return address{want: value}, err
	}
	text := textOf(want)
	u, err := url.Parse(text)
	isPath := strings.HasPrefix(text, "/") && !strings.HasPrefix(text, "//")
	if err != nil || !isPath && (u.Host == "" || u.Scheme != "http" && u.Scheme != "https") {
		return address{want: value}, fmt.Errorf(`%s is neither a whole URL, such as "https://api.example.com/users?page=2", `+
			`nor a path, such as "/users?page=2"; for a part of one, use assertions.Contains`, show.Value(text))
	}
	if path, _, _ := strings.Cut(text, "?"); wildcard().MatchString(path) {
		return address{want: value}, fmt.Errorf("%s has a wildcard, which only a route can have; "+
			"give the URL that is sent, or use assertions.Contains or gomock.Regex", show.Value(text))
	}
	a := address{want: value, url: u}
	a.text = a.normal(u)
	return a, nil
}

// normal spells alike the URLs that ask a server for the same thing.
func (a address) normal(u *url.URL) string {
	if a.url == nil {
		return u.String()
	}
	text := cmp.Or(u.EscapedPath(), "/")
	if a.url.Host != "" {
		usual := map[bool]string{false: ":80", true: ":443"}[u.Scheme == "https"]
		text = u.Scheme + "://" + strings.TrimSuffix(strings.ToLower(u.Host), usual) + text
	}
	if u.RawQuery == "" {
		return text
	}
	if query, err := url.ParseQuery(u.RawQuery); err == nil {
		return text + "?" + query.Encode()
	}
	return text + "?" + u.RawQuery
}

func (a address) String() string {
	if a.url == nil {
		return a.want.String()
	}
	return show.Text(a.text)
}

func (a address) judge(v view) (match.Verdict, error) {
	got := a.normal(v.request().URL)
	if a.url == nil {
		verdict, err := a.want.inRequest(v.request(), got, v.careful)
		if verdict.Doubt() != "" {
			verdict = verdict.About("the URL")
		}
		return verdict, err
	}
	if a.text != got && a.wouldFitAsGlob(got) && !foundByPath(v.request()) {
		return match.CannotTell("a * or a :name in a URL is no wildcard; use assertions.Contains or gomock.Regex"), nil
	}
	return match.Sure(a.text == got), nil
}

// foundByPath reports whether a check has found r by its very path. The test then knows that it was sent, and
// cannot mean a wildcard that would rule it out.
func foundByPath(r *journal.Request) bool {
	path := r.URL.EscapedPath()
	return path != "" && slices.ContainsFunc(r.Fits(), func(pattern string) bool {
		return strings.Contains(pattern+" ", path+" ") || strings.Contains(pattern, path+"?")
	})
}

// wouldFitAsGlob reports whether a star or a segment such as ":id" in the wanted URL is all that keeps it from
// fitting. A server may well have either in its URLs, so one is no misuse by itself.
func (a address) wouldFitAsGlob(got string) bool {
	glob, _, _ := strings.Cut(a.text, "?")
	if glob = namedSegment().ReplaceAllString(glob, "/*"); !strings.Contains(glob, "*") {
		return false
	}
	got, _, _ = strings.Cut(got, "?")
	fits, _ := regexp.MatchString("^"+strings.ReplaceAll(regexp.QuoteMeta(glob), `\*`, ".*")+"$", got)
	return fits && !strings.HasPrefix(a.text+"?", got+"?")
}

func (a address) distance(v view) int {
	return textDistance(a.text, a.normal(v.request().URL), nameWeight)
}

func (a address) diff(v view) string {
	if a.url == nil {
		return wantGot("URL", a.String(), show.Text(v.request().URL.Redacted()))
	}
	return textDiff("URL", a.text, a.normal(v.request().URL))
}
