package timeline

import (
	"mime"
	"net/http"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/show"
)

var (
	stable = style{value: show.Stable, attr: stableAttr, message: stableAttr, sorted: true}
	exact  = style{value: show.Exact, attr: exactAttr, message: exactAttr, sorted: true, exact: true}

	// RFC 3339, and what package log and time.Time.String write.
	timestamp = lazy.Regexp(`\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d| [+-]\d{4} [\w+-]+( m=[+-][\d.]+\d)?)?`)
	goLine    = lazy.Regexp(`[^\s"]*\.go:\d+( \+0x[0-9a-f]+)?`)
	hexRun    = lazy.Regexp(`[0-9a-f]{16,}`)
)

// Stable returns one line for each event, with nothing shortened, and nothing that differs between runs:
// no times, trace IDs or source lines. Users keep this text in golden files, so its form must not change.
func Stable(j *journal.Journal, events []journal.Event) []string { return stable.whole(j, events) }

// Exact is [Stable] for a file whose placeholders are learnt, which needs no guess at what varies: it keeps
// times, durations and headers. Its form must not change either.
func Exact(j *journal.Journal, events []journal.Event) []string { return exact.whole(j, events) }

func (s style) whole(j *journal.Journal, events []journal.Event) []string {
	ids := map[string]bool{}
	for _, e := range events {
		if span, ok := e.(*journal.Span); ok {
			ids[span.ID], ids[span.TraceID] = true, true
		}
	}
	lines := make([]string, len(events))
	for i, e := range events {
		line := s.event(e) + s.outcome(e) + s.within(j, e, " ")
		if boundary := boundaryOf(e); boundary != "" {
			line = strings.ReplaceAll(line, "--"+boundary, "--<boundary>")
			if s.exact {
				line = strings.ReplaceAll(line, "boundary="+boundary, "boundary=<boundary>")
			}
		}
		if len(ids) > 0 {
			line = hexRun().ReplaceAllStringFunc(line, func(hex string) string {
				if ids[hex] {
					return "<id>"
				}
				return hex
			})
		}
		lines[i] = line
	}
	return lines
}

// stableAttr hides durations as well as times, since in telemetry they are nearly always measured.
func stableAttr(v any) string {
	switch v := v.(type) {
	case time.Time:
		return "<time>"
	case time.Duration:
		return "<duration>"
	case string:
		return show.Stable(goLine().ReplaceAllString(timestamp().ReplaceAllString(v, "<time>"), "<line>"))
	}
	return show.Stable(v)
}

func exactAttr(v any) string {
	if text, ok := v.(string); ok {
		return show.Exact(goLine().ReplaceAllString(text, "<line>"))
	}
	return show.Exact(v)
}

func headersOf(request *journal.Request) (attrs journal.Attrs) {
	for name, values := range request.Header {
		attrs = append(attrs, journal.Attr{Key: name, Value: strings.Join(values, ", ")})
	}
	return attrs
}

// boundaryOf returns the random text that parts a multipart request's body.
func boundaryOf(e journal.Event) string {
	request, ok := e.(*journal.Request)
	if !ok {
		return ""
	}
	_, params, _ := mime.ParseMediaType(http.Header(request.Header).Get("Content-Type"))
	return params["boundary"]
}
