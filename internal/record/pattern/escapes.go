package pattern

import (
	"encoding/base64"
	"encoding/json"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/match"
)

var (
	percentEscapes = regexp.MustCompile(`(%[[:xdigit:]]{2})+`)
	jsonEscapes    = regexp.MustCompile(`(\\u[[:xdigit:]]{4}|\\["\\/bfnrt])+`)
	xmlEscapes     = strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">", "&quot;", `"`, "&#34;", `"`, "&apos;", "'", "&#39;", "'")
	// syntax fits the quoted text of a search that tests the escaping itself: punctuation alone, a tag, a way out
	// of a folder, another parameter, or another line.
	syntax = regexp.MustCompile(`^"(\\[rnt]|[[:punct:] ])*"$|</?[a-zA-Z]+(>| |"$)|\.\./|&\w+=|\\r\\n`)
)

// inRequest is the verdict on one part of a request. Matchers see that as it was sent, so text that is there only
// under its escapes does not fit. But its server reads it all the same, so it is not absent either.
func (v Value) inRequest(r *journal.Request, sent string, careful bool) (match.Verdict, error) {
	verdict, err := v.judge(sent, careful)
	if !careful || err != nil || !verdict.Differs() || !v.arg.Searches() {
		return verdict, err
	}
	// A regular expression is the way to ask about the text as it was sent.
	if sought, ok := strings.CutPrefix(v.String(), "contains "); !ok || syntax.MatchString(sought) {
		return verdict, nil
	}
	if !v.isEscapedIn(sent) || slices.ContainsFunc(r.Fits(), v.isSpeltOutIn) {
		return verdict, nil
	}
	return match.CannotTell("that text was sent, but escaped or encoded; to rule out only the plain form, use gomock.Regex"), nil
}

func (v Value) isEscapedIn(sent string) bool {
	return slices.ContainsFunc(unescaped(sent), func(text string) bool {
		found, _ := v.Match(text)
		return found
	})
}

// isSpeltOutIn reports whether a pattern has the text in escaped form. A test whose check has found that knows
// that it was sent, and now asks about the plain form.
func (v Value) isSpeltOutIn(pattern string) bool {
	pattern = strings.NewReplacer(`\\`, `\`, `\"`, `"`).Replace(pattern) // it quotes its texts
	plain, _ := v.Match(pattern)
	return !plain && v.isEscapedIn(pattern)
}

// unescaped returns what a server may take the text for: in a URL, a form, JSON, XML or basic authentication.
func unescaped(sent string) []string {
	percent := func(text string) string {
		return percentEscapes.ReplaceAllStringFunc(text, func(run string) string {
			plain, _ := url.PathUnescape(run)
			return plain
		})
	}
	inJSON := jsonEscapes.ReplaceAllStringFunc(sent, func(run string) (plain string) {
		_ = json.Unmarshal([]byte(`"`+run+`"`), &plain)
		return plain
	})
	readings := []string{percent(sent), percent(strings.ReplaceAll(sent, "+", " ")), inJSON, xmlEscapes.Replace(sent)}
	if encoded, ok := strings.CutPrefix(sent, "Basic "); ok {
		credentials, _ := base64.StdEncoding.DecodeString(encoded)
		readings = append(readings, string(credentials))
	}
	return readings
}
