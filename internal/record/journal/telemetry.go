package journal

import (
	"context"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/mockrig/mockrig/internal/lazy"
	"github.com/mockrig/mockrig/internal/value/mockid"
)

// A Sink is a kind of fake that can write to a journal.
type Sink uint32

// The sinks.
const (
	LogSink Sink = 1 << iota
	SpanSink
	MetricSink
	RequestSink
	GlobalSpanSink // a SpanSink that the code reaches through no slot
	GlobalLogSink  // likewise for a LogSink
)

// Telemetry is what the fakes that write to a journal have attached. It is small until a tracer or
// meter is, since every test has one.
type Telemetry struct {
	// OpenLines counts the log writers that hold the start of a line, which is not an event yet.
	OpenLines atomic.Int32

	sinks  atomic.Uint32
	tracer atomic.Pointer[tracer]
	meters atomic.Pointer[[]MetricReader]
}

type tracer struct {
	idOf  func(context.Context) string
	spans lazy.Map // ID → *Span

	mu    sync.Mutex
	ended []*Span
}

// Attach notes that a fake of this kind writes to the journal.
func (t *Telemetry) Attach(s Sink) { t.sinks.Or(uint32(s)) }

// Attached reports whether a fake of this kind writes to the journal. If none does, the absence of an
// event proves nothing.
func (t *Telemetry) Attached(s Sink) bool { return t.sinks.Load()&uint32(s) != 0 }

// AttachTracer attaches a span sink. idOf returns the ID of a context's span.
func (t *Telemetry) AttachTracer(idOf func(context.Context) string) {
	t.tracer.CompareAndSwap(nil, &tracer{idOf: idOf})
	t.Attach(SpanSink)
}

// SpanByID returns the recorded span with this ID, or nil.
func (t *Telemetry) SpanByID(id string) *Span {
	tr := t.tracer.Load()
	if tr == nil {
		return nil
	}
	found, _ := tr.spans.Load(id)
	span, _ := found.(*Span)
	return span
}

// SpanOf returns the recorded span that ctx carries, or nil.
func (t *Telemetry) SpanOf(ctx context.Context) (span *Span) {
	tr := t.tracer.Load()
	if tr == nil || ctx == nil || mockid.Is(reflect.TypeOf(ctx)) {
		return nil
	}
	// A nil pointer, or a struct that embeds a nil context, is a context with no span.
	defer func() { _ = recover() }()
	return t.SpanByID(tr.idOf(ctx))
}

// SpanAround returns the span that e happened in, or nil. For a span, that is its parent.
func (t *Telemetry) SpanAround(e Event) *Span {
	switch e := e.(type) {
	case *Call:
		return t.SpanOf(e.Context())
	case *Log:
		return e.Span
	case *Span:
		return e.Parent
	case *Request:
		return e.Span
	}
	return nil
}

// SpansEnded returns the spans in the order they ended, so that a waiter can tell which to look at again.
// The caller must not change the list.
func (t *Telemetry) SpansEnded() []*Span {
	tr := t.tracer.Load()
	if tr == nil {
		return nil
	}
	tr.mu.Lock()
	defer tr.mu.Unlock()
	return tr.ended
}
