package pattern

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/failure/typo"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/show"
)

var (
	usualVerbs = strings.Fields("GET HEAD POST PUT PATCH DELETE CONNECT OPTIONS TRACE")
	// rareVerbs are those of WebDAV, caches and the like.
	rareVerbs = strings.Fields("ACL BAN BIND CHECKIN CHECKOUT COPY LABEL LINK LIST LOCK M-SEARCH MERGE MKACTIVITY MKCALENDAR MKCOL " +
		"MOVE NOTIFY PROPFIND PROPPATCH PURGE QUERY REBIND REPORT SEARCH SUBSCRIBE UNBIND UNCHECKOUT UNLINK UNLOCK UNSUBSCRIBE")
	verbSyntax = regexp.MustCompile("^[A-Z0-9!#$%&'*+.^_`|~-]+$")
)

// A verb is the condition on a request's method.
type verb string

func newVerb(name string) (verb, error) {
	if !verbSyntax.MatchString(name) {
		return verb(name), fmt.Errorf("%s is not an HTTP method; write one in capitals, such as \"GET\"", show.Value(name))
	}
	return verb(name), nil
}

func (m verb) known() bool {
	return slices.Contains(usualVerbs, string(m)) || slices.Contains(rareVerbs, string(m))
}

func (m verb) judge(v view) (match.Verdict, error) {
	got := v.request().Method
	if got != string(m) && !m.known() && verb(got).known() {
		return match.CannotTell("%s is no known HTTP method, so it may be a mistake for %s; give the method that is sent", m, got), nil
	}
	return match.Sure(got == string(m)), nil
}

func (verb) distance(view) int { return 1 }

func (m verb) diff(v view) string { return textDiff("method", string(m), v.request().Method) }

// Unheard returns an error if q asks for an HTTP method that none of the events has, and that looks like a
// wildcard or a slip. No request would ever fit it.
func (q *Query) Unheard(events []journal.Event) error {
	if q.kind != RequestKind {
		return nil
	}
	m := q.own[0].(verb)
	if m.known() || slices.ContainsFunc(events, func(e journal.Event) bool {
		r, ok := e.(*journal.Request)
		return ok && r.Method == string(m)
	}) {
		return nil
	}
	if m == "ANY" || m == "ALL" || strings.ContainsAny(string(m), "*|") {
		return fmt.Errorf("no request has the method %s, which is no wildcard; check each method by itself", show.Value(string(m)))
	}
	for _, usual := range usualVerbs {
		if typo.Distance(string(m), usual) == 1 || slices.Equal(slices.Sorted(slices.Values([]byte(m))), slices.Sorted(slices.Values([]byte(usual)))) {
			return fmt.Errorf("no request has the method %s; did you mean %q?", show.Value(string(m)), usual)
		}
	}
	return nil
}

// A body is the condition on a request's content.
type body struct{ field }

func newBody(want Value) body {
	return body{field{"body", want, 1, func(v view) []any {
		text, _, _ := decoded(v.request())
		return []any{text}
	}}}
}

func (b body) judge(v view) (match.Verdict, error) {
	// Asked first, so that a body that ends during the match is not taken for whole.
	_, whole := v.request().Content()
	verdict, err := b.judgeEncoded(v)
	if !whole && verdict.Differs() && err == nil {
		return match.CannotTell("its body is still open, or was cut off; let the code finish sending it first"), nil
	}
	return verdict, err
}
