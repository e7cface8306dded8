package timeline_test

import (
	"log/slog"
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
	}, timeline.LinesOf(&journal.Journal{}, []journal.Event{span, pending}, timeline.Focus{}))
}

func logs(n int) []journal.Event {
	events := make([]journal.Event, n)
	for i := range events {
		events[i] = &journal.Log{Message: "step"}
	}
	return events
}

func TestALongTimelineIsFoldedAroundWhatMatters(t *testing.T) {
	t.Setenv("MOCKRIG_VERBOSE", "")
	assert.Len(t, timeline.LinesOf(&journal.Journal{}, logs(11), timeline.Focus{}), 11)

	events := logs(500)
	events[299] = &journal.Log{Level: slog.LevelError, Message: "lost"}
	assert.Equal(t, []string{
		`  1  log INFO "step"`,
		`     ... 97 more, such as log lines`,
		` 99  log INFO "step"`,
		`100  log INFO "step"    <- suspect`,
		`101  log INFO "step"`,
		`     ... 98 more, such as log lines`,
		`200  log INFO "step"`,
		`     ... 99 more, such as log lines`,
		`300  log ERROR "lost"`,
		`     ... 198 more, such as log lines`,
		`499  log INFO "step"`,
		`500  log INFO "step"`,
	}, timeline.LinesOf(&journal.Journal{}, events, timeline.Focus{Suspects: []int{99}, Others: []int{199}}))
}

func TestVerboseFoldsNothing(t *testing.T) {
	t.Setenv("MOCKRIG_VERBOSE", "1")
	assert.Len(t, timeline.LinesOf(&journal.Journal{}, logs(500), timeline.Focus{}), 500)
}

func TestALongValueGivesWayInItsMiddle(t *testing.T) {
	e := &journal.Log{Message: "start " + strings.Repeat("long ", 30) + "end", Attrs: journal.Attrs{{Key: "id", Value: 7}}}
	line := timeline.Line(e, 60)
	assert.Regexp(t, `^log INFO "start long .*\.\.\..* end" id=7$`, line)
	assert.LessOrEqual(t, len(line), 60)
}
