package timeline_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/record/timeline"
)

func TestOnlyAPlainWordGoesUnquoted(t *testing.T) {
	long := strings.Repeat("x", 61)
	for value, want := range map[string]string{
		"word": `word`, "": `""`, "a b": `"a b"`, "a=b": `"a=b"`, "a\nb": `"a\nb"`, "a\xffb": `"a\xffb"`, long: `"` + long + `"`,
	} {
		assert.Equal(t, " k="+want, timeline.Attrs(journal.Attrs{{Key: "k", Value: value}}))
	}
}

func TestLinesOfEventsThatAreEasilyMistaken(t *testing.T) {
	span := &journal.Span{}
	span.Update(func(s *journal.SpanState) {
		*s = journal.SpanState{Name: "s", Status: journal.StatusUnset, Ended: true, Events: []journal.SpanEvent{
			{Name: "exception"}, {Name: "retry", Attrs: journal.Attrs{{Key: "exception.message", Value: "m"}}},
		}}
	})
	pending := &journal.Request{Method: "GET", URL: &url.URL{Scheme: "http", Host: "a.test", RawQuery: "q=\n2  forged"}}

	assert.Equal(t, []string{
		`1  span "s" events ["exception", "retry" exception.message=m]`,
		`2  GET "http://a.test?q=\n2  forged" has no response yet`,
	}, timeline.LinesOf(&journal.Journal{}, []journal.Event{span, pending}))
}

func TestALongTimelineKeepsItsEnds(t *testing.T) {
	events := make([]journal.Event, 37)
	for i := range events {
		events[i] = &journal.Log{Message: strings.Repeat("long ", 30) + "end"}
	}
	assert.Len(t, timeline.LinesOf(&journal.Journal{}, events[:36]), 36, "one event is no longer than the note for it")
	lines := timeline.LinesOf(&journal.Journal{}, events)
	assert.Len(t, lines, 36)
	assert.Equal(t, "... 2 more ...", strings.TrimSpace(lines[10]))
	assert.Regexp(t, `^13  log INFO "long .* \.\.\. .* end"$`, lines[11])
}
