// Package fakes records what the code under test logs and requests, on one timeline, with no real sink.
//
// Each fake sits under the real library, so the code cannot tell. Every automock container has a
// [Recorder] and wires in the slog, log and HTTP fakes; they also work alone. [OpenDB] makes a *sql.DB that
// forwards to a mock. Package assertions checks
// what was recorded. The packages otelfake, zapfake and promfake add OpenTelemetry, zap and Prometheus.
package fakes

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

type handle = journal.Handle

// A Recorder is one ordered timeline of calls, log lines, spans and requests, with the metrics beside
// it. It is safe for use from any goroutine. Make one with [NewRecorder], or get a container's with
// automock.Get[*fakes.Recorder].
//
// Its methods return copies, as plain data that is the same for every library. In attributes, a key
// inside a group is spelt "group.key".
type Recorder struct{ handle }

// NewRecorder returns an empty recorder.
func NewRecorder() *Recorder {
	both := &struct {
		r Recorder
		j journal.Journal
	}{}
	both.r.handle = journal.NewHandle(&both.j, nil)
	return &both.r
}

// A Log is one log line.
type Log struct {
	Time    time.Time
	Level   slog.Level
	Message string
	Attrs   map[string]any
	Span    string // the name of the span it was logged in, if any
}

// A Span is one span of a trace.
type Span struct {
	Name        string
	Parent      string // the parent's name; empty for a root, or a parent that was not recorded
	Attrs       map[string]any
	Events      []SpanEvent
	Errors      []error // as given to RecordError
	Status      string  // "Unset", "Error" or "Ok"
	Description string  // of an error status
	Ended       bool
}

// A SpanEvent is something that happened during a span.
type SpanEvent struct {
	Name  string
	Attrs map[string]any
}

// A Metric is one series: a metric's value for one set of attributes.
type Metric struct {
	Name  string
	Kind  string // "counter", "gauge" or "histogram"
	Attrs map[string]any
	Value float64 // a counter's sum, a gauge's last value, a histogram's sum
	Count uint64  // of a histogram's observations
}

// A Request is one HTTP request, and how it was answered.
type Request struct {
	Method string
	URL    string
	Header http.Header
	Body   string
	Span   string // the name of the span it was sent in, if any
	Status int    // zero if there is no response
	Err    error  // the transport's error
}

// Logs returns the log lines so far, in order.
func (r *Recorder) Logs() []Log {
	var logs []Log
	for _, l := range eventsOf[*journal.Log](r) {
		logs = append(logs, Log{l.Time, l.Level, l.Message, plain(l.Attrs), nameOf(l.Span)})
	}
	return logs
}

// Spans returns the spans so far, ended or not, in the order they started.
func (r *Recorder) Spans() []Span {
	var spans []Span
	for _, s := range eventsOf[*journal.Span](r) {
		state := s.State()
		var events []SpanEvent
		for _, e := range state.Events {
			events = append(events, SpanEvent{e.Name, plain(e.Attrs)})
		}
		spans = append(spans, Span{
			Name: state.Name, Parent: nameOf(s.Parent), Attrs: plain(state.Attrs), Events: events,
			Errors: slices.Clone(state.Errors), Status: state.Status, Description: state.Description, Ended: state.Ended,
		})
	}
	return spans
}

// Metrics reads the metrics now, and returns their series, sorted by name and attributes. A metric
// that cannot be read is left out; assertions.Measured says why.
func (r *Recorder) Metrics() []Metric {
	var series []Metric
	metrics, _ := journal.Must(r).Telemetry.Metrics("")
	for _, m := range metrics {
		for _, s := range m.Series {
			series = append(series, Metric{m.Name, string(m.Kind), plain(s.Attrs), journal.Float(s.Value), s.Count})
		}
	}
	slices.SortStableFunc(series, func(a, b Metric) int {
		if a.Name != b.Name {
			return cmp.Compare(a.Name, b.Name)
		}
		return cmp.Compare(fmt.Sprint(a.Attrs), fmt.Sprint(b.Attrs))
	})
	return series
}

// Requests returns the HTTP requests sent so far, in order.
func (r *Recorder) Requests() []Request {
	var requests []Request
	for _, q := range eventsOf[*journal.Request](r) {
		if q.Unsent != nil {
			continue
		}
		reply := cmp.Or(q.Reply(), &journal.Reply{})
		body, _ := q.Content()
		requests = append(requests, Request{
			q.Method, q.URL.String(), http.Header(q.Header).Clone(), string(body), nameOf(q.Span), reply.Status, reply.Err,
		})
	}
	return requests
}

func eventsOf[E journal.Event](r *Recorder) (events []E) {
	for _, e := range journal.Must(r).Events() {
		if e, ok := e.(E); ok {
			events = append(events, e)
		}
	}
	return events
}

// plain copies the values too, so that a caller who changes one does not rewrite the record.
func plain(attrs journal.Attrs) map[string]any {
	var copies snapshot.Budget
	m := attrs.Map()
	for key, value := range m {
		m[key] = copies.Copy(value)
	}
	return m
}

func nameOf(s *journal.Span) string {
	if s == nil {
		return ""
	}
	return s.State().Name
}
