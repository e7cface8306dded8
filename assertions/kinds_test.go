package assertions_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
)

func once(src assertions.Source, p event.Pattern) func(tb) bool {
	return func(t tb) bool { return assertions.Times(t, src, 1, p) }
}

func TestSpanKinds(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	kinds := []trace.SpanKind{trace.SpanKindServer, trace.SpanKindClient, trace.SpanKindProducer, trace.SpanKindConsumer}
	for _, kind := range kinds {
		ctx, span := tracer.Start(t.Context(), kind.String(), trace.WithSpanKind(kind))
		_, child := tracer.Start(ctx, "child")
		child.End()
		span.End()
	}
	for _, kind := range kinds {
		fits(t, r, 1, event.Span(anything).WithKind(kind))
		fits(t, r, 1, event.Span("child").ChildOf(event.Span(anything).WithKind(kind)))
		fits(t, r, 0, event.Span("child").WithKind(kind))
	}
	fits(t, r, 4, event.Span(anything).WithKind(trace.SpanKindInternal))

	s.fails("another kind", once(r, event.Span("server").WithKind(trace.SpanKindClient)))
	s.misuse("unspecified", never(r, event.Span("child").WithKind(trace.SpanKindUnspecified)))
	s.misuse("a status", never(r, event.Span("child").WithKind(codes.Error)))
	s.misuse("nil", never(r, event.Span("child").WithKind(nil)))
	s.misuse("a log line", never(r, event.Log(info, "x").WithKind(trace.SpanKindServer)))
}

func TestSpanLinks(t *testing.T) {
	s, r := newTranscript(t), fakes.NewRecorder()
	_, tracer, _, _ := otelfake.New(r)
	_, publish := tracer.Start(t.Context(), "publish", trace.WithAttributes(attribute.Int("id", 7)))
	publish.End()
	remote := trace.NewSpanContext(trace.SpanContextConfig{TraceID: trace.TraceID{1}, SpanID: trace.SpanID{2}, Remote: true})
	// A context that has crossed a queue is remote, and is still the same span's.
	_, consume := tracer.Start(t.Context(), "consume", trace.WithLinks(trace.Link{
		SpanContext: publish.SpanContext().WithRemote(true), Attributes: []attribute.KeyValue{attribute.Int("offset", 3)},
	}))
	consume.End()
	_, batch := tracer.Start(t.Context(), "batch")
	batch.AddLink(trace.Link{SpanContext: remote})
	assert.Contains(t, outcome(t, never(r, event.Span("batch").WithLink(remote))), "happened 1 time", "while it is open")
	batch.End()

	consumed := event.Span("consume")
	fits(t, r, 1, consumed.WithLink(event.Span("publish", "id", 7), "offset", 3))
	fits(t, r, 1, consumed.WithLink(publish.SpanContext()))
	fits(t, r, 1, event.Span(anything).WithLink(remote.WithRemote(false)))
	fits(t, r, 2, event.Span(anything).WithLink(anything))
	fits(t, r, 1, event.Span(anything).WithLink(gomock.Cond(func(to trace.SpanContext) bool { return to.TraceID() == remote.TraceID() })))
	fits(t, r, 0, consumed.WithLink(event.Span("publish", "id", 8)))
	fits(t, r, 0, consumed.WithLink(anything, "offset", 4))
	fits(t, r, 0, consumed.WithLink(remote))
	fits(t, r, 0, event.Span("publish").WithLink(anything))

	s.fails("another span", once(r, consumed.WithLink(event.Span("publish", "id", 8))))
	s.fails("another context", once(r, event.Span("batch").WithLink(remote.WithSpanID(trace.SpanID{3}))))
	s.fails("no links", once(r, event.Span("publish").WithLink(anything)))
	s.misuse("a span that was not recorded", never(r, event.Span("batch").WithLink(event.Span("publish"))))
	s.misuse("a name", never(r, consumed.WithLink("publish")))
	s.misuse("nil", never(r, consumed.WithLink(nil)))
	s.misuse("no span's context", never(r, consumed.WithLink(trace.SpanContext{})))
	s.misuse("a matcher of text", never(r, consumed.WithLink(gomock.Cond(func(string) bool { return true }))))
	s.misuse("a pattern of a log line", never(r, consumed.WithLink(event.Log(info, "x"))))
	s.misuse("a key alone", never(r, consumed.WithLink(anything, "offset")))
}
